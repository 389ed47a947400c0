//! Tail calls that a back end does not make by itself. A `chain` is a [`Chain`] as a number.

use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::function::{Chain, Function};
use lion_core::value::Value;
use lion_core::view::Ref;

use crate::{Builtin, Effect, Role, func, method};

builtins! { control:
    /// The chain of the closure that is running.
    "call".with_effect(Effect::Reads) => fn own_chain<'a>(run: &'a Run<'a>) -> f64 { run.chain().to_number() }

    /// The chain after one more tail call.
    "call" => fn longer_chain(chain: f64) -> f64 { Chain::from_number(chain).longer().to_number() }

    /// Whether it is time for the chain to unwind.
    "call".with_effect(Effect::Reads) => fn is_long_chain(chain: f64) -> bool { Chain::from_number(chain).is_long() }

    /// A tail call of a value. The first three arguments stand apart, so that most calls allocate nothing.
    "call" => fn tail_call<'a>(run: &'a Run<'a>, chain: f64, callee: Ref<'_>, first: Option<Value>, second: Option<Value>, third: Option<Value>, others: Vec<Value>) -> Result<Value> {
        let chain = Chain::from_number(chain);
        let named = [first, second, third];
        if others.is_empty() {
            let count = named.iter().flatten().count();
            return chain.call(run, callee, &mut named.map(Option::unwrap_or_default)[..count]);
        }
        let mut arguments: Vec<Value> = named.into_iter().flatten().chain(others).collect();
        chain.call(run, callee, &mut arguments)
    }

    /// Whether `callee` is `function`.
    "call" => fn is_same_function(callee: Ref<'_>, function: &Function) -> bool {
        callee.as_function().is_some_and(|callee| callee.is(function))
    }
}

/// Whether `builtin` can end in [`Function::call_last`]. That is a tail call only if the builtin is
/// itself called as a value.
pub fn ends_in_call(builtin: &Builtin) -> bool {
    let others = [
        &func::spread::ENTRY,
        &method::call_method::ENTRY,
        &method::call_method_path::ENTRY,
    ];
    matches!(builtin.role, Role::Call { .. } | Role::Catch) || others.contains(&builtin)
}
