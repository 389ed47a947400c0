//! Keeping decimals and 128-bit integers exact when serde writes them, as JSON text would not.

use std::any::type_name;
use std::fmt::Display;

use serde_core::ser::{self, Serialize, Serializer};

use crate::value::{Number, Value};

/// A decimal is written as an object with this one key.
pub(super) const MARK: &str = "$lion::decimal";

/// `written` with a decimal in the place of each [`MARK`]. Its nesting has been checked by now.
pub(super) fn unmarked(written: &Value) -> Value {
    if let Some(items) = written.as_array() {
        return Value::array(items.iter().map(unmarked));
    }
    let Some(object) = written.as_object() else {
        return written.clone();
    };
    match object.entries() {
        // A feature of rust_decimal makes it write a number.
        [(key, inner)] if key.as_str() == MARK => {
            let parts = inner.as_str().and_then(Number::parse_decimal_parts);
            parts.map_or_else(
                || inner.clone(),
                |(mantissa, scale)| Number::decimal(mantissa, scale).into(),
            )
        }
        entries => Value::object(
            entries
                .iter()
                .map(|(key, value)| (key.as_str(), unmarked(value))),
        ),
    }
}

/// A part of the data that is marked if it is a decimal. Only its type's name can tell.
pub(super) struct Marked<'a, T: ?Sized>(pub(super) &'a T);

impl<T: Serialize + ?Sized> Serialize for Marked<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_decimal(type_name::<T>()) {
            serializer.serialize_newtype_variant("", 0, MARK, self.0)
        } else {
            self.0.serialize(Marking(serializer))
        }
    }
}

/// Whether the type is `Decimal`, perhaps inside standard types that write just their content.
fn is_decimal(name: &str) -> bool {
    const WRAPPERS: [&str; 9] = [
        "Box", "Rc", "Arc", "Cow", "Cell", "RefCell", "Mutex", "RwLock", "Reverse",
    ];
    let is_wrapper = |path: &str| {
        let (krate, own) = (path.split("::").next(), path.rsplit("::").next());
        matches!(krate, Some("core" | "alloc" | "std")) && WRAPPERS.contains(&own.unwrap_or(path))
    };
    if !name.trim_end_matches('>').ends_with("::Decimal") {
        return false;
    }
    // Before each path there may be `&`, `&mut ` or a lifetime.
    let mut paths = name
        .rsplit('<')
        .filter_map(|part| part.rsplit(['&', ' ']).next());
    paths
        .next()
        .is_some_and(|path| path.starts_with("rust_decimal::"))
        && paths.all(is_wrapper)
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

impl<S: Serializer> Marking<S> {
    /// An integer that is too large for a decimal is left as its digits when the mark is taken off.
    fn wide(self, digits: &str) -> Result<S::Ok, S::Error> {
        self.0.serialize_newtype_variant("", 0, MARK, digits)
    }
}

impl<S: Serializer> Serializer for Marking<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    forward! {
        serialize_bool(value: bool); serialize_char(value: char);
        serialize_i8(value: i8); serialize_i16(value: i16); serialize_i32(value: i32);
        serialize_i64(value: i64);
        serialize_u8(value: u8); serialize_u16(value: u16); serialize_u32(value: u32);
        serialize_u64(value: u64);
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

    fn serialize_i128(self, value: i128) -> Result<S::Ok, S::Error> {
        self.wide(&value.to_string())
    }

    fn serialize_u128(self, value: u128) -> Result<S::Ok, S::Error> {
        self.wide(&value.to_string())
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
