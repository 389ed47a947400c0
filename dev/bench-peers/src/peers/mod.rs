//! The workloads in other engines, each on its fastest API.
//!
//! Programs are compiled before timing, and answers stay in the engine's own form. The programs
//! and inputs are fixed, so an engine's error is a fault in its port and panics.

mod cel;
pub mod datalogic;
pub mod jsonlogic;
mod luajit;
mod rhai;
pub mod zen;
#[cfg(feature = "zen-engine")]
pub mod zen_engine;

use lion_bench_generated::table::Table;
use lion_bench_support::Bench;
use lion_bench_timing::Side;

/// Adds every peer's sides.
pub fn register(bench: &mut Bench) {
    luajit::register(bench);
    datalogic::register(bench);
    zen::register(bench);
    rhai::register(bench);
    cel::register(bench);
}

/// A generated rule in the two fastest peers.
pub fn twins(table: &Table, people: &'static [serde_json::Value]) -> Vec<Side> {
    vec![luajit::twin(table, people), datalogic::twin(table, people)]
}

/// Keeps an engine or a program for the rest of the run, so that sides can borrow from it.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
