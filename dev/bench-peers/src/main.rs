//! Measures Lion beside hand-written Rust and other engines. From `dev/bench-peers`:
//!
//! ```text
//! cargo run --release -- --out=../../docs
//! ```
//!
//! With `LION_EU_RULES` set as `dev/bench-eu` describes, the page has those rules too.
//! `docs/import.md` has the command that times imported rules.

mod imported;
mod page;
mod peers;
mod run;
mod tables;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use lion_bench_support::report;
use run::Run;

const USAGE: &str = "\
usage: [--out=FOLDER] [--no-builds]          runs everything; prints the page, and writes it with its chart
       generated [FILTER]...                 only the generated rules
       imported                              only imported JSONLogic, beside datalogic-rs
       tables                                only decision tables; build with `--features zen-engine`
       workloads [--chart=FILE] [FILTER]...  only the six workloads; a filter is like `fib,loan` or `rhai`";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.split_first() {
        Some((part, filters)) if part == "generated" => generated(filters),
        Some((part, rest)) if part == "workloads" => workloads(rest),
        Some((part, [])) if part == "imported" => imported::report(),
        Some((part, [])) if part == "tables" => tables::report(),
        _ => everything(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn generated(filters: &[String]) -> Result<()> {
    let wanted = |name: &str| filters.is_empty() || filters.iter().any(|text| name.contains(text));
    print!("{}", page::times(&run::generated(&wanted)?));
    Ok(())
}

fn workloads(arguments: &[String]) -> Result<()> {
    let chart = arguments
        .first()
        .and_then(|first| first.strip_prefix("--chart="));
    let filters = &arguments[usize::from(chart.is_some())..];
    let timings = run::workloads(filters)?;
    print!("{}", report::markdown(&timings));
    if let Some(file) = chart {
        fs::write(file, report::chart(&timings))
            .map_err(|error| format!("cannot write {file}: {error}"))?;
    }
    Ok(())
}

fn everything(options: &[String]) -> Result<()> {
    let mut folder = None;
    let mut with_builds = true;
    for option in options {
        match option.strip_prefix("--out=") {
            Some(path) => folder = Some(Path::new(path)),
            None if option == "--no-builds" => with_builds = false,
            None => return Err(format!("unknown argument {option}\n{USAGE}").into()),
        }
    }
    let run = Run::measure(with_builds)?;
    let text = page::markdown(&run);
    print!("{text}");
    if let Some(folder) = folder {
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(folder.join("benchmark.md"), text))
            .and_then(|()| fs::write(folder.join("benchmark.svg"), page::chart(&run.everyday)))
            .map_err(|error| format!("cannot write into {}: {error}", folder.display()))?;
    }
    Ok(())
}
