//! An index as a decision diagram, which takes one step for each subject however many rows there are.
//!
//! A node stands for the rows that the subjects so far have left. It has an edge for each class of
//! the next subject, and after the last subject the edges lead to answers.

use std::collections::HashMap;
use std::ops::Range;

use lion_core::ordering;
use lion_core::value::Value;

use super::column::Class;
use super::flat::follow;
use super::table::{Gather, IndexTable};

/// The most rows that building may look at, for each row of the table.
const WORK_PER_ROW: usize = 1024;

pub(super) struct Diagram {
    /// A node is the place where its edges start.
    pub(super) edges: Vec<u32>,
    pub(super) root: u32,
    /// `null` for no answer.
    pub(super) answers: Vec<Value>,
}

impl Diagram {
    /// `None` if it would take more than `room` bytes, or too long to build.
    pub(super) fn new(table: &IndexTable, room: usize) -> Option<Self> {
        let mut builder = Builder {
            table,
            diagram: Self {
                edges: Vec::new(),
                root: 0,
                answers: Vec::new(),
            },
            nodes: vec![HashMap::new(); table.columns.len() + 1],
            sums: HashMap::new(),
            room,
            work: WORK_PER_ROW * table.rows.len(),
        };
        let root = builder.node(0, (0..table.rows.len() as u32).collect())?;
        Some(Self {
            root,
            ..builder.diagram
        })
    }

    #[inline(always)]
    pub(super) fn answer(&self, classes: &[Class]) -> &Value {
        &self.answers[follow(&self.edges, self.root, classes)]
    }
}

struct Builder<'t> {
    table: &'t IndexTable,
    diagram: Diagram,
    /// For each column and then for the answers, what has been made for each list of rows.
    nodes: Vec<HashMap<Vec<u32>, u32>>,
    /// The answer for the bits of each sum.
    sums: HashMap<u64, u32>,
    room: usize,
    work: usize,
}

impl Builder<'_> {
    /// The node that tests `column` when only `rows` are left.
    fn node(&mut self, column: usize, mut rows: Vec<u32>) -> Option<u32> {
        self.drop_hidden(column, &mut rows);
        let is_answer = column == self.table.columns.len();
        if is_answer && self.table.gather == Gather::Sum {
            return self.sum(&rows);
        }
        if let Some(known) = self.nodes[column].get(&rows) {
            return Some(*known);
        }
        let node = if is_answer {
            self.list(&rows)?
        } else {
            self.branch(column, &rows)?
        };
        self.nodes[column].insert(rows, node);
        Some(node)
    }

    /// Drops the rows that follow one of their group which has passed all its tests.
    fn drop_hidden(&self, column: usize, rows: &mut Vec<u32>) {
        let mut decided = None;
        rows.retain(|row| {
            let row = &self.table.rows[*row as usize];
            let is_hidden = decided == Some(row.group);
            if row.tests.last().is_none_or(|(last, _)| *last < column) {
                decided = Some(row.group);
            }
            !is_hidden
        });
    }

    fn branch(&mut self, column: usize, rows: &[u32]) -> Option<u32> {
        let width = self.table.columns[column].width();
        self.room = self.room.checked_sub(width * size_of::<u32>())?;
        let node = self.diagram.edges.len();
        self.diagram.edges.resize(node + width, 0);
        for (classes, left) in self.divide(column, rows)? {
            let next = self.node(column + 1, left)?;
            self.diagram.edges[node..][classes].fill(next);
        }
        u32::try_from(node).ok()
    }

    /// The stretches of classes that `rows` treat alike, each with the rows that it passes.
    fn divide(&mut self, column: usize, rows: &[u32]) -> Option<Vec<(Range<usize>, Vec<u32>)>> {
        let table = self.table;
        let width = table.columns[column].width() as Class;
        let all = 0..width;
        let ranges_of = |row: &u32| {
            let test = table.rows[*row as usize].test_of(column);
            test.unwrap_or(std::slice::from_ref(&all))
        };
        let ranges = rows.iter().flat_map(ranges_of).chain([&all]);
        let mut edges: Vec<Class> = ranges.flat_map(|range| [range.start, range.end]).collect();
        self.work = self.work.checked_sub(edges.len())?;
        ordering::sort_by(&mut edges, Ord::cmp);
        edges.dedup();

        let stretch = |pair: &[Class]| (pair[0] as usize..pair[1] as usize, Vec::new());
        let mut stretches: Vec<_> = edges.windows(2).map(stretch).collect();
        let place = |class: Class| edges.partition_point(|edge| *edge < class);
        for row in rows {
            for range in ranges_of(row) {
                let passed = &mut stretches[place(range.start)..place(range.end)];
                self.work = self.work.checked_sub(passed.len())?;
                passed.iter_mut().for_each(|(_, left)| left.push(*row));
            }
        }
        Some(stretches)
    }

    fn outcomes(&self, rows: &[u32]) -> impl Iterator<Item = Option<&Value>> {
        let outcome = |row: &u32| self.table.rows[*row as usize].outcome.as_ref();
        rows.iter().map(outcome)
    }

    fn sum(&mut self, rows: &[u32]) -> Option<u32> {
        let add = |sum, outcome: Option<&Value>| sum + super::points(outcome);
        let sum = self.outcomes(rows).fold(0.0, add);
        if let Some(known) = self.sums.get(&sum.to_bits()) {
            return Some(*known);
        }
        let answer = self.add_answer(sum.into())?;
        self.sums.insert(sum.to_bits(), answer);
        Some(answer)
    }

    fn list(&mut self, rows: &[u32]) -> Option<u32> {
        let lists = self.outcomes(rows).map(|outcome| outcome?.as_array());
        let items = lists.collect::<Option<Vec<_>>>().map(|all| all.concat());
        self.add_answer(items.map_or(Value::NULL, Value::array))
    }

    fn add_answer(&mut self, answer: Value) -> Option<u32> {
        // An array's own allocation is about as large as three values.
        let values = 1 + answer.as_array().map_or(0, |items| 3 + items.len());
        self.room = self.room.checked_sub(values * size_of::<Value>())?;
        self.diagram.answers.push(answer);
        u32::try_from(self.diagram.answers.len() - 1).ok()
    }
}
