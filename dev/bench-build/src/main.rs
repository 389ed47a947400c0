//! Build times: `cargo run -p lion-bench-build -- [large|edit|expand|check|clean] [FILTER]`.
//!
//! - `large` builds big rule files at full and at a tenth of the size.
//! - `edit` rebuilds after editing a cell of a CSV table of 10, 1,000 and 10,000 rows.
//! - `expand` runs `lion expand` on a table of 800 and of 8,000 rows.
//! - `check` runs `cargo check` on rules of 1,000 reads, with and without checking their types.
//! - `clean` builds a new consumer of Lion and of two other engines from nothing.
//!
//! A filter keeps the rows whose names hold it, as in `large 'five tests'`.

use lion_bench_build::{checking, consumers, editing, expansion, large};

fn main() -> anyhow::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let part = arguments.next();
    let filter = arguments.next().unwrap_or_default();
    match part.as_deref() {
        Some("large") => large::print(&filter),
        Some("edit") => editing::print(),
        Some("expand") => expansion::print(),
        Some("check") => checking::print(&filter),
        Some("clean") => consumers::print(&filter),
        Some(_) => {
            anyhow::bail!("usage: lion-bench-build [large|edit|expand|check|clean] [FILTER]")
        }
        None => {
            large::print("")?;
            editing::print()?;
            expansion::print()?;
            checking::print("")?;
            consumers::print("")
        }
    }
}
