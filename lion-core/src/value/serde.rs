//! Serde support, and the route for types that only have serde.

use std::fmt;

use serde_core::de::{
    self, Deserialize, DeserializeOwned, Deserializer, MapAccess, SeqAccess, Visitor,
};
use serde_core::ser::{Serialize, Serializer};

use super::print::MAX_HOST_NESTING;
use super::{Array, Number, Object, Text, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::stack;
use crate::view::{Record, Ref, Shape};

impl Value {
    /// Converts any serde type, by way of JSON text. [`Data`](crate::view::Data) is much faster.
    ///
    /// # Errors
    /// If the data has no JSON form.
    pub fn from_serde(data: &(impl Serialize + ?Sized)) -> Result<Self> {
        serde_json::to_string(data).map_err(unconvertible)?.parse()
    }

    /// Converts to any serde type, by way of a `serde_json::Value`.
    ///
    /// # Errors
    /// If the value does not fit the type.
    pub fn to_serde<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_value(self.to()?).map_err(unconvertible)
    }
}

fn unconvertible(cause: serde_json::Error) -> Error {
    Error::new(ErrorKind::Type, cause.to_string())
}

/// Gives what `Display` prints: functions and `undefined` are left out of objects, and are `null` elsewhere.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Nested {
            value: Ref::Value(self),
            hosts: 0,
        }
        .serialize(serializer)
    }
}

struct Nested<'a> {
    value: Ref<'a>,
    hosts: usize,
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let map = |serializer: S, record: Record<'_>, hosts: usize| {
            let entries = record.entries().filter(|(_, value)| value.has_json_form());
            // Collected, because some formats need the length first.
            serializer.collect_map(
                entries
                    .map(|(key, value)| (key, Nested { value, hosts }))
                    .collect::<Vec<_>>(),
            )
        };
        stack::guard(|| match self.value.shape() {
            Shape::Bool(truth) => serializer.serialize_bool(truth),
            Shape::Number(number) => match number.as_json_integer() {
                Some(integer @ 0..) => serializer.serialize_u64(integer as u64),
                Some(integer) => serializer.serialize_i64(integer as i64),
                None if number.is_double() => serializer.serialize_f64(number.to_f64()),
                None => serialize_decimal(number, serializer),
            },
            Shape::Str(text) => serializer.serialize_str(text),
            Shape::List(list) => serializer.collect_seq(list.iter().map(|value| Nested {
                value,
                hosts: self.hosts,
            })),
            Shape::Record(record) => map(serializer, record, self.hosts),
            Shape::Host(host) if self.hosts < MAX_HOST_NESTING => {
                map(serializer, Record::Object(&host.snapshot()), self.hosts + 1)
            }
            Shape::Null | Shape::Undefined | Shape::Function(_) | Shape::Host(_) => {
                serializer.serialize_unit()
            }
        })
    }
}

/// Serde has no type for a long decimal. Only serde_json's writer takes a number as its digits, and
/// no format says what it is, so it is known by its name. Any other gets the nearest double.
fn serialize_decimal<S: Serializer>(
    number: Number,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    let name = std::any::type_name::<S>();
    #[cfg(feature = "decimal")]
    if name.starts_with("&mut serde_json::ser::Serializer<") {
        let digits = serde_json::value::RawValue::from_string(number.to_string());
        return digits
            .map_err(serde_core::ser::Error::custom)?
            .serialize(serializer);
    }
    if name.starts_with("serde_json::value::") {
        number.to_json().serialize(serializer)
    } else {
        serializer.serialize_f64(number.to_f64())
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        stack::guard(|| deserializer.deserialize_any(ValueVisitor))
    }
}

struct ValueVisitor;

macro_rules! visit {
    ($($method:ident($source:ty)),*) => {$(
        fn $method<E: de::Error>(self, data: $source) -> std::result::Result<Value, E> {
            Ok(data.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    visit!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128)
    );
    visit!(
        visit_f64(f64),
        visit_str(&str),
        visit_string(String),
        visit_bytes(&[u8])
    );

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Value, E> {
        Ok(Value::NULL)
    }

    fn visit_none<E: de::Error>(self) -> std::result::Result<Value, E> {
        Ok(Value::NULL)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> std::result::Result<Value, D::Error> {
        Value::deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        inner: D,
    ) -> std::result::Result<Value, D::Error> {
        Value::deserialize(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        Ok(Array::new(items.collect::<std::result::Result<_, _>>()?).into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Value, A::Error> {
        let entries = std::iter::from_fn(|| entries.next_entry::<Value, Value>().transpose());
        let object = entries
            .map(|entry| {
                let (key, value) = entry?;
                let key = Ref::Value(&key)
                    .as_key()
                    .ok_or_else(|| de::Error::custom("a key must be a string or a number"))?;
                Ok((key, value))
            })
            .collect::<std::result::Result<Object, A::Error>>()?;
        match disguised_number(&object) {
            Some(text) => Number::parse(text)
                .map(Value::from)
                .ok_or_else(|| de::Error::custom("number out of range")),
            None => Ok(object.into()),
        }
    }
}

/// With `arbitrary_precision`, which any crate in a build can switch on, serde_json hands over
/// numbers as maps with one private key.
fn disguised_number(object: &Object) -> Option<&str> {
    let [(key, text)] = object.entries() else {
        return None;
    };
    let disguised = *key == Text::constant("$serde_json::private::Number")
        && serde_json::from_str::<serde_json::Number>("1e999").is_ok();
    text.as_str().filter(|_| disguised)
}
