//! The parts of derived types that cannot be read in place.
//!
//! A `Uuid` holds no string for a [`Ref`] to borrow. Its struct leaves it out of
//! [`field`](super::RecordData::field) and gives it as a value from
//! [`converted`](super::RecordData::converted), which the reader's [`Spare`] then owns.

mod decimals;

use std::fmt::Display;
use std::io;
use std::marker::PhantomData;

use serde_core::{Serialize, de::DeserializeOwned};
use serde_json::ser::Formatter;
use serde_json::{Serializer, Value as Json};

use self::decimals::{MARK, Marking};
use super::path::{AnyObject, Spare};
use super::{Data, Ref, Shape, output};
use crate::error::{Error, ErrorKind, Result};
use crate::value::{Object, Text, Value};

/// A part of type `T`. For `Member::<T>::view` and the others, rustc takes the inherent item if `T`
/// is [`Data`], and else that of [`ThroughSerde`].
pub struct Member<T>(PhantomData<T>);

impl<T: Data> Member<T> {
    /// Whether `T` is [`Data`].
    pub const IS_DATA: bool = true;

    /// The part in place, if it can be read so.
    #[inline(always)]
    pub fn view(part: &T) -> Option<Ref<'_>> {
        if part.converts() {
            None
        } else {
            Some(part.view())
        }
    }

    /// The part as a value.
    #[inline]
    pub fn value(part: &T) -> Value {
        part.converted_copy()
    }

    /// Makes the part from data.
    #[inline(always)]
    pub fn build(data: Ref<'_>, _otherwise: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        T::build(data)
    }
}

/// See [`Member`].
#[allow(missing_docs)]
pub trait ThroughSerde<T> {
    const IS_DATA: bool = false;

    #[inline(always)]
    fn view(_part: &T) -> Option<Ref<'_>> {
        None
    }

    fn value(part: &T) -> Value
    where
        T: Writable,
    {
        written(|writer| part.serialize(writer))
    }

    fn build(data: Ref<'_>, otherwise: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        otherwise(data)
    }
}

impl<T> ThroughSerde<T> for Member<T> {}

/// `Serialize`, with a message that names both ways out.
#[diagnostic::on_unimplemented(
    message = "Lion cannot read a `{Self}`",
    label = "this type has neither `lion::Data` nor `serde::Serialize`",
    note = "derive one of them for it, or mark the field `#[lion(skip)]`"
)]
pub trait Writable: Serialize {}

#[diagnostic::do_not_recommend]
impl<T: Serialize> Writable for T {}

/// `DeserializeOwned`, under a name that emitted code can reach.
pub trait Readable: DeserializeOwned {}

impl<T: DeserializeOwned> Readable for T {}

/// `Serde::<T>::read` deserializes a `T`. If `T` has no such trait, rustc takes [`Unreadable`], so
/// a type that is only ever read needs none.
pub struct Serde<T>(PhantomData<T>);

impl<T: Readable> Serde<T> {
    /// What serde reads from `data`.
    pub fn read(data: Ref<'_>) -> Result<T> {
        read_with(data, |json| T::deserialize(json))
    }
}

/// See [`Serde`].
pub trait Unreadable<T> {
    /// An error.
    fn read(data: Ref<'_>) -> Result<T> {
        unreadable(data)
    }
}

impl<T> Unreadable<T> for Serde<T> {}

/// The error for a type that nothing can build.
pub fn unreadable<T>(_data: Ref<'_>) -> Result<T> {
    let name = std::any::type_name::<T>();
    let message = format!("a `{name}` cannot be built: it must own its data and be `Deserialize`");
    Err(Error::new(ErrorKind::Type, message))
}

/// What `deserialize` reads from `data`.
///
/// JSON would round a long decimal, so its digits are tried too. They only count where the number fits
/// as well, or a `String` would take what is no string.
pub fn read_with<T>(
    data: Ref<'_>,
    deserialize: impl Fn(&Json) -> serde_json::Result<T>,
) -> Result<T> {
    let read = |data: Ref<'_>| {
        deserialize(&output::json(data)?)
            .map_err(|cause| Error::new(ErrorKind::Type, cause.to_string()))
    };
    let rounded = read(data)?;
    let exact = decimals::spelt_out(data).and_then(|digits| read(Ref::Value(&digits)).ok());
    Ok(exact.unwrap_or(rounded))
}

/// What `serialize` writes. Text keeps the order of keys and the digits of an `f32`, which a
/// `serde_json::Value` would not.
pub fn written(
    serialize: impl FnOnce(Marking<&mut Serializer<Vec<u8>, Exact>>) -> serde_json::Result<()>,
) -> Value {
    let mut writer = Serializer::with_formatter(Vec::new(), Exact);
    match serialize(Marking(&mut writer)) {
        Ok(()) => parsed(&writer.into_inner()),
        Err(cause) => failure(&cause),
    }
}

fn parsed(json: &[u8]) -> Value {
    let text = String::from_utf8_lossy(json);
    match text.parse() {
        Ok(value) if text.contains(MARK) => decimals::unmarked(&value),
        Ok(value) => value,
        Err::<_, Error>(cause) => failure(&cause),
    }
}

/// Reading a field cannot fail, so this stands for one that serde cannot write.
fn failure(cause: &dyn Display) -> Value {
    Value::object([("$error", cause.to_string())])
}

/// Compact JSON, without the integers that the reader would round.
pub struct Exact;

impl Formatter for Exact {
    fn write_i128<W: io::Write + ?Sized>(&mut self, out: &mut W, integer: i128) -> io::Result<()> {
        match (u128::try_from(integer), i64::try_from(integer)) {
            (Ok(unsigned), _) => self.write_u128(out, unsigned),
            (_, Ok(small)) => self.write_i64(out, small),
            _ => Err(too_wide(&integer)),
        }
    }

    fn write_u128<W: io::Write + ?Sized>(&mut self, out: &mut W, integer: u128) -> io::Result<()> {
        self.write_u64(out, integer.try_into().map_err(|_| too_wide(&integer))?)
    }
}

fn too_wide(integer: &dyn Display) -> io::Error {
    io::Error::other(format!("{integer} does not fit 64 bits"))
}

/// The entries of an object that is being converted.
#[derive(Default)]
pub struct Entries(Vec<(Text, Value)>);

impl Entries {
    /// Adds one.
    pub fn add(&mut self, key: &'static str, value: Value) {
        self.0.push((Text::constant(key), value));
    }

    /// Adds those of a flattened part. A string is a variant without fields, which becomes a key.
    pub fn flatten(&mut self, part: &Value) {
        let part = Ref::Value(part);
        if let Some(variant) = part.as_str() {
            self.0.push((Text::new(variant), Value::NULL));
        } else if let Some(object) = AnyObject::of(part) {
            let spare = Spare::default();
            let add = |key, value: Ref<'_>| self.0.push((Text::new(key), value.to_value()));
            object.record(&spare).each(add);
        }
    }

    /// The object.
    pub fn finish(self) -> Value {
        self.0.into_iter().collect::<Object>().into()
    }
}

/// What can be read in place under `key` of a flattened part.
#[inline(always)]
pub fn flattened_field<'a>(part: Option<Ref<'a>>, key: &str) -> Option<Ref<'a>> {
    match part? {
        Ref::Record(record) => record.field(key),
        other => match other.shape() {
            Shape::Record(record) => record.get(key),
            _ => None,
        },
    }
}

/// What [`flattened_field`] does not find under `key`.
#[inline(always)]
pub fn flattened_converted(
    part: Option<Ref<'_>>,
    value: impl FnOnce() -> Value,
    key: &str,
) -> Option<Value> {
    if let Some(Ref::Record(record)) = part {
        return record.converted(key);
    }
    let mut entries = Entries::default();
    entries.flatten(&value());
    let found = entries.0.into_iter().find(|(own, _)| own.as_str() == key);
    found.map(|(_, value)| value)
}
