//! An object whose keys are computed, and whose values all have one Rust type.

use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::compare::is_same_key;
use crate::value::{KeyIndex, Object, Text, Value};
use crate::view::{Data, Record, RecordData, Ref};

/// Up to this many keys, comparing them in turn beats hashing them.
const FEW: usize = 16;

/// Allocators have a quick path for blocks up to about this size.
const FIRST_BYTES: usize = 1000;

/// Values under keys, in the order in which the keys first came.
pub struct Map<T> {
    entries: Vec<(Text, T)>,
    /// Present when there are more than [`FEW`] entries.
    index: Option<Box<KeyIndex>>,
    charge: Charge,
}

impl<T> Map<T> {
    /// The empty object.
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            index: None,
            charge: Charge::default(),
        }
    }

    /// An empty object with room for `count` keys that are written in the program, and so are too
    /// few to ask the limits about.
    #[inline(always)]
    pub fn for_written(count: usize) -> Self {
        Self::from_distinct(Vec::with_capacity(count.max(Self::FIRST_ROOM)))
    }

    /// This with one of those keys, which must be new.
    #[must_use]
    #[inline(always)]
    pub fn with(mut self, key: Text, value: T) -> Self {
        self.entries.push((key, value));
        if self.entries.len() > FEW {
            self.reindex();
        }
        self
    }

    const FIRST_ROOM: usize = match FIRST_BYTES / size_of::<(Text, T)>() {
        ..2 => 2,
        room @ ..8 => room,
        _ => 8,
    };

    const BYTES_PER_ENTRY: usize = size_of::<(Text, T)>() + KeyIndex::BYTES_PER_KEY;

    #[inline(always)]
    fn from_distinct(entries: Vec<(Text, T)>) -> Self {
        Self {
            index: (entries.len() > FEW).then(|| Box::new(KeyIndex::of(&entries))),
            charge: Charge::new(entries.capacity() * Self::BYTES_PER_ENTRY),
            entries,
        }
    }

    #[inline(always)]
    fn place(&self, key: &str) -> Option<usize> {
        match &self.index {
            None => position(&self.entries, key),
            Some(index) => index.find(&self.entries, key),
        }
    }

    /// The value under `key`.
    #[inline(always)]
    pub fn get(&self, key: &str) -> Option<&T> {
        Some(&self.entries[self.place(key)?].1)
    }

    /// The value under `key`, to be changed in place.
    #[inline(always)]
    pub fn get_mut(&mut self, key: &str) -> Option<&mut T> {
        let place = self.place(key)?;
        Some(&mut self.entries[place].1)
    }

    /// Like [`Map::get_mut`], but a missing key is added with the default value.
    #[inline(always)]
    pub fn entry(&mut self, key: &str) -> Result<&mut T>
    where
        T: Default,
    {
        meter::scan(key.len())?;
        let place = match self.place(key) {
            Some(place) => place,
            None => self.add(key, T::default())?,
        };
        Ok(&mut self.entries[place].1)
    }

    /// Sets `key`, within the limits in force.
    #[inline(always)]
    pub fn set(&mut self, key: &str, value: T) -> Result<()> {
        meter::scan(key.len())?;
        match self.get_mut(key) {
            Some(old) => *old = value,
            None => _ = self.add(key, value)?,
        }
        Ok(())
    }

    /// Sets each key of `record`, to what `change` makes of its value.
    #[inline(always)]
    pub fn merge<'a>(&mut self, record: Record<'a>, change: impl Fn(Ref<'a>) -> T) -> Result<()> {
        record.try_each(|key, value| {
            meter::step()?;
            self.set(key, change(value))
        })
    }

    /// Removes `key`, if it is there.
    #[inline]
    pub fn remove(&mut self, key: &str) -> Result<()> {
        meter::work(self.entries.len())?;
        if let Some(place) = self.place(key) {
            self.entries.remove(place);
            self.reindex();
        }
        Ok(())
    }

    /// Appends the entry for a new key, and gives its place.
    #[inline(always)]
    fn add(&mut self, key: &str, value: T) -> Result<usize> {
        let place = self.entries.len();
        if place == self.entries.capacity() || place >= FEW {
            self.prepare_for(key)?;
        }
        self.entries.push((Text::new(key), value));
        Ok(place)
    }

    #[inline(never)]
    fn prepare_for(&mut self, key: &str) -> Result<()> {
        let count = self.entries.len();
        if count == self.entries.capacity() {
            let more = count.max(Self::FIRST_ROOM);
            // The size limit is that of the object which this stands for.
            let boxed = count * Map::<Value>::BYTES_PER_ENTRY;
            meter::reserve(more * Self::BYTES_PER_ENTRY, boxed)?;
            self.entries.reserve_exact(more);
            self.charge.set((count + more) * Self::BYTES_PER_ENTRY);
        }
        if count >= FEW {
            let entries = &self.entries;
            let index = self
                .index
                .get_or_insert_with(|| Box::new(KeyIndex::of(entries)));
            index.find_or_add(entries, key);
        }
        Ok(())
    }

    fn reindex(&mut self) {
        self.index = (self.entries.len() > FEW).then(|| Box::new(KeyIndex::of(&self.entries)));
    }

    /// The same object with values of another type.
    #[inline]
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Map<U> {
        let entries = self.entries.into_iter();
        Map::from_distinct(entries.map(|(key, value)| (key, change(value))).collect())
    }

    /// Boxes the object within the limits in force, since each value may bring memory of its own.
    pub fn into_object(self) -> Result<Object>
    where
        T: Into<Value>,
    {
        meter::reserve(self.entries.len() * Map::<Value>::BYTES_PER_ENTRY, 0)?;
        let mut entries = Vec::with_capacity(self.entries.len());
        for (key, value) in self.entries {
            meter::reserve(0, 0)?;
            entries.push((key, value.into()));
        }
        Ok(Object::from_distinct(entries))
    }
}

/// `Iterator::position`, which the optimiser would not inline.
#[inline(always)]
fn position<T>(entries: &[(Text, T)], key: &str) -> Option<usize> {
    for (place, (other, _)) in entries.iter().enumerate() {
        if is_same_key(other, key) {
            return Some(place);
        }
    }
    None
}

impl<T> Default for Map<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Data> RecordData for Map<T> {
    #[inline(always)]
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        Some(self.get(key)?.view())
    }

    #[inline(always)]
    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        for (key, value) in &self.entries {
            visit(key, value.view());
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Data> Data for Map<T> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Record(self)
    }
}

#[doc(hidden)]
impl<T: Into<Self>> From<Map<T>> for Value {
    fn from(map: Map<T>) -> Self {
        let entries = map.entries.into_iter();
        Object::from_distinct(entries.map(|(key, value)| (key, value.into())).collect()).into()
    }
}

#[test]
fn keys_keep_their_first_place_and_their_last_value_at_every_size() {
    let key = |number: usize| Text::new(&number.to_string().repeat(1 + number % 20));
    for count in 0..3 * FEW {
        let mut map = Map::new();
        for round in 0..2 {
            (0..count).for_each(|number| map.set(&key(number), number + round).unwrap());
        }
        map.remove(&key(2)).unwrap();
        *map.entry(&key(count + 2)).unwrap() += 7;

        let kept = (0..count).filter(|number| *number != 2);
        let mut expected: Vec<_> = kept.map(|number| (key(number), number + 1)).collect();
        expected.push((key(count + 2), 7));
        assert_eq!(map.entries, expected);
        assert!(
            expected
                .iter()
                .all(|(key, value)| map.get(key) == Some(value))
        );
        assert_eq!(map.get(&key(count + 3)), None);
    }
}
