//! The parts of derived types that are not simply [`Data`](super::Data).
//!
//! A `Uuid` holds no string for a [`Ref`] to borrow. Its struct leaves it out of
//! [`field`](super::RecordData::field) and gives it as a value from
//! [`converted`](super::RecordData::converted), which the reader's [`Spare`](super::path::Spare) then owns.

mod content;
mod digits;
mod flatten;
mod keys;
mod maps;
mod marking;
mod member;

use std::any::type_name;
use std::fmt::Display;
use std::marker::PhantomData;
use std::net::IpAddr;
use std::time::Duration;

use serde_core::{Serialize, de::DeserializeOwned};
use serde_json::{Serializer, Value as Json};

pub use self::content::{Content, content};
pub use self::flatten::{Entries, flattened_converted, flattened_field};
pub use self::keys::{ByData, ByWriting};
use self::marking::{MARK, Marking};
pub use self::member::{AsMap, Foreign, Member};
pub use super::ListData;
use super::{Ref, output};
use crate::error::{Error, ErrorKind, Result};
use crate::function::borrow::refuse_stand_in;
pub use crate::function::borrow::{LACKS_FIELDS, MAY_DIFFER};
use crate::value::{Kinds, Value};

/// `Serialize`, with a message that names the ways out.
#[diagnostic::on_unimplemented(
    message = "Lion cannot read a `{Self}`",
    label = "this type has neither `lion::Data` nor `serde::Serialize`",
    note = "derive one of them for it, or mark the field `#[lion(skip)]`",
    note = "if it has `Serialize` only when a type parameter does, write that bound on the parameter"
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
        refuse_foreign_stand_in::<T>()?;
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
    let name = type_name::<T>();
    let message = format!("a `{name}` cannot be built: it must own its data and be `Deserialize`");
    Err(Error::new(ErrorKind::Type, message))
}

/// Whether serde is known to read back just what it wrote of a `T`, which is never `null`.
fn survives_serde<T>() -> bool {
    ["uuid::Uuid", type_name::<IpAddr>(), type_name::<Duration>()].contains(&type_name::<T>())
}

fn refuse_foreign_stand_in<T>() -> Result<()> {
    refuse_stand_in::<T>(MAY_DIFFER)
        .or_else(|error| survives_serde::<T>().then_some(()).ok_or(error))
}

/// What `deserialize` reads from `data`, with all the digits of each `Decimal`.
pub fn read_with<T>(
    data: Ref<'_>,
    deserialize: impl Fn(&Json) -> serde_json::Result<T>,
) -> Result<T> {
    let mut json = output::json(data)?;
    let mut read = deserialize(&json);
    let complaint = |json: &Json| deserialize(json).err().map(|cause| cause.to_string());
    if digits::spell_out(data, &mut json, read.as_ref().err(), &complaint)? {
        read = match (read, deserialize(&json)) {
            (Ok(rounded), Err(_)) => Ok(rounded),
            (_, exact) => exact,
        };
    }
    read.map_err(|cause| refusal(data, type_name::<T>(), &cause))
}

/// Serde was given `null` for what is missing, and would complain of that.
#[cold]
fn refusal(data: Ref<'_>, name: &str, cause: &serde_json::Error) -> Error {
    let message = if data.kinds() == Kinds::UNDEFINED {
        format!("missing, but a `{name}` is required")
    } else {
        cause.to_string()
    };
    Error::new(ErrorKind::Type, message)
}

/// What `serialize` writes. Text keeps the order of keys and the digits of an `f32`, which a
/// `serde_json::Value` would not.
pub fn written(
    serialize: impl FnOnce(Marking<&mut Serializer<Vec<u8>>>) -> serde_json::Result<()>,
) -> Value {
    let mut writer = Serializer::new(Vec::new());
    match serialize(Marking(&mut writer)) {
        Ok(()) => parsed(&writer.into_inner()),
        Err(cause) => failure(&cause),
    }
}

fn parsed(json: &[u8]) -> Value {
    let text = String::from_utf8_lossy(json);
    match text.parse() {
        Ok(value) if text.contains(MARK) => marking::unmarked(&value),
        Ok(value) => value,
        Err::<_, Error>(cause) => failure(&cause),
    }
}

/// Reading a field cannot fail, so this stands for one that serde cannot write.
fn failure(cause: &dyn Display) -> Value {
    Value::object([("$error", cause.to_string())])
}
