//! The places in a program that make steps, and which of them no run has reached.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lion_core::error::Position;
use lion_core::value::Text;
use lion_front::syntax::Span;

/// A place that makes a step.
#[derive(Debug)]
pub(crate) struct Point {
    pub(crate) purpose: Purpose,
    pub(crate) span: Span,
    pub(crate) position: Option<Position>,
    pub(crate) text: Option<Text>,
    /// Whether it has held in any run.
    pub(crate) was_taken: AtomicBool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Purpose {
    /// The test of a branch.
    Clause,
    /// A test whose result is a value.
    Test,
    /// What is given if no clause is taken.
    Fallback,
    /// The row of a table that has this number.
    Row(usize),
    /// What a table gives if no row matches.
    NoRow,
}

impl Point {
    pub(crate) fn take(&self) {
        // A load leaves the cache line shared among threads.
        if !self.was_taken.load(Ordering::Relaxed) {
            self.was_taken.store(true, Ordering::Relaxed);
        }
    }

    pub(crate) fn describe(&self, verdict: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = &self.position {
            write!(f, "{position}: ")?;
        }
        let text = self.text.as_deref().unwrap_or_default();
        match self.purpose {
            Purpose::Clause | Purpose::Test => write!(f, "{verdict}: {text}"),
            Purpose::Fallback => write!(f, "{verdict}: the fallback"),
            Purpose::Row(number) => write!(f, "{verdict}: row {number}: {text}"),
            Purpose::NoRow => write!(f, "{verdict}: the fallback for no matching row"),
        }
    }
}

/// The clauses, fallbacks and rows that are written in an instrumented program.
#[derive(Default)]
pub struct Branches(pub(crate) Vec<Arc<Point>>);

impl Branches {
    /// Each branch in written order, as a line that says it was never taken, or `None` if a run
    /// has taken it. The copies that a macro makes of one count as one.
    pub fn untaken(&self) -> Vec<Option<impl fmt::Display>> {
        let mut written = BTreeMap::new();
        for point in &self.0 {
            let untaken = written
                .entry((point.span, point.purpose))
                .or_insert(Some(Untaken(point)));
            if point.was_taken.load(Ordering::Relaxed) {
                *untaken = None;
            }
        }
        written.into_values().collect()
    }
}

struct Untaken<'a>(&'a Point);

impl fmt::Display for Untaken<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe("never taken", f)
    }
}
