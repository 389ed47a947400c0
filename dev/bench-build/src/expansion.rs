//! The time and size of `lion expand` on a large table.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::large::TABLE;
use crate::project::{cargo, repository, scratch};

/// The command is built in the profile that this program was.
const PROFILE: (&str, &str) = if cfg!(debug_assertions) {
    ("dev", "debug")
} else {
    ("release", "release")
};

/// What one run of `lion expand` took and gave.
pub struct Expansion {
    /// The rows of the table.
    pub rows: usize,
    /// The shortest time of the runs.
    pub time: Duration,
    /// The length of the Rust.
    pub bytes: usize,
}

/// Expands the table at a tenth of its size, then in full.
pub fn measure() -> Result<[Expansion; 2]> {
    let lion = build_command()?;
    let expand = |rows: usize, runs: usize| {
        let file = scratch().join("table.json");
        fs::create_dir_all(scratch())?;
        fs::write(
            &file,
            format!(r#"["lambda", ["input"], {}]"#, (TABLE.program)(rows)),
        )?;
        let mut expansion = Expansion {
            rows,
            time: Duration::MAX,
            bytes: 0,
        };
        for _ in 0..runs {
            let start = Instant::now();
            let output = Command::new(&lion).arg("expand").arg(&file).output()?;
            expansion.time = expansion.time.min(start.elapsed());
            expansion.bytes = output.stdout.len();
            ensure!(
                output.status.success(),
                "lion expand failed: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
        Ok(expansion)
    };
    Ok([expand(TABLE.size / 10, 3)?, expand(TABLE.size, 1)?])
}

/// Prints a table of [`measure`].
pub fn print() -> Result<()> {
    let (profile, _) = PROFILE;
    let expansions = measure()?;
    println!(
        "| `lion expand` of {}, {profile} profile | Time | Size |",
        TABLE.name
    );
    println!("|---|--:|--:|");
    for Expansion { rows, time, bytes } in expansions {
        println!("| {rows} rows | {time:.2?} | {} kB |", bytes / 1000);
    }
    println!();
    Ok(())
}

fn build_command() -> Result<PathBuf> {
    let (profile, folder) = PROFILE;
    let target = repository().join("target");
    let status = cargo(repository(), &target)
        .args(["build", "--quiet", "-p", "lion-cli", "--profile", profile])
        .status()?;
    ensure!(status.success(), "the `lion` command does not build");
    Ok(target
        .join(folder)
        .join("lion")
        .with_extension(std::env::consts::EXE_EXTENSION))
}
