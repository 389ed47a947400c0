//! The arguments that every side is given.

use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{model::Order, orders};

/// How many orders the rules are checked on.
pub const ORDERS: usize = 1000;
/// How many of them the rules are timed on.
///
/// All 1,000 take several megabytes as JSON trees. That overflows a core's own cache, and the
/// times would then show the machine's memory more than the engines.
pub const TIMED_ORDERS: usize = 100;
/// The argument of `fib`.
pub const FIB: f64 = 30.0;
/// The argument of `loan` that has a recorded answer.
pub const LOAN_CHECKED: f64 = 1000.0;
/// The argument of `loan` that times are reported for.
pub const LOAN_TIMED: f64 = 10_000_000.0;

/// The orders as structs.
pub fn structs() -> &'static [Order] {
    static PARSED: LazyLock<Vec<Order>> = LazyLock::new(parse);
    &PARSED
}

/// The orders as `serde_json` values.
pub fn json() -> &'static [Value] {
    static PARSED: LazyLock<Vec<Value>> = LazyLock::new(parse);
    &PARSED
}

/// The orders in an engine's own form, kept for the rest of the run.
pub fn converted<T>(convert: impl FnMut(&'static Value) -> T) -> &'static [T] {
    json().iter().map(convert).collect::<Vec<_>>().leak()
}

/// The part of a side's checked inputs that it is timed on.
pub fn timed<T>(inputs: &[T]) -> &[T] {
    &inputs[..inputs.len().min(TIMED_ORDERS)]
}

/// A lone argument, kept for the rest of the run.
pub fn single<T>(argument: T) -> &'static [T] {
    vec![argument].leak()
}

/// The argument of `closures`: the numbers 0 to 999.
pub fn numbers() -> Vec<f64> {
    (0..1000).map(f64::from).collect()
}

fn parse<T: DeserializeOwned>() -> Vec<T> {
    orders::lines(ORDERS)
        .map(|line| serde_json::from_str(&line).expect("generated orders parse"))
        .collect()
}
