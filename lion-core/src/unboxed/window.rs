//! A stretch of a borrowed array.

use std::ops::Range;

use super::Or;
use crate::error::Result;
use crate::value::{Array, Repr, Value};
use crate::view::{Data, List, ListData, Ref};

/// Some neighbouring items of an array, forwards or backwards. Making one copies nothing.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    list: List<'a>,
    /// The array behind `list`, if it is a value whose items can be shared.
    array: Option<&'a Array>,
    start: usize,
    count: usize,
    is_reversed: bool,
}

impl<'a> Window<'a> {
    /// All of `data`, if it is an array.
    #[inline(always)]
    pub fn over(data: Ref<'a>) -> Option<Self> {
        let list = data.as_list()?;
        let array = match data {
            Ref::Value(Value(Repr::Array(array))) => Some(array),
            _ => None,
        };
        Some(Self {
            list,
            array,
            start: 0,
            count: list.len(),
            is_reversed: false,
        })
    }

    /// How many items there are.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.count
    }

    /// Whether there are no items.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The item at `index`.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Ref<'a>> {
        let from_end = self.count.checked_sub(index)?.checked_sub(1)?;
        self.list
            .get(self.start + if self.is_reversed { from_end } else { index })
    }

    /// The items in `range`, which must lie within this.
    #[must_use]
    #[inline(always)]
    pub fn part(self, range: Range<usize>) -> Self {
        let skipped = if self.is_reversed {
            self.count - range.end
        } else {
            range.start
        };
        Self {
            start: self.start + skipped,
            count: range.len(),
            ..self
        }
    }

    /// The items from last to first.
    #[must_use]
    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self {
            is_reversed: !self.is_reversed,
            ..self
        }
    }

    /// Boxes the items within the limits in force.
    pub fn into_array(self) -> Result<Array> {
        self.shared()
            .map_or_else(|| Array::collect(self.count, self.values()), Ok)
    }

    /// The end of an array shares its items, unless that would keep more alive than it uses.
    fn shared(self) -> Option<Array> {
        let array = self.array?;
        let is_end = !self.is_reversed && self.start + self.count == array.len();
        (is_end && self.start <= self.count).then(|| array.clone().skip(self.start))
    }

    fn values(self) -> impl Iterator<Item = Value> {
        (0..self.count).map(move |index| self.get(index).map_or(Value::UNDEFINED, Ref::to_value))
    }
}

impl<'a> Or<'a, Window<'a>> {
    /// The items, if this is an array.
    #[inline(always)]
    pub fn window(self) -> Option<Window<'a>> {
        match self {
            Self::Ref(data) => Window::over(data),
            Self::Own(window) => Some(window),
        }
    }
}

impl ListData for Window<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn item(&self, index: usize) -> Option<Ref<'_>> {
        self.get(index)
    }
}

#[diagnostic::do_not_recommend]
impl Data for Window<'_> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::List(self)
    }
}

#[doc(hidden)]
impl From<Window<'_>> for Value {
    fn from(window: Window<'_>) -> Self {
        window
            .shared()
            .map_or_else(|| Self::array(window.values()), Self::from)
    }
}
