//! The branches and table rows that no case of `lion test` takes.

use lion_runtime::console;
use lion_runtime::explain::Branches;
use lion_runtime::lower::Lowered;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;
use lion_stream::{Names, Runnable, messages};

/// A large table with few cases should not bury the failures.
const MAX_SHOWN: usize = 20;

/// The instrumented version of a rule. It takes more steps than the rule, so it never judges a case.
pub(crate) struct Coverage {
    rule: Runnable,
    branches: Branches,
}

impl Coverage {
    /// `None` if `program` has no branches.
    pub(crate) fn of(program: &Lowered, names: &Names) -> Option<Self> {
        let (rule, branches) = names.instrument(program);
        let has_branches = !branches.untaken().is_empty();
        has_branches.then_some(Self { rule, branches })
    }

    /// Runs a case again, in silence.
    pub(crate) fn follow(&self, input: Option<&Value>, bound: &[Value]) {
        console::capture(|| match (input, &self.rule.value) {
            (Some(input), _) => _ = (self.rule.apply)(Ref::Value(input), bound),
            (None, Some(evaluate)) => _ = evaluate(bound),
            (None, None) => {}
        });
    }

    /// Lists on standard error what no case has taken.
    pub(crate) fn report(&self) {
        let all = self.branches.untaken();
        let untaken: Vec<_> = all.iter().flatten().collect();
        if untaken.is_empty() {
            return;
        }
        let [missed, total] = [untaken.len(), all.len()];
        messages::say(format_args!(
            "no case takes {missed} of the rule's {total} branches and rows:"
        ));
        for branch in untaken.iter().take(MAX_SHOWN) {
            messages::say(format_args!("  {branch}"));
        }
        if missed > MAX_SHOWN {
            messages::say(format_args!("  and {} more", missed - MAX_SHOWN));
        }
    }
}
