//! Shared objects that keep their keys in written order.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Contents, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};

/// Up to this many keys, a scan beats hashing.
const SCAN: usize = 32;

/// An object. An empty one allocates nothing.
#[derive(Clone, Default)]
pub struct Object(Option<Arc<Table>>);

#[derive(Default)]
struct Table {
    entries: Vec<(Text, Value)>,
    /// Present when there are more than [`SCAN`] entries.
    index: Option<Box<Index>>,
    contents: Contents,
    charge: Charge,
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
        Self { entries, index, contents, charge }
    }

    fn position(&self, key: &Text) -> Option<usize> {
        match &self.index {
            None => self.entries.iter().position(|(other, _)| other == key),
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
        self.entries.push((key, value));
        if self.index.is_none() && self.entries.len() > SCAN {
            self.index = Some(Index::new(&self.entries));
        }
        self.charge.set(bytes(self.entries.capacity()));
    }
}

impl Index {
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
        let entries = self.entries();
        if entries.len() > SCAN {
            return self.get_str(key);
        }
        for (other, value) in entries {
            if other == key {
                return Some(value);
            }
        }
        None
    }

    pub(crate) fn get_str(&self, key: &str) -> Option<&Value> {
        let table = self.0.as_ref()?;
        let entry = match &table.index {
            None => table.entries.iter().find(|(other, _)| other.as_str() == key),
            Some(index) => table.entries.get(*index.0.get(key)?),
        };
        entry.map(|(_, value)| value)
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
        meter::work(count)?;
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
