//! An input column as a line of samples, along which rows are divided.

use std::ops::Range;

use super::Table;
use super::inputs::{InputColumn, Type};
use super::samples::{Domain, as_input, other_text, samples};
use lion_core::limits::meter;
use lion_core::ordering;
use lion_core::value::Value;
use lion_core::view::Ref;

/// How often a search may look at a row: for any table, and for each row that it has.
const LOOKS: usize = 100_000;
const LOOKS_PER_ROW: usize = 500;
/// A look may put a row in a growing list, and in the copy by which the search remembers that list.
const BYTES_PER_LOOK: usize = 3 * size_of::<usize>();

/// The place of `null` among the samples of a column.
pub(super) const NULL: usize = 0;

pub(super) struct Axis<'t> {
    input: &'t InputColumn,
    samples: Vec<Value>,
    /// For each sample, the place of the first from there on that is no fraction.
    next_whole: Vec<usize>,
    /// The samples that pass each row.
    pub(super) passing: Vec<Vec<Range<usize>>>,
    pub(super) names_null: bool,
    /// In a column of texts, the place of the sample that no cell names.
    pub(super) other: Option<usize>,
}

impl<'t> Axis<'t> {
    fn new(input: &'t InputColumn, domain: Option<&Domain<'_>>) -> Self {
        let samples = samples(input, domain);
        let passing = input.sets.iter().map(|set| match set {
            Some(set) => set.places_in(&samples),
            None => std::iter::once(0..samples.len()).collect(),
        });
        let other = (input.kind == Some(Type::Text)).then(|| other_text(&input.named));
        let mut next_whole = vec![samples.len(); samples.len() + 1];
        for (place, sample) in samples.iter().enumerate().rev() {
            let number = Ref::Value(sample).as_number();
            let is_fraction = number.is_some_and(|number| !number.is_whole());
            next_whole[place] = if is_fraction {
                next_whole[place + 1]
            } else {
                place
            };
        }
        Self {
            input,
            next_whole,
            passing: passing.collect(),
            names_null: input.named.iter().any(Value::is_null),
            other: other.and_then(|other| samples.iter().position(|own| *own == other)),
            samples,
        }
    }

    pub(super) fn is_fraction(&self, sample: usize) -> bool {
        self.next_whole[sample] != sample
    }

    pub(super) fn passes(&self, row: usize, sample: usize) -> bool {
        self.passing[row]
            .iter()
            .any(|range| range.contains(&sample))
    }
}

/// All the inputs of a table, and the work that a search of them has taken.
pub(super) struct Space<'t> {
    pub(super) axes: Vec<Axis<'t>>,
    /// For each row, how many columns it takes to decide whether it matches.
    pub(super) depths: Vec<usize>,
    pub(super) looks: usize,
    max_looks: usize,
}

impl<'t> Space<'t> {
    /// A column without one of the `domains` may have any value.
    pub(super) fn of(table: &'t Table, domains: &[Option<Domain<'_>>]) -> Self {
        let axis = |(column, input): (usize, &'t InputColumn)| {
            Axis::new(input, domains.get(column).and_then(Option::as_ref))
        };
        let depth = |row: usize| {
            let last = table
                .inputs
                .iter()
                .rposition(|input| input.sets[row].is_some());
            last.map_or(0, |last| last + 1)
        };
        Self {
            axes: table.inputs.iter().enumerate().map(axis).collect(),
            depths: (0..table.rows.len()).map(depth).collect(),
            looks: 0,
            max_looks: (LOOKS + LOOKS_PER_ROW * table.rows.len())
                .min(meter::memory_left() / BYTES_PER_LOOK),
        }
    }

    /// A sample of each stretch that `rows` treat alike, with the rows that it passes. It is a
    /// fraction only if the stretch has no whole number. `null` and the sample `apart` are stretches
    /// of their own. `None` once the work passes its bound.
    pub(super) fn divide(
        &mut self,
        column: usize,
        rows: &[usize],
        apart: Option<usize>,
    ) -> Option<Vec<(usize, Vec<usize>)>> {
        let axis = &self.axes[column];
        let mut starts = vec![NULL, NULL + 1];
        if let Some(apart) = apart {
            starts.extend([apart, apart + 1]);
        }
        for row in rows {
            for range in &axis.passing[*row] {
                starts.extend([range.start, range.end]);
            }
        }
        self.looks += starts.len();
        starts.retain(|start| *start < axis.samples.len());
        ordering::sort_by(&mut starts, Ord::cmp);
        starts.dedup();

        let mut stretches = Vec::new();
        for (index, &start) in starts.iter().enumerate() {
            let end = starts.get(index + 1).copied().unwrap_or(axis.samples.len());
            let whole = axis.next_whole[start];
            stretches.push((if whole < end { whole } else { start }, Vec::new()));
        }
        let place = |sample: usize| starts.partition_point(|start| *start < sample);
        for row in rows {
            for range in &axis.passing[*row] {
                let passed = &mut stretches[place(range.start)..place(range.end)];
                self.looks += passed.len();
                passed.iter_mut().for_each(|(_, left)| left.push(*row));
            }
            if self.looks > self.max_looks {
                return None;
            }
        }
        // `null` goes last, since a value makes the better example.
        stretches.rotate_left(1);
        Some(stretches)
    }

    /// Each heading with its sample in `point`.
    pub(super) fn show(&self, point: &[usize]) -> String {
        let entry = |(axis, sample): (&Axis<'_>, &usize)| {
            let value = as_input(axis.input, &axis.samples[*sample]);
            format!("{} = {value}", axis.input.path.as_str())
        };
        let entries: Vec<String> = self.axes.iter().zip(point).map(entry).collect();
        entries.join(", ")
    }
}
