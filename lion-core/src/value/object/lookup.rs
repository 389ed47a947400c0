//! Finding the position of a key among an object's entries.

use std::hash::{BuildHasher, Hasher, RandomState};

use super::Entry;
use crate::value::{Text, Value};

/// Up to this many keys, [`Buckets`] beat a [`KeyIndex`].
pub(super) const SMALL: usize = 32;
const BUCKETS: usize = 2 * SMALL;

/// The position of each key of a small object, by the key's tag, with linear probing.
#[derive(Clone)]
pub(super) struct Buckets([u8; BUCKETS]);

impl Buckets {
    /// Past the end of any small object.
    const EMPTY: u8 = u8::MAX;
    pub(super) const NONE: Self = Self([Self::EMPTY; BUCKETS]);

    #[inline(always)]
    pub(super) fn of(entries: &[Entry]) -> Self {
        let mut buckets = Self::NONE;
        for (position, (key, _)) in entries[..entries.len().min(SMALL)].iter().enumerate() {
            buckets.insert(position, key.tag());
        }
        buckets
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, position: usize, tag: u8) {
        let mut bucket = usize::from(tag);
        while self.0[bucket % BUCKETS] != Self::EMPTY {
            bucket += 1;
        }
        self.0[bucket % BUCKETS] = position as u8;
    }

    /// The position and value of the entry whose key has `tag` and passes `is_wanted`.
    #[inline(always)]
    pub(super) fn find<'a>(
        &self,
        entries: &'a [Entry],
        tag: u8,
        is_wanted: impl Fn(&Text) -> bool,
    ) -> Option<(usize, &'a Value)> {
        let mut bucket = usize::from(tag);
        loop {
            let position = usize::from(self.0[bucket % BUCKETS]);
            let (key, value) = entries.get(position)?;
            if is_wanted(key) {
                return Some((position, value));
            }
            bucket += 1;
        }
    }
}

/// The position of each key of a large object, by a keyed hash, with linear probing.
///
/// A `HashMap` would hold every key a second time, which is four times the memory to miss the cache
/// in, and would hash them all again each time that it grows.
#[derive(Clone)]
pub(crate) struct KeyIndex {
    /// A power of two of them, at least half of which are empty.
    slots: Vec<KeySlot>,
    hasher: RandomState,
}

#[derive(Clone, Copy, PartialEq)]
struct KeySlot {
    hash: u32,
    position: u32,
}

impl KeySlot {
    /// Past the end of any object.
    const EMPTY: Self = Self {
        hash: 0,
        position: u32::MAX,
    };
}

impl KeyIndex {
    /// About what an index takes for each key.
    pub(crate) const BYTES_PER_KEY: usize = 3 * size_of::<KeySlot>();

    pub(crate) fn of<T>(entries: &[(Text, T)]) -> Self {
        let mut index = Self {
            slots: vec![KeySlot::EMPTY; (2 * entries.len()).next_power_of_two()],
            hasher: RandomState::new(),
        };
        for (position, (key, _)) in (0..).zip(entries) {
            let hash = index.hash(key);
            index.place(KeySlot { hash, position });
        }
        index
    }

    pub(crate) fn find<T>(&self, entries: &[(Text, T)], key: &str) -> Option<usize> {
        self.find_hashed(entries, key, self.hash(key))
    }

    /// Like [`KeyIndex::find`], but a key that is missing is noted as the next entry's.
    pub(crate) fn find_or_add<T>(&mut self, entries: &[(Text, T)], key: &str) -> Option<usize> {
        let hash = self.hash(key);
        let found = self.find_hashed(entries, key, hash);
        if found.is_none() {
            if 2 * entries.len() >= self.slots.len() {
                self.double();
            }
            let position = entries.len() as u32;
            self.place(KeySlot { hash, position });
        }
        found
    }

    fn find_hashed<T>(&self, entries: &[(Text, T)], key: &str, hash: u32) -> Option<usize> {
        self.probe(hash)
            .map(|place| self.slots[place])
            .take_while(|slot| *slot != KeySlot::EMPTY)
            .filter(|slot| slot.hash == hash)
            .map(|slot| slot.position as usize)
            .find(|position| entries[*position].0.as_str() == key)
    }

    fn hash(&self, key: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(key.as_bytes());
        hasher.finish() as u32
    }

    /// The places where a key with `hash` may be, without end.
    fn probe(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let mask = self.slots.len() - 1;
        let first = hash as usize & mask;
        (first..).map(move |place| place & mask)
    }

    fn place(&mut self, slot: KeySlot) {
        let is_free = |place: &usize| self.slots[*place] == KeySlot::EMPTY;
        if let Some(place) = self.probe(slot.hash).find(is_free) {
            self.slots[place] = slot;
        }
    }

    fn double(&mut self) {
        let larger = vec![KeySlot::EMPTY; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot != KeySlot::EMPTY {
                self.place(slot);
            }
        }
    }
}
