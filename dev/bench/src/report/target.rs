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

/// Lion's speed targets.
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
    let (rules, compute): (&[_], &[_]) = (&Workload::RULES, &Workload::COMPUTE);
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

        let ratio = ours.nanos / best.nanos;
        let (goal, holds) = match self.bound {
            Bound::AtMost(most) => (format!("≤ {most}×"), Some(ratio <= most)),
            Bound::AtMostOrWithin { ratio: most, nanos } => (
                format!("≤ {most}× or within {nanos} ns"),
                Some(ratio <= most || ours.nanos - best.nanos <= nanos),
            ),
            Bound::Faster(least) => (
                format!("≥ {least}× as fast"),
                Some(best.nanos >= least * ours.nanos),
            ),
            Bound::Reported => ("none".to_owned(), None),
        };
        let cells = [
            workload.name(),
            ours.side,
            &duration(ours.nanos),
            best.side,
            &duration(best.nanos),
            &match self.bound {
                Bound::Faster(_) => format!("{}× as fast", three_figures(ratio.recip())),
                _ => format!("{}×", three_figures(ratio)),
            },
            &goal,
            holds.map_or("–", |holds| if holds { "holds" } else { "**misses**" }),
        ];
        Some(format!("| {} |\n", cells.join(" | ")))
    }
}
