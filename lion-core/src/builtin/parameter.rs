//! The Rust types that builtins take, and what each means in Lion.

use std::mem::take;

use super::Builtin;
use crate::env::Run;
use crate::error::{Error, Result};
use crate::function::Function;
use crate::unboxed::Window;
use crate::value::{Array, Kinds, Number, Object, Repr, Text, Value};
use crate::view::path::{AnyObject, Container, Spare};
use crate::view::{Key, List, Ref};

/// The Rust type of a parameter or result, so that the emitter can call a builtin directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// `&Run`, which is no argument in Lion.
    Run,
    /// `&Spare`, which is none either. It owns what is read from host objects.
    Spare,
    /// `f64`.
    Double,
    /// [`Number`]. As a result, it is a large integer only if an argument was.
    Number,
    /// `Option<Number>`, as a result.
    NumberOrNull,
    /// A `Copy` type for exact decimals, which is `rt::Decimal` to emitted code and has a
    /// [`Data::view`](crate::view::Data::view) that borrows nothing.
    Decimal,
    /// `bool`.
    Bool,
    /// `&str`.
    Str,
    /// [`Key`].
    Key,
    /// A regular expression: its text, or what was compiled from a constant one.
    Regex,
    /// [`List`].
    List,
    /// [`Window`].
    Window,
    /// [`Buffer`](crate::unboxed::Buffer), as a result.
    Buffer,
    /// [`Items`](crate::unboxed::Items) of this, as a result.
    Items(&'static Passing),
    /// [`Pair`](crate::unboxed::Pair), as the item of a result.
    Pair,
    /// A [`Map`](crate::unboxed::Map) of this, as a result.
    Map(&'static Passing),
    /// A match of a pattern, which is `rt::Match` to emitted code, as a result.
    Match,
    /// An `Option` of that.
    MatchOrNull,
    /// [`Substring`](crate::unboxed::Substring), as a result.
    Substring,
    /// Any other [`Borrowed`] type.
    Borrowed,
    /// `&Function`.
    Function,
    /// [`Ref`].
    Ref,
    /// [`Value`].
    Value,
    /// A type that is [`Part`] of a value, or as a result anything that becomes one.
    Part,
}

impl Passing {
    /// Whether the builtin keeps the argument, so that it pays to give it the only copy.
    pub fn is_owned(self) -> bool {
        matches!(self, Self::Value | Self::Part | Self::Window)
    }
}

/// How many arguments a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// One.
    Required,
    /// One or none, as an `Option`.
    Optional,
    /// All the rest, as a `Vec<Value>`.
    Rest,
}

/// A parameter of a builtin.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Parameter {
    pub name: &'static str,
    pub passing: Passing,
    pub kinds: Kinds,
    pub presence: Presence,
    /// The error for an argument that it cannot take, if there is more to say than its type.
    pub refusal: fn(Ref<'_>) -> Option<Error>,
}

impl Parameter {
    /// A parameter that takes one argument.
    pub const fn required(passing: Passing, kinds: Kinds) -> Self {
        Self {
            name: "",
            passing,
            kinds,
            presence: Presence::Required,
            refusal: |_| None,
        }
    }

    /// This with a name.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }
}

/// The arguments of an indirect call, not yet converted.
pub struct Arguments<'a> {
    builtin: &'static Builtin,
    run: &'a Run<'a>,
    spare: &'a Spare,
    given: usize,
    values: std::slice::IterMut<'a, Value>,
}

impl<'a> Arguments<'a> {
    /// The `values` of a call of `builtin`.
    #[inline(always)]
    pub fn new(
        builtin: &'static Builtin,
        run: &'a Run<'a>,
        spare: &'a Spare,
        values: &'a mut [Value],
    ) -> Self {
        Self {
            builtin,
            run,
            spare,
            given: values.len(),
            values: values.iter_mut(),
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Result<&'a mut Value> {
        self.values
            .next()
            .ok_or_else(|| self.builtin.wrong_count(self.given))
    }

    /// Too few arguments is the first thing wrong with a call, as it is for a direct one.
    #[cold]
    fn refuse(&self, found: &Value) -> Error {
        if self.given < self.builtin.fewest() {
            return self.builtin.wrong_count(self.given);
        }
        self.builtin
            .mismatch(self.given - self.values.len() - 1, Ref::Value(found))
    }
}

/// A type that a builtin can take.
pub trait Argument<'a>: Sized {
    /// What it means in Lion.
    const PARAMETER: Parameter;

    /// Takes it from the front of `arguments`.
    fn take(arguments: &mut Arguments<'a>) -> Result<Self>;
}

/// A type of parameter that is read from data in place.
pub trait Borrowed<'a>: Sized {
    /// What it means in Lion.
    const PARAMETER: Parameter;

    /// `data` as this type, if it is one.
    fn of(data: Ref<'a>) -> Option<Self>;
}

impl<'a, T: Borrowed<'a>> Argument<'a> for T {
    const PARAMETER: Parameter = <T as Borrowed<'a>>::PARAMETER;

    #[inline(always)]
    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        let value: &'a Value = arguments.next()?;
        T::of(Ref::Value(value)).ok_or_else(|| arguments.refuse(value))
    }
}

macro_rules! borrowed {
    ($($type:ty, $passing:ident, $kinds:expr, $convert:expr;)*) => {$(
        impl<'a> Borrowed<'a> for $type {
            const PARAMETER: Parameter = Parameter::required(Passing::$passing, $kinds);

            #[inline(always)]
            fn of(data: Ref<'a>) -> Option<Self> {
                $convert(data)
            }
        }
    )*};
}

borrowed! {
    f64, Double, Kinds::NUMBER, Ref::as_f64;
    Number, Number, Kinds::NUMBER, Ref::as_number;
    bool, Bool, Kinds::BOOL, Ref::as_bool;
    &'a str, Str, Kinds::STRING, Ref::as_str;
    Key<'a>, Key, Kinds::STRING.or(Kinds::NUMBER), Key::of;
    List<'a>, List, Kinds::ARRAY, Ref::as_list;
    Container<'a>, Borrowed, Kinds::CONTAINER, Ref::as_container;
    AnyObject<'a>, Borrowed, Kinds::OBJECT, AnyObject::of;
    Window<'a>, Window, Kinds::ARRAY, Window::over;
    &'a Function, Function, Kinds::FUNCTION, Ref::as_function;
    Ref<'a>, Ref, Kinds::ANY, Some;
}

/// What a value of one type holds. A builtin that owns it can extend it in place.
pub trait Part: Sized {
    /// The type of value.
    const KINDS: Kinds;

    /// The part, or the value back if it has another type.
    fn of(value: Value) -> std::result::Result<Self, Value>;
}

macro_rules! parts {
    ($($type:ident, $kinds:expr $(, $other:pat => $converted:expr)?;)*) => {$(
        impl Part for $type {
            const KINDS: Kinds = $kinds;

            #[inline(always)]
            fn of(value: Value) -> std::result::Result<Self, Value> {
                match value.0 {
                    Repr::$type(part) => Ok(part),
                    $($other => Ok($converted),)?
                    other => Err(Value(other)),
                }
            }
        }

        impl<'a> Argument<'a> for $type {
            const PARAMETER: Parameter = Parameter::required(Passing::Part, Self::KINDS);

            #[inline(always)]
            fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
                Self::of(take(arguments.next()?)).map_err(|found| arguments.refuse(&found))
            }
        }
    )*};
}

parts! {
    Text, Kinds::STRING;
    Array, Kinds::ARRAY;
    Object, Kinds::OBJECT, Repr::Host(host) => host.snapshot();
}

impl<'a> Argument<'a> for Value {
    const PARAMETER: Parameter = Parameter::required(Passing::Value, Kinds::ANY);

    #[inline(always)]
    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        arguments.next().map(take)
    }
}

impl<'a> Argument<'a> for Vec<Value> {
    const PARAMETER: Parameter = Parameter {
        presence: Presence::Rest,
        ..<Value as Argument>::PARAMETER
    };

    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        Ok(arguments.values.by_ref().map(take).collect())
    }
}

impl<'a, T: Argument<'a>> Argument<'a> for Option<T> {
    const PARAMETER: Parameter = Parameter {
        presence: Presence::Optional,
        ..<T as Argument<'a>>::PARAMETER
    };

    #[inline(always)]
    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        (arguments.values.len() > 0)
            .then(|| T::take(arguments))
            .transpose()
    }
}

impl<'a> Argument<'a> for &'a Run<'a> {
    const PARAMETER: Parameter = Parameter::required(Passing::Run, Kinds::NONE);

    #[inline(always)]
    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        Ok(arguments.run)
    }
}

impl<'a> Argument<'a> for &'a Spare {
    const PARAMETER: Parameter = Parameter::required(Passing::Spare, Kinds::NONE);

    #[inline(always)]
    fn take(arguments: &mut Arguments<'a>) -> Result<Self> {
        Ok(arguments.spare)
    }
}
