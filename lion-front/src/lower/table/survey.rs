//! Tries every kind of input on a table, to find overlaps, gaps and rows that are never reached.
//!
//! Column by column, the rows that are left are divided by the samples that pass them. The same
//! rows are never divided twice, and the work is bounded.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::inputs::Input;
use super::samples::{as_input, samples};
use super::{MAX_REPORTS, Policy, Table};
use lion_core::value::Value;

/// How often a survey may look at a row: for any table, and for each row that it has.
const LOOKS: usize = 100_000;
const LOOKS_PER_ROW: usize = 500;

/// The place of `null` among the samples of a column.
const NULL: usize = 0;

/// What a table's rows leave undecided, or decide twice. Rows are indexes of [`Table::rows`].
#[derive(Default)]
pub struct Survey {
    /// Rows of a `table/unique` that overlap an earlier one.
    pub overlaps: BTreeMap<usize, Example>,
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
}

struct Axis<'t> {
    input: &'t Input,
    samples: Vec<Value>,
    /// The samples that pass each row.
    passing: Vec<Vec<Range<usize>>>,
    names_null: bool,
}

impl<'t> Axis<'t> {
    fn new(input: &'t Input) -> Self {
        let samples = samples(input);
        let passing = input.sets.iter().map(|set| match set {
            Some(set) => set.places_in(&samples),
            None => std::iter::once(0..samples.len()).collect(),
        });
        Self {
            input,
            passing: passing.collect(),
            names_null: input.named.iter().any(Value::is_null),
            samples,
        }
    }

    fn passes(&self, row: usize, sample: usize) -> bool {
        self.passing[row]
            .iter()
            .any(|range| range.contains(&sample))
    }
}

struct Search<'t> {
    policy: Policy,
    axes: Vec<Axis<'t>>,
    /// For each row, how many columns it takes to decide whether it matches.
    depths: Vec<usize>,
    /// The sample that is being tried in each column so far.
    point: Vec<usize>,
    /// The column, the rows and whether a gap would count, for each search that was made.
    tried: HashSet<(usize, Vec<usize>, bool)>,
    is_reached: Vec<bool>,
    max_looks: usize,
    survey: Survey,
}

impl Survey {
    pub(super) fn of(table: &Table) -> Self {
        let rows = 0..table.rows.len();
        let depth = |row: usize| {
            let last = table
                .inputs
                .iter()
                .rposition(|input| input.sets[row].is_some());
            last.map_or(0, |last| last + 1)
        };
        let mut search = Search {
            policy: table.policy,
            axes: table.inputs.iter().map(Axis::new).collect(),
            depths: rows.clone().map(depth).collect(),
            point: Vec::new(),
            tried: HashSet::new(),
            is_reached: vec![false; rows.len()],
            max_looks: LOOKS + LOOKS_PER_ROW * rows.len(),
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
        search.survey
    }
}

impl Search<'_> {
    /// Tries the remaining columns on the `rows` that the point so far passes. `None` if it gives up.
    fn explore(&mut self, mut rows: Vec<usize>, gap_counts: bool) -> Option<()> {
        let column = self.point.len();
        if self.policy == Policy::First
            && let Some(decided) = rows.iter().position(|row| self.depths[*row] <= column)
        {
            rows.truncate(decided + 1);
        }
        if column == self.axes.len() {
            self.note(&rows, gap_counts);
            return Some(());
        }
        if !self.tried.insert((column, rows.clone(), gap_counts)) {
            return Some(());
        }
        for (sample, left) in self.divide(column, &rows)? {
            let is_expected = sample != NULL || self.axes[column].names_null;
            self.point.push(sample);
            self.explore(left, gap_counts && is_expected)?;
            self.point.pop();
        }
        Some(())
    }

    /// A sample of each stretch that `rows` treat alike, with the rows that it passes.
    fn divide(&mut self, column: usize, rows: &[usize]) -> Option<Vec<(usize, Vec<usize>)>> {
        let axis = &self.axes[column];
        let ranges = rows.iter().flat_map(|row| &axis.passing[*row]);
        let mut starts: Vec<usize> = ranges.flat_map(|range| [range.start, range.end]).collect();
        starts.extend([NULL, NULL + 1]);
        self.survey.looks += starts.len();
        starts.retain(|start| *start < axis.samples.len());
        starts.sort_unstable();
        starts.dedup();

        let mut stretches: Vec<_> = starts.iter().map(|start| (*start, Vec::new())).collect();
        let place = |sample: usize| starts.partition_point(|start| *start < sample);
        for row in rows {
            for range in &axis.passing[*row] {
                let passed = &mut stretches[place(range.start)..place(range.end)];
                self.survey.looks += passed.len();
                passed.iter_mut().for_each(|(_, left)| left.push(*row));
            }
            if self.survey.looks > self.max_looks {
                return None;
            }
        }
        // `null` goes last, since a value makes the better example.
        stretches.rotate_left(1);
        Some(stretches)
    }

    /// Notes that the point matches just these `rows`.
    fn note(&mut self, rows: &[usize], gap_counts: bool) {
        let Some((&first, others)) = rows.split_first() else {
            if gap_counts && self.survey.gap.is_none() {
                self.survey.gap = Some(self.show(&self.point));
            }
            return;
        };
        self.is_reached[first] = true;
        for other in others {
            let overlaps = &self.survey.overlaps;
            if overlaps.len() < MAX_REPORTS && !overlaps.contains_key(other) {
                let input = self.show(&self.point);
                let example = Example { input, row: first };
                self.survey.overlaps.insert(*other, example);
            }
        }
    }

    /// An input that `row` matches, and the earlier row that takes it.
    fn taken_from(&self, row: usize) -> Option<Example> {
        let sample = |axis: &Axis<'_>| {
            let mut passing = axis.passing[row].iter().cloned().flatten();
            let first = passing.next()?;
            Some(passing.next().filter(|_| first == NULL).unwrap_or(first))
        };
        let point: Vec<usize> = self.axes.iter().map(sample).collect::<Option<_>>()?;
        let matches = |earlier: &usize| {
            let mut tests = self.axes.iter().zip(&point);
            tests.all(|(axis, sample)| axis.passes(*earlier, *sample))
        };
        Some(Example {
            input: self.show(&point),
            row: (0..row).find(matches)?,
        })
    }

    fn show(&self, point: &[usize]) -> String {
        let entry = |(axis, sample): (&Axis<'_>, &usize)| {
            let value = as_input(axis.input, &axis.samples[*sample]);
            format!("{} = {value}", axis.input.path.as_str())
        };
        let entries: Vec<String> = self.axes.iter().zip(point).map(entry).collect();
        entries.join(", ")
    }
}
