//! Everyday business rules, each beside the Rust that a person would write for it.
//!
//! ```sh
//! cargo run --release -p lion-bench-rules                # a table of ratios
//! cargo run --release -p lion-bench-rules -- --long tax  # longer, for the names that hold "tax"
//! cargo run --release -p lion-bench-rules -- repeat income_tax structs 100000  # for a profiler
//! ```
//!
//! `LION_BENCH_ONLY=income_tax,overage` compiles only those rules, and `LION_BENCH_SIDES=structs`
//! only those of the sides `structs`, `value`, `json` and `interpreter`.
//!
//! A new rule is a file in `rules/`, a function in [`by_hand`], and a line in `src/everyday.rs`.

pub mod by_hand;
pub mod everyday;
#[cfg_attr(not(side = "interpreter"), allow(unused))]
mod interpreted;
pub mod model;
pub mod recursion;
pub mod service;
#[cfg(test)]
mod tests;

use lion_bench_timing::Case;

/// The wanted everyday rules, each on so many inputs, and the wanted recursive functions and
/// cases of a service.
pub fn cases(wanted: &dyn Fn(&str) -> bool, inputs: usize) -> Vec<Case> {
    let mut cases = everyday::cases(wanted, inputs);
    cases.extend(recursion::cases(wanted));
    cases.extend(service::cases(wanted, inputs));
    cases
}
