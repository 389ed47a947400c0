//! The workloads in other engines, each on its fastest API.
//!
//! Programs are compiled before timing, and answers stay in the engine's own form. The programs
//! and inputs are fixed, so an engine's error is a fault in its port and panics.

mod cel;
mod datalogic;
mod luajit;
mod rhai;
mod zen;

use lion_bench_support::Bench;

/// Adds every peer's sides.
pub fn register(bench: &mut Bench) {
    luajit::register(bench);
    datalogic::register(bench);
    zen::register(bench);
    rhai::register(bench);
    cel::register(bench);
}

/// Keeps an engine or a program for the rest of the run, so that sides can borrow from it.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
