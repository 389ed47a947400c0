//! What a shortcut holds of the data that it reads.

use super::{Peek, TaggedKey, View};
use crate::interpret::walk::Frame;
use lion_core::value::{Repr, Text, Value};
use lion_core::view::{Record, Ref, Shape};

/// Borrowed data. A `&Value` fits in a register, so only a shortcut that reads loans pays for a `Ref`.
///
/// Each method gives `None` for what is unusual.
pub trait Cursor<'v>: Copy {
    /// The same in one word, for passing it down.
    type Focus<'f>: Copy
    where
        Self: 'f;

    fn of(value: &'v Value) -> Self;

    fn focus(&self) -> Self::Focus<'_>;

    fn peek(peek: &'v Peek, view: View<'v, '_, Self>) -> Option<Self>;

    fn data(self) -> Ref<'v>;

    /// What a plain object has under `key`, if anything.
    fn under(self, key: &TaggedKey) -> Option<Option<Self>>;

    /// What is under `keys`, or `undefined` if one is missing and that `is_optional`.
    fn follow(self, keys: &[TaggedKey], is_optional: bool) -> Option<Self>;

    /// Whether this string is `short`.
    fn is_text(self, short: &Text) -> Option<bool>;

    /// Whether this is one of the `short` strings.
    fn is_any_text(self, short: &[Text]) -> bool;

    /// The length of this array, and what reads an item of it.
    fn items(self) -> Option<(usize, impl Fn(usize) -> Option<Self>)>;
}

impl<'v> Cursor<'v> for &'v Value {
    type Focus<'f>
        = Self
    where
        Self: 'f;

    #[inline(always)]
    fn of(value: &'v Value) -> Self {
        value
    }

    #[inline(always)]
    fn focus(&self) -> Self {
        self
    }

    #[inline(always)]
    fn peek(peek: &'v Peek, view: View<'v, '_, Self>) -> Option<Self> {
        let slot = |slot: usize| view.frame.slots.get(slot);
        match peek {
            Peek::Focus => Some(view.focus),
            Peek::Slot(index) => slot(*index),
            Peek::Path(index, keys, is_optional) => index
                .map_or(Some(view.focus), slot)?
                .follow(keys, *is_optional),
            _ => peek.get_further(view.frame, view.focus),
        }
    }

    #[inline(always)]
    fn data(self) -> Ref<'v> {
        Ref::Value(self)
    }

    #[inline(always)]
    fn under(self, key: &TaggedKey) -> Option<Option<Self>> {
        key.find_in(self)
    }

    /// It calls nothing while the keys are found at once, and so needs no stack frame.
    #[inline(never)]
    fn follow(mut self, mut keys: &[TaggedKey], is_optional: bool) -> Option<Self> {
        while let [TaggedKey(key, tag), rest @ ..] = keys {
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
    fn is_any_text(self, short: &[Text]) -> bool {
        short.iter().any(|own| self.is_text(own) == Some(true))
    }

    #[inline(always)]
    fn items(self) -> Option<(usize, impl Fn(usize) -> Option<Self>)> {
        let items = self.as_array()?;
        Some((items.len(), |index| items.get(index)))
    }
}

impl<'v> Cursor<'v> for Ref<'v> {
    type Focus<'f>
        = &'f Self
    where
        Self: 'f;

    #[inline(always)]
    fn of(value: &'v Value) -> Self {
        Ref::Value(value)
    }

    #[inline(always)]
    fn focus(&self) -> &Self {
        self
    }

    /// A `Ref` is written word by word, and a processor stalls if it is then copied in one piece. So
    /// each is read where it was written.
    #[inline(always)]
    fn peek(peek: &'v Peek, view: View<'v, '_, Self>) -> Option<Self> {
        let held = match peek {
            Peek::Focus => Some(view.focus),
            Peek::Lent(level) => Some(view.frame.loan(*level).data),
            _ => None,
        };
        let found = match held {
            Some(_) => None,
            None => find(peek, view.frame, view.focus),
        };
        Some(*held.or(found.as_ref())?)
    }

    #[inline(always)]
    fn data(self) -> Self {
        self
    }

    #[inline(always)]
    fn under(self, key: &TaggedKey) -> Option<Option<Self>> {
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
    fn follow(self, keys: &[TaggedKey], is_optional: bool) -> Option<Self> {
        search(self, keys, is_optional)
    }

    #[inline(always)]
    fn is_text(self, short: &Text) -> Option<bool> {
        Some(Text::short(self.as_str()?).is_some_and(|text| text.is_same_short(short)))
    }

    #[inline(always)]
    fn is_any_text(self, short: &[Text]) -> bool {
        let is_among = |text: Text| short.iter().any(|own| own.is_same_short(&text));
        self.as_str().and_then(Text::short).is_some_and(is_among)
    }

    #[inline(always)]
    fn items(self) -> Option<(usize, impl Fn(usize) -> Option<Self>)> {
        let list = self.as_list()?;
        Some((
            list.len(),
            #[inline(always)]
            move |index| list.get(index),
        ))
    }
}

/// What `peek` gives, if that is neither the focus nor a loan.
#[inline(never)]
fn find<'v>(peek: &'v Peek, frame: &'v Frame<'v>, focus: &Ref<'v>) -> Option<Ref<'v>> {
    let (root, keys, is_optional) = match peek {
        Peek::Path(None, keys, is_optional) => (focus, keys, is_optional),
        Peek::LentPath(level, keys, is_optional) => (frame.loan(*level).data, keys, is_optional),
        Peek::Slot(_) | Peek::Path(..) => return peek.get(View::of(frame)).map(Ref::Value),
        _ => return peek.get_further(frame, focus),
    };
    let Ref::Record(mut record) = *root else {
        return search(*root, keys, *is_optional);
    };
    let mut keys = keys.as_slice();
    loop {
        let (key, rest) = keys.split_first()?;
        if rest.is_empty() {
            return record.field(&key.0);
        }
        match record.field(&key.0).as_ref()? {
            Ref::Record(inner) => (record, keys) = (*inner, rest),
            other => return search(*other, rest, *is_optional),
        }
    }
}

#[inline(never)]
fn search<'v, C: Cursor<'v>>(mut here: C, keys: &[TaggedKey], is_optional: bool) -> Option<C> {
    for key in keys {
        here = match here.under(key)? {
            Some(field) => field,
            None => return is_optional.then(|| C::of(const { &Value::UNDEFINED })),
        };
    }
    Some(here)
}
