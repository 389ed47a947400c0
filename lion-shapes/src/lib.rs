//! Checks a rule against the shape of its data: its Rust types, a JSON Schema, or sample records.
//!
//! The check has two halves. [`Plan::of`] follows the data through the program without knowing its
//! shape, and notes what the program demands of it: that `order` has the key `total`, say, and that
//! this is a number. Then [`lion_core::shape`] judges each demand. [`Plan::settle`] does that at once
//! for a [`Schema`], and the macros have rustc do it for Rust types.
//!
//! It serves the macros, the `lion` command and replaceable rules, and may change in any release.

mod flow;
mod hashing;
mod plan;
mod sample;
mod schema;
mod settle;
mod texts;

pub use hashing::{QuickHasher, QuickMap, QuickSet};
pub use plan::{Excuse, Need, OwnedWord, Plan, Root, Route, RouteId, Turn};
pub use sample::Sample;
pub use schema::Schema;
pub use texts::Texts;

use lion_check::World;
use lion_front::lower::Lowered;
use lion_front::syntax::Report;

/// Every mistake in `program`, given the schemas of some of its inputs, in written order.
pub fn check(program: &Lowered, world: &World, schemas: &[(Root, &Schema)]) -> Vec<Report> {
    let mut reports = lion_check::check(program, world);
    let roots: Vec<Root> = schemas.iter().map(|(root, _)| root.clone()).collect();
    let schemas: Vec<Option<&Schema>> = schemas.iter().map(|(_, schema)| Some(*schema)).collect();
    Plan::of(program, world, &roots, &mut reports).settle(&schemas, &mut reports);
    reports
}
