//! A merge sort, because the standard sorts cannot stop on an error, and may panic when a
//! comparison contradicts itself.

use lion_core::error::Result;
use lion_core::limits::{Charge, meter};

/// Sorts the indexes of a list. The caller does each comparison, so that it can be code in line.
pub struct Sorting {
    /// Sorted runs of `width` indexes, and the room into which pairs of them are merged.
    runs: Vec<usize>,
    merged: Vec<usize>,
    width: usize,
    /// What is left of the two runs that are being merged.
    left: std::ops::Range<usize>,
    right: std::ops::Range<usize>,
    _charge: Charge,
}

impl Sorting {
    /// Starts to sort `count` items.
    pub fn of(count: usize) -> Result<Self> {
        let bytes = 2 * count * size_of::<usize>();
        meter::reserve(bytes, bytes)?;
        Ok(Self {
            runs: (0..count).collect(),
            merged: Vec::with_capacity(count),
            width: 1,
            left: 0..0,
            right: 0..0,
            _charge: Charge::new(bytes),
        })
    }

    /// The next two items to compare, until all are in order.
    pub fn next_pair(&mut self) -> Option<[usize; 2]> {
        let count = self.runs.len();
        while self.left.is_empty() || self.right.is_empty() {
            self.merged.extend(&self.runs[self.left.clone()]);
            self.merged.extend(&self.runs[self.right.clone()]);
            if self.merged.len() == count {
                std::mem::swap(&mut self.runs, &mut self.merged);
                self.merged.clear();
                self.width *= 2;
            }
            if self.width >= count {
                return None;
            }
            let start = self.merged.len();
            let middle = count.min(start + self.width);
            self.left = start..middle;
            self.right = middle..count.min(middle + self.width);
        }
        Some([self.runs[self.right.start], self.runs[self.left.start]])
    }

    /// Tells whether the first of that pair goes ahead of the second.
    pub fn answer(&mut self, is_ahead: bool) {
        let side = if is_ahead {
            &mut self.right
        } else {
            &mut self.left
        };
        self.merged.push(self.runs[side.start]);
        side.start += 1;
    }

    /// The indexes in order.
    pub fn finish(self) -> impl Iterator<Item = usize> {
        self.runs.into_iter()
    }
}
