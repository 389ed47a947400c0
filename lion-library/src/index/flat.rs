//! A small index in a form that compiled code can hold as constants, and so needs no loading.

use lion_core::value::Value;
use lion_core::view::Ref;

use super::column::{Class, Column};
use super::diagram::Diagram;
use super::table::{Gather, IndexTable};

/// A larger index would take rustc too long, or be quicker as a hash table or buckets.
const MAX_ROWS: usize = 1200;
const MAX_BYTES: usize = 64 << 10;
const MAX_TEXTS: usize = 64;
const MAX_THRESHOLDS: usize = 24;

/// An index that gathers a sum, for subjects of the types that its tests are about.
pub struct Flat {
    /// How to find the class of each subject.
    pub columns: Vec<Classes>,
    /// What [`follow`] goes through, from `root`, to a place in `sums`.
    pub edges: Vec<u32>,
    /// Where the edges for the first subject start.
    pub root: u32,
    /// The answers, with NaN for none.
    pub sums: Vec<f64>,
}

/// The classes of the values of one type.
pub enum Classes {
    /// The class of each named text, and that of all others.
    Texts(Vec<(String, Class)>, Class),
    /// The class of the least numbers, and where each further one starts.
    Numbers(Class, Vec<f64>),
    /// The classes of `false` and `true`.
    Truths([Class; 2]),
}

impl Flat {
    /// The index for `description`, if that is small.
    pub fn of(description: &Value) -> Option<Self> {
        let rows = description.as_array()?.last()?.as_array()?;
        let table = (rows.len() <= MAX_ROWS).then(|| IndexTable::read(description))??;
        let columns = table.columns.iter().map(classes).collect::<Option<_>>()?;
        if table.gather != Gather::Sum {
            return None;
        }
        let diagram = Diagram::new(&table, MAX_BYTES)?;
        let sums = diagram.answers.iter().map(Some).map(super::points);
        Some(Self {
            columns,
            sums: sums.collect(),
            edges: diagram.edges,
            root: diagram.root,
        })
    }
}

fn classes(column: &Column) -> Option<Classes> {
    let named = column.named_texts();
    let thresholds = column.thresholds();
    let class_of = |subject: Ref<'_>| column.class(subject);
    Some(match (named.len(), thresholds.len()) {
        (0, 0) => Classes::Truths([false, true].map(Ref::Bool).map(class_of)),
        (0, ..=MAX_THRESHOLDS) => Classes::Numbers(column.least_numbers(), thresholds.to_vec()),
        (..=MAX_TEXTS, 0) => Classes::Texts(named, column.other_texts()?),
        _ => return None,
    })
}

/// The class of `subject` among [`Classes::Numbers`], if it is a double and no NaN.
#[inline(always)]
pub fn class_of_number<const N: usize>(
    subject: Ref<'_>,
    least: Class,
    thresholds: [f64; N],
) -> Option<Class> {
    let number = subject.as_plain_f64().filter(|number| !number.is_nan())?;
    let mut class = least;
    for threshold in &thresholds {
        class += Class::from(*threshold <= number);
    }
    Some(class)
}

/// Where `edges` lead from `root`, for subjects of these `classes`.
#[inline(always)]
pub fn follow(edges: &[u32], root: u32, classes: &[Class]) -> usize {
    let mut node = root as usize;
    for class in classes {
        node = edges[node + *class as usize] as usize;
    }
    node
}
