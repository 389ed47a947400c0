//! Shared objects that keep their keys in written order.

mod builder;
mod lookup;
mod setting;

use std::thread::LocalKey;

pub use builder::{Blanks, ObjectBuilder};
pub(crate) use lookup::KeyIndex;
use lookup::{Buckets, SMALL};

use super::array::growth::{Deferred, Ticket};
use super::pool::{Pool, Reused, Shared};
use super::{Contents, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};
use crate::view::rarely;

/// An object. An empty one allocates nothing.
#[derive(Clone, Default)]
pub struct Object(Shared<ObjectTable>);

type Entry = (Text, Value);

// In this order, a lookup finds most of what it needs in the first cache line.
#[repr(C)]
struct ObjectTable {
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
    size_of::<ObjectTable>() + entries * (size_of::<Entry>() + indexed)
}

impl ObjectTable {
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
    pub const EMPTY: Self = Self(Shared::NONE);

    /// An object of entries whose keys are known to differ.
    #[inline]
    pub fn from_distinct(entries: Vec<(Text, Value)>) -> Self {
        if entries.is_empty() {
            return Self::EMPTY;
        }
        Self(Shared::new(ObjectTable::new(entries)))
    }

    /// The entries, in order.
    #[inline(always)]
    pub fn entries(&self) -> &[(Text, Value)] {
        self.table().map_or(&[], |table| &table.entries)
    }

    /// The table that has the entries.
    #[inline(always)]
    fn table(&self) -> Option<&ObjectTable> {
        let table = self.0.get()?;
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
            .get()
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
        self.0.get().map_or(Contents::DATA, |table| table.contents)
    }
}

/// A repeated key keeps its first place and takes its last value, as in JavaScript.
impl FromIterator<(Text, Value)> for Object {
    fn from_iter<I: IntoIterator<Item = (Text, Value)>>(entries: I) -> Self {
        let entries = entries.into_iter();
        let mut table = ObjectTable::new(Vec::with_capacity(entries.size_hint().0));
        entries.for_each(|(key, value)| table.insert(key, value));
        if table.entries.is_empty() {
            return Self::EMPTY;
        }
        Self(Shared::new(table))
    }
}

impl ObjectTable {
    #[inline(always)]
    fn drop_entries(&mut self) {
        // Flat objects are the usual kind, and dropping each entry would take two calls.
        let is_flat = |(key, value): &Entry| !key.is_shared() && value.is_inline();
        if self.entries.iter().all(is_flat) {
            while let Some(entry) = self.entries.pop() {
                std::mem::forget(entry);
            }
        } else {
            stack::release(&mut self.entries);
            self.entries.clear();
        }
    }
}

impl Drop for ObjectTable {
    fn drop(&mut self) {
        self.drop_entries();
        if self.deferred().is_some() {
            stack::release(&mut self.large);
        }
    }
}

thread_local!(static EMPTY_ONES: Pool<ObjectTable> = const { Pool::new() });

impl Reused for ObjectTable {
    const POOL: &'static LocalKey<Pool<Self>> = &EMPTY_ONES;

    fn with_room(room: usize) -> Self {
        Self {
            entries: Vec::with_capacity(room),
            large: None,
            buckets: Buckets::NONE,
            contents: Contents::DATA,
            ticket: Ticket::default(),
            charge: Charge::default(),
        }
    }

    #[inline]
    fn room(&self) -> usize {
        self.entries.capacity()
    }

    #[inline]
    fn reset(&mut self) {
        self.drop_entries();
        self.contents = Contents::DATA;
        self.ticket = Ticket::default();
        self.charge = Charge::default();
    }
}
