//! Names the data at fault in a run that failed.
//!
//! A value does not know where it came from, since that would slow every run. Instead, when an error
//! about `undefined`, `null` or a missing key leaves for the host, the run is retraced on the same
//! inputs with values that do know:
//!
//! ```text
//! ["array/map", ["get", "order.items"], ["lambda", ["item"], ["*", 2, ["object/get", "item", "prise"]]]]
//!
//! ["get", "order.items"]           [{…}, {…}]    the part `items` of the input `order`
//! "item"                           {…}           the part 0 of that
//! ["object/get", "item", "prise"]  undefined     missing from that: `order.items.0.prise`
//! ```
//!
//! Retracing has no effects and runs no host code, so what a host function gave is unknown. Where an
//! unknown value decides a branch, every way is tried, and there is a note only if all that can end
//! in this error name the same data. So a note may be absent, but is not a guess.

mod builtins;
mod calls;
mod code;
mod fault;
mod note;
mod outline;
mod reads;
mod replay;
mod start;
mod store;
mod suspects;
mod traced;

use std::sync::{Arc, OnceLock};

pub use outline::{Given, Input, Outline};

use code::ReplayCode;
use fault::Fault;
use lion_core::env::Env;
use lion_core::error::{Error, Explain};
use lion_core::limits::{Limits, meter};
use lion_core::value::Value;
use lion_core::view::Ref;
use start::Start;

/// What retracing one run may use, within the limits in force.
const MAX_STEPS: u64 = 2_000_000;
const MAX_MEMORY: usize = 32 << 20;

/// A program as something whose runs can be retraced. It does no work until one fails.
pub struct Script {
    outline: Box<dyn Fn() -> Option<Outline> + Send + Sync>,
    code: OnceLock<ReplayCode>,
}

impl Script {
    /// `outline` is called at the first error, and again at the next if it gave nothing.
    pub fn new(outline: impl Fn() -> Option<Outline> + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            outline: Box::new(outline),
            code: OnceLock::new(),
        })
    }

    /// The script for `outline`.
    pub fn of(outline: Outline) -> Arc<Self> {
        Self::new(move || Some(outline.clone()))
    }

    /// Whether `error` is of a sort that may get a note.
    pub fn may_explain(error: &Error) -> bool {
        Fault::of(error).is_some()
    }

    /// Adds the note to `error`, which ended a run on `inputs`, in `env` or a fresh environment.
    #[cold]
    #[inline(never)]
    pub fn explain(&self, error: Error, env: Option<&Env>, inputs: &[Ref<'_>]) -> Error {
        self.retrace(error, env, Start::Run(inputs))
    }

    fn retrace(&self, error: Error, env: Option<&Env>, start: Start<'_>) -> Error {
        error.noting(|error| {
            let fault = Fault::of(error)?;
            let limits = Limits::new().max_steps(MAX_STEPS).max_memory(MAX_MEMORY);
            meter::refunding(|| {
                let code = self.code()?;
                limits.run(|| start.retrace(code, env, &fault))
            })
        })
    }

    fn code(&self) -> Option<&ReplayCode> {
        self.code.get().or_else(|| {
            let code = ReplayCode::read(&(self.outline)()?)?;
            Some(self.code.get_or_init(|| code))
        })
    }
}

impl Explain for Script {
    fn explain_call(&self, error: Error, env: &Env, callee: &Value, arguments: &[Value]) -> Error {
        self.retrace(error, Some(env), Start::Call(callee, arguments))
    }
}
