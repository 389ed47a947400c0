//! The gaps of a table, by what the data must allow for each to be real.
//!
//! Rows for `gold` and `silver` leave a gap for a string, but none for an enum of those two, unless
//! it is optional. The shapes of Rust types are not known until rustc runs, so this search leaves
//! those questions open.

use std::collections::HashMap;
use std::rc::Rc;

use super::axis::{NULL, Space};
use super::{Domain, Table};
use lion_core::ordering;

/// Of more kinds of gap, those with the most doubts are dropped.
const MAX_GAPS: usize = 16;

/// An input that no row matches.
pub struct Gap {
    /// Each heading with its value.
    pub input: String,
    /// The columns whose value the data may not allow.
    pub doubts: Vec<(usize, Doubt)>,
}

impl Gap {
    /// Whether it has this doubt in any column.
    pub fn has(&self, doubt: Doubt) -> bool {
        self.doubts.iter().any(|(_, own)| *own == doubt)
    }
}

/// A value that only some data can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// A text that no cell of its column names.
    OtherText,
    /// `null`, in a column that does not name it.
    Missing,
    /// `null`, in a column that names it.
    NamedNull,
    /// A number with a fraction.
    Fraction,
}

/// A gap in the last columns.
#[derive(Clone, Default)]
struct Ending {
    /// From the last column backwards, as are the doubts.
    samples: Vec<usize>,
    doubts: Vec<(usize, Doubt)>,
}

impl Ending {
    /// Whether this is real whenever `other` is.
    fn follows_from(&self, other: &Self) -> bool {
        self.doubts.iter().all(|doubt| other.doubts.contains(doubt))
    }
}

struct GapSearch<'t> {
    space: Space<'t>,
    known: HashMap<(usize, Vec<usize>), Rc<[Ending]>>,
}

/// A gap for each least set of doubts. `None` if there is too much to try.
pub(super) fn of(table: &Table, domains: &[Option<Domain<'_>>]) -> Option<Vec<Gap>> {
    let mut search = GapSearch {
        space: Space::of(table, domains),
        known: HashMap::new(),
    };
    let endings = search.endings(0, (0..table.rows.len()).collect())?;
    let gap = |ending: &Ending| {
        let point: Vec<usize> = ending.samples.iter().rev().copied().collect();
        Gap {
            input: search.space.show(&point),
            doubts: ending.doubts.iter().rev().copied().collect(),
        }
    };
    Some(endings.iter().map(gap).collect())
}

impl GapSearch<'_> {
    /// The ways in which the columns from `column` on can miss all of `rows`.
    fn endings(&mut self, column: usize, rows: Vec<usize>) -> Option<Rc<[Ending]>> {
        if rows.iter().any(|row| self.space.depths[*row] <= column) {
            return Some(Rc::default());
        }
        let Some(axis) = self.space.axes.get(column) else {
            return Some([Ending::default()].into());
        };
        let (other, names_null) = (axis.other, axis.names_null);
        let key = (column, rows);
        if let Some(known) = self.known.get(&key) {
            return Some(Rc::clone(known));
        }
        let mut least: Vec<Ending> = Vec::new();
        for (sample, left) in self.space.divide(column, &key.1, other)? {
            let doubt = match sample {
                NULL if names_null => Some(Doubt::NamedNull),
                NULL => Some(Doubt::Missing),
                _ if self.space.axes[column].is_fraction(sample) => Some(Doubt::Fraction),
                _ => (Some(sample) == other).then_some(Doubt::OtherText),
            };
            for mut ending in self.endings(column + 1, left)?.iter().cloned() {
                self.space.looks += 1;
                ending.samples.push(sample);
                ending.doubts.extend(doubt.map(|doubt| (column, doubt)));
                if !least.iter().any(|known| known.follows_from(&ending)) {
                    least.retain(|known| !ending.follows_from(known));
                    least.push(ending);
                    ordering::sort_by_key(&mut least, |ending| ending.doubts.len());
                    least.truncate(MAX_GAPS);
                }
            }
            // Nothing is less doubtful than that.
            if least.first().is_some_and(|first| first.doubts.is_empty()) {
                break;
            }
        }
        let least: Rc<[Ending]> = least.into();
        self.known.insert(key, Rc::clone(&least));
        Some(least)
    }
}
