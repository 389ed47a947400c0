//! What an index is made from, and its description as plain data, which can be a constant.
//!
//! ```text
//! description   [is it a sum?, [column…], [row…]]
//! column        [does it order texts?, rank, value, is it after?, rank, …]   where each class starts
//! row           [group, outcome, [column, from, until, from, …]…]            the classes that pass
//! ```

use std::ops::Range;

use lion_core::ordering;
use lion_core::value::Value;

use super::column::{Class, Column};
use super::set::{Cut, Rank, Set};

/// The most subjects of one index.
pub const MAX_SUBJECTS: usize = 48;

/// How the outcomes of the rows that count become one answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gather {
    /// They are numbers, which are added in order, from zero.
    Sum,
    /// They are arrays, which are joined in order.
    List,
}

/// Tests of some subjects, and what comes of it if all pass.
pub struct Row<Test = Set> {
    /// Of the rows of one group, which stand together, only the first that passes counts.
    pub group: u32,
    /// `None` if the index must give no answer.
    pub outcome: Option<Value>,
    /// The number of each subject that it tests, in order, and the values that pass.
    pub tests: Vec<(usize, Test)>,
}

/// A row that tests classes.
pub(super) type ClassRow = Row<Vec<Range<Class>>>;

/// Describes the index of `rows`, which test this many `subjects`, for [`load`](super::load()).
pub fn describe(gather: Gather, subjects: usize, rows: &[Row]) -> Value {
    let mut sets = vec![Vec::new(); subjects];
    for (subject, set) in rows.iter().flat_map(|row| &row.tests) {
        sets[*subject].push(set);
    }
    let columns: Vec<Classes> = sets.iter().map(|sets| Classes::new(sets)).collect();
    let describe_row = |row: &Row| {
        let tests = row.tests.iter().map(|(subject, set)| {
            let edges = columns[*subject].edges(set);
            Value::array([*subject].into_iter().chain(edges))
        });
        let head = [row.group.into(), row.outcome.clone().unwrap_or_default()];
        Value::array(head.into_iter().chain(tests))
    };
    Value::array([
        (gather == Gather::Sum).into(),
        Value::array(columns.iter().map(Classes::describe)),
        Value::array(rows.iter().map(describe_row)),
    ])
}

/// The classes of one subject.
struct Classes {
    starts: Vec<Cut>,
    orders_texts: bool,
}

impl Classes {
    fn new(sets: &[&Set]) -> Self {
        let orders_texts = !sets.iter().all(|set| set.only_names_texts());
        // Unless texts are ordered, the class of one reaches to the next, and the last to the arrays.
        let is_needed = |cut: &&Cut| orders_texts || !(cut.is_after && cut.rank == Rank::Text);
        let cuts = sets.iter().flat_map(|set| &set.0).filter(is_needed);
        let always = [Rank::Undefined, Rank::Array].map(Cut::start);
        let mut starts: Vec<&Cut> = cuts.chain(&always).collect();
        ordering::sort_by(&mut starts, Ord::cmp);
        starts.dedup();
        Self {
            starts: starts.into_iter().cloned().collect(),
            orders_texts,
        }
    }

    /// The classes at which `set` starts and stops in turn.
    fn edges(&self, set: &Set) -> impl Iterator<Item = usize> {
        let end = (set.0.len() % 2 == 1).then_some(self.starts.len());
        let class = |cut: &Cut| self.starts.partition_point(|start| start < cut);
        set.0.iter().map(class).chain(end)
    }

    fn describe(&self) -> Value {
        let parts = self.starts.iter().flat_map(|cut| {
            let rank = Value::from(cut.rank as usize);
            [rank, cut.value.clone(), cut.is_after.into()]
        });
        Value::array([self.orders_texts.into()].into_iter().chain(parts))
    }
}

/// A description, read.
pub(super) struct IndexTable {
    pub(super) gather: Gather,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<ClassRow>,
}

impl IndexTable {
    pub(super) fn read(description: &Value) -> Option<Self> {
        let [is_sum, columns, rows] = description.as_array()? else {
            return None;
        };
        let columns = columns.as_array()?.iter().map(read_column);
        let rows = rows.as_array()?.iter().map(read_row);
        Some(Self {
            gather: if is_sum.as_bool()? {
                Gather::Sum
            } else {
                Gather::List
            },
            columns: columns.collect::<Option<_>>()?,
            rows: rows.collect::<Option<_>>()?,
        })
    }
}

fn read_column(column: &Value) -> Option<Column> {
    let (orders_texts, parts) = column.as_array()?.split_first()?;
    let cut = |[rank, value, is_after]: &[Value; 3]| {
        Some(Cut {
            rank: Rank::ALL.get(rank.as_f64()? as usize)?.0,
            value: value.clone(),
            is_after: is_after.as_bool()?,
        })
    };
    let starts = parts.as_chunks().0.iter().map(cut);
    let starts = starts.collect::<Option<_>>()?;
    Some(Column::new(starts, orders_texts.as_bool()?))
}

fn read_row(row: &Value) -> Option<ClassRow> {
    let [group, outcome, tests @ ..] = row.as_array()? else {
        return None;
    };
    let range =
        |[from, until]: &[Value; 2]| Some(from.as_f64()? as Class..until.as_f64()? as Class);
    let test = |test: &Value| {
        let (column, edges) = test.as_array()?.split_first()?;
        let ranges = edges.as_chunks().0.iter().map(range);
        Some((column.as_f64()? as usize, ranges.collect::<Option<_>>()?))
    };
    Some(Row {
        group: group.as_f64()? as u32,
        outcome: (!outcome.is_null()).then(|| outcome.clone()),
        tests: tests.iter().map(test).collect::<Option<_>>()?,
    })
}

impl ClassRow {
    /// The classes of `column` that pass, or `None` if all do.
    pub(super) fn test_of(&self, column: usize) -> Option<&[Range<Class>]> {
        let (_, ranges) = self.tests.iter().find(|(own, _)| *own == column)?;
        Some(ranges)
    }
}
