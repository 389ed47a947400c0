//! Objects with flattened parts.
//!
//! Serde writes a key twice if two parts have it. A rule sees a struct's own field, and else that of
//! the first part, so that reading an own field never has to look into the others.

use crate::value::{Object, Text, Value};
use crate::view::path::{AnyObject, Spare};
use crate::view::{Ref, Shape};

/// The entries of an object that is being converted, each with whether it is an own field.
#[derive(Default)]
pub struct Entries(Vec<(Text, Value, bool)>);

impl Entries {
    /// Adds an own field.
    pub fn add(&mut self, key: &'static str, value: Value) {
        self.0.push((Text::constant(key), value, true));
    }

    /// Adds those of a flattened part. A string is a variant without fields, which becomes a key.
    pub fn flatten(&mut self, part: &Value) {
        let part = Ref::Value(part);
        if let Some(variant) = part.as_str() {
            self.0.push((Text::new(variant), Value::NULL, false));
        } else if let Some(object) = AnyObject::of(part) {
            let spare = Spare::default();
            let add = |key, value: Ref<'_>| self.0.push((Text::new(key), value.to_value(), false));
            object.record(&spare).each(add);
        }
    }

    /// The object.
    pub fn finish(self) -> Value {
        let entry = |(key, value, _): &(Text, Value, bool)| (key.clone(), value.clone());
        let object: Object = self.0.iter().map(entry).collect();
        if object.entries().len() == self.0.len() {
            return object.into();
        }
        // A key stays where it first came, and takes its last value.
        let own = self.0.iter().filter(|(.., is_own)| *is_own);
        let all = self.0.iter().chain(self.0.iter().rev()).chain(own);
        all.map(entry).collect::<Object>().into()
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
    let found = entries.0.into_iter().find(|(own, ..)| own.as_str() == key);
    found.map(|(_, value, _)| value)
}
