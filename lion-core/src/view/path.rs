//! Reading keys and paths.

use std::cell::OnceCell;
use std::mem::ManuallyDrop;

use serde_json::Value as Json;

use super::Ref;
use super::probe::Probe;
use crate::value::{HostObject, Kinds, Repr, Text, Value};

/// An object or an array.
#[derive(Clone, Copy)]
pub struct Container<'a>(pub Ref<'a>);

/// Owns the fields that host objects compute, so that reading them can borrow like any other read.
/// Each function body and loop turn has its own.
#[derive(Default)]
pub struct Spare(ManuallyDrop<OnceCell<Box<(Value, Spare)>>>);

/// Written out so that an empty one, as nearly all are, goes without a call.
impl Drop for Spare {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[allow(clippy::boxed_local)]
        fn release(_fields: Box<(Value, Spare)>) {}

        if let Some(fields) = self.0.take() {
            release(fields);
        }
    }
}

impl Spare {
    /// Gives `found`, and keeps it in `memo` unless it may have come from a host object, whose
    /// fields can change between two reads.
    #[inline(always)]
    pub fn remember<'a>(
        &self,
        memo: &mut Option<Option<Ref<'a>>>,
        found: Option<Ref<'a>>,
    ) -> Option<Ref<'a>> {
        if self.0.get().is_none() {
            *memo = Some(found);
        }
        found
    }

    #[cold]
    fn field(&self, host: &dyn HostObject, key: &str) -> Option<&Value> {
        let found = host.field(key);
        let mut last = self;
        let is_found = found.is_some();
        while let Some(next) = last.0.get() {
            last = &next.1;
        }
        // A miss takes a place too, so that `remember` sees it.
        is_found.then_some(
            &last
                .0
                .get_or_init(|| Box::new((found.unwrap_or_default(), Self::default())))
                .0,
        )
    }
}

impl<'a> Ref<'a> {
    /// The value under `key`, if this is an object that has it.
    #[inline(always)]
    pub fn member(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self {
            Self::Value(value) => Some(Self::Value(value_member(value, key, spare)?)),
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
}

impl<'a> Ref<'a> {
    /// Like [`Ref::field`], but it finds nothing in a host object, and so runs no host code.
    #[inline(always)]
    pub fn peek(self, key: &Text, spare: &'a Spare) -> Option<Self> {
        match self {
            Self::Value(Value(Repr::Host(_))) => None,
            _ => self.field(key, spare),
        }
    }
}

/// Goes on reading a path, without a closure for the optimiser to see through.
pub trait Members<'a> {
    /// [`Ref::member`] of what was found so far.
    fn member(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// [`Ref::field`] of what was found so far.
    fn field(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

    /// [`Ref::peek`] of what was found so far.
    fn peek(self, key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;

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
    fn or_undefined(self, target: Ref<'_>) -> Self {
        if self.is_none() && target.kinds().overlaps(Kinds::CONTAINER) {
            Some(Ref::Undefined)
        } else {
            self
        }
    }
}

#[inline(always)]
fn value_member<'a>(value: &'a Value, key: &Text, spare: &'a Spare) -> Option<&'a Value> {
    match &value.0 {
        Repr::Object(object) => object.get(key),
        Repr::Host(host) => spare.field(host.as_ref(), key),
        _ => None,
    }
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
