//! Timings as Markdown tables and an SVG chart.

mod chart;
mod grid;
mod target;

pub use chart::chart;
pub use grid::times_table;
pub use target::{Bound, Target, targets, targets_table};

use crate::inputs::{ORDERS, TIMED_ORDERS};
use crate::{Workload, harness::Timing};

/// Both tables: Lion's [`targets`], then every time.
pub fn markdown(timings: &[Timing]) -> String {
    format!(
        "{}\n{}\nMedians of interleaved rounds. Rules are checked on {ORDERS} orders and timed on \
         the first {TIMED_ORDERS}, with warm caches.\n",
        targets_table(&targets(), timings),
        times_table(timings)
    )
}

fn find<'a>(timings: &'a [Timing], workload: Workload, side: &str) -> Option<&'a Timing> {
    timings
        .iter()
        .find(|timing| timing.workload == workload && timing.side == side)
}

/// A time to three figures, in the unit that suits it.
pub fn duration(nanos: f64) -> String {
    let (size, unit) = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")]
        .into_iter()
        .find(|(size, _)| nanos / size >= 0.9995)
        .unwrap_or((1.0, "ns"));
    format!("{} {unit}", three_figures(nanos / size))
}

/// A number to three figures, or more if it is over 999.
pub fn three_figures(number: f64) -> String {
    let decimals = usize::from(number < 99.95) + usize::from(number < 9.995);
    format!("{number:.decimals$}")
}
