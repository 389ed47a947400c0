//! Values that cross between the host and a run.
//!
//! On the way out, each function that depends on the environment is given a handle to it, so it
//! keeps working. On the way back in, the handle comes off, so the environment never owns itself.

use std::collections::HashMap;

use super::{Env, Run};
use crate::error::{Error, Result};
use crate::function::{self, Function, with_slots};
use crate::limits::{meter, stack};
use crate::value::{Array, Contents, Object, Repr, Text, Value};
use crate::view::Ref;

impl Run<'_> {
    /// Prepares `value` for the host.
    #[inline(always)]
    pub fn export(&self, value: Value) -> Result<Value> {
        if leaves_as_it_is(&value) {
            Ok(value)
        } else {
            self.export_fully(value)
        }
    }

    fn export_fully(&self, value: Value) -> Result<Value> {
        if meter::limits_memory() {
            weigh(&value, &mut Weight::default())?;
        }
        if value.contents() == Contents::DATA {
            return Ok(value);
        }
        self.outlives(&value);
        Ok(attach(value, self.env()))
    }

    /// Prepares a value from the host for this run.
    #[inline(always)]
    pub fn import(&self, value: Value) -> Value {
        if value.contents().has(Contents::EXPORTED) {
            self.detach(&value)
        } else {
            value
        }
    }

    /// Prepares a value that is spliced into a block. `held` can own a copy for the block to borrow.
    #[inline(always)]
    pub fn splice<'a>(&self, data: Ref<'a>, held: &'a mut Option<Value>) -> Ref<'a> {
        match data {
            Ref::Value(value) if value.contents().has(Contents::EXPORTED) => {
                Ref::Value(held.insert(self.detach(value)))
            }
            _ => data,
        }
    }

    fn detach(&self, value: &Value) -> Value {
        rewrite(
            value,
            &mut HashMap::new(),
            &|function| match function.as_exported() {
                Some((inner, env)) if self.is_in(env) => inner.clone(),
                _ => function.clone(),
            },
        )
    }
}

#[inline(always)]
fn leaves_as_it_is(value: &Value) -> bool {
    value.contents() == Contents::DATA && !meter::limits_memory()
}

/// The bytes that a value takes outside a run.
#[derive(Default)]
struct Weight {
    /// When it is written out.
    written: usize,
    /// For the copy that gives its functions their handles.
    copied: usize,
}

/// A heavily shared tree is small in memory, but not once the host prints or converts it. So under
/// a memory limit, what leaves must fit when written out.
fn weigh(value: &Value, weight: &mut Weight) -> Result<()> {
    weight.written += 1 + value.as_str().map_or(0, str::len);
    weight.copied += copied_bytes(value);
    meter::fits(weight.written)?;
    meter::reserve(weight.copied, 0)?;
    meter::step()?;
    stack::guard(|| match &value.0 {
        Repr::Array(array) => array.iter().try_for_each(|item| weigh(item, weight)),
        Repr::Object(object) => object.entries().iter().try_for_each(|(key, value)| {
            weight.written += key.len();
            weigh(value, weight)
        }),
        _ => Ok(()),
    })
}

/// About what [`attach`] allocates for `value` itself.
fn copied_bytes(value: &Value) -> usize {
    const BYTES_PER_PART: usize = 64;
    /// The copy itself, the note that it is done, and the stack for the way down to it.
    const BYTES_PER_COPY: usize = 384;
    let parts = value
        .as_array()
        .map(<[Value]>::len)
        .or_else(|| Some(value.entries()?.len()))
        .unwrap_or(1);
    if value.contents() == Contents::DATA {
        0
    } else {
        BYTES_PER_COPY + parts * BYTES_PER_PART
    }
}

pub(super) fn attach(value: Value, env: &Env) -> Value {
    rewrite(
        &value,
        &mut HashMap::new(),
        &|function| match function.as_exported() {
            Some(_) => function.clone(),
            None => function.clone().exported(env),
        },
    )
}

/// Replaces the functions in `value`. `done` keeps shared parts shared, and the work linear.
fn rewrite(
    value: &Value,
    done: &mut HashMap<usize, Value>,
    change: &dyn Fn(&Function) -> Function,
) -> Value {
    if value.contents() == Contents::DATA {
        return value.clone();
    }
    if let Some(rewritten) = value.identity().and_then(|identity| done.get(&identity)) {
        return rewritten.clone();
    }
    let rewritten: Value = stack::guard(|| match &value.0 {
        Repr::Function(function) => change(function).into(),
        Repr::Array(array) => Array::new(
            array
                .iter()
                .map(|item| rewrite(item, done, change))
                .collect(),
        )
        .into(),
        Repr::Object(object) => {
            let entry = |(key, value): &(Text, Value)| (key.clone(), rewrite(value, done, change));
            Object::from_distinct(object.entries().iter().map(entry).collect()).into()
        }
        _ => value.clone(),
    });
    if let Some(identity) = value.identity() {
        done.insert(identity, rewritten.clone());
    }
    rewritten
}

/// The host calls `callee`.
pub(crate) fn call(callee: &Value, arguments: &[Value]) -> Result<Value> {
    let exported = callee.as_function().and_then(Function::as_exported);
    let run = exported.map_or_else(Run::default, |(_, env)| Run::within(env));
    let call = |arguments: &mut [Value]| match exported {
        Some((function, _)) => function.call(&run, arguments),
        None => function::call(&run, Ref::Value(callee), arguments),
    };
    let import = |argument: &Value| run.import(argument.clone());
    let result = match arguments {
        [only] => call(&mut [import(only)]),
        _ => with_slots(arguments.len(), |slots| {
            slots
                .iter_mut()
                .zip(arguments)
                .for_each(|(slot, argument)| slot.overwrite(import(argument)));
            call(slots)
        }),
    };
    if result.as_ref().is_ok_and(leaves_as_it_is) {
        return result;
    }
    run.export_fully(result.map_err(|error| explained(error, callee, arguments))?)
}

/// Lets the program that gave `callee` to the host name the data at fault.
#[cold]
#[inline(never)]
fn explained(error: Error, callee: &Value, arguments: &[Value]) -> Error {
    match callee.as_function().and_then(Function::giver) {
        Some((program, env)) => program.explain_call(error, env, callee, arguments),
        None => error.noting(|_| None),
    }
}

/// A run calls a function of the environment `env`.
pub(crate) fn visit(
    from: &Run<'_>,
    env: &Env,
    function: &Function,
    arguments: &mut [Value],
) -> Result<Value> {
    let run = Run::within(env);
    for argument in &mut *arguments {
        *argument = run.import(from.export(std::mem::take(argument))?);
    }
    Ok(from.import(run.export(function.call(&run, arguments)?)?))
}
