//! Measures the time and memory that hostile programs take under the limits that `docs/limits.md`
//! recommends, and fails if one breaks the promise made there. It needs Linux.
//!
//! ```sh
//! cargo run --release -p lion-bench-limits            # every program
//! cargo run --release -p lion-bench-limits pattern    # those with this in their name
//! cargo run --release -p lion-bench-limits -- --stack # calls at the end of a stack segment
//! ```

mod builtins;
mod loading;
mod measure;
mod patterns;
mod running;
mod stack;
mod text;

use std::time::Duration;

use anyhow::{Result, ensure};

use measure::{MEMORY, Task, Usage};

const MAX_TIME: Duration = Duration::from_secs(1);
const MAX_GROWTH: usize = 2 * MEMORY;

/// A hostile program.
struct Case {
    name: String,
    program: String,
}

impl Case {
    fn new(name: impl Into<String>, program: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            program: program.into(),
        }
    }
}

fn main() -> Result<()> {
    match std::env::args().nth(1).unwrap_or_default().as_str() {
        "--stack" => stack::report(),
        "--check" => Task::Check.perform(),
        "--run" => Task::Run.perform(),
        filter => report(filter),
    }
}

fn report(filter: &str) -> Result<()> {
    let written = [loading::cases(), running::cases(), patterns::cases()];
    let written = written.into_iter().flatten();
    let mut measured = Vec::new();
    println!("{:<52} {:>7} {:>6}  outcome", "program", "CPU ms", "MiB");
    for case in written.filter(|case| case.name.contains(filter)) {
        measured.push(row(&case, Task::Check)?);
        measured.push(row(&case, Task::Run)?);
    }
    for case in builtins::cases(filter)? {
        measured.push(row(&case, Task::Run)?);
    }

    println!("\n{} measurements", measured.len());
    if let Some((name, usage)) = measured.iter().max_by_key(|(_, usage)| usage.time) {
        println!("longest: {} ms, {name}", usage.time.as_millis());
    }
    if let Some((name, usage)) = measured.iter().max_by_key(|(_, usage)| usage.growth) {
        println!("largest: {:.1} MiB, {name}", mebibytes(usage.growth));
    }
    let broken = measured.iter().filter(|(_, usage)| is_excessive(usage));
    let broken: Vec<&String> = broken.map(|(name, _)| name).collect();
    ensure!(broken.is_empty(), "past the promise: {broken:?}");
    Ok(())
}

fn row(case: &Case, task: Task) -> Result<(String, Usage)> {
    let name = format!("{} ({})", case.name, task.name());
    ensure!(case.program.len() <= text::MAX_BYTES, "{name} is too long");
    let usage = task.measure(&case.program)?;
    println!(
        "{name:<52} {:>7} {:>6.1}{} {}",
        usage.time.as_millis(),
        mebibytes(usage.growth),
        if is_excessive(&usage) { "!" } else { " " },
        usage.outcome
    );
    Ok((name, usage))
}

fn is_excessive(usage: &Usage) -> bool {
    usage.time > MAX_TIME || usage.growth > MAX_GROWTH
}

fn mebibytes(bytes: usize) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}
