//! Making an object of keys that are known to differ. It is charged, but the limits are not asked.

use triomphe::UniqueArc;

use super::lookup::{Buckets, SMALL};
use super::{Entry, Large, Object, ObjectTable, bytes};
use crate::error::Result;
use crate::value::unplaced::Unplaced;
use crate::value::{Contents, Text, Value, pool};

/// An object that gets one entry after another.
pub struct ObjectBuilder(UniqueArc<ObjectTable>);

impl ObjectBuilder {
    /// One with room for `count` entries.
    #[inline(always)]
    pub fn with_room(count: usize) -> Self {
        let mut table = charged(count);
        table.buckets = Buckets::NONE;
        Self(table)
    }

    /// Appends an entry whose key is new.
    #[inline(always)]
    pub fn push(&mut self, key: Text, value: Value) {
        let table = &mut *self.0;
        table.contents = table.contents.and(value.contents());
        let tag = key.tag();
        let entry = Unplaced::new((key, value));
        let position = table.entries.len();
        if position < SMALL {
            table.buckets.insert(position, tag);
        }
        table.entries.reserve(1);
        entry.append(&mut table.entries);
    }

    /// The object.
    #[inline]
    pub fn finish(mut self) -> Object {
        let table = &mut *self.0;
        table.charge.set(bytes(table.entries.capacity()));
        finish(self.0)
    }
}

/// An object that has all its keys, and waits for its values.
pub struct Blanks {
    table: UniqueArc<ObjectTable>,
    filled: usize,
}

impl Blanks {
    /// For a few constant keys, whose buckets the optimiser works out.
    #[inline(always)]
    pub fn of<const N: usize>(keys: &[Text; N]) -> Self {
        let mut blanks = Self::new(keys.iter());
        let buckets = &mut blanks.table.buckets;
        *buckets = Buckets::NONE;
        for (position, key) in keys[..N.min(SMALL)].iter().enumerate() {
            buckets.insert(position, key.tag());
        }
        blanks
    }

    /// With the keys of `model`, in their order.
    #[inline(always)]
    pub fn like(model: &Object) -> Self {
        let mut blanks = Self::new(model.entries().iter().map(|(key, _)| key));
        if let Some(model) = model.table() {
            blanks.table.buckets = model.buckets.clone();
        }
        blanks
    }

    /// Its buckets are left to the caller.
    #[inline(always)]
    fn new<'k>(keys: impl ExactSizeIterator<Item = &'k Text>) -> Self {
        let mut table = charged(keys.len());
        (table.entries).extend(keys.map(|key| (key.clone(), Value::NULL)));
        Self { table, filled: 0 }
    }

    /// Gives the next key its value.
    #[inline(always)]
    #[must_use]
    pub fn with(mut self, value: Value) -> Self {
        let table = &mut *self.table;
        table.contents = table.contents.and(value.contents());
        Unplaced::new(value).put(&mut table.entries[self.filled].1);
        self.filled += 1;
        self
    }

    /// The object, once [`Self::with`] has given all values.
    #[inline(always)]
    pub fn finish(self) -> Object {
        finish(self.table)
    }

    /// The object, with the values that `fill` writes to its entries.
    #[inline(always)]
    pub fn filled_by(mut self, fill: impl FnOnce(Places<'_>) -> Result<()>) -> Result<Object> {
        let table = &mut *self.table;
        fill(Places(&mut table.entries))?;
        table.contents = Contents::of(table.entries.iter().map(|(_, value)| value));
        Ok(self.finish())
    }
}

/// The values of [`Blanks`].
pub struct Places<'a>(&'a mut [Entry]);

impl Places<'_> {
    /// That of the key at `position`.
    #[inline(always)]
    pub fn at(&mut self, position: usize) -> &mut Value {
        &mut self.0[position].1
    }
}

#[inline(always)]
fn charged(room: usize) -> UniqueArc<ObjectTable> {
    let mut table: UniqueArc<ObjectTable> = pool::empty(room);
    table.charge.set(bytes(room));
    table
}

#[inline(always)]
fn finish(mut table: UniqueArc<ObjectTable>) -> Object {
    match table.entries.len() {
        0 => return Object::EMPTY,
        1..=SMALL => {}
        _ => table.large = Large::of(&table.entries),
    }
    Object(table.into())
}
