//! The Rust types that builtins return, and what each means in Lion.

use super::parameter::Passing;
use crate::error::Result;
use crate::function::Function;
use crate::unboxed::{Buffer, Items, Map, Pair, Substring, Window};
use crate::value::{Array, Kinds, Number, Object, Text, Value};
use crate::view::Ref;

/// The result of a builtin.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Outcome {
    pub passing: Passing,
    pub kinds: Kinds,
    /// Whether it comes in a `Result`.
    pub fallible: bool,
    /// Whether the function fills an empty one, its last parameter, in place of returning it.
    pub is_filled: bool,
}

impl Outcome {
    /// A result that is returned, and cannot fail.
    pub const fn returned(passing: Passing, kinds: Kinds) -> Self {
        Self {
            passing,
            kinds,
            fallible: false,
            is_filled: false,
        }
    }
}

/// A type that a builtin can return.
pub trait Answer {
    /// What it means in Lion.
    const OUTCOME: Outcome;

    /// Converts it.
    fn into_value(self) -> Result<Value>;
}

macro_rules! answers {
    ($($type:ty, $passing:ident, $kinds:expr, $convert:expr;)*) => {$(
        impl Answer for $type {
            const OUTCOME: Outcome = Outcome::returned(Passing::$passing, $kinds);

            #[inline(always)]
            fn into_value(self) -> Result<Value> {
                Ok($convert(self))
            }
        }
    )*};
}

answers! {
    f64, Double, Kinds::NUMBER, Value::from;
    Number, Number, Kinds::NUMBER, Value::from;
    bool, Bool, Kinds::BOOL, Value::from;
    Ref<'_>, Ref, Kinds::ANY, Ref::to_value;
    &str, Str, Kinds::STRING, Value::from;
    Buffer, Buffer, Kinds::STRING, Value::from;
    Pair<'_>, Pair, Kinds::ARRAY, Value::from;
    Substring<'_>, Substring, Kinds::STRING, Value::from;
    Value, Value, Kinds::ANY, Value::from;
    Text, Part, Kinds::STRING, Value::from;
    Array, Part, Kinds::ARRAY, Value::from;
    Object, Part, Kinds::OBJECT, Value::from;
    Function, Part, Kinds::FUNCTION, Value::from;
    Option<Number>, NumberOrNull, Kinds::NUMBER.or(Kinds::NULL), Value::from;
}

impl<T: Answer> Answer for Result<T> {
    const OUTCOME: Outcome = Outcome {
        fallible: true,
        ..T::OUTCOME
    };

    #[inline(always)]
    fn into_value(self) -> Result<Value> {
        self?.into_value()
    }
}

impl Answer for Window<'_> {
    const OUTCOME: Outcome = Outcome {
        passing: Passing::Window,
        ..Array::OUTCOME
    };

    fn into_value(self) -> Result<Value> {
        self.into_array().map(Value::from)
    }
}

impl<T: Answer + Into<Value>> Answer for Items<T> {
    const OUTCOME: Outcome = Outcome {
        passing: Passing::Items(&T::OUTCOME.passing),
        ..Array::OUTCOME
    };

    fn into_value(self) -> Result<Value> {
        self.into_array().map(Value::from)
    }
}

impl<T: Answer + Into<Value>> Answer for Map<T> {
    const OUTCOME: Outcome = Outcome {
        passing: Passing::Map(&T::OUTCOME.passing),
        ..Object::OUTCOME
    };

    fn into_value(self) -> Result<Value> {
        self.into_object().map(Value::from)
    }
}
