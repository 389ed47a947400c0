//! The workloads as a Rust programmer would write them: the baselines.
//!
//! The rules are `#[inline]` because compiled Lion sits in its caller's crate, and a baseline
//! must get the same chance to be inlined.

pub mod compute;
pub mod json;
pub mod structs;

use crate::Workload::{Closures, Fib, Pricing, Routing, Screening};
use crate::sides::{BY_HAND, BY_HAND_JSON, BY_HAND_TWO_THREADS};
use crate::{Bench, inputs, to_json};

/// Adds every hand-written side.
pub fn register(bench: &mut Bench) {
    let orders = inputs::structs();
    bench.side(Pricing, BY_HAND, orders, structs::pricing, to_json);
    bench.side(Screening, BY_HAND, orders, structs::screening, to_json);
    bench.side(Routing, BY_HAND, orders, structs::routing, to_json);

    let orders = inputs::json();
    bench.side(Pricing, BY_HAND_JSON, orders, json::pricing, to_json);
    bench.on_two_threads(Pricing, BY_HAND_TWO_THREADS, orders, json::pricing, to_json);
    bench.side(Screening, BY_HAND_JSON, orders, json::screening, to_json);
    bench.side(Routing, BY_HAND_JSON, orders, json::routing, to_json);

    bench.side(Fib, BY_HAND, &[inputs::FIB], |&n| compute::fib(n), to_json);
    bench.loan(BY_HAND, inputs::LOAN_TIMED, compute::loan);
    let numbers = inputs::single(inputs::numbers());
    bench.side(
        Closures,
        BY_HAND,
        numbers,
        |numbers| compute::closures(numbers),
        to_json,
    );
}
