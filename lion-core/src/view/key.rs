//! Keys that are computed while a rule runs.

use std::ops::Deref;

use serde_json::Value as Json;

use super::Ref;
use super::probe::Probe;
use super::spare::Spare;
use crate::value::{Repr, Text, Value};

/// A string, or a number that stands for its digits. It is not copied until it must be kept.
pub enum Key<'a> {
    /// The string of a value.
    Shared(&'a Text),
    /// Any other string.
    Str(&'a str),
    /// The digits of a number.
    Digits(Text),
}

impl<'a> Key<'a> {
    /// The key that `data` stands for, if it is a string or a number.
    #[inline(always)]
    pub fn of(data: Ref<'a>) -> Option<Self> {
        Some(match (data, data.as_str()) {
            (Ref::Value(Value(Repr::Text(text))), _) => Self::Shared(text),
            (_, Some(text)) => Self::Str(text),
            (_, None) => Self::Digits(data.as_number()?.to_string().into()),
        })
    }

    /// An owned copy.
    #[inline(always)]
    pub fn to_text(&self) -> Text {
        match self {
            Self::Shared(text) => Text::clone(text),
            Self::Str(text) => Text::new(text),
            Self::Digits(text) => text.clone(),
        }
    }

    /// [`Ref::field`] of `target`, for this key.
    #[inline(always)]
    pub fn read<'t>(&self, target: Ref<'t>, spare: &'t Spare) -> Option<Ref<'t>> {
        match (self, target) {
            (_, Ref::Record(record)) => match record.field(self) {
                None => Some(Ref::Value(spare.keep(record.converted(self)?))),
                found => found,
            },
            (_, Ref::Json(Json::Object(map))) => map.get(Probe::new(self)).map(Ref::Json),
            (Self::Shared(text), _) => target.field(text, spare),
            _ => target.field(&self.to_text(), spare),
        }
    }
}

impl Deref for Key<'_> {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        match self {
            Self::Shared(text) => text,
            Self::Str(text) => text,
            Self::Digits(text) => text,
        }
    }
}
