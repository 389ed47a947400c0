//! Borrowed objects.

use std::any::Any;

use serde_json::{Map, Value as Json};

use super::Ref;
use crate::error::Result;
use crate::value::{Object, Text, Value};

/// A Rust struct or map that Lion reads as an object.
pub trait RecordData {
    /// The value under `key`, if it can be read in place.
    fn field(&self, key: &str) -> Option<Ref<'_>>;

    /// The value under a `key` for which `field` found nothing.
    #[inline(always)]
    fn converted(&self, _key: &str) -> Option<Value> {
        None
    }

    /// A copy of the whole object, if it has converted fields. The methods below leave those out,
    /// so call [`Ref::whole`] before walking a record.
    #[inline(always)]
    fn snapshot(&self) -> Option<Value> {
        None
    }

    /// The Rust value itself, if its type can be told from all others.
    #[inline(always)]
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// Every key and value, in order.
    fn fields(&self) -> Vec<(&str, Ref<'_>)> {
        let mut fields = Vec::new();
        self.each_field(&mut |key, value| fields.push((key, value)));
        fields
    }

    /// Calls `visit` with every key and value, in order, without making a list.
    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>));
}

/// Any object but a host object, borrowed.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Record<'a> {
    Object(&'a Object),
    Json(&'a Map<String, Json>),
    Data(&'a dyn RecordData),
}

impl<'a> Record<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Object(object) => object.entries().len(),
            Self::Json(map) => map.len(),
            Self::Data(data) => data.fields().len(),
        }
    }

    /// About how many entries there are, as far as that costs nothing to find out.
    #[inline(always)]
    pub(crate) fn room(self) -> usize {
        match self {
            Self::Data(_) => 8,
            _ => self.len(),
        }
    }

    /// Calls `visit` with every key and value, in order.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(&'a str, Ref<'a>)) {
        match self {
            Self::Data(data) => data.each_field(&mut visit),
            Self::Object(object) => {
                for (key, value) in object.entries() {
                    visit(key, Ref::Value(value));
                }
            }
            Self::Json(map) => {
                for (key, value) in map {
                    visit(key, Ref::Json(value));
                }
            }
        }
    }

    /// Like [`Record::each`], until `visit` fails.
    #[inline(always)]
    pub fn try_each(self, mut visit: impl FnMut(&'a str, Ref<'a>) -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        self.each(
            #[inline(always)]
            |key, value| {
                if outcome.is_ok()
                    && let Err(error) = visit(key, value)
                {
                    outcome = Err(error);
                }
            },
        );
        outcome
    }

    /// The value under `key`.
    pub fn get(self, key: &str) -> Option<Ref<'a>> {
        match self {
            Self::Object(object) => object.get_str(key).map(Ref::Value),
            Self::Json(map) => map.get(key).map(Ref::Json),
            Self::Data(data) => data.field(key),
        }
    }

    /// Every key and value, in order.
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Ref<'a>)> {
        match self {
            Self::Object(object) => Entries::Object(object.entries().iter()),
            Self::Json(map) => Entries::Json(map.iter()),
            Self::Data(data) => Entries::Data(data.fields().into_iter()),
        }
    }
}

enum Entries<'a> {
    Object(std::slice::Iter<'a, (Text, Value)>),
    Json(serde_json::map::Iter<'a>),
    Data(std::vec::IntoIter<(&'a str, Ref<'a>)>),
}

impl<'a> Iterator for Entries<'a> {
    type Item = (&'a str, Ref<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Object(entries) => entries
                .next()
                .map(|(key, value)| (key.as_str(), Ref::Value(value))),
            Self::Json(entries) => entries
                .next()
                .map(|(key, value)| (key.as_str(), Ref::Json(value))),
            Self::Data(entries) => entries.next(),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Object(entries) => entries.size_hint(),
            Self::Json(entries) => entries.size_hint(),
            Self::Data(entries) => entries.size_hint(),
        }
    }
}
