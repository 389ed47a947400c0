//! Puts the cases and the doubts of entries in order, as rows.

use std::collections::BTreeMap;

use super::region::Cell;
use super::rows::{Counting, RowEntry};
use super::subjects::Subject;
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_library::index::{Rank, Row, Set};

/// A row whose subjects have no numbers yet.
pub(super) struct Line {
    group: u32,
    pub(super) outcome: Option<Value>,
    pub(super) cell: Cell,
}

impl Line {
    pub(super) fn over(self, subjects: &[Subject]) -> Row {
        let number = |subject| subjects.partition_point(|other| *other < subject);
        let tests = self.cell.0.into_iter();
        Row {
            group: self.group,
            outcome: self.outcome,
            tests: tests.map(|(subject, set)| (number(subject), set)).collect(),
        }
    }
}

pub(super) fn lines(entries: Vec<RowEntry>, counting: Counting) -> Vec<Line> {
    let mut lines = Lines::default();
    for (entry, place) in entries.into_iter().zip(0..) {
        let group = if counting == Counting::Each { place } else { 0 };
        for cell in entry.doubts {
            lines.add_doubt(group, cell);
        }
        for (cell, outcome) in entry.cases {
            // A clause that takes missing values guards later ones, whose doubts must stay behind it.
            if counting == Counting::First && takes_missing_values(&cell) {
                lines.settle_doubts();
            }
            let outcome = Some(outcome);
            lines.all.push(Line {
                group,
                outcome,
                cell,
            });
        }
    }
    lines.settle_doubts();
    lines.all
}

fn takes_missing_values(cell: &Cell) -> bool {
    let takes = |set: &Set| set.contains(Ref::Null) || set.contains(Ref::Undefined);
    cell.0.iter().any(|(_, set)| takes(set))
}

/// Rows in the making. Doubts that differ only in the texts that they name share the row of the first.
#[derive(Default)]
struct Lines {
    all: Vec<Line>,
    /// For each kind of doubt, the place of its row and the cells that it stands for.
    doubts: BTreeMap<Cell, (usize, Vec<Cell>)>,
}

impl Lines {
    fn add_doubt(&mut self, group: u32, cell: Cell) {
        let widen = |(subject, set): &(Subject, Set)| (*subject, set.widened_to(Rank::Text));
        let kind = Cell(cell.0.iter().map(widen).collect());
        let (_, cells) = self.doubts.entry(kind).or_insert_with(|| {
            self.all.push(Line {
                group,
                outcome: None,
                cell: Cell::default(),
            });
            (self.all.len() - 1, Vec::new())
        });
        if cells.last() != Some(&cell) {
            cells.push(cell);
        }
    }

    fn settle_doubts(&mut self) {
        for (kind, (place, mut cells)) in std::mem::take(&mut self.doubts) {
            let hull = kind.0.iter().enumerate().map(|(column, (subject, _))| {
                let sets = cells.iter_mut().map(|cell| &mut cell.0[column].1);
                let sets: Vec<Set> = sets.map(std::mem::take).collect();
                (*subject, Set::union_of(&sets))
            });
            self.all[place].cell = Cell(hull.collect());
        }
    }
}
