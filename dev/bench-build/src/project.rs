//! A throwaway cargo project.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use wait4::Wait4;

/// What one build took.
pub struct Cost {
    pub wall: Duration,
    pub cpu: Duration,
    /// The peak of the largest process.
    pub bytes: u64,
}

pub struct Project {
    folder: PathBuf,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .expect("this crate is two folders down")
}

/// Where throwaway files go.
pub fn scratch() -> PathBuf {
    repository().join("target").join("bench-build")
}

/// Cargo, to run in `folder` and build into `target`.
pub fn cargo(folder: &Path, target: &Path) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(folder).env("CARGO_TARGET_DIR", target);
    cargo
}

/// The manifest line for Lion, with `settings` after its path.
pub fn lion(settings: &str) -> String {
    format!(
        "lion-lang = {{ path = {:?}{settings} }}",
        repository().display().to_string()
    )
}

impl Project {
    pub fn new(name: &str, dependencies: &str) -> Result<Self> {
        let project = Self {
            folder: scratch().join(name),
        };
        fs::create_dir_all(project.folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"consumer\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n"
        );
        project.write("Cargo.toml", &manifest)?;
        Ok(project)
    }

    pub fn write(&self, file: &str, text: &str) -> Result<()> {
        Ok(fs::write(self.folder.join(file), text)?)
    }

    pub fn cargo(&self, arguments: &[&str]) -> Result<Cost> {
        let mut cargo = cargo(&self.folder, &self.folder.join("target"));
        cargo.args(arguments).arg("--quiet");
        let start = Instant::now();
        let ended = cargo.spawn()?.wait4()?;
        ensure!(
            ended.status.success(),
            "cargo {arguments:?} failed in {}",
            self.folder.display()
        );
        Ok(Cost {
            wall: start.elapsed(),
            cpu: ended.rusage.utime + ended.rusage.stime,
            bytes: ended.rusage.maxrss,
        })
    }

    /// Builds it, and checks what it prints when given `argument`.
    pub fn build(&self, argument: &str, expected: &str) -> Result<Cost> {
        let cost = self.cargo(&["build", "--release"])?;
        let printed =
            String::from_utf8(Command::new(self.binary()).arg(argument).output()?.stdout)?;
        ensure!(
            printed.trim() == expected,
            "{} gives {printed:?}, not {expected:?}",
            self.folder.display()
        );
        Ok(cost)
    }

    pub fn binary(&self) -> PathBuf {
        self.folder
            .join("target")
            .join("release")
            .join("consumer")
            .with_extension(std::env::consts::EXE_EXTENSION)
    }
}
