//! Shared arrays that grow without being copied.

mod ends;
pub(super) mod growth;

use std::ops::Deref;
use std::sync::Arc;

use growth::{Deferred, Growing, Ticket};

use super::{Contents, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};
use crate::view::Ref;

/// An array. An empty one allocates nothing, and its tail shares its items.
#[derive(Clone, Default)]
pub struct Array {
    items: Option<Arc<Items>>,
    /// The place of the first item. Those before it were skipped, or are room for prepending.
    start: usize,
}

struct Items {
    values: Vec<Value>,
    /// If present, it has the items, and `values` is empty.
    deferred: Option<Box<Deferred<Array>>>,
    contents: Contents,
    ticket: Ticket,
    charge: Charge,
}

fn bytes(items: usize) -> usize {
    items
        .saturating_mul(size_of::<Value>())
        .saturating_add(size_of::<Items>())
}

impl Array {
    /// The empty array.
    pub const EMPTY: Self = Self {
        items: None,
        start: 0,
    };

    /// An array of `values`.
    pub fn new(values: Vec<Value>) -> Self {
        if values.is_empty() {
            return Self::EMPTY;
        }
        Self::of(Items {
            contents: Contents::of(&values),
            charge: Charge::new(bytes(values.capacity())),
            values,
            deferred: None,
            ticket: Ticket::default(),
        })
    }

    #[inline]
    fn of(items: Items) -> Self {
        Self {
            items: Some(Arc::new(items)),
            start: 0,
        }
    }

    /// Asks the limits for an array of `count` items.
    #[inline]
    pub fn permit(count: usize) -> Result<()> {
        meter::reserve(bytes(count), bytes(count))?;
        meter::work(count)
    }

    /// Collects a known number of values, after asking the limits.
    pub fn collect(count: usize, values: impl Iterator<Item = Value>) -> Result<Self> {
        Self::permit(count)?;
        let mut all = Vec::with_capacity(count);
        for value in values {
            // Each value may bring memory of its own.
            meter::reserve(0, 0)?;
            all.push(value);
        }
        Ok(Self::new(all))
    }

    /// All but the first item, in constant time.
    pub fn tail(self) -> Self {
        self.skip(1)
    }

    /// All but the first `count` items, in constant time.
    pub fn skip(self, count: usize) -> Self {
        if self.length() <= count {
            return Self::EMPTY;
        }
        Self {
            start: self.start + count,
            ..self
        }
    }

    #[inline]
    fn deferred(&self) -> Option<&Deferred<Self>> {
        self.items.as_ref()?.deferred.as_deref()
    }

    #[inline]
    pub(super) fn contents(&self) -> Contents {
        self.items
            .as_ref()
            .map_or(Contents::DATA, |items| items.contents)
    }
}

impl Deref for Array {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        let Some(items) = &self.items else {
            return &[];
        };
        let values = match &items.deferred {
            None => items.values.as_slice(),
            Some(deferred) => settled_items(deferred),
        };
        values.get(self.start..).unwrap_or_default()
    }
}

#[cold]
#[inline(never)]
fn settled_items(deferred: &Deferred<Array>) -> &[Value] {
    deferred.settled()
}

impl Drop for Items {
    fn drop(&mut self) {
        // Flat arrays are the usual kind, and dropping each item would take a call.
        if self.deferred.is_none() && self.values.iter().all(Value::is_inline) {
            while let Some(value) = self.values.pop() {
                std::mem::forget(value);
            }
            return;
        }
        stack::release(&mut self.values);
        stack::release(&mut self.deferred);
    }
}

/// An array whose length is not known in advance, charged as it grows.
#[derive(Default)]
pub struct ArrayBuilder {
    values: Vec<Value>,
    charge: Charge,
}

impl ArrayBuilder {
    /// Appends `value`.
    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        if self.values.len() == self.values.capacity() {
            self.grow()?;
        }
        self.values.push(value);
        Ok(())
    }

    /// Appends the items of an array, or any other value as one item.
    pub fn spread(&mut self, value: Ref<'_>) -> Result<()> {
        let Some(list) = value.as_list() else {
            return self.push(value.to_value());
        };
        meter::work(list.len())?;
        list.values().try_for_each(|item| self.push(item))
    }

    fn grow(&mut self) -> Result<()> {
        let more = self.values.len().max(8);
        meter::reserve(bytes(more), bytes(self.values.len() + 1))?;
        match self.values.capacity() {
            // This is quicker than growing an empty one.
            0 => self.values = Vec::with_capacity(more),
            _ => self.values.reserve_exact(more),
        }
        self.charge.set(bytes(self.values.capacity()));
        Ok(())
    }

    /// The array.
    #[inline]
    pub fn finish(self) -> Array {
        if self.values.is_empty() {
            return Array::EMPTY;
        }
        Array::of(Items {
            contents: Contents::of(&self.values),
            charge: self.charge,
            values: self.values,
            deferred: None,
            ticket: Ticket::default(),
        })
    }
}
