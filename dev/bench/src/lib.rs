//! Inputs, hand-written baselines and the measuring harness of Lion's benchmarks.
//!
//! ```no_run
//! use lion_bench_support::{Bench, Workload, by_hand, inputs, report, to_json};
//!
//! let mut bench = Bench::from_args();
//! by_hand::register(&mut bench);
//! bench.side(Workload::Routing, "mine", inputs::structs(), by_hand::structs::routing, to_json);
//! let timings = bench.run()?;
//! println!("{}", report::times_table(&timings));
//! # Ok::<_, lion_bench_support::harness::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod by_hand;
pub mod by_lion;
pub mod growth;
pub mod harness;
pub mod inputs;
pub mod model;
pub mod orders;
pub mod report;
pub mod sides;
mod workload;

pub use harness::Bench;
pub use lion_bench_timing::answers::to_json;
pub use workload::Workload;
