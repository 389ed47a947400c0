//! Measures every side in one interleaved run and prints the tables.
//!
//! From `dev/bench-peers`, with `--release` or `--profile tuned`:
//!
//! ```text
//! cargo run --release -- [--out=FOLDER] [FILTER]...
//! ```
//!
//! `--out` also writes the tables and a chart into a folder. A filter such as `fib,loan` or `rhai`
//! keeps only the workloads or sides that it names.

mod peers;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use lion_bench_support::{Bench, by_hand, by_lion, report};

const USAGE: &str = "usage: lion-bench-peers [--out=FOLDER] [FILTER]...";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let folder = output_folder()?;
    let mut bench = Bench::from_args();
    by_hand::register(&mut bench);
    by_lion::register(&mut bench);
    peers::register(&mut bench);

    let timings = bench.run()?;
    print!("{}", report::markdown(&timings));
    if let Some(folder) = folder {
        report::save(&timings, &folder)
            .map_err(|error| format!("cannot write into {}: {error}", folder.display()))?;
    }
    Ok(())
}

fn output_folder() -> Result<Option<PathBuf>, String> {
    let mut folder = None;
    for argument in std::env::args_os().skip(1) {
        let argument = argument
            .into_string()
            .map_err(|argument| format!("{argument:?} is not Unicode"))?;
        match argument.strip_prefix("--out=") {
            Some(path) => folder = Some(path.into()),
            None if argument.starts_with('-') => {
                return Err(format!("unknown option {argument}\n{USAGE}"));
            }
            None => {}
        }
    }
    Ok(folder)
}
