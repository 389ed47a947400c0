//! What the modules share.

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};

use lion::{Env, Error, Limit, Loader, Program, Value};

pub fn json(text: &str) -> Value {
    text.parse().unwrap()
}

pub fn run(program: &str) -> Result<Value, Error> {
    run_in(&Env::new(), program)
}

pub fn run_in(env: &Env, program: &str) -> Result<Value, Error> {
    Program::parse(program)?.run(env)
}

/// The limit that stopped a run, if one did. The value is never shown, since it may be huge.
pub fn limit<T>(result: Result<T, Error>) -> Option<Limit> {
    result.err().map(|error| {
        error
            .limit()
            .unwrap_or_else(|| panic!("this is no limit: {error}"))
    })
}

#[track_caller]
pub fn assert_fails<T: Debug>(result: Result<T, Error>, words: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(words), "{error:?} does not say {words:?}");
}

pub fn on_small_thread(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

/// A fresh folder of files, removed when dropped.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let folder = Self(
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id())),
        );
        files
            .iter()
            .for_each(|(name, text)| _ = folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    /// Runs a program that may import these files.
    pub fn run(&self, program: &str) -> Result<Value, Error> {
        Loader::new()
            .imports_under(&self.0)
            .parse(program)?
            .run(&Env::new())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}
