//! Bounds on one side's time against another's.

use super::{duration, find, three_figures};
use crate::{Workload, harness::Timing, sides};

/// What one side should achieve against the fastest of some others.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// Each of these gets a row of its own.
    pub workloads: &'static [Workload],
    /// The side that is judged.
    pub side: &'static str,
    /// The sides it is held against. All must have been measured.
    pub against: &'static [&'static str],
    /// What must hold between the two times.
    pub bound: Bound,
}

/// A bound on a time, relative to another.
#[derive(Clone, Copy, Debug)]
pub enum Bound {
    /// At most this many times as long.
    AtMost(f64),
    /// At most `ratio` times as long, or else at most `nanos` longer.
    AtMostOrWithin {
        /// The bound on the ratio.
        ratio: f64,
        /// The slack, for times so short that a ratio is mostly noise.
        nanos: f64,
    },
    /// At least this many times as fast.
    Faster(f64),
    /// None: the ratio is only reported.
    Reported,
}

impl Bound {
    /// The bound in words.
    pub fn goal(self) -> String {
        match self {
            Self::AtMost(most) => format!("≤ {most}×"),
            Self::AtMostOrWithin { ratio, nanos } => format!("≤ {ratio}× or within {nanos} ns"),
            Self::Faster(least) => format!("≥ {least}× as fast"),
            Self::Reported => "none".to_owned(),
        }
    }

    /// Whether it holds between two times in nanoseconds, unless it is only reported.
    pub fn holds(self, ours: f64, base: f64) -> Option<bool> {
        match self {
            Self::AtMost(most) => Some(ours <= most * base),
            Self::AtMostOrWithin { ratio, nanos } => {
                Some(ours <= ratio * base || ours - base <= nanos)
            }
            Self::Faster(least) => Some(base >= least * ours),
            Self::Reported => None,
        }
    }

    /// A ratio of times, in the terms of the [goal](Self::goal).
    pub fn describe(self, ratio: f64) -> String {
        match self {
            Self::Faster(_) => format!("{}× as fast", three_figures(ratio.recip())),
            _ => format!("{}×", three_figures(ratio)),
        }
    }
}

/// Lion's speed targets on the six workloads.
pub fn targets() -> Vec<Target> {
    use Bound::{AtMost, AtMostOrWithin, Faster, Reported};
    use Workload::{Closures, Fib, Loan, Pricing};
    use sides::*;

    let target = |workloads, side, against, bound| Target {
        workloads,
        side,
        against,
        bound,
    };
    let rules: &[_] = &Workload::RULES;
    let compute: &[_] = &Workload::COMPUTE;
    let hand: &[_] = &[BY_HAND];
    vec![
        target(
            rules,
            RULES_STRUCTS,
            hand,
            AtMostOrWithin {
                ratio: 1.5,
                nanos: 3.0,
            },
        ),
        target(rules, RULES_JSON, &[BY_HAND_JSON], AtMost(1.0)),
        target(rules, RULES_JSON, PEERS_JSON, Faster(3.0)),
        target(rules, RULES, PEERS, Faster(2.0)),
        target(&[Fib], RULES, hand, AtMost(1.25)),
        target(&[Fib], RULES, &[LUAJIT], Faster(1.0)),
        target(&[Loan], RULES, hand, AtMost(1.05)),
        target(&[Loan], RULES, &[LUAJIT], Reported),
        target(&[Closures], RULES, hand, AtMost(1.0)),
        target(rules, BLOCK, &[RULES], AtMost(3.0)),
        target(compute, BLOCK, &[RULES], AtMost(3.0)),
        target(rules, INTERPRETER, &[DATALOGIC], AtMost(1.0)),
        target(&[Fib], INTERPRETER, &[RHAI], Faster(5.0)),
        target(&[Pricing], RULES_TWO_THREADS, &[RULES], Faster(1.8)),
    ]
}

/// A Markdown table of the targets whose sides were measured, and a count of the others.
pub fn targets_table(targets: &[Target], timings: &[Timing]) -> String {
    let rows: Vec<_> = targets
        .iter()
        .flat_map(|target| {
            target
                .workloads
                .iter()
                .map(|&workload| target.row(workload, timings))
        })
        .collect();
    let measured: String = rows.iter().flatten().map(String::as_str).collect();
    let mut parts = Vec::new();
    if !measured.is_empty() {
        parts.push(format!(
            "| Workload | Side | Time | Against | Time | Ratio | Target | Result |\n\
             |---|---|--:|---|--:|--:|---|---|\n{measured}"
        ));
    }
    let missing = rows.iter().filter(|row| row.is_none()).count();
    if missing > 0 {
        parts.push(format!(
            "Not measured in this run: {missing} of {} targets.\n",
            rows.len()
        ));
    }
    parts.join("\n")
}

impl Target {
    fn row(&self, workload: Workload, timings: &[Timing]) -> Option<String> {
        let ours = find(timings, workload, self.side)?;
        let others = self
            .against
            .iter()
            .map(|side| find(timings, workload, side));
        let others: Vec<_> = others.collect::<Option<_>>()?;
        let best = others
            .into_iter()
            .min_by(|a, b| a.nanos.total_cmp(&b.nanos))?;

        let holds = self.bound.holds(ours.nanos, best.nanos);
        let cells = [
            workload.name(),
            ours.side,
            &duration(ours.nanos),
            best.side,
            &duration(best.nanos),
            &self.bound.describe(ours.nanos / best.nanos),
            &self.bound.goal(),
            holds.map_or("–", |holds| if holds { "holds" } else { "**misses**" }),
        ];
        Some(format!("| {} |\n", cells.join(" | ")))
    }
}
