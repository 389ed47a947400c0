//! The name that a string was probably meant to be.

/// Longer strings are prose, not names.
const MAX_NAME_BYTES: usize = 64;

/// Compares spellings until its budget is spent, so that no program makes the work quadratic.
pub struct Speller {
    budget: usize,
}

impl Speller {
    /// One with its whole budget.
    pub const FRESH: Self = Self { budget: 4_000_000 };
    /// One that finds nothing.
    pub const SPENT: Self = Self { budget: 0 };

    /// The first of the nearest `names`, if any is 1 to `limit` edits from `text`.
    pub fn nearest<'n>(
        &mut self,
        text: &str,
        names: impl Iterator<Item = &'n str>,
        mut limit: usize,
    ) -> Option<&'n str> {
        let mut best = None;
        for name in names {
            if self.budget == 0 || limit == 0 || text.len() > MAX_NAME_BYTES {
                break;
            }
            self.budget -= 1;
            if let Some(edits @ 1..) = self.distance(text, name, limit) {
                best = Some(name);
                limit = edits - 1;
            }
        }
        best
    }

    /// How many letters must be added, dropped, changed or swapped, if no more than `limit`.
    fn distance(&mut self, a: &str, b: &str, limit: usize) -> Option<usize> {
        if b.len() > MAX_NAME_BYTES || a.chars().count().abs_diff(b.chars().count()) > limit {
            return None;
        }
        let shared: usize = a
            .chars()
            .zip(b.chars())
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len_utf8())
            .sum();
        let a: Vec<char> = a[shared..].chars().collect();
        let b: Vec<char> = b[shared..].chars().collect();
        let mut rows: [Vec<usize>; 3] = std::array::from_fn(|_| (0..=b.len()).collect());
        for i in 0..a.len() {
            self.budget = self.budget.saturating_sub(b.len() + 1);
            rows.rotate_left(1);
            let [before, above, row] = &mut rows;
            row[0] = i + 1;
            for j in 0..b.len() {
                let is_swap = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
                let change = if is_swap {
                    before[j - 1] + 1
                } else {
                    above[j] + usize::from(a[i] != b[j])
                };
                row[j + 1] = change.min(row[j] + 1).min(above[j + 1] + 1);
            }
            if row.iter().all(|edits| *edits > limit) {
                return None;
            }
        }
        Some(rows[2][b.len()]).filter(|edits| *edits <= limit)
    }
}
