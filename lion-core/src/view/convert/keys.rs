//! The keys of Rust maps as the strings that JSON has for them.

use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, Deserializer, MapAccess, Visitor};
use serde_core::{Serialize, Serializer};
use serde_json::Value as Json;

use super::{Readable, read_with, refuse_foreign_stand_in, unreadable, written};
use crate::error::Result;
use crate::value::{Number, Text};
use crate::view::path::Spare;
use crate::view::{Data, Ref};

/// A way to spell keys of type `K`.
pub trait Spelling<K> {
    /// `None` for what JSON cannot have as a key.
    fn spell(key: &K) -> Option<Text>;

    /// The spelling, if it can be borrowed.
    fn lend(_key: &K) -> Option<&str> {
        None
    }

    /// The key that serde would read from `text`.
    fn parse(text: &str) -> Result<K> {
        unreadable(Ref::Str(text))
    }
}

/// For keys that are [`Data`].
pub struct ByData;

/// For keys that have both of serde's traits.
pub struct BySerde;

/// For keys that serde can only write.
pub struct ByWriting;

impl<K: Data> Spelling<K> for ByData {
    fn spell(key: &K) -> Option<Text> {
        let spare = Spare::default();
        let key = Ref::of(key, &spare);
        match key.as_bool() {
            Some(truth) => Some(Text::constant(if truth { "true" } else { "false" })),
            None => key.as_key(),
        }
    }

    fn lend(key: &K) -> Option<&str> {
        key.view().as_str().filter(|_| !key.converts())
    }

    fn parse(text: &str) -> Result<K> {
        match scalar(text).map(K::build) {
            Some(Ok(key)) => Ok(key),
            Some(Err(error)) => K::build(Ref::Str(text)).map_err(|_| error),
            None => K::build(Ref::Str(text)),
        }
    }
}

/// The boolean or the number that prints as `text`.
fn scalar(text: &str) -> Option<Ref<'static>> {
    if let Ok(truth) = text.parse() {
        return Some(Ref::Bool(truth));
    }
    let (mantissa, scale) = Number::parse_decimal_parts(text)?;
    let number = Number::decimal(mantissa, scale);
    (number.to_string() == text).then_some(Ref::Number(number))
}

impl<K: Serialize> Spelling<K> for ByWriting {
    fn spell(key: &K) -> Option<Text> {
        let object = written(|writer| writer.collect_map([(key, ())]));
        // A failure has its reason in the place of the `null`.
        let (key, value) = object.as_object()?.entries().first()?;
        value.as_str().is_none().then(|| key.clone())
    }
}

impl<K: Serialize + Readable> Spelling<K> for BySerde {
    fn spell(key: &K) -> Option<Text> {
        ByWriting::spell(key)
    }

    fn parse(text: &str) -> Result<K> {
        refuse_foreign_stand_in::<K>()?;
        let object = Json::from_iter([(text, ())]);
        read_with(Ref::Json(&object), |json| {
            json.deserialize_map(OnlyKey(PhantomData))
        })
    }
}

/// Serde_json only reads a number out of a string if that is the key of an object.
struct OnlyKey<K>(PhantomData<K>);

impl<'de, K: Readable> Visitor<'de> for OnlyKey<K> {
    type Value = K;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with one key")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<K, A::Error> {
        let key = entries.next_key()?;
        key.ok_or_else(|| de::Error::invalid_length(0, &self))
    }
}
