//! Borrowed arrays.

use std::any::Any;

use super::Ref;
use crate::value::Value;

/// A Rust sequence that Lion reads as an array.
pub trait ListData {
    /// How many items there are.
    fn count(&self) -> usize;

    /// The item at `index`.
    fn item(&self, index: usize) -> Option<Ref<'_>>;

    /// The Rust value itself, if it is a tuple struct whose type can be told from all others.
    #[inline(always)]
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }
}

/// Any array, borrowed.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum List<'a> {
    Values(&'a [Value]),
    Json(&'a [serde_json::Value]),
    Data(&'a dyn ListData),
}

impl<'a> List<'a> {
    /// How many items there are.
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::Values(items) => items.len(),
            Self::Json(items) => items.len(),
            Self::Data(items) => items.count(),
        }
    }

    /// Whether there are no items.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The item at `index`.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Ref<'a>> {
        match self {
            Self::Values(items) => Some(Ref::Value(items.get(index)?)),
            Self::Json(items) => Some(Ref::Json(items.get(index)?)),
            Self::Data(items) => items.item(index),
        }
    }

    /// The items, borrowed.
    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Ref<'a>> + ExactSizeIterator {
        (0..self.len()).map(move |index| self.get(index).unwrap_or(Ref::Undefined))
    }

    /// Owned copies of the items.
    pub fn values(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.iter().map(Ref::to_value)
    }
}
