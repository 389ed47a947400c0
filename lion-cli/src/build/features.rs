//! Which of the runtime's optional features a binary needs.

use std::collections::{BTreeSet, HashMap};
use std::ptr;

use lion_runtime::library::{self, FEATURES};
use lion_runtime::lower::Lowered;
use lion_runtime::tree::{Expr, Kind};

/// The features that `program` can reach.
pub(super) fn needed(program: &Lowered) -> Vec<&'static str> {
    let mut needed = BTreeSet::new();
    // A call is visited before its callee, which may need less for having few arguments.
    let mut argument_counts: HashMap<*const Expr, usize> = HashMap::new();
    program.main.walk(&mut |expr| {
        let given = argument_counts.remove(&ptr::from_ref(expr));
        match &expr.kind {
            Kind::Eval(_) => needed.extend(FEATURES),
            Kind::Call(call) => _ = argument_counts.insert(&call.callee, call.arguments.len()),
            Kind::Apply(builtin, arguments) => {
                needed.extend(library::features(builtin, Some(arguments.len())));
            }
            Kind::Builtin(builtin) => needed.extend(library::features(builtin, given)),
            _ => {
                if let Some(builtin) = expr.own_global().and_then(|name| library::find(&name.text))
                {
                    needed.extend(library::features(builtin, given));
                }
            }
        }
    });
    needed.into_iter().collect()
}
