//! What a shortcut holds of the data that it reads.

use super::Key;
use crate::interpret::walk::Frame;
use lion_core::value::{Repr, Text, Value};
use lion_core::view::{Record, Ref, Shape};

/// Borrowed data. A `&Value` fits in a register, so only a shortcut that reads loans pays for a `Ref`.
///
/// Each method gives `None` for what is unusual.
pub(in crate::interpret) trait Cursor<'v>: Copy {
    fn of(value: &'v Value) -> Self;

    /// The loan at `level`.
    fn lent(frame: &'v Frame<'v>, level: usize) -> Option<Self>;

    fn data(self) -> Ref<'v>;

    /// What a plain object has under `key`, if anything.
    fn under(self, key: &Key) -> Option<Option<Self>>;

    /// What is under `keys`, or `undefined` if one is missing and that `is_optional`.
    fn follow(self, keys: &[Key], is_optional: bool) -> Option<Self>;

    /// Whether this string is `short`.
    fn is_text(self, short: &Text) -> Option<bool>;

    fn items(self) -> Option<impl ExactSizeIterator<Item = Self>>;

    fn item(self, index: usize) -> Option<Self>;
}

impl<'v> Cursor<'v> for &'v Value {
    #[inline(always)]
    fn of(value: &'v Value) -> Self {
        value
    }

    #[inline(always)]
    fn lent(_: &'v Frame<'v>, _: usize) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn data(self) -> Ref<'v> {
        Ref::Value(self)
    }

    #[inline(always)]
    fn under(self, key: &Key) -> Option<Option<Self>> {
        key.find_in(self)
    }

    /// It calls nothing while the keys are found at once, and so needs no stack frame.
    #[inline(never)]
    fn follow(mut self, mut keys: &[Key], is_optional: bool) -> Option<Self> {
        while let [Key(key, tag), rest @ ..] = keys {
            let Some(Some(field)) = self.as_object()?.get_at_once(key, *tag) else {
                return search(self, keys, is_optional);
            };
            (self, keys) = (field, rest);
        }
        Some(self)
    }

    #[inline(always)]
    fn is_text(self, short: &Text) -> Option<bool> {
        match &self.0 {
            Repr::Text(text) => Some(text.is_same_short(short)),
            _ => None,
        }
    }

    #[inline(always)]
    fn items(self) -> Option<impl ExactSizeIterator<Item = Self>> {
        Some(self.as_array()?.iter())
    }

    #[inline(always)]
    fn item(self, index: usize) -> Option<Self> {
        self.as_array()?.get(index)
    }
}

impl<'v> Cursor<'v> for Ref<'v> {
    #[inline(always)]
    fn of(value: &'v Value) -> Self {
        Ref::Value(value)
    }

    #[inline(always)]
    fn lent(frame: &'v Frame<'v>, level: usize) -> Option<Self> {
        Some(frame.loan(level).data)
    }

    #[inline(always)]
    fn data(self) -> Self {
        self
    }

    #[inline(always)]
    fn under(self, key: &Key) -> Option<Option<Self>> {
        match self {
            // A key that is not found may be one that has to be converted.
            Self::Record(record) => record.field(&key.0).map(Some),
            Self::Value(value) => Some(key.find_in(value)?.map(Self::Value)),
            _ => match self.shape() {
                Shape::Record(Record::Json(_)) => Some(self.plain_member(&key.0)),
                _ => None,
            },
        }
    }

    #[inline(always)]
    fn follow(self, keys: &[Key], is_optional: bool) -> Option<Self> {
        match (self, keys) {
            (Self::Record(record), [only]) => record.field(&only.0),
            _ => search(self, keys, is_optional),
        }
    }

    #[inline(always)]
    fn is_text(self, short: &Text) -> Option<bool> {
        Some(self.as_str()? == short.as_str())
    }

    #[inline(always)]
    fn items(self) -> Option<impl ExactSizeIterator<Item = Self>> {
        Some(self.as_list()?.iter())
    }

    #[inline(always)]
    fn item(self, index: usize) -> Option<Self> {
        self.as_list()?.get(index)
    }
}

#[inline(never)]
fn search<'v, C: Cursor<'v>>(mut here: C, keys: &[Key], is_optional: bool) -> Option<C> {
    for key in keys {
        here = match here.under(key)? {
            Some(field) => field,
            None => return is_optional.then(|| C::of(const { &Value::UNDEFINED })),
        };
    }
    Some(here)
}
