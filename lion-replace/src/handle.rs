//! The handle of a replaceable rule, and the state that all its callers share.

use std::fmt;

use lion_runtime::error::Result;
use lion_runtime::explain::{Explanation, record};
use lion_runtime::function::natives::Natives;
use lion_runtime::limits::Limits;
use lion_runtime::syntax::{Diagnostic, Severity};
use lion_runtime::view::{Output, Ref};

use crate::loaded::{Explaining, Loaded};
use crate::state::Replacement;
use crate::{Description, Refusal, State};

/// The file name that positions in a replacement show.
const REPLACEMENT: &str = "replacement";

/// Replaces a compiled rule while the program runs, and explains its answers. `#[replaceable(NAME)]` on a rule declares the
/// constant `NAME` of this type.
#[derive(Clone, Copy)]
pub struct Replaceable {
    state: fn() -> &'static State,
    describe: fn() -> Description,
}

impl Replaceable {
    /// Makes `text` answer every later call of the rule, each within `limits`, and gives its warnings.
    /// Calls that have begun end as they began. The text that was compiled, in any layout, brings back
    /// the compiled code.
    ///
    /// Reading and checking the text count against the limits in force on this thread.
    ///
    /// # Errors
    /// If the text has a mistake, or does not fit the rule's parameters, natives or result. The rule
    /// then stays as it was.
    pub fn replace(
        &self,
        text: &str,
        limits: &Limits,
    ) -> std::result::Result<Vec<Diagnostic>, Refusal> {
        let description = (self.describe)();
        let program = description.source.lower(REPLACEMENT, text);
        if description.source.is(&program) {
            self.revert();
            return Ok(Vec::new());
        }
        let diagnostics = program.diagnostics(description.check(&program));
        if diagnostics
            .iter()
            .any(|own| own.severity() == Severity::Error)
        {
            return Err(Refusal(diagnostics));
        }
        (self.state)().set(Some(Replacement {
            loaded: Loaded::new(program, &description),
            text: text.to_owned(),
            explaining: Explaining::new(),
            limits: limits.clone(),
        }));
        Ok(diagnostics)
    }

    /// Brings back the compiled code.
    pub fn revert(&self) {
        (self.state)().set(None);
    }

    /// Whether a replacement answers the calls, rather than the compiled code.
    pub fn is_replaced(&self) -> bool {
        (self.state)().replacement.load().is_some()
    }

    /// Runs `calls`, and tells which tests and branches the rule took in them on this thread. For
    /// that, these calls run on the interpreter, whether or not the rule is replaced.
    pub fn explain<T>(&self, calls: impl FnOnce() -> T) -> (T, Explanation) {
        let _asking = (self.state)().ask_for_explanations();
        record(calls)
    }

    #[doc(hidden)]
    pub const fn new(state: fn() -> &'static State, describe: fn() -> Description) -> Self {
        Self { state, describe }
    }

    /// Whether [`Self::interpret`] may answer a call.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_diverted(&self) -> bool {
        (self.state)().is_diverted()
    }

    /// Answers a call, unless that is left to the compiled code.
    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn interpret<T: Output>(
        &self,
        inputs: &[Ref<'_>],
        natives: &dyn Natives,
    ) -> Option<Result<T>> {
        let state = (self.state)();
        let replacement = state.replacement.load();
        match (replacement.as_deref(), state.is_asked_here()) {
            (None, false) => None,
            (Some(own), false) => Some(own.limits.run(|| own.loaded.call(inputs, natives))),
            (None, true) => {
                let description = (self.describe)();
                let source = &description.source;
                let loaded = state.explaining.get(&description, source.name, source.text);
                Some(loaded.and_then(|loaded| loaded.call(inputs, natives)))
            }
            (Some(own), true) => {
                let loaded = own
                    .explaining
                    .get(&(self.describe)(), REPLACEMENT, &own.text);
                Some(loaded.and_then(|loaded| own.limits.run(|| loaded.call(inputs, natives))))
            }
        }
    }
}

impl fmt::Debug for Replaceable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replaceable")
            .field("rule", &(self.describe)().name)
            .field("is_replaced", &self.is_replaced())
            .finish()
    }
}
