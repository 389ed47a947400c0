//! Times the sides in turn, in many short samples.
//!
//! Other work on the machine only ever adds time, so the shortest sample is the best estimate.

use std::time::{Duration, Instant};

use crate::{Case, Side};

/// Short enough that most samples escape being interrupted.
const SAMPLE_TIME: Duration = Duration::from_micros(100);
/// Each case is visited this often, so that one busy spell cannot spoil all its samples.
const VISITS: u32 = 5;

/// The times of one case.
#[derive(Clone, Debug)]
pub struct Row {
    /// The name of the case.
    pub name: String,
    /// Each side's name, and the nanoseconds that one call takes.
    pub times: Vec<(&'static str, f64)>,
}

impl Row {
    /// The nanoseconds that one call of `side` takes, if it was measured.
    pub fn nanos(&self, side: &str) -> Option<f64> {
        let (_, nanos) = self.times.iter().find(|(name, _)| *name == side)?;
        Some(*nanos)
    }

    /// The time of `side` over the time of `base`.
    pub fn ratio(&self, side: &str, base: &str) -> Option<f64> {
        Some(self.nanos(side)? / self.nanos(base)?)
    }
}

/// Checks the answers of all cases, then spends about `time_per_case` on each.
pub fn measure(mut cases: Vec<Case>, time_per_case: Duration) -> Result<Vec<Row>, String> {
    cases.iter().try_for_each(Case::check)?;
    let mut rows: Vec<Row> = cases.iter().map(unmeasured).collect();
    for _ in 0..VISITS {
        for (case, row) in cases.iter_mut().zip(&mut rows) {
            visit(case, row, time_per_case / VISITS);
        }
    }
    Ok(rows)
}

/// The geometric mean of some ratios, or NaN if there are none.
pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

fn unmeasured(case: &Case) -> Row {
    let times = case.sides.iter().map(|side| (side.name, f64::INFINITY));
    Row {
        name: case.name.clone(),
        times: times.collect(),
    }
}

fn visit(case: &mut Case, row: &mut Row, time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {
        for (side, (_, best)) in case.sides.iter_mut().zip(&mut row.times) {
            // The first sample brings back what the other sides pushed out of the caches.
            for _ in 0..3 {
                *best = best.min(sample(side, *best));
            }
        }
    }
}

/// Nanoseconds a call, over as many batches as fill a sample at the `expected` time a call.
fn sample(side: &mut Side, expected: f64) -> f64 {
    let calls = side.calls as f64;
    let batches = (SAMPLE_TIME.as_nanos() as f64 / (expected * calls)).clamp(1.0, 10_000.0) as u32;
    let start = Instant::now();
    for _ in 0..batches {
        (side.batch)();
    }
    start.elapsed().as_nanos() as f64 / (f64::from(batches) * calls)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_geometric_mean_is_the_root_of_the_product() {
        assert!((super::geometric_mean([0.5, 4.0, 32.0]) - 4.0).abs() < 1e-12);
    }
}
