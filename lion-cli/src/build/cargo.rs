//! Compiles a binary in a cached cargo project, where only the rule changes from build to build.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use anyhow::{Context, Result, bail, ensure};
use fs4::fs_std::FileExt;
use lion_runtime::value::Value;
use lion_stream::messages;

use super::folder_of;
use super::project::{self, write_file};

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

/// Builds `code` and puts the binary at `output`.
pub(super) fn build(code: &str, features: &[&str], output: &Path) -> Result<()> {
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
    replace(output, &compile(&folder)?)
        .with_context(|| format!("cannot write {}", output.display()))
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

/// Runs cargo, whose progress goes to standard error, and gives the binary's path.
fn compile(folder: &Path) -> Result<PathBuf> {
    let cargo = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    let run = Command::new(&cargo)
        .args([
            "build",
            "--release",
            "--target-dir",
            "target",
            "--message-format",
            "json-render-diagnostics",
        ])
        .current_dir(folder)
        .stderr(Stdio::inherit())
        .output();
    let run = match run {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => bail!(
            "`lion build` needs cargo, but `{}` was not found; install Rust with rustup, or use `lion run`",
            cargo.display()
        ),
        run => run.with_context(|| format!("cannot run `{}`", cargo.display()))?,
    };
    ensure!(
        run.status.success(),
        "cargo could not build the binary ({})",
        run.status
    );
    let executable = |line: &str| {
        Some(PathBuf::from(
            line.parse::<Value>().ok()?.get("executable")?.as_str()?,
        ))
    };
    String::from_utf8_lossy(&run.stdout)
        .lines()
        .rev()
        .find_map(executable)
        .context("cargo named no binary")
}

/// Renames a full copy over `output`, which is so never half written, and may even be running.
fn replace(output: &Path, binary: &Path) -> io::Result<()> {
    let copy = tempfile::NamedTempFile::new_in(folder_of(output))?.into_temp_path();
    fs::copy(binary, &copy)?;
    Ok(copy.persist(output)?)
}
