//! Setting the keys of an object.

use super::lookup::{Buckets, SMALL};
use super::{Entry, Large, Object, ObjectTable, bytes};
use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::array::growth::{Growing, Growth, Ticket};
use crate::value::pool::Shared;
use crate::value::{Text, Value};

/// An object that gets a first key usually gets a few more.
const FIRST_CAPACITY: usize = 4;

impl Object {
    /// Sets `key`. Over a loop, this takes constant time.
    #[inline]
    pub fn with(mut self, key: Text, value: Value) -> Result<Self> {
        meter::scan(key.len())?;
        let Some(table) = self.own_table() else {
            return self.shared_with(key, value);
        };
        match table.position_or_add(&key) {
            Some(position) => table.replace(position, value),
            None => {
                meter::reserve(0, bytes(table.entries.len() + 1))?;
                table.push(key, value);
            }
        }
        table.ticket = Ticket::issued();
        Ok(self)
    }

    fn shared_with(self, key: Text, value: Value) -> Result<Self> {
        let redeem = |table: &ObjectTable| table.ticket.redeem();
        if self.length() >= Self::LARGE && self.0.get().is_some_and(redeem) {
            return self.grow(key, value);
        }
        let bytes = bytes(self.length() + 1);
        meter::reserve(bytes, bytes)?;
        self.count_copy()?;
        let mut table = self.copied_table();
        table.insert(key, value);
        Ok(Self(Shared::new(table)))
    }

    fn grow(self, key: Text, value: Value) -> Result<Self> {
        let mut growth = match self.0.get().and_then(|table| table.deferred()) {
            Some(deferred) => deferred.resume(self.is_only_owner())?,
            None => Growth::on(self.clone()),
        };
        let contents = self.contents().and(value.contents());
        drop(self);
        growth.additions.push((key, value));
        growth.finish(|deferred| {
            let mut table = ObjectTable::with(Vec::new(), Buckets::NONE, contents);
            table.large = Some(Box::new(Large::Deferred(deferred)));
            table.ticket = Ticket::issued();
            Self(Shared::new(table))
        })
    }

    /// The table, if it can be changed in place.
    #[inline]
    fn own_table(&mut self) -> Option<&mut ObjectTable> {
        self.0.get_mut().filter(|table| table.deferred().is_none())
    }

    /// A copy with room for another key, for which no key is hashed again.
    fn copied_table(&self) -> ObjectTable {
        let Some(table) = self.table() else {
            return ObjectTable::new(Vec::with_capacity(FIRST_CAPACITY));
        };
        let mut entries = Vec::with_capacity(table.entries.len() + 1);
        entries.extend_from_slice(&table.entries);
        let large = |index: &super::KeyIndex| Box::new(Large::Indexed(index.clone()));
        ObjectTable {
            charge: Charge::new(bytes(entries.capacity())),
            entries,
            large: table.index().map(large),
            buckets: table.buckets.clone(),
            contents: table.contents,
            ticket: Ticket::issued(),
        }
    }
}

impl ObjectTable {
    pub(super) fn insert(&mut self, key: Text, value: Value) {
        match self.position_or_add(&key) {
            Some(position) => self.replace(position, value),
            None => self.push(key, value),
        }
    }

    /// The position of `key`. If it has none, [`ObjectTable::push`] must follow.
    #[inline]
    fn position_or_add(&mut self, key: &Text) -> Option<usize> {
        match self.large.as_deref_mut() {
            Some(Large::Indexed(index)) => index.find_or_add(&self.entries, key),
            _ => self.small_position(key),
        }
    }

    #[inline]
    fn replace(&mut self, position: usize, value: Value) {
        self.contents = self.contents.and(value.contents());
        self.entries[position].1.overwrite(value);
    }

    fn push(&mut self, key: Text, value: Value) {
        self.contents = self.contents.and(value.contents());
        if self.entries.len() < SMALL {
            self.buckets.insert(self.entries.len(), key.tag());
        }
        self.entries.push((key, value));
        if self.large.is_none() {
            self.large = Large::of(&self.entries);
        }
        self.charge.set(bytes(self.entries.capacity()));
    }
}

impl Growing for Object {
    type Additions = Vec<Entry>;

    const LARGE: usize = SMALL + 1;

    fn length(&self) -> usize {
        let Some(table) = self.0.get() else { return 0 };
        table
            .deferred()
            .map_or(table.entries.len(), |deferred| deferred.length)
    }

    fn added_length(entries: &Vec<Entry>) -> usize {
        entries.len()
    }

    fn bytes(length: usize) -> usize {
        bytes(length)
    }

    fn steps(length: usize) -> usize {
        length
    }

    fn is_only_owner(&self) -> bool {
        self.0.is_only_one()
    }

    fn with_additions(mut self, entries: Vec<Entry>) -> Self {
        let Some(table) = self.own_table() else {
            return Self(Shared::new(self.copied_table())).with_additions(entries);
        };
        for (key, value) in entries {
            table.insert(key, value);
        }
        table.ticket = Ticket::issued();
        self
    }
}
