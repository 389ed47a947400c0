//! Owned values.

mod array;
pub mod compare;
mod convert;
mod host;
mod kinds;
mod number;
mod object;
mod once;
mod pool;
pub mod print;
mod serde;
mod text;
mod unplaced;

use std::sync::Arc;

pub use array::{Array, ArrayBuilder};
pub use host::HostObject;
pub use kinds::Kinds;
pub use number::Number;
pub(crate) use object::KeyIndex;
pub use object::{Blanks, Object, ObjectBuilder};
pub use once::{Kept, once};
pub use text::Text;

use crate::error::Result;
use crate::function::{Cell, Function, HostFunction};
use crate::view::{Data, Output, Ref, aside};

/// A Lion value: JSON data, `undefined`, a function or a host object.
///
/// Cloning is cheap, since strings, arrays and objects are shared. It displays as compact JSON,
/// or indented with `{:#}`, and `==` is structural and ignores the order of keys.
#[derive(Default)]
pub struct Value(#[doc(hidden)] pub Repr);

/// The usual cases are spelled out, so that they need no call. A fourth would make a jump table of them.
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Repr::Number(number) => Repr::Number(*number),
            Repr::Text(text) => Repr::Text(text.clone()),
            Repr::Object(object) => Repr::Object(object.clone()),
            other => aside(move || other.clone()),
        })
    }
}

/// What a [`Value`] holds.
#[derive(Clone, Default)]
#[allow(missing_docs)]
// With those last that own nothing, dropping one of them is a comparison and not a jump through a table.
pub enum Repr {
    Text(Text),
    Array(Array),
    Object(Object),
    Function(Function),
    Host(Arc<dyn HostObject>),
    /// The home of an assigned, captured variable. Only frames and closures hold one.
    Cell(Cell),
    Undefined,
    #[default]
    Null,
    Bool(bool),
    Number(Number),
}

/// What a value contains at any depth, kept up to date so that asking never walks it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Contents(u8);

impl Contents {
    const NEEDS_ENV: u8 = 1;
    const REACHES_CELL: u8 = 1 << 1;
    const HOLDS_ENV: u8 = 1 << 2;

    pub(crate) const DATA: Self = Self(0);
    /// A function that depends on an environment.
    pub(crate) const CLOSURE: Self = Self(Self::NEEDS_ENV);
    /// A closure that reaches a cell, and so may be part of a cycle.
    pub(crate) const CELL: Self = Self(Self::NEEDS_ENV | Self::REACHES_CELL);
    /// A closure that has been in the host's hands, and holds a handle to its environment.
    pub(crate) const EXPORTED: Self = Self(Self::NEEDS_ENV | Self::HOLDS_ENV);

    #[inline]
    pub(crate) fn has(self, part: Self) -> bool {
        self.0 & part.0 == part.0
    }

    #[inline]
    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub(crate) fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        values
            .into_iter()
            .fold(Self::DATA, |all, value| all.and(value.contents()))
    }
}

impl Value {
    /// `null`.
    pub const NULL: Self = Self(Repr::Null);

    /// `undefined`, which `object/get` gives for a missing key.
    pub const UNDEFINED: Self = Self(Repr::Undefined);

    /// An array of the given items.
    pub fn array(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Array::new(items.into_iter().map(Into::into).collect()).into()
    }

    /// An object of the given entries, in order. Of two equal keys, the last value wins.
    pub fn object(entries: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Self>)>) -> Self {
        let entries = entries
            .into_iter()
            .map(|(key, value)| (Text::new(key.as_ref()), value.into()));
        entries.collect::<Object>().into()
    }

    /// A Rust function as a Lion function. Errors mention it as `name`.
    pub fn function<Signature>(
        name: &str,
        function: impl HostFunction<Signature> + Send + Sync + 'static,
    ) -> Self {
        Function::host(name, function).into()
    }

    /// A Rust value whose fields and methods Lion can use.
    pub fn host(object: impl HostObject) -> Self {
        Self(Repr::Host(Arc::new(object)))
    }

    /// A copy of any [`Data`], such as a struct that derives it.
    pub fn from_data(data: &(impl Data + ?Sized)) -> Self {
        data.converted_copy()
    }

    /// Converts to any type that a rule can return.
    ///
    /// # Errors
    /// If the value does not fit the type exactly.
    pub fn to<T: Output>(&self) -> Result<T> {
        T::build(Ref::Value(self))
    }

    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self.0, Repr::Null)
    }

    /// Whether this is `undefined`.
    #[inline]
    pub fn is_undefined(&self) -> bool {
        matches!(self.0, Repr::Undefined)
    }

    /// Whether [`Value::call`] can call this.
    pub fn is_function(&self) -> bool {
        matches!(self.0, Repr::Function(_))
    }

    /// Whether this holds as a condition: anything but `false`, `null`, `undefined`, `0`, NaN and `""`.
    #[inline]
    pub fn is_truthy(&self) -> bool {
        match &self.0 {
            Repr::Bool(truth) => *truth,
            Repr::Undefined | Repr::Null => false,
            Repr::Number(number) => number.is_truthy(),
            Repr::Text(text) => !text.is_empty(),
            _ => true,
        }
    }

    /// The boolean, if this is one.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        match self.0 {
            Repr::Bool(truth) => Some(truth),
            _ => None,
        }
    }

    /// The number, if this is one. Use [`Value::to`] to get an integer past 2⁵³ unrounded.
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number().map(Number::to_f64)
    }

    /// The string, if this is one.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match &self.0 {
            Repr::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items, if this is an array.
    #[inline]
    pub fn as_array(&self) -> Option<&[Self]> {
        match &self.0 {
            Repr::Array(array) => Some(array),
            _ => None,
        }
    }

    /// The Rust value, if this is a host object of type `T`.
    pub fn as_host<T: HostObject>(&self) -> Option<&T> {
        match &self.0 {
            Repr::Host(host) => (host.as_ref() as &dyn std::any::Any).downcast_ref(),
            _ => None,
        }
    }

    /// The keys and values in order, if this is an object.
    pub fn entries(&self) -> Option<impl ExactSizeIterator<Item = (&str, &Self)>> {
        Some(
            self.as_object()?
                .entries()
                .iter()
                .map(|(key, value)| (key.as_str(), value)),
        )
    }

    /// The value under `key`, if this is an object that has it.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.as_object()?.get_str(key)
    }

    /// Calls this function. It keeps working after its [`Env`](crate::env::Env) handle is dropped.
    ///
    /// # Errors
    /// If this is no function, or the call fails.
    pub fn call(&self, arguments: &[Self]) -> Result<Self> {
        crate::env::boundary::call(self, arguments)
    }

    /// Compact JSON, like `to_string`, but within the [`Limits`](crate::limits::Limits) in force.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn to_json(&self) -> Result<String> {
        print::stringify(Ref::Value(self), &print::Style::default())
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Number> {
        match self.0 {
            Repr::Number(number) => Some(number),
            _ => None,
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn as_object(&self) -> Option<&Object> {
        match &self.0 {
            Repr::Object(object) => Some(object),
            _ => None,
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn as_function(&self) -> Option<&Function> {
        match &self.0 {
            Repr::Function(function) => Some(function),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn contents(&self) -> Contents {
        match &self.0 {
            Repr::Array(array) => array.contents(),
            Repr::Object(object) => object.contents(),
            Repr::Function(function) => function.contents(),
            Repr::Cell(_) => Contents::CELL,
            _ => Contents::DATA,
        }
    }

    /// Replaces this. Unlike `=`, it makes no call to drop a value that owns nothing.
    #[inline(always)]
    #[doc(hidden)]
    pub fn overwrite(&mut self, value: Self) {
        if !self.is_inline() {
            *self = Self::NULL;
        }
        std::mem::forget(std::mem::replace(self, value));
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn is_inline(&self) -> bool {
        match &self.0 {
            Repr::Undefined | Repr::Null | Repr::Bool(_) | Repr::Number(_) => true,
            Repr::Text(text) => !text.is_shared(),
            _ => false,
        }
    }

    /// Identifies the allocation of an array or object.
    #[doc(hidden)]
    pub fn identity(&self) -> Option<usize> {
        match &self.0 {
            Repr::Array(array) if !array.is_empty() => Some(array.as_ptr().addr()),
            Repr::Object(object) if !object.entries().is_empty() => {
                Some(object.entries().as_ptr().addr())
            }
            _ => None,
        }
    }
}
