//! Everything that emitted code names. It reaches this as `lion::__private`.

mod answers;
mod checks;
mod origins;

pub use {answers::*, checks::*, origins::*};

pub use std::any::Any;
pub use std::cmp::min;
pub use std::convert::identity;
pub use std::hint::black_box;
pub use std::mem::{drop, take};
pub use std::ops::FnMut;
pub use std::option::Option;
pub use std::primitive::{str, u8, u32, usize};
pub use std::sync::{Arc, LazyLock};
pub use std::vec::Vec;
pub use std::{include_bytes, vec};

/// The names that emitted code uses bare. They hide any items of the same names around it.
pub mod prelude {
    pub use std::clone::Clone;
    pub use std::convert::From;
    pub use std::default::Default;
    pub use std::iter::Iterator as _;
    pub use std::option::Option::{None, Some};
    pub use std::primitive::{bool, f64};
    pub use std::result::Result::{Err, Ok};

    pub use super::{Number, Ref, Result, Run, Text, Value};
    pub use lion_core::view::path::Members as _;
}

pub use crate::interpret::{EvalScope, eval};
pub use lion_core::builtin::parameter::{Borrowed, Part};
pub use lion_core::env::{Assumption, Env, Global, Link, Run};
pub use lion_core::error::{Error, Result};
pub use lion_core::function::borrow::{borrow_or_build, refuse_stand_in};
pub use lion_core::function::host::{HostParameter, call_host};
pub use lion_core::function::natives::{Offer, TakesContext, TakesNoContext, natives};
pub use lion_core::function::{
    Cell, Compiled, Function, Signature, This, call, closures, tail_call,
};
pub use lion_core::limits::meter::{Call, step};
pub use lion_core::limits::stack;
pub use lion_core::record;
pub use lion_core::unboxed::{Buffer, Items, Map, Or, Pair, Window};
pub use lion_core::value::{
    Array, ArrayBuilder, Blanks, Kept, Kinds, Number, Object, Text, Value, once,
};
pub use lion_core::view::path::{AnyObject, Spare};
pub use lion_core::view::{
    Apart, Data, Key, List, Output, RecordData, Ref, convert, output, recognise,
};
pub use lion_front::syntax::read_constant;
pub use lion_front::tree::Name;
pub use lion_library::*;

use lion_core::error::Position;
use lion_core::value::Repr;
use lion_core::view::rarely;

/// A place in Lion source where compiled code can fail: the file, the line, the column, and the
/// named functions that it is in. Line 0 is no place.
pub struct Site(
    pub &'static str,
    pub u32,
    pub u32,
    pub &'static [&'static str],
);

impl Site {
    /// Gives `error` this position and these callers.
    #[cold]
    #[inline(never)]
    pub fn locate(&self, error: Error) -> Error {
        let Self(file, line, column, callers) = *self;
        let error =
            error.at(|| (line > 0).then_some(Position::new(Text::constant(file), line, column)));
        callers
            .iter()
            .fold(error, |error, name| error.within(&Text::constant(name)))
    }

    /// Locates the error in `result`, if any.
    #[inline(always)]
    pub fn at<T>(&self, result: Result<T>) -> Result<T> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.locate(error)),
        }
    }

    /// The error for the argument at `index` of `builtin`, which has the wrong type.
    #[inline(always)]
    pub fn mismatch(&self, builtin: &Builtin, index: usize, found: Ref<'_>) -> Error {
        rarely(move || self.locate(builtin.mismatch(index, found)))
    }

    /// The error for a key that is asked of `target`, which is no object and no array.
    #[inline(always)]
    pub fn no_keys(&self, target: Ref<'_>) -> Error {
        self.mismatch(&object::get::ENTRY, 0, target)
    }

    /// The error for a `key` of an object target that the value lacks.
    #[cold]
    #[inline(never)]
    pub fn no_key(&self, key: &str) -> Error {
        self.locate(form::no_key(key))
    }

    /// The error for a path that leads nowhere from `target`.
    #[inline(always)]
    pub fn no_path(&self, target: Ref<'_>, text: &str) -> Error {
        rarely(move || self.locate(object::no_path(target, text)))
    }

    /// The rule's result, built from borrowed data.
    #[inline(always)]
    pub fn answer<T: Data>(&self, result: Ref<'_>) -> Result<T> {
        T::build(result).map_err(|error| self.unfit(error))
    }

    /// The rule's result, built from a value.
    #[inline(always)]
    pub fn answer_owned<T: Data>(&self, result: Value) -> Result<T> {
        T::build_owned(result).map_err(|error| self.unfit(error))
    }

    #[cold]
    #[inline(never)]
    fn unfit(&self, error: Error) -> Error {
        self.locate(error.about("the result"))
    }
}

/// Passes on an error that a `match` predicate cannot swallow.
#[inline]
pub fn swallow(error: Error) -> Result<bool> {
    error.catchable().map(|_| false)
}

/// A string constant as a value.
#[inline(always)]
pub const fn text(text: &'static str) -> Value {
    Value(Repr::Text(Text::constant(text)))
}

/// `[]`, which unlike other constant data need not be read on first use.
pub const EMPTY_ARRAY: &Value = &Value(Repr::Array(Array::EMPTY));

/// The return type of a rule.
#[diagnostic::on_unimplemented(
    message = "a rule cannot return `{Self}`",
    label = "a rule can fail, so it returns a `Result` that can hold a `lion::Error`",
    note = "write `Result<T, lion::Error>`, or use any error type that implements `From<lion::Error>`"
)]
pub trait RuleResult {
    /// What the rule gives if it succeeds.
    type Output;

    /// Converts the error.
    fn from_lion(result: Result<Self::Output>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T, E: From<Error>> RuleResult for std::result::Result<T, E> {
    type Output = T;

    #[inline(always)]
    fn from_lion(result: Result<T>) -> Self {
        result.map_err(E::from)
    }
}

/// Gives the environment of a block its type.
#[inline(always)]
pub fn environment(env: &Env) -> &Env {
    env
}

/// Borrows a parameter or a spliced value.
#[inline(always)]
pub fn input<'a, T: Data + ?Sized>(data: &'a T, spare: &'a Spare) -> Ref<'a> {
    Ref::of(data, spare)
}

/// Gives a rule's result the type in its signature.
#[inline(always)]
pub fn finish<R: RuleResult<Output = T>, T>(result: Result<T>) -> R {
    R::from_lion(result)
}

/// The body of a rule whose mistakes have already failed the build.
pub fn unreachable<T>() -> T {
    unreachable!("this rule did not compile")
}

/// The items of an array, or any other value as one item.
#[inline(always)]
pub fn spread(value: Ref<'_>) -> impl Iterator<Item = Ref<'_>> {
    let list = value.as_list();
    (0..list.map_or(1, List::len))
        .map(move |index| list.and_then(|list| list.get(index)).unwrap_or(value))
}

/// A run with an environment of its own, if it needs one at all.
#[inline(always)]
pub fn fresh_run() -> Run<'static> {
    Run::default()
}

/// A parameter whose type a double holds without loss.
#[inline(always)]
pub fn double(number: impl Into<f64>) -> f64 {
    number.into()
}

/// Calls `visit` with each field of a derived struct that has these `keys`.
pub fn visit_fields<'a>(
    record: &'a dyn RecordData,
    keys: &[&'static str],
    visit: &mut dyn FnMut(&'a str, Ref<'a>),
) {
    for key in keys {
        if let Some(value) = record.field(key) {
            visit(key, value);
        }
    }
}
