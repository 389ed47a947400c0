//! Making an array item by item.

use triomphe::UniqueArc;

use super::{Array, ArrayItems, bytes};
use crate::error::Result;
use crate::limits::meter;
use crate::value::unplaced::Unplaced;
use crate::value::{Contents, Value, pool};
use crate::view::Ref;

/// The room that one gets at its first item, if it was made without any.
const FIRST_ROOM: usize = 8;

/// An array whose length may not be known in advance, charged as it grows.
#[derive(Default)]
pub struct ArrayBuilder(Option<UniqueArc<ArrayItems>>);

impl ArrayBuilder {
    /// One with room for `count` items. It does not ask the limits.
    #[inline(always)]
    pub fn with_room(count: usize) -> Self {
        Self((count > 0).then(|| charged(count)))
    }

    /// Appends `value`, within the limits in force.
    #[inline(always)]
    pub fn push(&mut self, value: Value) -> Result<()> {
        let contents = value.contents();
        let value = Unplaced::new(value);
        let items: &mut ArrayItems = match &mut self.0 {
            Some(items) if !items.is_full() => items,
            _ => match self.grow() {
                Ok(items) => items,
                Err(error) => {
                    value.give_up();
                    return Err(error);
                }
            },
        };
        items.push(value, contents);
        Ok(())
    }

    /// Appends `value` without asking the limits.
    #[inline(always)]
    pub fn put(&mut self, value: Value) {
        let contents = value.contents();
        let value = Unplaced::new(value);
        let items: &mut ArrayItems = match &mut self.0 {
            Some(items) if !items.is_full() => items,
            _ => self.make_room(),
        };
        items.push(value, contents);
    }

    /// [`Self::put`], for a chain of calls.
    #[inline(always)]
    #[must_use]
    pub fn with(mut self, value: Value) -> Self {
        self.put(value);
        self
    }

    /// Appends the items of an array, or any other value as one item.
    pub fn spread(&mut self, value: Ref<'_>) -> Result<()> {
        let Some(list) = value.as_list() else {
            return self.push(value.to_value());
        };
        meter::work(list.len())?;
        list.values().try_for_each(|item| self.push(item))
    }

    fn grow(&mut self) -> Result<&mut ArrayItems> {
        let length = self.0.as_ref().map_or(0, |items| items.values.len());
        meter::reserve(bytes(length.max(FIRST_ROOM)), bytes(length + 1))?;
        Ok(self.make_room())
    }

    #[inline]
    fn make_room(&mut self) -> &mut ArrayItems {
        match &mut self.0 {
            none @ None => none.insert(charged(FIRST_ROOM)),
            Some(items) => {
                items.double();
                items
            }
        }
    }

    /// The array.
    #[inline(always)]
    pub fn finish(self) -> Array {
        match self.0 {
            Some(items) if !items.values.is_empty() => Array {
                items: items.into(),
                start: 0,
            },
            _ => Array::EMPTY,
        }
    }
}

impl ArrayItems {
    #[inline(always)]
    fn is_full(&self) -> bool {
        self.values.len() >= self.values.capacity()
    }

    #[inline(always)]
    fn push(&mut self, value: Unplaced<Value>, contents: Contents) {
        value.append(&mut self.values);
        self.contents = self.contents.and(contents);
    }

    fn double(&mut self) {
        self.values.reserve_exact(self.values.len().max(FIRST_ROOM));
        self.charge.set(bytes(self.values.capacity()));
    }
}

#[inline(always)]
fn charged(room: usize) -> UniqueArc<ArrayItems> {
    let mut items: UniqueArc<ArrayItems> = pool::empty(room);
    items.charge.set(bytes(room));
    items
}
