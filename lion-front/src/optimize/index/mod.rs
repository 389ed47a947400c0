//! Answers many tests of a few values, the *subjects*, with one lookup in an [`index`].
//!
//! ```text
//! ["cond",                                           ["let", [["fee", [sum, INDEX, country, age]]],
//!   [["and", ["=", country, "DE"], ["<", age, 25]], 9],      ["if", fee is a number,
//!   [["and", ["=", country, "FR"], ["<", age, 30]], 7],        "fee",
//!   …]                                                         the cond as it was]]
//! ```
//!
//! Reading the subjects can neither fail nor run host code. Wherever a test might do either, the
//! index has no answer, and the tests run as they were written. So errors, their places and the
//! calls of host objects stay as they are.
//!
//! `reader` works out what a test says of its subjects as a `formula`, and `rows` makes the rows of
//! an index from that. `ladders` does this for the clauses of a `cond`, and `folds` for the operands
//! of a sum or a list. First `tidy` brings them into one form, however they were written.

mod folds;
mod formula;
mod ladders;
mod lines;
mod reader;
mod region;
mod rows;
mod subjects;
mod tidy;

use crate::tree::{Expr, Kind, Variables};
use lion_library::index;
use subjects::Subjects;
pub use tidy::surely_has;

/// The work that a program's indexes may take to describe, in steps over sets of values.
const BASE_EFFORT: usize = 1_000_000;
const EFFORT_PER_EXPRESSION: usize = 40;

/// Makes an index wherever one stands for at least `fewest_tests` tests.
pub(super) fn build(main: &mut Expr, fewest_tests: usize, variables: &mut Variables) {
    tidy::tidy(main, variables);
    let mut indexer = Indexer {
        effort: BASE_EFFORT + EFFORT_PER_EXPRESSION * main.size(),
        subjects: Subjects::default(),
        variables,
        fewest_tests,
    };
    indexer.visit(main);
}

/// Whether `expr` marks the tests that run when an index has no answer.
pub fn is_slow_path(expr: &Expr) -> bool {
    let marks = [&index::tested_number::ENTRY, &index::tested_list::ENTRY];
    matches!(&expr.kind, Kind::Apply(builtin, _) if marks.contains(builtin))
}

struct Indexer<'a> {
    variables: &'a mut Variables,
    subjects: Subjects,
    fewest_tests: usize,
    effort: usize,
}

impl Indexer<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        if is_slow_path(expr) {
            return;
        }
        match expr.kind {
            Kind::Cond(..) => self.ladder(expr),
            Kind::Apply(..) => self.fold(expr),
            Kind::Each(_) => self.filtered_list(expr),
            _ => {}
        }
        expr.children_mut(&mut |child| self.visit(child));
    }
}
