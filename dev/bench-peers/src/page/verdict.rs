//! One line of the table of targets.

use lion_bench_support::report::Bound;
use lion_bench_timing::{Row, geometric_mean};

/// A measured time or size, and the one that it is held against.
pub struct Comparison {
    pub name: String,
    pub ours: f64,
    pub base: f64,
}

pub struct Verdict {
    pub work: String,
    pub target: String,
    pub measured: String,
    /// `None` where there is no target, or no measurement.
    pub met: Option<bool>,
}

impl Comparison {
    pub fn ratio(&self) -> f64 {
        self.ours / self.base
    }
}

/// `side` against the fastest of `rivals`, in the rows that have them all.
pub fn compare(rows: &[Row], side: &str, rivals: &[&str]) -> Vec<Comparison> {
    let comparison = |row: &Row| {
        let rivals: Option<Vec<f64>> = rivals.iter().map(|rival| row.nanos(rival)).collect();
        Some(Comparison {
            name: format!("`{}`", row.name),
            ours: row.nanos(side)?,
            base: rivals?.into_iter().reduce(f64::min)?,
        })
    };
    rows.iter().filter_map(comparison).collect()
}

pub fn mean(comparisons: &[Comparison]) -> f64 {
    geometric_mean(comparisons.iter().map(Comparison::ratio))
}

pub fn worst<'a>(comparisons: impl IntoIterator<Item = &'a Comparison>) -> Option<&'a Comparison> {
    comparisons
        .into_iter()
        .max_by(|a, b| a.ratio().total_cmp(&b.ratio()))
}

impl Verdict {
    pub fn unmeasured(work: &str, target: String) -> Self {
        Self {
            work: work.into(),
            target,
            measured: "not in this run".into(),
            met: None,
        }
    }

    /// The bound must hold for every comparison.
    pub fn on_each(work: &str, bound: Bound, comparisons: &[Comparison]) -> Self {
        let misses: Vec<&Comparison> = comparisons
            .iter()
            .filter(|each| bound.holds(each.ours, each.base) == Some(false))
            .collect();
        // The highest ratio may be within the bound's slack while a lower one misses.
        let Some(shown) = worst(misses.iter().copied()).or(worst(comparisons)) else {
            return Self::unmeasured(work, bound.goal());
        };
        let mut measured = bound.describe(shown.ratio());
        if comparisons.len() > 1 {
            measured += &format!(" ({})", shown.name);
            if !misses.is_empty() {
                measured += &format!("; {} of {} miss", misses.len(), comparisons.len());
            }
        }
        Self {
            work: work.into(),
            target: bound.goal(),
            measured,
            met: bound.holds(shown.ours, shown.base),
        }
    }

    /// The bound must hold for the geometric mean.
    pub fn on_mean(work: &str, bound: Bound, comparisons: &[Comparison]) -> Self {
        let target = format!("geometric mean {}", bound.goal());
        if comparisons.is_empty() {
            return Self::unmeasured(work, target);
        }
        let mean = mean(comparisons);
        Self {
            work: work.into(),
            target,
            measured: bound.describe(mean),
            met: bound.holds(mean, 1.0),
        }
    }

    pub fn markdown(&self) -> String {
        let result = match self.met {
            Some(true) => "met",
            Some(false) => "**missed**",
            None => "–",
        };
        format!(
            "| {} | {} | {} | {result} |\n",
            self.work, self.target, self.measured
        )
    }
}
