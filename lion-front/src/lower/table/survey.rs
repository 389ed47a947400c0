//! Tries every kind of input on a table, to find overlaps, gaps and rows that are never reached.
//!
//! Column by column, the rows that are left are divided by the samples that pass them. The same
//! rows are never divided twice, and the work is bounded.

use std::collections::HashSet;

use super::axis::{Axis, NULL, Space};
use super::{MAX_REPORTS, Policy, Table};
use lion_core::ordering;

/// What a table's rows leave undecided, or decide twice. Rows are indexes of [`Table::rows`].
#[derive(Default)]
pub struct Survey {
    /// Rows of a `table/unique` that overlap an earlier one.
    pub overlaps: Vec<(usize, Example)>,
    /// Rows that no input reaches, each with an input that it matches, if there is one.
    pub unreached: Vec<(usize, Option<Example>)>,
    /// An input that matches no row. It has `null` only in columns that name it.
    pub gap: Option<String>,
    /// Whether there was too much to try. What it found holds, but there may be more.
    pub gave_up: bool,
    pub(super) looks: usize,
}

/// An input that an earlier row matches.
pub struct Example {
    /// Each heading with its value.
    pub input: String,
    /// The first row that matches it.
    pub row: usize,
    /// Whether it has a fraction where no whole number would do.
    pub(super) needs_fraction: bool,
}

struct RowSearch<'t> {
    policy: Policy,
    space: Space<'t>,
    /// The sample that is being tried in each column so far.
    point: Vec<usize>,
    /// The column, the rows and whether a gap would count, for each search that was made.
    tried: HashSet<(usize, Vec<usize>, bool)>,
    is_reached: Vec<bool>,
    survey: Survey,
}

impl Survey {
    pub(super) fn of(table: &Table) -> Self {
        let rows = 0..table.rows.len();
        let mut search = RowSearch {
            policy: table.policy,
            space: Space::of(table, &[]),
            point: Vec::new(),
            tried: HashSet::new(),
            is_reached: vec![false; rows.len()],
            survey: Self::default(),
        };
        if search.explore(rows.clone().collect(), true).is_none() {
            search.survey.gave_up = true;
        } else if search.survey.overlaps.is_empty() {
            let unreached = rows
                .filter(|row| !search.is_reached[*row])
                .take(MAX_REPORTS);
            search.survey.unreached = unreached.map(|row| (row, search.taken_from(row))).collect();
        }
        ordering::sort_by_key(&mut search.survey.overlaps, |(row, _)| *row);
        search.survey.looks = search.space.looks;
        search.survey
    }
}

impl RowSearch<'_> {
    /// Tries the remaining columns on the `rows` that the point so far passes. `None` if it gives up.
    fn explore(&mut self, mut rows: Vec<usize>, gap_counts: bool) -> Option<()> {
        let column = self.point.len();
        if self.policy == Policy::First
            && let Some(decided) = rows
                .iter()
                .position(|row| self.space.depths[*row] <= column)
        {
            rows.truncate(decided + 1);
        }
        if column == self.space.axes.len() {
            self.note(&rows, gap_counts);
            return Some(());
        }
        if !self.tried.insert((column, rows.clone(), gap_counts)) {
            return Some(());
        }
        for (sample, left) in self.space.divide(column, &rows, None)? {
            let is_expected = sample != NULL || self.space.axes[column].names_null;
            self.point.push(sample);
            self.explore(left, gap_counts && is_expected)?;
            self.point.pop();
        }
        Some(())
    }

    /// Notes that the point matches just these `rows`.
    fn note(&mut self, rows: &[usize], gap_counts: bool) {
        let Some((&first, others)) = rows.split_first() else {
            if gap_counts && self.survey.gap.is_none() {
                self.survey.gap = Some(self.space.show(&self.point));
            }
            return;
        };
        self.is_reached[first] = true;
        for other in others {
            let overlaps = &self.survey.overlaps;
            if overlaps.len() < MAX_REPORTS && overlaps.iter().all(|(row, _)| row != other) {
                let example = self.example(&self.point, first);
                self.survey.overlaps.push((*other, example));
            }
        }
    }

    /// An input that `row` matches, and the earlier row that takes it.
    fn taken_from(&self, row: usize) -> Option<Example> {
        let sample = |axis: &Axis<'_>| {
            let ranges = &axis.passing[row];
            match ranges.iter().find(|range| range.end > NULL + 1) {
                Some(range) => Some(range.start.max(NULL + 1)),
                None => ranges.first().map(|range| range.start),
            }
        };
        let point: Vec<usize> = self.space.axes.iter().map(sample).collect::<Option<_>>()?;
        let matches = |earlier: &usize| {
            let mut tests = self.space.axes.iter().zip(&point);
            tests.all(|(axis, sample)| axis.passes(*earlier, *sample))
        };
        Some(self.example(&point, (0..row).find(matches)?))
    }

    fn example(&self, point: &[usize], row: usize) -> Example {
        let mut samples = self.space.axes.iter().zip(point);
        Example {
            input: self.space.show(point),
            row,
            needs_fraction: samples.any(|(axis, sample)| axis.is_fraction(*sample)),
        }
    }
}
