//! `func/…`

use super::Effect;
use lion_core::env::Run;
use lion_core::error::{Error, Result};
use lion_core::function::{Function, with_slots};
use lion_core::limits::meter;
use lion_core::value::print::{Style, describe, stringify};
use lion_core::value::{Array, Value};
use lion_core::view::{List, Ref};

builtins! { func:
    /// A function that calls `f` with `arguments` before its own. If `f` is no function, one that gives `f`.
    /// Example: `[["func/partial", "number/subtract", 10], 3]` gives `7`.
    "func/partial".with_role(Role::Partial { first: 1 }) => fn partial(f: Value, arguments: Vec<Value>) -> Function { Function::partial(f, arguments) }

    /// Like `func/partial`. Lion functions have no `this`, so that argument is ignored.
    /// Example: `[["func/bind", "number/subtract", null, 10], 3]` gives `7`.
    "func/bind".with_role(Role::Partial { first: 2 }) => fn bind(f: &Function, _this: Ref<'_>, arguments: Vec<Value>) -> Function {
        Function::partial(f.clone().into(), arguments)
    }

    /// Calls `f` with `arguments`, and ignores `this`.
    /// Example: `["func/apply", "number/subtract", null, 5, 3]` gives `2`.
    "func/apply".with_role(Role::Call { first: 2 }) => fn apply<'a>(run: &'a Run<'a>, f: &Function, _this: Ref<'_>, arguments: Vec<Value>) -> Result<Value> {
        f.call_last(run, &mut { arguments })
    }

    /// Calls `f` with the items of `list`.
    /// Example: `["func/spread", "number/add", ["quote", [1, 2, 3]]]` gives `6`.
    "func/spread" => fn spread<'a>(run: &'a Run<'a>, f: &Function, list: List<'_>) -> Result<Value> {
        Array::permit(list.len())?;
        with_slots(list.len(), |arguments| {
            for (argument, item) in arguments.iter_mut().zip(list.values()) {
                argument.overwrite(item);
            }
            f.call_last(run, arguments)
        })
    }

    /// `f` itself, since a host function can call any Lion function.
    /// Example: `[["func/callback", "string/length"], "lion"]` gives `4`.
    "func/callback" => fn callback(f: &Function) -> Function { f.clone() }

    /// Fails with `value`, for `func/catch` or the host to read.
    /// Example: `["func/catch", ["lambda", [], ["func/raise", 7]], ["lambda", ["e"], ["object/get", "e", "value"]]]` gives `7`.
    "func/raise".with_role(Role::Raise).with_effect(Effect::Pure) => fn raise<'a>(run: &'a Run<'a>, value: Value) -> Result<Value> {
        let value = run.export(value)?;
        let length = value.as_str().map_or(0, str::len);
        meter::scan(length)?;
        // The message is a copy, and whoever shows it makes another.
        meter::reserve(2 * length, 0)?;
        let message = value.as_str().map_or_else(|| format!("raised {}", brief(&value)), str::to_owned);
        Err(Error::raising(value, message))
    }

    /// Calls `thunk`, and if that fails, `handler` with `{failure, message}`. `failure` is the kind
    /// of error in lower case; after `func/raise` it is `"raised"`, and `value` is added. A limit
    /// cannot be caught.
    /// Example: `["func/catch", ["lambda", [], ["array/head", []]], ["lambda", ["e"], ["object/get", "e", "failure"]]]` gives `"range"`.
    "func/catch".with_role(Role::Catch) => fn catch<'a>(run: &'a Run<'a>, thunk: &Function, handler: &Function) -> Result<Value> {
        thunk.call(run, &mut []).or_else(|error| handler.call_last(run, &mut [failure(run, error)?]))
    }
}

/// What a handler of `func/catch` is given for `error`, unless that cannot be caught.
///
/// It takes the error, since no limit counts its copy of the message, and the handler may recurse.
pub fn failure(run: &Run<'_>, error: Error) -> Result<Value> {
    let error = error.catchable()?;
    let entries = [
        ("failure", error.kind().word().into()),
        ("message", error.message().into()),
    ];
    let raised = error
        .raised()
        .map(|value| ("value", run.import(value.clone())));
    Ok(Value::object(entries.into_iter().chain(raised)))
}

/// The value as JSON if that is short, since a message must stay cheap to make.
fn brief(value: &Value) -> String {
    let limits = lion_core::limits::Limits::new().max_steps(200);
    limits
        .run(|| stringify(Ref::Value(value), &Style::default()))
        .unwrap_or_else(|_| describe(Ref::Value(value)))
}
