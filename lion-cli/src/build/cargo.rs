//! Compiles a binary in a cached cargo project, where only the rule changes from build to build.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, io, thread};

use anyhow::{Context, Result, bail, ensure};
use fs4::fs_std::FileExt;
use lion_runtime::value::Value;
use lion_stream::messages;

use super::advice::advice;
use super::folder_of;
use super::project::{self, write_file};
use crate::load;

/// The folder for all that the command keeps between runs, which now exists.
pub(crate) fn cache_folder() -> Result<PathBuf> {
    let chosen = env::var_os("LION_CACHE_DIR")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    let folder = chosen.or_else(|| Some(dirs::cache_dir()?.join("lion")));
    let folder =
        std::path::absolute(folder.context("there is no folder for a cache; set LION_CACHE_DIR")?)?;
    fs::create_dir_all(&folder).with_context(|| {
        format!(
            "cannot make the cache {}; set LION_CACHE_DIR",
            folder.display()
        )
    })?;
    Ok(folder)
}

/// A binary in the cache, which no other build replaces while this lives.
pub(super) struct Binary {
    pub(super) path: PathBuf,
    _lock: File,
}

impl Binary {
    /// Renames a full copy over `output`, which is so never half written, and may even be running.
    pub(super) fn copy_to(&self, output: &Path) -> io::Result<()> {
        let copy = tempfile::NamedTempFile::new_in(folder_of(output))?.into_temp_path();
        fs::copy(&self.path, &copy)?;
        Ok(copy.persist(output)?)
    }
}

/// Builds `code`, with these `features` of the runtime.
pub(super) fn build(code: &str, features: &[&str]) -> Result<Binary> {
    let cache = cache_folder()?;
    let _lock = lock(&cache.join("build.lock"))
        .with_context(|| format!("cannot lock the cache {}", cache.display()))?;
    let folder = cache.join(env!("CARGO_PKG_VERSION"));
    project::write(&folder, "rule", features, "")?;
    write_file(&folder.join("src").join("main.rs"), code)?;
    // Cargo trims the lock file, and would ask the registry each time that it was put back.
    if write_file(&folder.join("released.lock"), project::LOCK)? {
        write_file(&folder.join("Cargo.lock"), project::LOCK)?;
    }
    if !folder.join("target").exists() {
        messages::say(format_args!(
            "The first build compiles the dependencies, and keeps them in {}",
            cache.display()
        ));
    }
    let path = compile(&folder)?;
    Ok(Binary { path, _lock })
}

/// Keeps other builds out until the file is closed, however this process ends.
fn lock(path: &Path) -> io::Result<File> {
    let file = File::options()
        .create(true)
        .truncate(false)
        .write(true)
        .open(path)?;
    if !file.try_lock_exclusive()? {
        messages::say("Waiting for another `lion build` to finish");
        file.lock_exclusive()?;
    }
    Ok(file)
}

/// Cuts the lock file of the project in `folder` down to what that needs, so that `--locked` holds.
pub(super) fn trim_lock_file(folder: &Path) -> Result<()> {
    let finished = run(cargo("update", folder).args(["--workspace", "--quiet"]))?;
    ensure!(
        finished.status.success(),
        "cargo failed ({})",
        finished.status
    );
    Ok(())
}

/// Builds the project in `folder`, and gives the binary's path.
fn compile(folder: &Path) -> Result<PathBuf> {
    let mut build = cargo("build", folder);
    build
        .args(["--release", "--message-format", "json-render-diagnostics"])
        .arg("--target-dir")
        .arg(folder.join("target"));
    let finished = run(&mut build)?;
    if !finished.status.success() {
        let help = advice(&String::from_utf8_lossy(&finished.stderr))
            .map(|advice| format!("\nhelp: {advice}"))
            .unwrap_or_default();
        bail!(
            "cargo could not build the binary ({}){help}",
            finished.status
        );
    }
    let executable = |line: &str| {
        let message: Value = line.parse().ok()?;
        Some(PathBuf::from(message.get("executable")?.as_str()?))
    };
    String::from_utf8_lossy(&finished.stdout)
        .lines()
        .rev()
        .find_map(executable)
        .context("cargo named no binary")
}

/// A cargo command for the project in `folder`. It runs in the user's own folder, since that is
/// where rustup and cargo look for `rust-toolchain.toml` and `.cargo/config.toml`.
fn cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command
        .args([subcommand, "--manifest-path"])
        .arg(folder.join("Cargo.toml"));
    // Cargo writes to a pipe, and cannot see for itself that a terminal shows it.
    if load::has_color() && env::var_os("CARGO_TERM_COLOR").is_none() {
        command.args(["--color", "always"]);
    }
    command
}

/// Runs cargo. What it writes to standard error is shown as it comes, and also kept.
fn run(cargo: &mut Command) -> Result<Output> {
    let started = cargo
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let name = cargo.get_program().display();
    let mut child = match started {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => bail!(
            "`lion build` needs cargo, but `{name}` was not found; install Rust with rustup, or use `lion run`"
        ),
        started => started.with_context(|| format!("cannot run `{name}`"))?,
    };
    let log = BufReader::new(child.stderr.take().context("cargo has no standard error")?);
    let mut stderr = Vec::new();
    let finished = thread::scope(|scope| {
        scope.spawn(|| {
            for line in log.split(b'\n').map_while(Result::ok) {
                messages::say(String::from_utf8_lossy(&line));
                stderr.extend(line);
                stderr.push(b'\n');
            }
        });
        child.wait_with_output()
    })?;
    Ok(Output { stderr, ..finished })
}
