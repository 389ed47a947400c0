//! Shared arrays that grow without being copied.

mod builder;
mod ends;
pub(super) mod growth;

use std::ops::Deref;
use std::thread::LocalKey;

pub use builder::ArrayBuilder;
use growth::{Deferred, Growing, Ticket};

use super::pool::{Pool, Reused, Shared};
use super::{Contents, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};

/// An array. An empty one allocates nothing, and its tail shares its items.
#[derive(Clone, Default)]
pub struct Array {
    items: Shared<ArrayItems>,
    /// The place of the first item. Those before it were skipped, or are room for prepending.
    start: usize,
}

struct ArrayItems {
    values: Vec<Value>,
    /// If present, it has the items, and `values` is empty.
    deferred: Option<Box<Deferred<Array>>>,
    contents: Contents,
    ticket: Ticket,
    charge: Charge,
}

#[inline]
fn bytes(items: usize) -> usize {
    items
        .saturating_mul(size_of::<Value>())
        .saturating_add(size_of::<ArrayItems>())
}

impl Array {
    /// The empty array.
    pub const EMPTY: Self = Self {
        items: Shared::NONE,
        start: 0,
    };

    /// An array of `values`.
    pub fn new(values: Vec<Value>) -> Self {
        if values.is_empty() {
            return Self::EMPTY;
        }
        Self::of(ArrayItems {
            contents: Contents::of(&values),
            charge: Charge::new(bytes(values.capacity())),
            values,
            deferred: None,
            ticket: Ticket::default(),
        })
    }

    #[inline]
    fn of(items: ArrayItems) -> Self {
        Self {
            items: Shared::new(items),
            start: 0,
        }
    }

    /// Like [`Array::new`], but a short one takes no allocation if the thread has memory to reuse.
    #[inline(always)]
    pub fn of_exactly(
        values: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Self {
        let values = values.into_iter();
        let mut all = ArrayBuilder::with_room(values.len());
        for value in values {
            all.put(value);
        }
        all.finish()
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
        let mut all = ArrayBuilder::with_room(count);
        for value in values {
            // Each value may bring memory of its own.
            meter::reserve(0, 0)?;
            all.put(value);
        }
        Ok(all.finish())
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
        self.items.get()?.deferred.as_deref()
    }

    #[inline]
    pub(super) fn contents(&self) -> Contents {
        self.items
            .get()
            .map_or(Contents::DATA, |items| items.contents)
    }
}

impl Deref for Array {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        let Some(items) = self.items.get() else {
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

impl ArrayItems {
    #[inline(always)]
    fn drop_values(&mut self) {
        // Flat arrays are the usual kind, and dropping each item would take a call.
        if self.values.iter().all(Value::is_inline) {
            while let Some(value) = self.values.pop() {
                std::mem::forget(value);
            }
        } else {
            stack::release(&mut self.values);
            self.values.clear();
        }
    }
}

impl Drop for ArrayItems {
    fn drop(&mut self) {
        self.drop_values();
        if self.deferred.is_some() {
            stack::release(&mut self.deferred);
        }
    }
}

thread_local!(static EMPTY_ONES: Pool<ArrayItems> = const { Pool::new() });

impl Reused for ArrayItems {
    const POOL: &'static LocalKey<Pool<Self>> = &EMPTY_ONES;

    fn with_room(room: usize) -> Self {
        Self {
            values: Vec::with_capacity(room),
            deferred: None,
            contents: Contents::DATA,
            ticket: Ticket::default(),
            charge: Charge::default(),
        }
    }

    #[inline]
    fn room(&self) -> usize {
        self.values.capacity()
    }

    #[inline]
    fn reset(&mut self) {
        self.drop_values();
        self.contents = Contents::DATA;
        self.ticket = Ticket::default();
        self.charge = Charge::default();
    }
}
