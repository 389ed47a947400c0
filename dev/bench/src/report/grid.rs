//! All times, with a row for each side and a column for each workload.

use super::{duration, find};
use crate::{Workload, harness::Timing};

/// The measured part of one group of workloads.
pub(super) struct Grid<'a> {
    pub(super) workloads: Vec<Workload>,
    /// Fastest first, by geometric mean of each time over the best in its column.
    pub(super) rows: Vec<Row<'a>>,
}

pub(super) struct Row<'a> {
    pub(super) side: &'static str,
    pub(super) cells: Vec<Option<&'a Timing>>,
}

/// One grid for the rules and one for compute, leaving out what was not measured.
pub(super) fn grids(timings: &[Timing]) -> impl Iterator<Item = Grid<'_>> {
    [Workload::RULES, Workload::COMPUTE]
        .into_iter()
        .map(|group| Grid::new(timings, group))
        .filter(|grid| !grid.rows.is_empty())
}

impl<'a> Grid<'a> {
    fn new(timings: &'a [Timing], group: [Workload; 3]) -> Self {
        let of = |workload| {
            timings
                .iter()
                .filter(move |timing| timing.workload == workload)
        };
        let workloads: Vec<_> = group
            .into_iter()
            .filter(|&w| of(w).next().is_some())
            .collect();
        let mut rows: Vec<Row> = Vec::new();
        for &Timing { side, .. } in workloads.iter().flat_map(|&workload| of(workload)) {
            if rows.iter().all(|row| row.side != side) {
                let cells = workloads.iter().map(|&w| find(timings, w, side)).collect();
                rows.push(Row { side, cells });
            }
        }
        let best = |workload| of(workload).map(|t| t.nanos).fold(f64::INFINITY, f64::min);
        let lag = |row: &Row| {
            let lags = row
                .cells
                .iter()
                .flatten()
                .map(|t| (t.nanos / best(t.workload)).ln());
            lags.clone().sum::<f64>() / lags.count() as f64
        };
        rows.sort_by(|a, b| lag(a).total_cmp(&lag(b)));
        Self { workloads, rows }
    }

    fn markdown(&self) -> String {
        let names: Vec<_> = self
            .workloads
            .iter()
            .map(|workload| workload.name())
            .collect();
        let mut table = format!("| Time per call | {} |\n", names.join(" | "));
        table += &format!("|---|{}\n", "--:|".repeat(names.len()));
        for row in &self.rows {
            let cells: Vec<_> = row.cells.iter().map(|&timing| cell(timing)).collect();
            table += &format!("| {} | {} |\n", row.side, cells.join(" | "));
        }
        table
    }
}

fn cell(timing: Option<&Timing>) -> String {
    let Some(timing) = timing else {
        return "–".to_owned();
    };
    let time = duration(timing.nanos);
    match timing.scaled_from {
        Some(steps) => format!("{time} (scaled from {steps} steps)"),
        None => time,
    }
}

/// Every time as Markdown: one table for the rules and one for compute, fastest side first.
pub fn times_table(timings: &[Timing]) -> String {
    grids(timings)
        .map(|grid| grid.markdown())
        .collect::<Vec<_>>()
        .join("\n")
}
