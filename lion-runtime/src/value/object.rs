//! Shared objects that keep their keys in written order.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Contents, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};

/// Up to this many keys, [`Tags`] beat a hash map.
const SCAN: usize = 32;

/// An object. An empty one allocates nothing.
#[derive(Clone, Default)]
pub struct Object(Option<Arc<Table>>);

// In this order, a lookup finds what it needs in the first cache line.
#[derive(Default)]
#[repr(C)]
struct Table {
    entries: Vec<(Text, Value)>,
    tags: Tags,
    /// Present when there are more than [`SCAN`] entries.
    index: Option<Box<Index>>,
    contents: Contents,
    charge: Charge,
}

/// A one-byte hash of each of the first [`SCAN`] keys, so that eight keys are ruled out at a time.
#[derive(Default)]
struct Tags([u64; SCAN / 8]);

impl Tags {
    #[inline(always)]
    fn set(&mut self, position: usize, key: &Text) {
        if let Some(word) = self.0.get_mut(position / 8) {
            *word |= u64::from(key.tag()) << (position % 8 * 8);
        }
    }

    #[inline(always)]
    fn position(&self, entries: &[(Text, Value)], key: &Text, tag: u8) -> Option<usize> {
        const ONES: u64 = u64::MAX / 0xFF;
        let wanted = ONES * u64::from(tag);
        let mut first = 0;
        while first < entries.len() {
            let difference = self.0.get(first / 8)? ^ wanted;
            // The top bit of every byte that is zero, and of a few that are not.
            let mut candidates = difference.wrapping_sub(ONES) & !difference & (ONES << 7);
            while candidates != 0 {
                let position = first + candidates.trailing_zeros() as usize / 8;
                if entries.get(position)?.0 == *key {
                    return Some(position);
                }
                candidates &= candidates - 1;
            }
            first += 8;
        }
        None
    }
}

#[derive(Clone)]
struct Index(HashMap<Text, usize>);

fn bytes(entries: usize) -> usize {
    let indexed = if entries > SCAN { size_of::<(Text, usize)>() } else { 0 };
    size_of::<Table>() + entries * (size_of::<(Text, Value)>() + indexed)
}

impl Table {
    #[inline]
    fn new(entries: Vec<(Text, Value)>) -> Self {
        let contents = Contents::of(entries.iter().map(|(_, value)| value));
        let charge = Charge::new(bytes(entries.capacity()));
        let index = (entries.len() > SCAN).then(|| Index::new(&entries));
        let mut tags = Tags::default();
        entries.iter().take(SCAN).enumerate().for_each(|(position, (key, _))| tags.set(position, key));
        Self { entries, tags, index, contents, charge }
    }

    #[inline(always)]
    fn position(&self, key: &Text, tag: u8) -> Option<usize> {
        if self.entries.len() <= SCAN {
            self.tags.position(&self.entries, key, tag)
        } else {
            self.index.as_ref()?.position(key)
        }
    }

    fn insert(&mut self, key: Text, value: Value) {
        self.contents = self.contents.and(value.contents());
        if let Some(position) = self.position(&key, key.tag()) {
            self.entries[position].1 = value;
            return;
        }
        if let Some(index) = &mut self.index {
            index.0.insert(key.clone(), self.entries.len());
        }
        self.tags.set(self.entries.len(), &key);
        self.entries.push((key, value));
        if self.index.is_none() && self.entries.len() > SCAN {
            self.index = Some(Index::new(&self.entries));
        }
        self.charge.set(bytes(self.entries.capacity()));
    }
}

impl Index {
    #[inline(never)]
    fn position(&self, key: &str) -> Option<usize> {
        self.0.get(key).copied()
    }

    fn new(entries: &[(Text, Value)]) -> Box<Self> {
        Box::new(Self(entries.iter().map(|(key, _)| key.clone()).zip(0..).collect()))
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

    /// The entries, in order.
    #[inline(always)]
    pub fn entries(&self) -> &[(Text, Value)] {
        self.0.as_ref().map_or(&[], |table| &table.entries)
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &Text) -> Option<&Value> {
        self.get_tagged(key, key.tag())
    }

    /// Like [`Object::get`], for a caller that has kept the key's tag.
    #[inline(always)]
    pub(crate) fn get_tagged(&self, key: &Text, tag: u8) -> Option<&Value> {
        let table = self.0.as_ref()?;
        Some(&table.entries.get(table.position(key, tag)?)?.1)
    }

    pub(crate) fn get_str(&self, key: &str) -> Option<&Value> {
        let table = self.0.as_ref()?;
        let entry = match &table.index {
            None => table.entries.iter().find(|(other, _)| other.as_str() == key),
            Some(index) => table.entries.get(index.position(key)?),
        };
        entry.map(|(_, value)| value)
    }

    /// Counts the work of making another object with these keys.
    pub(crate) fn count_copy(&self) -> Result<()> {
        meter::work(self.entries().iter().map(|(key, _)| 1 + key.len() / 64).sum())
    }

    /// Sets `key`, in place if nothing else holds this object.
    pub(crate) fn with(mut self, key: Text, value: Value) -> Result<Self> {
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
        self.0.as_ref().map_or(Contents::DATA, |table| table.contents)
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
        stack::guard(|| self.entries.clear());
    }
}
