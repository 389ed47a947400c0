//! An array whose items all have one Rust type.

use std::ops::{Deref, DerefMut};

use arrayvec::ArrayVec;

use crate::error::Result;
use crate::limits::{Charge, meter};
use crate::value::{Array, ArrayBuilder, Value};
use crate::view::{Data, ListData, Ref};

const INLINE: usize = 12;

/// A list that allocates only once it is long.
pub struct Items<T>(ItemStorage<T>);

enum ItemStorage<T> {
    Few(ArrayVec<T, INLINE>),
    Many(Vec<T>, Charge),
}

impl<T> Items<T> {
    /// The empty list.
    #[inline(always)]
    pub fn new() -> Self {
        Self(ItemStorage::Few(ArrayVec::new()))
    }

    /// A list of items that are written in the program, and so are too few to ask the limits about.
    #[inline(always)]
    pub fn of(items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>) -> Self {
        let items = items.into_iter();
        if items.len() > INLINE {
            let charge = Charge::new(items.len() * size_of::<T>());
            return Self(ItemStorage::Many(items.collect(), charge));
        }
        // Filled where it stands, since moving it would copy the room for all items.
        let mut all = Self::new();
        if let ItemStorage::Few(few) = &mut all.0 {
            for item in items {
                few.push(item);
            }
        }
        all
    }

    /// Collects items within the limits in force, and counts a step for each.
    #[inline(always)]
    pub fn collect(items: impl Iterator<Item = T>) -> Result<Self> {
        let mut all = Self::new();
        all.fill(items)?;
        Ok(all)
    }

    /// Like [`Items::collect`], into this list, which must be empty.
    #[inline(always)]
    pub fn fill(&mut self, items: impl Iterator<Item = T>) -> Result<()> {
        match (items.size_hint(), &mut self.0) {
            ((_, Some(..=INLINE)), ItemStorage::Few(few)) => {
                for item in items {
                    few.push(item);
                }
            }
            ((count, Some(most)), _) if count == most => {
                let bytes = count.saturating_mul(size_of::<T>());
                meter::reserve(bytes, count.saturating_mul(size_of::<Value>()))?;
                // `collect` would be a call, in which the type of a host's list is lost.
                let mut many = Vec::with_capacity(count);
                for item in items {
                    many.push(item);
                }
                self.0 = ItemStorage::Many(many, Charge::new(bytes));
            }
            _ => {
                for item in items {
                    self.push(item)?;
                }
            }
        }
        meter::work(self.len())
    }

    /// Drops all items but the first `count`.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        match &mut self.0 {
            ItemStorage::Few(few) => few.truncate(count),
            ItemStorage::Many(many, _) => many.truncate(count),
        }
    }

    /// Appends `item`, within the limits in force.
    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        match &mut self.0 {
            ItemStorage::Few(few) if !few.is_full() => few.push(item),
            ItemStorage::Many(many, _) if many.len() < many.capacity() => many.push(item),
            _ => self.grow()?.push(item),
        }
        Ok(())
    }

    #[inline(never)]
    fn grow(&mut self) -> Result<&mut Vec<T>> {
        let more = self.len().max(3 * INLINE);
        // The size limit is that of the array which this stands for.
        meter::reserve(more * size_of::<T>(), (self.len() + 1) * size_of::<Value>())?;
        if let ItemStorage::Few(few) = &mut self.0 {
            let mut many = Vec::with_capacity(few.len() + more);
            many.extend(few.drain(..));
            self.0 = ItemStorage::Many(many, Charge::default());
        }
        let ItemStorage::Many(many, charge) = &mut self.0 else {
            unreachable!("the items were just moved to the heap")
        };
        many.reserve_exact(more);
        charge.set(many.capacity() * size_of::<T>());
        Ok(many)
    }

    /// The same list with items of another type.
    #[inline]
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Items<U> {
        match self.0 {
            ItemStorage::Few(few) => Items::of(few.into_iter().map(change)),
            ItemStorage::Many(many, _) => Items::of(many.into_iter().map(change)),
        }
    }

    /// Boxes the list within the limits in force, since each item may bring memory of its own.
    pub fn into_array(self) -> Result<Array>
    where
        T: Into<Value>,
    {
        let bytes = self.len() * size_of::<Value>();
        meter::reserve(bytes, bytes)?;
        let mut values = ArrayBuilder::with_room(self.len());
        let push = |item: T| meter::reserve(0, 0).map(|()| values.put(item.into()));
        match self.0 {
            ItemStorage::Few(few) => few.into_iter().try_for_each(push),
            ItemStorage::Many(many, _) => many.into_iter().try_for_each(push),
        }?;
        Ok(values.finish())
    }
}

impl<T> Default for Items<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Items<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match &self.0 {
            ItemStorage::Few(few) => few,
            ItemStorage::Many(many, _) => many,
        }
    }
}

impl<T> DerefMut for Items<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            ItemStorage::Few(few) => few,
            ItemStorage::Many(many, _) => many,
        }
    }
}

impl<T: Data> ListData for Items<T> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn item(&self, index: usize) -> Option<Ref<'_>> {
        Some(self.get(index)?.view())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Data> Data for Items<T> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::List(self)
    }
}

#[doc(hidden)]
impl<T: Into<Self>> From<Items<T>> for Value {
    #[inline]
    fn from(mut items: Items<T>) -> Self {
        // Drained where they stand, since moving them would copy the room for all items.
        match &mut items.0 {
            ItemStorage::Few(few) => Array::of_exactly(few.drain(..).map(Into::into)).into(),
            ItemStorage::Many(many, _) => Self::array(std::mem::take(many)),
        }
    }
}
