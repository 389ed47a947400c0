//! Keeping decimals exact on their way through serde, which has no type for them.

use std::any::type_name;
use std::fmt::Display;

use serde_core::ser::{self, Serialize, Serializer};

use crate::value::{Number, Value};
use crate::view::path::Spare;
use crate::view::{Ref, Shape};

/// A decimal is written as an object with this one key.
pub(super) const MARK: &str = "$lion::decimal";

/// `data` with each decimal that a double would round as a string, if it has any.
pub(super) fn spelt_out(data: Ref<'_>) -> Option<Value> {
    let digits = |part: Ref<'_>| {
        let number = part.as_number().filter(|number| !number.is_double())?;
        let digits = number.to_string();
        let in_json = number.to_json().to_string();
        (in_json != digits).then(|| Value::from(digits))
    };
    if !has_part(data, &|part| digits(part).is_some()) {
        return None;
    }
    Some(rewritten(data, &digits))
}

fn has_part(data: Ref<'_>, test: &dyn Fn(Ref<'_>) -> bool) -> bool {
    match data.whole(&Spare::default()).shape() {
        Shape::List(items) => items.iter().any(|item| has_part(item, test)),
        Shape::Record(record) => record.entries().any(|(_, value)| has_part(value, test)),
        _ => test(data),
    }
}

/// `written` with a decimal in the place of each [`MARK`].
pub(super) fn unmarked(written: &Value) -> Value {
    rewritten(Ref::Value(written), &|part| {
        let Ref::Value(object) = part else {
            return None;
        };
        let inner = object
            .get(MARK)
            .filter(|_| object.entries().is_some_and(|all| all.len() == 1))?;
        // A feature of rust_decimal makes it write a number.
        let Some(digits) = inner.as_str() else {
            return inner.as_f64().map(|_| inner.clone());
        };
        let (mantissa, scale) = Number::parse_decimal_parts(digits)?;
        Some(Number::decimal(mantissa, scale).into())
    })
}

/// A copy of `data`, in which `change` replaces some parts. Its nesting has been checked by now.
fn rewritten(data: Ref<'_>, change: &dyn Fn(Ref<'_>) -> Option<Value>) -> Value {
    let spare = Spare::default();
    change(data).unwrap_or_else(|| match data.whole(&spare).shape() {
        Shape::List(items) => Value::array(items.iter().map(|item| rewritten(item, change))),
        Shape::Record(record) => {
            let entries = record.entries();
            Value::object(entries.map(|(key, value)| (key, rewritten(value, change))))
        }
        _ => data.to_value(),
    })
}

/// A part of the data that is marked if it is a decimal. Only its type's name can tell.
struct Marked<'a, T: ?Sized>(&'a T);

impl<T: Serialize + ?Sized> Serialize for Marked<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = type_name::<T>().trim_start_matches('&');
        if name.starts_with("rust_decimal::") && name.ends_with("::Decimal") {
            serializer.serialize_newtype_variant("", 0, MARK, self.0)
        } else {
            self.0.serialize(Marking(serializer))
        }
    }
}

/// A serializer, or a compound of one, that passes all on with its parts [`Marked`].
pub struct Marking<S>(pub(super) S);

/// Methods that pass their arguments on: scalars as they are, and parts and compounds wrapped.
macro_rules! forward {
    ($($method:ident($($name:ident: $type:ty),*);)*) => {$(
        fn $method(self, $($name: $type),*) -> Result<S::Ok, S::Error> {
            self.0.$method($($name),*)
        }
    )*};
    (parts: $($method:ident($($name:ident: $type:ty),*);)*) => {$(
        fn $method<T: Serialize + ?Sized>(self, $($name: $type,)* part: &T) -> Result<S::Ok, S::Error> {
            self.0.$method($($name,)* &Marked(part))
        }
    )*};
    (compounds: $($method:ident($($name:ident: $type:ty),*) -> $compound:ident;)*) => {$(
        type $compound = Marking<S::$compound>;

        fn $method(self, $($name: $type),*) -> Result<Self::$compound, S::Error> {
            self.0.$method($($name),*).map(Marking)
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Marking<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    forward! {
        serialize_bool(value: bool); serialize_char(value: char);
        serialize_i8(value: i8); serialize_i16(value: i16); serialize_i32(value: i32);
        serialize_i64(value: i64); serialize_i128(value: i128);
        serialize_u8(value: u8); serialize_u16(value: u16); serialize_u32(value: u32);
        serialize_u64(value: u64); serialize_u128(value: u128);
        serialize_f32(value: f32); serialize_f64(value: f64);
        serialize_str(value: &str); serialize_bytes(value: &[u8]);
        serialize_none(); serialize_unit(); serialize_unit_struct(name: Name);
        serialize_unit_variant(name: Name, index: u32, variant: Name);
    }

    forward! {
        parts:
        serialize_some();
        serialize_newtype_struct(name: Name);
        serialize_newtype_variant(name: Name, index: u32, variant: Name);
    }

    forward! {
        compounds:
        serialize_seq(length: Option<usize>) -> SerializeSeq;
        serialize_tuple(length: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, length: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeTupleVariant;
        serialize_map(length: Option<usize>) -> SerializeMap;
        serialize_struct(name: Name, length: usize) -> SerializeStruct;
        serialize_struct_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeStructVariant;
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.0.collect_str(value)
    }
}

macro_rules! compounds {
    ($($compound:ident: $method:ident($($key:ident)?) { $($others:tt)* })*) => {$(
        impl<C: ser::$compound> ser::$compound for Marking<C> {
            type Ok = C::Ok;
            type Error = C::Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? part: &T) -> Result<(), C::Error> {
                self.0.$method($($key,)? &Marked(part))
            }

            fn end(self) -> Result<C::Ok, C::Error> {
                self.0.end()
            }

            $($others)*
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element() {}
    SerializeTuple: serialize_element() {}
    SerializeTupleStruct: serialize_field() {}
    SerializeTupleVariant: serialize_field() {}
    SerializeStruct: serialize_field(key) {}
    SerializeStructVariant: serialize_field(key) {}
    SerializeMap: serialize_value() {
        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), C::Error> {
            self.0.serialize_key(key)
        }
    }
}
