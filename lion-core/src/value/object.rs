//! Shared objects that keep their keys in written order.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Contents, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};

/// Up to this many keys, [`Buckets`] beat a hash map.
const SMALL: usize = 32;
const BUCKETS: usize = 2 * SMALL;

/// An object. An empty one allocates nothing.
#[derive(Clone, Default)]
pub struct Object(Option<Arc<Table>>);

// In this order, a lookup finds what it needs in the first cache line.
#[repr(C)]
struct Table {
    entries: Vec<(Text, Value)>,
    buckets: Buckets,
    /// Present when there are more than [`SMALL`] entries.
    index: Option<Box<Index>>,
    contents: Contents,
    charge: Charge,
}

/// The position of each key of a small object, by the key's tag, with linear probing.
struct Buckets([u8; BUCKETS]);

impl Buckets {
    const EMPTY: u8 = u8::MAX;

    #[inline(always)]
    fn of(entries: &[(Text, Value)]) -> Self {
        let mut buckets = Self([Self::EMPTY; BUCKETS]);
        for (position, (key, _)) in entries[..entries.len().min(SMALL)].iter().enumerate() {
            buckets.insert(position, key);
        }
        buckets
    }

    #[inline(always)]
    fn insert(&mut self, position: usize, key: &Text) {
        let mut bucket = usize::from(key.tag());
        while self.0[bucket % BUCKETS] != Self::EMPTY {
            bucket += 1;
        }
        self.0[bucket % BUCKETS] = position as u8;
    }

    /// The position and value of the entry whose key has `tag` and passes `is_wanted`.
    #[inline(always)]
    fn find<'a>(
        &self,
        entries: &'a [(Text, Value)],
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

#[derive(Clone)]
struct Index(HashMap<Text, usize>);

fn bytes(entries: usize) -> usize {
    let indexed = if entries > SMALL {
        size_of::<(Text, usize)>()
    } else {
        0
    };
    size_of::<Table>() + entries * (size_of::<(Text, Value)>() + indexed)
}

impl Table {
    #[inline(always)]
    fn new(entries: Vec<(Text, Value)>) -> Self {
        let buckets = Buckets::of(&entries);
        let contents = Contents::of(entries.iter().map(|(_, value)| value));
        Self::with(entries, buckets, contents)
    }

    #[inline(always)]
    fn with(entries: Vec<(Text, Value)>, buckets: Buckets, contents: Contents) -> Self {
        let charge = Charge::new(bytes(entries.capacity()));
        let index = (entries.len() > SMALL).then(|| Index::new(&entries));
        Self {
            entries,
            buckets,
            index,
            contents,
            charge,
        }
    }

    #[inline]
    fn position(&self, key: &Text) -> Option<usize> {
        match &self.index {
            None => self
                .buckets
                .find(&self.entries, key.tag(), |other| other == key)
                .map(|(position, _)| position),
            Some(index) => index.0.get(key).copied(),
        }
    }

    fn insert(&mut self, key: Text, value: Value) {
        self.contents = self.contents.and(value.contents());
        if let Some(position) = self.position(&key) {
            self.entries[position].1 = value;
            return;
        }
        if let Some(index) = &mut self.index {
            index.0.insert(key.clone(), self.entries.len());
        }
        if self.entries.len() < SMALL {
            self.buckets.insert(self.entries.len(), &key);
        }
        self.entries.push((key, value));
        if self.index.is_none() && self.entries.len() > SMALL {
            self.index = Some(Index::new(&self.entries));
        }
        self.charge.set(bytes(self.entries.capacity()));
    }
}

impl Index {
    fn new(entries: &[(Text, Value)]) -> Box<Self> {
        Box::new(Self(
            entries
                .iter()
                .map(|(key, _)| key.clone())
                .zip(0..)
                .collect(),
        ))
    }
}

impl Object {
    /// The empty object.
    pub const EMPTY: Self = Self(None);

    /// An object of entries whose keys are known to differ.
    #[inline]
    pub fn from_distinct(entries: Vec<(Text, Value)>) -> Self {
        Self((!entries.is_empty()).then(|| Arc::new(Table::new(entries))))
    }

    /// Like [`Object::from_distinct`], for a few constant keys, whose buckets the optimiser works out.
    #[inline(always)]
    pub fn from_few<const N: usize>(entries: [(Text, Value); N]) -> Self {
        let buckets = Buckets::of(&entries);
        let contents = Contents::of(entries.iter().map(|(_, value)| value));
        Self((N > 0).then(|| Arc::new(Table::with(entries.into(), buckets, contents))))
    }

    /// The entries, in order.
    #[inline(always)]
    pub fn entries(&self) -> &[(Text, Value)] {
        self.0.as_ref().map_or(&[], |table| &table.entries)
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &Text) -> Option<&Value> {
        self.get_at_once(key, key.tag())
            .unwrap_or_else(|| self.search(key))
    }

    /// What [`Object::get`] gives, if the object is small and the key short, so that it takes no call.
    #[inline(always)]
    pub fn get_at_once(&self, key: &Text, tag: u8) -> Option<Option<&Value>> {
        let table = self
            .0
            .as_ref()
            .filter(|table| table.entries.len() <= SMALL && key.is_inline())?;
        Some(
            table
                .buckets
                .find(&table.entries, tag, |other| other.is_same_short(key))
                .map(|(_, value)| value),
        )
    }

    /// The value under `key`, in an object of any size.
    #[inline(never)]
    pub fn search(&self, key: &Text) -> Option<&Value> {
        let table = self.0.as_ref()?;
        Some(&table.entries.get(table.position(key)?)?.1)
    }

    pub(crate) fn get_str(&self, key: &str) -> Option<&Value> {
        let table = self.0.as_ref()?;
        let entry = match &table.index {
            None => table
                .entries
                .iter()
                .find(|(other, _)| other.as_str() == key),
            Some(index) => table.entries.get(*index.0.get(key)?),
        };
        entry.map(|(_, value)| value)
    }

    /// Counts the work of making another object with these keys.
    pub fn count_copy(&self) -> Result<()> {
        meter::work(
            self.entries()
                .iter()
                .map(|(key, _)| 1 + key.len() / 64)
                .sum(),
        )
    }

    /// Sets `key`, in place if nothing else holds this object.
    pub fn with(mut self, key: Text, value: Value) -> Result<Self> {
        meter::scan(key.len())?;
        let count = self.entries().len() + 1;
        if let Some(table) = self.0.as_mut().and_then(Arc::get_mut) {
            meter::reserve(0, bytes(count))?;
            table.insert(key, value);
            return Ok(self);
        }
        meter::reserve(bytes(count), bytes(count))?;
        self.count_copy()?;
        let mut entries = Vec::with_capacity(count);
        entries.extend_from_slice(self.entries());
        let mut table = Table::new(entries);
        table.insert(key, value);
        Ok(Self(Some(Arc::new(table))))
    }

    #[inline]
    pub(super) fn contents(&self) -> Contents {
        self.0
            .as_ref()
            .map_or(Contents::DATA, |table| table.contents)
    }
}

/// A repeated key keeps its first place and takes its last value, as in JavaScript.
impl FromIterator<(Text, Value)> for Object {
    fn from_iter<I: IntoIterator<Item = (Text, Value)>>(entries: I) -> Self {
        let entries = entries.into_iter();
        let mut table = Table::new(Vec::with_capacity(entries.size_hint().0));
        entries.for_each(|(key, value)| table.insert(key, value));
        Self((!table.entries.is_empty()).then(|| Arc::new(table)))
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        // Flat objects are the usual kind, and dropping each entry would take two calls.
        if self
            .entries
            .iter()
            .all(|(key, value)| !key.is_shared() && value.is_inline())
        {
            self.entries.drain(..).for_each(std::mem::forget);
        } else {
            stack::guard(|| self.entries.clear());
        }
    }
}
