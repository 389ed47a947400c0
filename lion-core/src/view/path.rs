//! Reading keys and paths.

use serde_json::Value as Json;

use super::probe::Probe;
pub use super::spare::Spare;
use super::{Data, Record, Ref, Shape, rarely};
use crate::value::{Kinds, Repr, Text, Value};

/// An object or an array.
#[derive(Clone, Copy)]
pub struct Container<'a>(pub Ref<'a>);

/// A plain object or a host object.
#[derive(Clone, Copy)]
pub struct AnyObject<'a>(Ref<'a>);

impl<'a> AnyObject<'a> {
    /// `data`, if it is one.
    #[inline(always)]
    pub fn of(data: Ref<'a>) -> Option<Self> {
        (data.kinds() == Kinds::OBJECT).then_some(Self(data))
    }

    /// Its keys and values. Those of a host object are read now.
    #[inline(always)]
    pub fn record(self, spare: &'a Spare) -> Record<'a> {
        let plain = match self.0 {
            Ref::Value(Value(Repr::Host(host))) => Ref::Value(spare.keep(host.snapshot().into())),
            other => other.whole(spare),
        };
        match plain.shape() {
            Shape::Record(record) => record,
            _ => unreachable!("an object that is no host object is a record"),
        }
    }
}

impl<'a> Ref<'a> {
    /// The value under `key`, if this is an object that has it.
    #[inline(always)]
    pub fn member(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self {
            Self::Value(Value(Repr::Host(host))) => spare.field(host.as_ref(), key),
            Self::Record(record) => match record.field(key) {
                None => Some(Self::Value(spare.keep(record.converted(key)?))),
                found => found,
            },
            _ => self.plain_member(key),
        }
    }

    /// The same data in a form whose entries can all be borrowed.
    #[inline(always)]
    pub fn whole(self, spare: &'a Spare) -> Self {
        match self {
            Self::Record(record) => match record.snapshot() {
                Some(copy) => Self::Value(spare.keep(copy)),
                None => self,
            },
            _ => self,
        }
    }

    /// Borrows `data`, or else a copy of it that `spare` owns.
    #[inline(always)]
    pub fn of(data: &'a (impl Data + ?Sized), spare: &'a Spare) -> Self {
        if data.converts() {
            Self::Value(spare.keep(data.converted_copy()))
        } else {
            data.view()
        }
    }

    /// Like [`Ref::member`], but it finds no converted field and nothing in a host object, and so
    /// runs no host code.
    #[inline(always)]
    pub fn plain_member(self, key: &Text) -> Option<Self> {
        match self {
            Self::Value(Value(Repr::Object(object))) => Some(Self::Value(object.get(key)?)),
            Self::Json(Json::Object(map)) => Some(Self::Json(map.get(Probe::new(key))?)),
            Self::Record(record) => record.field(key),
            _ => None,
        }
    }

    /// Like [`Ref::member`], but an array has its indexes and `length` as keys.
    #[inline(always)]
    pub fn field(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self.as_list() {
            None => self.member(key, spare),
            Some(list) if key.as_str() == "length" => Some(Self::Integer(list.len() as i64)),
            Some(list) => list.get(index(key)?),
        }
    }

    /// Like [`Ref::field`], but it finds nothing in a host object, and so runs no host code.
    #[inline(always)]
    pub fn peek(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self {
            Self::Value(Value(Repr::Host(_))) => None,
            _ => self.field(key, spare),
        }
    }

    /// Like [`Ref::peek`], for a key that no array has.
    #[inline(always)]
    pub fn peek_member(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self {
            Self::Record(_) => self.member(key, spare),
            _ => self.plain_member(key),
        }
    }
}

/// Goes on reading a path, without a closure for the optimiser to see through.
pub trait Members<'a> {
    /// [`Ref::member`] of what was found so far.
    fn member(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// [`Ref::plain_member`] of what was found so far.
    fn plain_member(self, key: &Text) -> Option<Ref<'a>>;

    /// What was read ahead of time, or if that found nothing, what is under `keys` of `target` now.
    fn or_read(self, target: Ref<'a>, keys: &[&Text], spare: &'a Spare) -> Option<Ref<'a>>;

    /// [`Ref::field`] of what was found so far.
    fn field(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// [`Ref::peek`] of what was found so far.
    fn peek(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// Like `peek`, for a key that no array has.
    fn peek_member(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// What `object/get` gives: `undefined` if nothing was found, unless `target` has no keys at all.
    fn or_undefined(self, target: Ref<'_>) -> Option<Ref<'a>>;
}

impl<'a> Members<'a> for Option<Ref<'a>> {
    #[inline(always)]
    fn member(self, key: &Text, spare: &'a Spare) -> Self {
        self?.member(key, spare)
    }

    #[inline(always)]
    fn field(self, key: &Text, spare: &'a Spare) -> Self {
        self?.field(key, spare)
    }

    #[inline(always)]
    fn peek(self, key: &Text, spare: &'a Spare) -> Self {
        self?.peek(key, spare)
    }

    #[inline(always)]
    fn peek_member(self, key: &Text, spare: &'a Spare) -> Self {
        self?.peek_member(key, spare)
    }

    #[inline(always)]
    fn plain_member(self, key: &Text) -> Self {
        self?.plain_member(key)
    }

    #[inline(always)]
    fn or_read(self, target: Ref<'a>, keys: &[&Text], spare: &'a Spare) -> Self {
        match self {
            None => rarely(move || read_members(target, keys, spare)),
            found => found,
        }
    }

    #[inline(always)]
    fn or_undefined(self, target: Ref<'_>) -> Self {
        if self.is_none() && target.kinds().overlaps(Kinds::CONTAINER) {
            Some(Ref::Undefined)
        } else {
            self
        }
    }
}

fn read_members<'a>(target: Ref<'a>, keys: &[&Text], spare: &'a Spare) -> Option<Ref<'a>> {
    keys.iter()
        .try_fold(target, |parent, key| parent.member(key, spare))
}

#[inline]
fn index(key: &str) -> Option<usize> {
    let canonical = key == "0" || key.starts_with(|first| matches!(first, '1'..='9'));
    key.parse().ok().filter(|_| canonical)
}

/// Whether an array can have `key`. If not, [`Ref::member`] does the work of [`Ref::field`].
pub fn is_array_key(key: &str) -> bool {
    key == "length" || index(key).is_some()
}

/// The keys of a dotted path.
pub fn split(path: &str) -> impl Iterator<Item = Text> {
    path.split('.').map(Text::new)
}
