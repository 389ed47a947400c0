//! Shared objects that keep their keys in written order.

mod lookup;
mod setting;

use std::sync::Arc;

pub(crate) use lookup::KeyIndex;
use lookup::{Buckets, SMALL};

use super::array::growth::{Deferred, Ticket};
use super::{Contents, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};
use crate::view::rarely;

/// An object. An empty one allocates nothing.
#[derive(Clone, Default)]
pub struct Object(Option<Arc<Table>>);

type Entry = (Text, Value);

// In this order, a lookup finds most of what it needs in the first cache line.
#[repr(C)]
struct Table {
    entries: Vec<Entry>,
    /// Present when there are more than [`SMALL`] entries. `buckets` is then not used.
    large: Option<Box<Large>>,
    buckets: Buckets,
    contents: Contents,
    ticket: Ticket,
    charge: Charge,
}

enum Large {
    Indexed(KeyIndex),
    /// It has the entries, and the table has none.
    Deferred(Box<Deferred<Object>>),
}

impl Large {
    #[inline(always)]
    fn of(entries: &[Entry]) -> Option<Box<Self>> {
        (entries.len() > SMALL).then(|| Box::new(Self::Indexed(KeyIndex::of(entries))))
    }
}

#[inline]
fn bytes(entries: usize) -> usize {
    let indexed = if entries > SMALL {
        KeyIndex::BYTES_PER_KEY
    } else {
        0
    };
    size_of::<Table>() + entries * (size_of::<Entry>() + indexed)
}

impl Table {
    #[inline(always)]
    fn new(entries: Vec<Entry>) -> Self {
        let buckets = Buckets::of(&entries);
        let contents = Contents::of(entries.iter().map(|(_, value)| value));
        Self::with(entries, buckets, contents)
    }

    #[inline(always)]
    fn with(entries: Vec<Entry>, buckets: Buckets, contents: Contents) -> Self {
        Self {
            charge: Charge::new(bytes(entries.capacity())),
            large: Large::of(&entries),
            entries,
            buckets,
            contents,
            ticket: Ticket::default(),
        }
    }

    #[inline]
    fn index(&self) -> Option<&KeyIndex> {
        match self.large.as_deref()? {
            Large::Indexed(index) => Some(index),
            Large::Deferred(_) => None,
        }
    }

    #[inline]
    fn deferred(&self) -> Option<&Deferred<Object>> {
        match self.large.as_deref()? {
            Large::Deferred(deferred) => Some(deferred),
            Large::Indexed(_) => None,
        }
    }

    /// The table that has the entries of a large object.
    #[cold]
    #[inline(never)]
    fn settled(&self) -> &Self {
        self.deferred()
            .and_then(|deferred| deferred.settled().table())
            .unwrap_or(self)
    }

    #[inline]
    fn small_position(&self, key: &Text) -> Option<usize> {
        let found = self
            .buckets
            .find(&self.entries, key.tag(), |other| other == key);
        found.map(|(position, _)| position)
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

    /// Like [`Object::from_distinct`], for entries that have the keys of this, in its order.
    #[inline]
    pub fn with_same_keys(&self, entries: Vec<(Text, Value)>) -> Self {
        let contents = Contents::of(entries.iter().map(|(_, value)| value));
        let like = |own: &Table| Arc::new(Table::with(entries, own.buckets.clone(), contents));
        Self(self.table().map(like))
    }

    /// The entries, in order.
    #[inline(always)]
    pub fn entries(&self) -> &[(Text, Value)] {
        self.table().map_or(&[], |table| &table.entries)
    }

    /// The table that has the entries.
    #[inline(always)]
    fn table(&self) -> Option<&Table> {
        let table = self.0.as_ref()?;
        Some(match table.large {
            None => table,
            Some(_) => table.settled(),
        })
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &Text) -> Option<&Value> {
        match self.get_at_once(key, key.tag()) {
            Some(found) => found,
            // Most objects are small, and their lookup should be the code that runs straight on.
            None if key.is_inline() => rarely(move || self.search(key)),
            None => self.search(key),
        }
    }

    /// What [`Object::search`] gives, if the object is small and the key short, so that it takes no call.
    #[inline(always)]
    pub fn get_at_once(&self, key: &Text, tag: u8) -> Option<Option<&Value>> {
        let table = self
            .0
            .as_ref()
            .filter(|table| table.large.is_none() && key.is_inline())?;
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
        let table = self.table()?;
        let position = match table.index() {
            None => table.small_position(key),
            Some(index) => index.find(&table.entries, key),
        };
        Some(&table.entries.get(position?)?.1)
    }

    pub(crate) fn get_str(&self, key: &str) -> Option<&Value> {
        let table = self.table()?;
        let entries = &table.entries;
        let entry = match table.index() {
            None => entries.iter().find(|(other, _)| other.as_str() == key),
            Some(index) => entries.get(index.find(entries, key)?),
        };
        entry.map(|(_, value)| value)
    }

    /// Counts the work of making another object with these keys.
    pub fn count_copy(&self) -> Result<()> {
        meter::work(
            self.entries()
                .iter()
                .map(|(key, _)| 1 + key.len() / super::text::BYTES_PER_STEP)
                .sum(),
        )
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
        let is_flat = |(key, value): &Entry| !key.is_shared() && value.is_inline();
        if self.deferred().is_none() && self.entries.iter().all(is_flat) {
            self.entries.drain(..).for_each(std::mem::forget);
            return;
        }
        stack::release(&mut self.entries);
        stack::release(&mut self.large);
    }
}
