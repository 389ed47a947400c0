//! The times as bars on a log scale, one panel for each workload.

use super::duration;
use super::grid::{Grid, grids};
use crate::{harness::Timing, sides};

const LABELS_WIDTH: f64 = 190.0;
const PANEL_WIDTH: f64 = 230.0;
/// The longest bar leaves the rest of its panel for its time.
const LONGEST_BAR: f64 = 160.0;
const ROW_HEIGHT: f64 = 20.0;
const BAR_HEIGHT: f64 = 13.0;

// Mid tones, which read on both light and dark pages.
const TEXT: &str = "#757d88";
const LION: &str = "#d9730d";
const BY_HAND: &str = "#3f87d4";
const PEER: &str = "#8c949e";

/// An SVG bar chart of every time, on a transparent background.
pub fn chart(timings: &[Timing]) -> String {
    let mut body = String::new();
    let mut top = 0.0;
    for grid in grids(timings) {
        body += &draw_grid(&grid, top);
        top += (grid.rows.len() + 2) as f64 * ROW_HEIGHT;
    }
    let mut caption = "Time per call; shorter is faster. Log scale: each line is 10×.".to_owned();
    if timings.iter().any(|timing| timing.scaled_from.is_some()) {
        caption += " * Scaled from a shorter run.";
    }
    body += &text(LABELS_WIDTH, top, "", &caption);
    let width = LABELS_WIDTH + 3.0 * PANEL_WIDTH;
    let height = top + ROW_HEIGHT;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' role='img' font-family='Helvetica, Arial, sans-serif' \
         font-size='12' fill='{TEXT}'>\n<title>Time per call, by engine and workload</title>\n\
         {body}</svg>\n"
    )
}

fn draw_grid(grid: &Grid, top: f64) -> String {
    let row_top = |index: usize| top + (index + 1) as f64 * ROW_HEIGHT;
    let mut svg = String::new();
    for (index, row) in grid.rows.iter().enumerate() {
        let style = match colour(row.side) {
            LION => format!(" text-anchor='end' font-weight='bold' fill='{LION}'"),
            _ => " text-anchor='end'".to_owned(),
        };
        svg += &text(LABELS_WIDTH - 10.0, row_top(index), &style, row.side);
    }
    for (column, workload) in grid.workloads.iter().enumerate() {
        let left = LABELS_WIDTH + column as f64 * PANEL_WIDTH;
        let cells = grid.rows.iter().map(|row| row.cells[column]);
        let scale = Scale::spanning(cells.clone().flatten().map(|timing| timing.nanos));
        svg += &text(
            left,
            top,
            " font-weight='bold' font-size='14'",
            workload.name(),
        );
        for x in scale.decades() {
            svg += &format!(
                "<path d='M{:.1} {}V{}' stroke='{TEXT}' stroke-opacity='0.2'/>\n",
                left + x,
                row_top(0),
                row_top(grid.rows.len()),
            );
        }
        for (index, timing) in cells.enumerate() {
            svg.extend(timing.map(|t| bar(left, row_top(index), scale.length(t.nanos), t)));
        }
    }
    svg
}

fn bar(left: f64, top: f64, length: f64, timing: &Timing) -> String {
    let mark = if timing.scaled_from.is_some() {
        "*"
    } else {
        ""
    };
    format!(
        "<rect x='{left}' y='{}' width='{length:.1}' height='{BAR_HEIGHT}' rx='2' fill='{}'/>\n{}",
        top + (ROW_HEIGHT - BAR_HEIGHT) / 2.0,
        colour(timing.side),
        text(
            left + length + 5.0,
            top,
            "",
            &(duration(timing.nanos) + mark)
        ),
    )
}

fn text(x: f64, row_top: f64, attributes: &str, content: &str) -> String {
    let baseline = row_top + 0.7 * ROW_HEIGHT;
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{baseline}'{attributes}>{content}</text>\n")
}

fn colour(side: &str) -> &'static str {
    match side {
        _ if side.starts_with("Lion") => LION,
        _ if side.starts_with(sides::BY_HAND) => BY_HAND,
        _ => PEER,
    }
}

/// A log axis, in powers of ten.
struct Scale {
    low: f64,
    high: f64,
}

impl Scale {
    fn spanning(nanos: impl Iterator<Item = f64> + Clone) -> Self {
        let powers = nanos.map(f64::log10);
        Self {
            // Starts short of the best time, so that its bar shows.
            low: (powers.clone().fold(f64::INFINITY, f64::min) - 0.1).floor(),
            high: powers.fold(f64::NEG_INFINITY, f64::max),
        }
    }

    fn length(&self, nanos: f64) -> f64 {
        (nanos.log10() - self.low) / (self.high - self.low) * LONGEST_BAR
    }

    fn decades(&self) -> impl Iterator<Item = f64> {
        (self.low as i32..=self.high.floor() as i32).map(|power| self.length(10f64.powi(power)))
    }
}
