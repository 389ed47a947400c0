//! Maps of [`Data`] whose keys are not strings, read in place.
//!
//! They cannot be `Data` themselves: that would overlap with the maps whose keys borrow as `str`.

use std::array::from_ref;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::keys::{ByData, BySerde, ByWriting, Spelling};
use super::{Content, content, failure, unreadable};
use crate::error::Result;
use crate::shape::MISSING;
use crate::value::{Object, Value};
use crate::view::{Data, RecordData, Ref, output};

/// A map of the standard library.
pub trait Map {
    type Key;
    type Item: Data;

    fn pair(&self, key: &Self::Key) -> Option<(&Self::Key, &Self::Item)>;

    fn pairs(&self) -> impl Iterator<Item = (&Self::Key, &Self::Item)>;
}

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<T: Data, $($generics)*> Map for $type {
            type Key = K;
            type Item = T;

            fn pair(&self, key: &K) -> Option<(&K, &T)> {
                self.get_key_value(key)
            }

            fn pairs(&self) -> impl Iterator<Item = (&K, &T)> {
                self.iter()
            }
        }

        impl<By: Spelling<K> + Shows<Self>, T: Data, $($generics)*> Keyed<By> for $type {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                Ref::Record(By::record(self))
            }

            fn build(data: Ref<'_>) -> Result<Self> {
                output::entries_by(data, By::parse)
            }
        }
    )*};
}

maps! {
    [K: Ord] BTreeMap<K, T>,
    [K: Eq + Hash, S: BuildHasher + Default] HashMap<K, T, S>
}

/// The item whose key is spelt `text`. The map is only searched if `text` does not tell the key.
fn find<'a, S: Spelling<M::Key>, M: Map>(map: &'a M, text: &str) -> Option<&'a M::Item> {
    let is_meant = |key: &M::Key| S::spell(key).is_some_and(|own| own.as_str() == text);
    let found = match S::parse(text) {
        Ok(key) => match map.pair(&key) {
            Some((own, item)) if is_meant(own) => return Some(item),
            _ if is_meant(&key) => return None,
            _ => map.pairs().find(|(key, _)| is_meant(key)),
        },
        Err(_) => map.pairs().find(|(key, _)| is_meant(key)),
    };
    found.map(|(_, item)| item)
}

/// An object of `pairs`.
pub(super) fn copy<'a, S: Spelling<K>, K: 'a, T: Data + 'a>(
    pairs: impl Iterator<Item = (&'a K, &'a T)>,
) -> Value {
    let entries = pairs.map(|(key, item)| Some((S::spell(key)?, item.converted_copy())));
    match entries.collect::<Option<Object>>() {
        Some(object) => object.into(),
        None => failure(&"key must be a string"),
    }
}

/// Such a map, or a pointer to or an option of one, whose keys `S` spells.
pub trait Keyed<S>: Sized {
    fn view(&self) -> Ref<'_>;

    fn build(data: Ref<'_>) -> Result<Self>;
}

/// A spelling that shows a map of type `M` as an object.
pub trait Shows<M> {
    fn record(map: &M) -> &dyn RecordData;
}

/// A type can be the [`Content`] for one spelling only. But a `&M` is also a `&[M; 1]` and a
/// `&[[M; 1]; 1]`, so each spelling takes one of these, with the way to wrap and to unwrap the map.
macro_rules! spellings {
    ($($spelling:ident: $type:ty, |$own:ident| $wrapped:expr, |$map:pat_param|;)*) => {$(
        impl<M: Map> Content for $type where $spelling: Spelling<M::Key> {
            fn field(&self, key: &str) -> Option<Ref<'_>> {
                let $map = self;
                let item = find::<$spelling, M>($own, key)?;
                (!item.converts()).then(|| item.view())
            }

            fn converted(&self, key: &str) -> Option<Value> {
                let $map = self;
                M::Item::may_convert().then(|| find::<$spelling, M>($own, key))?.map(Data::converted_copy)
            }

            fn snapshot(&self) -> Option<Value> {
                let $map = self;
                let is_lent = $own.pairs().all(|(key, item)| $spelling::lend(key).is_some() && !item.converts());
                (!is_lent).then(|| copy::<$spelling, _, _>($own.pairs()))
            }

            fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
                let $map = self;
                for (key, item) in $own.pairs() {
                    if let Some(key) = $spelling::lend(key).filter(|_| !item.converts()) {
                        visit(key, item.view());
                    }
                }
            }
        }

        impl<M: Map> Shows<M> for $spelling where $spelling: Spelling<M::Key> {
            #[inline(always)]
            fn record($own: &M) -> &dyn RecordData {
                content($wrapped)
            }
        }
    )*};
}

spellings! {
    ByData: M, |map| map, |map|;
    BySerde: [M; 1], |map| from_ref(map), |[map]|;
    ByWriting: [[M; 1]; 1], |map| from_ref(from_ref(map)), |[[map]]|;
}

macro_rules! pointers {
    ($($type:ty: $build:expr;)*) => {$(
        impl<S, T: Keyed<S>> Keyed<S> for $type {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                T::view(self)
            }

            fn build(data: Ref<'_>) -> Result<Self> {
                $build(data)
            }
        }
    )*};
}

pointers! {
    &T: unreadable;
    Box<T>: |data| T::build(data).map(Self::new);
    Rc<T>: |data| T::build(data).map(Self::new);
    Arc<T>: |data| T::build(data).map(Self::new);
}

impl<S, T: Keyed<S>> Keyed<S> for Option<T> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        self.as_ref().map_or(Ref::Null, T::view)
    }

    fn build(data: Ref<'_>) -> Result<Self> {
        let is_there = !data.kinds().overlaps(MISSING);
        is_there.then(|| T::build(data)).transpose()
    }
}
