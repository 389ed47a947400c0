//! Borrowed views of data, so that rules read the host's values in place.
//!
//! Emitted code and the library work on [`Ref`]. Its methods are small and always inlined, so
//! wherever the variant is known, as it is for a rule's parameters, the other arms fold away.

mod apart;
mod aside;
pub mod convert;
mod copy;
mod data;
mod key;
mod list;
pub mod output;
pub mod path;
mod probe;
pub mod recognise;
mod record;
mod spare;
mod standard;

use std::sync::Arc;

use serde_json::Value as Json;

pub use apart::Apart;
pub use aside::{aside, rarely};
pub use data::{Data, Output};
pub use key::Key;
pub use list::{List, ListData};
pub use record::{Record, RecordData};

use crate::function::Function;
use crate::value::{HostObject, Kinds, Number, Repr, Text, Value};

/// Makes an owned copy that may leave out what will not be read.
pub type Copier = Arc<dyn Fn(Ref<'_>) -> Value + Send + Sync>;

/// Any data, borrowed.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
// A word-sized tag keeps every payload aligned, so that a copy is three whole words.
#[repr(u64)]
pub enum Ref<'a> {
    Undefined,
    Null,
    Bool(bool),
    Number(Number),
    /// Kept apart so that an integer passes from input to result without becoming a double.
    Integer(i64),
    Str(&'a str),
    Value(&'a Value),
    Json(&'a Json),
    List(&'a dyn ListData),
    Record(&'a dyn RecordData),
}

/// What a [`Ref`] is, whoever owns it.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
#[repr(u64)]
pub enum Shape<'a> {
    Undefined,
    Null,
    Bool(bool),
    Number(Number),
    Str(&'a str),
    List(List<'a>),
    Record(Record<'a>),
    Function(&'a Function),
    Host(&'a Arc<dyn HostObject>),
}

impl<'a> Ref<'a> {
    /// A double.
    #[inline(always)]
    pub const fn double(double: f64) -> Self {
        Self::Number(Number::double(double))
    }

    /// The general view, for code that handles every type.
    #[inline(always)]
    pub fn shape(self) -> Shape<'a> {
        match self {
            Self::Undefined => Shape::Undefined,
            Self::Null | Self::Json(Json::Null) => Shape::Null,
            Self::Bool(truth) | Self::Json(&Json::Bool(truth)) => Shape::Bool(truth),
            Self::Number(number) => Shape::Number(number),
            Self::Integer(integer) => Shape::Number(Number::from_i64(integer)),
            Self::Str(text) => Shape::Str(text),
            Self::List(list) => Shape::List(List::Data(list)),
            Self::Record(record) => Shape::Record(Record::Data(record)),
            Self::Json(Json::Number(number)) => Shape::Number(Number::from_json(number)),
            Self::Json(Json::String(text)) => Shape::Str(text),
            Self::Json(Json::Array(items)) => Shape::List(List::Json(items)),
            Self::Json(Json::Object(map)) => Shape::Record(Record::Json(map)),
            Self::Value(value) => match &value.0 {
                Repr::Undefined | Repr::Cell(_) => Shape::Undefined,
                Repr::Null => Shape::Null,
                Repr::Bool(truth) => Shape::Bool(*truth),
                Repr::Number(number) => Shape::Number(*number),
                Repr::Text(text) => Shape::Str(text),
                Repr::Array(array) => Shape::List(List::Values(array)),
                Repr::Object(object) => Shape::Record(Record::Object(object)),
                Repr::Function(function) => Shape::Function(function),
                Repr::Host(host) => Shape::Host(host),
            },
        }
    }

    /// The type, as a set of one.
    #[inline(always)]
    pub fn kinds(self) -> Kinds {
        match self {
            Self::Undefined => Kinds::UNDEFINED,
            Self::Null | Self::Json(Json::Null) => Kinds::NULL,
            Self::Bool(_) | Self::Json(Json::Bool(_)) => Kinds::BOOL,
            Self::Number(_) | Self::Integer(_) | Self::Json(Json::Number(_)) => Kinds::NUMBER,
            Self::Str(_) | Self::Json(Json::String(_)) => Kinds::STRING,
            Self::List(_) | Self::Json(Json::Array(_)) => Kinds::ARRAY,
            Self::Record(_) | Self::Json(Json::Object(_)) => Kinds::OBJECT,
            Self::Value(value) => match value.0 {
                Repr::Undefined | Repr::Cell(_) => Kinds::UNDEFINED,
                Repr::Null => Kinds::NULL,
                Repr::Bool(_) => Kinds::BOOL,
                Repr::Number(_) => Kinds::NUMBER,
                Repr::Text(_) => Kinds::STRING,
                Repr::Array(_) => Kinds::ARRAY,
                Repr::Object(_) | Repr::Host(_) => Kinds::OBJECT,
                Repr::Function(_) => Kinds::FUNCTION,
            },
        }
    }

    /// Whether this holds as a condition.
    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        match self {
            Self::Undefined | Self::Null | Self::Json(Json::Null) => false,
            Self::Bool(truth) | Self::Json(&Json::Bool(truth)) => truth,
            Self::Number(number) => number.is_truthy(),
            Self::Integer(integer) => integer != 0,
            Self::Str(text) => !text.is_empty(),
            Self::Value(value) => value.is_truthy(),
            Self::Json(Json::Number(number)) => Number::json_to_f64(number) != 0.0,
            Self::Json(Json::String(text)) => !text.is_empty(),
            Self::Json(_) | Self::List(_) | Self::Record(_) => true,
        }
    }

    /// The boolean, if this is one.
    #[inline(always)]
    pub fn as_bool(self) -> Option<bool> {
        match self {
            Self::Bool(truth) | Self::Json(&Json::Bool(truth)) => Some(truth),
            Self::Value(value) => value.as_bool(),
            _ => None,
        }
    }

    /// The number as a double, if this is one.
    #[inline(always)]
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number.to_f64()),
            Self::Integer(integer) => Some(integer as f64),
            Self::Value(value) => value.as_f64(),
            Self::Json(Json::Number(number)) => Some(Number::json_to_f64(number)),
            _ => None,
        }
    }

    /// The number, if this is one that a double holds without losing anything.
    #[inline(always)]
    pub fn as_plain_f64(self) -> Option<f64> {
        self.as_number()
            .filter(|number| number.is_double())
            .map(Number::to_f64)
    }

    /// The exact number, if this is one.
    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(number),
            Self::Integer(integer) => Some(Number::from_i64(integer)),
            Self::Value(value) => value.as_number(),
            Self::Json(Json::Number(number)) => Some(Number::from_json(number)),
            _ => None,
        }
    }

    /// The number, but a 64-bit integer may be rounded. That cannot change how it compares with a
    /// [small](Number::is_small) one.
    #[inline(always)]
    pub fn as_rough_number(self) -> Option<Number> {
        match self {
            Self::Integer(_) | Self::Json(_) => self.as_f64().map(Number::double),
            _ => self.as_number(),
        }
    }

    /// The string, if this is one.
    #[inline(always)]
    pub fn as_str(self) -> Option<&'a str> {
        match self {
            Self::Str(text) => Some(text),
            Self::Value(Value(Repr::Text(text))) => Some(text),
            Self::Json(Json::String(text)) => Some(text),
            _ => None,
        }
    }

    /// The items, if this is an array.
    #[inline(always)]
    pub fn as_list(self) -> Option<List<'a>> {
        match self {
            Self::List(list) => Some(List::Data(list)),
            Self::Value(Value(Repr::Array(array))) => Some(List::Values(array)),
            Self::Json(Json::Array(items)) => Some(List::Json(items)),
            _ => None,
        }
    }

    /// Whether this equals `[]`.
    #[inline(always)]
    pub fn is_empty_array(self) -> bool {
        self.as_list().is_some_and(List::is_empty)
    }

    /// Whether this equals `{}`.
    #[inline(always)]
    pub fn is_empty_object(self) -> bool {
        match self {
            Self::Value(value) => value
                .as_object()
                .is_some_and(|object| object.entries().is_empty()),
            Self::Json(Json::Object(map)) => map.is_empty(),
            Self::Record(record) => match record.snapshot() {
                Some(copy) => copy
                    .as_object()
                    .is_some_and(|copy| copy.entries().is_empty()),
                None => record.fields().is_empty(),
            },
            _ => false,
        }
    }

    /// The function, if this is one.
    #[inline(always)]
    pub fn as_function(self) -> Option<&'a Function> {
        match self {
            Self::Value(value) => value.as_function(),
            _ => None,
        }
    }

    /// Itself, if this is an object or an array.
    #[inline(always)]
    pub fn as_container(self) -> Option<path::Container<'a>> {
        self.kinds()
            .overlaps(Kinds::CONTAINER)
            .then_some(path::Container(self))
    }

    /// An owned copy of the [`Key`] that a string or a number stands for.
    #[inline(always)]
    pub fn as_key(self) -> Option<Text> {
        Key::of(self).map(|key| key.to_text())
    }

    /// The same data, with a short string or a number taken out of what holds it. Testing that
    /// many times is quicker.
    #[inline(always)]
    pub fn unpacked(self) -> Self {
        match self {
            Self::Value(Value(Repr::Text(text))) if text.is_inline() => Self::Str(text),
            Self::Value(Value(Repr::Number(number))) => Self::Number(*number),
            Self::Json(Json::String(text)) => Self::Str(text),
            Self::Json(Json::Number(number)) => Self::Number(Number::from_json(number)),
            _ => self,
        }
    }

    /// False for what JSON leaves out of an object.
    pub(crate) fn has_json_form(self) -> bool {
        !self.kinds().overlaps(Kinds::FUNCTION.or(Kinds::UNDEFINED))
    }

    /// An owned copy.
    #[inline(always)]
    pub fn to_value(self) -> Value {
        match self {
            Self::Undefined => Value::UNDEFINED,
            Self::Null => Value::NULL,
            Self::Bool(truth) => Value(Repr::Bool(truth)),
            Self::Number(number) => number.into(),
            Self::Integer(integer) => Number::from_i64(integer).into(),
            Self::Str(text) => Text::new(text).into(),
            Self::Value(value) => value.clone(),
            Self::Json(Json::String(text)) => Text::new(text).into(),
            Self::Json(json) => aside(move || copy::json(json)),
            Self::List(list) => aside(move || copy::list(List::Data(list))),
            Self::Record(record) => aside(move || copy::host_record(record)),
        }
    }
}
