//! Each rule's time over that of hand-written Rust, as a bar on a log scale that starts at 1×.

use lion_bench_support::report::three_figures;
use lion_bench_timing::Row;
use lion_bench_timing::sides::{BY_HAND, STRUCTS};

const WIDTH: f64 = 720.0;
const LABELS_END: f64 = 130.0;
/// The plot leaves room on each side for a bar's figure.
const PLOT_LEFT: f64 = 180.0;
const PLOT_WIDTH: f64 = 480.0;
const PLOT_TOP: f64 = 46.0;
const ROW_HEIGHT: f64 = 15.0;
const BAR_HEIGHT: f64 = 10.0;

// Mid tones, which read on both light and dark pages.
const TEXT: &str = "#757d88";
const FASTER: &str = "#3f87d4";
const SLOWER: &str = "#d9730d";

const TITLE: &str = "Time of a rule on derived structs, over the time of hand-written Rust";

pub fn chart(rows: &[Row]) -> String {
    let mut ratios: Vec<(&str, f64)> = rows
        .iter()
        .filter_map(|row| Some((row.name.as_str(), row.ratio(STRUCTS, BY_HAND)?)))
        .collect();
    ratios.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let scale = Scale::spanning(ratios.iter().map(|&(_, ratio)| ratio));
    let bottom = PLOT_TOP + ratios.len() as f64 * ROW_HEIGHT;

    let mut body = text(WIDTH / 2.0, 16.0, "middle", TITLE);
    for tick in scale.ticks() {
        let x = scale.x(tick);
        let opacity = if tick == 1.0 { 0.9 } else { 0.25 };
        body += &format!(
            "<path d='M{x:.1} {PLOT_TOP}V{bottom}' stroke='{TEXT}' stroke-opacity='{opacity}'/>\n"
        );
        body += &text(x, PLOT_TOP - 6.0, "middle", &format!("{tick}×"));
    }
    for (index, (name, ratio)) in ratios.into_iter().enumerate() {
        body += &bar(&scale, PLOT_TOP + index as f64 * ROW_HEIGHT, name, ratio);
    }
    let height = bottom + 8.0;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' role='img' font-family='Helvetica, Arial, sans-serif' \
         font-size='12' fill='{TEXT}'>\n<title>{TITLE}</title>\n{body}</svg>\n"
    )
}

fn bar(scale: &Scale, top: f64, name: &str, ratio: f64) -> String {
    let start = scale.x(1.0);
    let end = scale.x(ratio);
    let baseline = top + 0.8 * ROW_HEIGHT;
    let figure = format!("{}×", three_figures(ratio));
    let (colour, figure) = if ratio < 1.0 {
        (FASTER, text(end - 4.0, baseline, "end", &figure))
    } else {
        (SLOWER, text(end + 4.0, baseline, "start", &figure))
    };
    format!(
        "{}<rect x='{:.1}' y='{}' width='{:.1}' height='{BAR_HEIGHT}' fill='{colour}'/>\n{figure}",
        text(LABELS_END, baseline, "end", name),
        start.min(end),
        top + (ROW_HEIGHT - BAR_HEIGHT) / 2.0,
        (end - start).abs(),
    )
}

/// The content needs no escaping: the names of rules are Rust identifiers.
fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{content}</text>\n")
}

/// A log axis between two powers of two.
struct Scale {
    low: i32,
    high: i32,
}

impl Scale {
    /// It spans at least 0.5× to 2×.
    fn spanning(ratios: impl Iterator<Item = f64> + Clone) -> Self {
        Self {
            low: ratios.clone().fold(0.5, f64::min).log2().floor() as i32,
            high: ratios.fold(2.0, f64::max).log2().ceil() as i32,
        }
    }

    fn x(&self, ratio: f64) -> f64 {
        let share = (ratio.log2() - f64::from(self.low)) / f64::from(self.high - self.low);
        PLOT_LEFT + share * PLOT_WIDTH
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (self.low..=self.high).map(|power| 2f64.powi(power))
    }
}
