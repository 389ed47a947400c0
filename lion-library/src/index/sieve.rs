//! An index as sets of rows, for tables whose diagram would be too large.
//!
//! Each class has a bit for each row that it passes, so one machine word tests 64 rows.

use lion_core::error::Result;
use lion_core::value::{Array, Value};

use super::column::Class;
use super::table::{ClassRow, IndexTable};

const ROWS_PER_WORD: usize = u64::BITS as usize;
/// So many words are tested together.
const BATCH: usize = 16;
/// Room for this many items spares most lists a second allocation.
const USUAL_ITEMS: usize = 16;

pub(super) struct Sieve {
    rows: Vec<ClassRow>,
    /// The group and the outcome of each row, close together. NaN for no outcome.
    points: Vec<(u32, f64)>,
    /// For each column, the words of each class. `None` if there is no room, so that each row is tested.
    bits: Option<Vec<Vec<u64>>>,
}

impl Sieve {
    /// Its sets take at most `room` bytes.
    pub(super) fn new(table: &mut IndexTable, room: usize) -> Self {
        let rows = std::mem::take(&mut table.rows);
        let widths = || table.columns.iter().map(|column| column.width());
        let bytes_per_class = rows.len().div_ceil(ROWS_PER_WORD) * size_of::<u64>();
        let fits = !table.columns.is_empty()
            && widths().sum::<usize>().saturating_mul(bytes_per_class) <= room;
        let bits_of = |(column, width)| bits(&rows, column, width);
        let points_of = |row: &ClassRow| (row.group, super::points(row.outcome.as_ref()));
        Self {
            bits: fits.then(|| widths().enumerate().map(bits_of).collect()),
            points: rows.iter().map(points_of).collect(),
            rows,
        }
    }

    pub(super) fn sum(&self, classes: &[Class]) -> f64 {
        let mut sum = 0.0;
        self.each_counting(classes, |row| sum += self.points[row].1);
        sum
    }

    pub(super) fn list(&self, classes: &[Class]) -> Result<Value> {
        let mut items = Vec::with_capacity(USUAL_ITEMS);
        let mut has_answer = true;
        self.each_counting(classes, |row| {
            match self.rows[row].outcome.as_ref().and_then(Value::as_array) {
                Some(more) => items.extend_from_slice(more),
                None => has_answer = false,
            }
        });
        if !has_answer {
            return Ok(Value::NULL);
        }
        Array::permit(items.len())?;
        Ok(Array::new(items).into())
    }

    /// Calls `visit` with the first row of each group that `classes` pass.
    #[inline(always)]
    fn each_counting(&self, classes: &[Class], mut visit: impl FnMut(usize)) {
        let words = self.rows.len().div_ceil(ROWS_PER_WORD);
        let last_group = self.rows.last().map(|row| row.group);
        let mut decided = None;
        for first in (0..words).step_by(BATCH) {
            let batch = &mut [u64::MAX; BATCH][..BATCH.min(words - first)];
            self.sift(classes, first, batch);
            for (word, mut passed) in (first..).zip(batch.iter().copied()) {
                while passed != 0 {
                    let row = word * ROWS_PER_WORD + passed.trailing_zeros() as usize;
                    passed = without_lowest_bit(passed);
                    let group = Some(self.points[row].0);
                    if group != decided {
                        decided = group;
                        visit(row);
                    }
                }
                if decided == last_group {
                    return;
                }
            }
        }
    }

    /// Leaves in `batch`, the words from `first` on, the bits of the rows that `classes` pass.
    #[inline(always)]
    fn sift(&self, classes: &[Class], first: usize, batch: &mut [u64]) {
        let Some(bits) = &self.bits else {
            for (word, passed) in (first..).zip(batch) {
                *passed = self.test_rows(word, classes);
            }
            return;
        };
        let words = self.rows.len().div_ceil(ROWS_PER_WORD);
        for (bits, class) in bits.iter().zip(classes) {
            let own = &bits[*class as usize * words + first..];
            batch
                .iter_mut()
                .zip(own)
                .for_each(|(passed, own)| *passed &= own);
        }
    }

    /// The bits of one word of rows, worked out from the rows themselves.
    #[inline(never)]
    fn test_rows(&self, word: usize, classes: &[Class]) -> u64 {
        let passes = |row: &ClassRow| {
            row.tests.iter().all(|(column, ranges)| {
                let class = classes[*column];
                let place = ranges.partition_point(|range| range.end <= class);
                ranges.get(place).is_some_and(|range| range.start <= class)
            })
        };
        let rows = self.rows[word * ROWS_PER_WORD..].iter().take(ROWS_PER_WORD);
        rows.zip(0..)
            .fold(0, |bits, (row, bit)| bits | u64::from(passes(row)) << bit)
    }
}

fn without_lowest_bit(bits: u64) -> u64 {
    bits & (bits - 1)
}

/// The words of each of the `width` classes of `column`.
fn bits(rows: &[ClassRow], column: usize, width: usize) -> Vec<u64> {
    let words = rows.len().div_ceil(ROWS_PER_WORD);
    let all = 0..width as Class;
    // First only where a row's bit changes, which takes no longer for a wide range than for a narrow one.
    let mut bits = vec![0; (width + 1) * words];
    for (place, row) in rows.iter().enumerate() {
        let ranges = row.test_of(column).unwrap_or(std::slice::from_ref(&all));
        for edge in ranges.iter().flat_map(|range| [range.start, range.end]) {
            bits[edge as usize * words + place / ROWS_PER_WORD] ^= 1 << (place % ROWS_PER_WORD);
        }
    }
    for place in words..bits.len() {
        bits[place] ^= bits[place - words];
    }
    bits
}
