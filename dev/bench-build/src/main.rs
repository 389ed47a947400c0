//! Build times, with cargo's default release profile: `cargo run -p lion-bench-build -- [large|clean] [FILTER]`.
//!
//! `large` builds big rule files at full and at a tenth of the size. `clean` builds a new consumer
//! of Lion and of two other engines from nothing.

mod consumers;
mod large;
mod project;

fn main() -> anyhow::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let (part, filter) = (arguments.next(), arguments.next().unwrap_or_default());
    anyhow::ensure!(
        matches!(part.as_deref(), None | Some("large" | "clean")),
        "usage: lion-bench-build [large|clean] [FILTER]"
    );
    if part.as_deref() != Some("clean") {
        large::measure(&filter)?;
    }
    if part.as_deref() != Some("large") {
        consumers::measure(&filter)?;
    }
    Ok(())
}
