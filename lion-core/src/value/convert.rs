//! `From` and `TryFrom` between values and Rust types.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::{Array, Number, Object, Repr, Text, Value};
use crate::error::{Error, Result};
use crate::function::Function;
use crate::limits::stack;
use crate::view::Output;

macro_rules! from_part {
    ($($part:ty => $variant:ident),*) => {$(
        #[doc(hidden)]
        impl From<$part> for Value {
            #[inline(always)]
            fn from(part: $part) -> Self {
                Self(Repr::$variant(part))
            }
        }
    )*};
}

from_part!(Number => Number, Text => Text, Array => Array, Object => Object, Function => Function);

macro_rules! from_copy {
    ($($source:ty),*) => {$(
        impl From<$source> for Value {
            #[inline]
            fn from(data: $source) -> Self {
                Self::from_data(&data)
            }
        }
    )*};
}

from_copy!(
    (),
    bool,
    f32,
    f64,
    i8,
    i16,
    i32,
    i64,
    i128,
    isize,
    u8,
    u16,
    u32,
    u64,
    u128,
    usize
);
from_copy!(&str, &String, Cow<'_, str>, &Value, &serde_json::Value);

impl From<String> for Value {
    fn from(string: String) -> Self {
        Text::from(string).into()
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::NULL, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::array(items)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::array(items)
    }
}

impl<T: Into<Self> + Clone> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        Self::array(items.iter().cloned())
    }
}

impl<K: AsRef<str>, T: Into<Self>> From<BTreeMap<K, T>> for Value {
    fn from(map: BTreeMap<K, T>) -> Self {
        Self::object(map)
    }
}

impl<K: AsRef<str>, T: Into<Self>, S> From<HashMap<K, T, S>> for Value {
    fn from(map: HashMap<K, T, S>) -> Self {
        Self::object(map)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::array(items)
    }
}

/// Takes the JSON apart as it goes, because dropping a deep one whole would overflow the stack.
impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        match json {
            serde_json::Value::String(string) => string.into(),
            serde_json::Value::Array(items) => stack::guard(|| Self::array(items)),
            serde_json::Value::Object(map) => stack::guard(|| Self::object(map)),
            scalar => Self::from_data(&scalar),
        }
    }
}

macro_rules! try_into {
    ($($target:ty),*) => {$(
        impl TryFrom<Value> for $target {
            type Error = Error;

            fn try_from(value: Value) -> Result<Self> {
                value.to()
            }
        }

        impl TryFrom<&Value> for $target {
            type Error = Error;

            fn try_from(value: &Value) -> Result<Self> {
                value.to()
            }
        }
    )*};
}

try_into!(
    bool, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);
try_into!(String, serde_json::Value);

impl<T: Output> TryFrom<Value> for Vec<T> {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        value.to()
    }
}

/// Reads JSON text as data.
impl std::str::FromStr for Value {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self> {
        crate::json::read_value(json)
    }
}
