//! Runs a program and measures it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lion_runtime::value::Value;
use wait4::Wait4;

/// What one run took.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) cpu_seconds: f64,
    pub(crate) megabytes: f64,
}

pub(crate) fn measure(command: &mut Command, output: impl Into<Stdio>) -> Result<Cost> {
    command.stdout(output);
    let start = Instant::now();
    let end = command
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?
        .wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(end.status.success(), "{command:?} failed");
    let cpu_seconds = (end.rusage.utime + end.rusage.stime).as_secs_f64();
    Ok(Cost {
        seconds,
        cpu_seconds,
        megabytes: end.rusage.maxrss as f64 / 1e6,
    })
}

/// The least times and the most memory. Other load on the machine only ever adds time.
pub(crate) fn summary(costs: &[Cost]) -> Cost {
    let least = |part: fn(&Cost) -> f64| costs.iter().map(part).fold(f64::INFINITY, f64::min);
    Cost {
        seconds: least(|cost| cost.seconds),
        cpu_seconds: least(|cost| cost.cpu_seconds),
        megabytes: costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max),
    }
}

/// Fails unless both files hold the same `count` values, however each spells its numbers.
pub(crate) fn compare(expected: &Path, actual: &Path, count: usize) -> Result<()> {
    let (expected, mut actual) = (
        BufReader::new(File::open(expected)?),
        BufReader::new(File::open(actual)?).lines(),
    );
    let mut seen = 0;
    for line in expected.lines() {
        let (line, other) = (line?, actual.next().context("answers are missing")??);
        ensure!(
            line.parse::<Value>()? == other.parse()?,
            "expected {line}, got {other}"
        );
        seen += 1;
    }
    ensure!(
        seen == count && actual.next().is_none(),
        "expected {count} answers"
    );
    Ok(())
}
