//! The benchmark's page and its chart.

mod chart;
mod targets;
mod verdict;

use std::fs;
use std::process::Command;

use lion_bench_support::report::{duration, times_table};
use lion_bench_timing::command::CHECKED_INPUTS;
use lion_bench_timing::sides::{BY_HAND, INTERPRETER, JSON, REPLACEABLE, REPLACED, STRUCTS, VALUE};
use lion_bench_timing::{Row, TIMED_INPUTS};

use crate::run::Run;
pub use chart::chart;

pub fn markdown(run: &Run) -> String {
    let eu_note = if run.eu.is_empty() {
        ""
    } else {
        "\n`eu` is the EU's Digital COVID Certificate rules as one Lion function, from\n\
         eu-digital-green-certificates/dgc-business-rules-testdata. Every side gives all the published answers.\n"
    };
    format!(
        "\
# Benchmark

<!-- Generated. To refresh it, in dev/bench-peers: cargo run --release -- --out=../../docs -->

{headline}

![Time of each everyday rule over the time of hand-written Rust](benchmark.svg)

## Targets

Where a target covers several rules, the figure is that of the worst.

{targets}
## Method

All figures are from one run of `cargo run --release` in `dev/bench-peers`, in cargo's default release profile, on
{machine}.

- The sides of a rule are compared on {CHECKED_INPUTS} inputs, then timed in turn on {TIMED_INPUTS} of them, with warm caches. Dropping the
  answer is timed. Each peer uses its fastest API, on values of its own that are built beforehand.
- The [everyday rules](../dev/bench-rules/rules) stand beside [plain Rust](../dev/bench-rules/src/by_hand) that is not
  tuned. All sides give the same Rust type. The interpreter runs them under a limit of steps.
- The [generated rules](../dev/bench-generated/src/table.rs) list the same conditions in the same order in every
  language. On dynamic values, each engine answers with a value of its own.
- For those two sets, Rust and compiled rules are called through a function pointer, and a time is the shortest of many
  samples. The six workloads are inlined into their loop, and a time is the median.
- Work counts as linear if ten times the size takes at most {linear}× as long. Quadratic work takes 100×.

## Times

{generated}{eu_note}
<details><summary>The everyday rules</summary>

{everyday}
{service}
</details>

<details><summary>The six workloads, with all five peers</summary>

{workloads}
</details>
",
        headline = targets::headline(run),
        targets = targets::table(run),
        machine = machine(),
        linear = targets::LINEAR,
        generated = times(&[&run.generated[..], &run.eu].concat()),
        everyday = times(&[&run.everyday[..], &run.recursion].concat()),
        service = times(&run.service),
        workloads = times_table(&run.workloads),
    )
}

/// A table with a column for each side of the first row.
pub fn times(rows: &[Row]) -> String {
    let sides: Vec<&str> = rows
        .iter()
        .take(1)
        .flat_map(|row| &row.times)
        .map(|&(side, _)| side)
        .collect();
    let headings: Vec<&str> = sides.iter().map(|side| heading(side)).collect();
    let mut table = format!("| Time per call | {} |\n", headings.join(" | "));
    table += &format!("|---|{}\n", "--:|".repeat(sides.len()));
    for row in rows {
        let cell = |side: &&str| row.nanos(side).map_or("–".into(), duration);
        let cells: Vec<String> = sides.iter().map(cell).collect();
        table += &format!("| `{}` | {} |\n", row.name, cells.join(" | "));
    }
    table
}

fn heading(side: &str) -> &str {
    match side {
        BY_HAND => "Rust by hand",
        STRUCTS => "Lion on structs",
        VALUE => "on `lion::Value`",
        JSON => "on `serde_json::Value`",
        INTERPRETER => "interpreted",
        REPLACED => "as a replacement",
        REPLACEABLE => "with `#[replaceable]`",
        peer => peer,
    }
}

fn machine() -> String {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = processors
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or(std::env::consts::ARCH, |(_, name)| name);
    let rustc = Command::new("rustc").arg("--version").output();
    let rustc = rustc.map(|output| output.stdout).unwrap_or_default();
    let rustc = String::from_utf8_lossy(&rustc);
    let version = rustc.split(' ').nth(1).unwrap_or("of an unknown version");
    format!(
        "{cores} cores ({processor}) under {}, with Rust {version}",
        std::env::consts::OS
    )
}
