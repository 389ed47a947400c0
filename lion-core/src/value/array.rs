//! Shared arrays that grow in place while they have one owner.

use std::ops::Deref;
use std::sync::Arc;

use super::{Contents, Value};
use crate::error::Result;
use crate::limits::{Charge, meter, stack};
use crate::view::{List, Ref};

/// An array. An empty one allocates nothing, and its tail shares its items.
#[derive(Clone, Default)]
pub struct Array {
    items: Option<Arc<Items>>,
    start: usize,
}

struct Items {
    values: Vec<Value>,
    contents: Contents,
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
        let contents = Contents::of(&values);
        let charge = Charge::new(bytes(values.capacity()));
        Self {
            items: Some(Arc::new(Items {
                values,
                contents,
                charge,
            })),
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
        if self.len() <= 1 {
            Self::EMPTY
        } else {
            Self {
                start: self.start + 1,
                ..self
            }
        }
    }

    /// Appends `more`, in place if nothing else holds this array.
    pub fn concat(mut self, more: List<'_>) -> Result<Self> {
        let total = self.len() + more.len();
        let Some(items) = self.items.as_mut().and_then(Arc::get_mut) else {
            return Self::collect(total, self.iter().cloned().chain(more.values()));
        };
        // A queue that is read with `tail` must not keep what it has given up.
        if self.start > items.values.len() / 2 {
            items.values.drain(..std::mem::take(&mut self.start));
        }
        meter::reserve(
            total.saturating_sub(items.values.capacity()) * size_of::<Value>(),
            bytes(total),
        )?;
        meter::work(more.len())?;
        for value in more.values() {
            items.contents = items.contents.and(value.contents());
            items.values.push(value);
        }
        items.charge.set(bytes(items.values.capacity()));
        Ok(self)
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
        self.items
            .as_ref()
            .and_then(|items| items.values.get(self.start..))
            .unwrap_or_default()
    }
}

impl Drop for Items {
    fn drop(&mut self) {
        stack::guard(|| self.values.clear());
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
        self.values.reserve_exact(more);
        self.charge.set(bytes(self.values.capacity()));
        Ok(())
    }

    /// The array.
    pub fn finish(self) -> Array {
        drop(self.charge);
        Array::new(self.values)
    }
}
