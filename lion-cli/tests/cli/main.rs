//! The command, end to end.

mod build;
mod commands;
mod fmt;
mod import;
mod input;
mod manual;
mod options;
mod pipes;
mod running;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

const IDENTITY: &str = r#"["lambda", ["x"], "x"]"#;

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Outcome {
    /// The output of a run that succeeded and had nothing to say.
    #[track_caller]
    fn quiet(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""));
        self.out
    }

    #[track_caller]
    fn fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.err.contains(message),
            "expected {status} and {message:?}: {self:?}"
        );
    }
}

fn lion(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lion"));
    command.args(arguments).env(
        "LION_CACHE_DIR",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("lion-cache"),
    );
    // Optimising the runtime would take most of these tests' time, and they time nothing.
    command.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
    command
}

fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let input = input.as_ref();
    let output = thread::scope(|scope| {
        // A run that stops early closes the pipe.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome {
        status: output.status.code().unwrap(),
        out,
        err,
    }
}

/// `lion run -e`, which must do the same on one thread and on three.
#[track_caller]
fn run(program: &str, options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let [one, many] = ["1", "3"].map(|threads| {
        feed(
            lion(&["run", "-e", program, "-j", threads]).args(options),
            &input,
        )
    });
    assert_eq!(one, many);
    one
}

/// A temporary folder to work in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn lion(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        feed(lion(arguments).current_dir(&self.0), input)
    }
}

fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(path)
        .display()
        .to_string()
}

fn workload(file: &str) -> String {
    repository(&format!("tests/data/workloads/{file}"))
}

fn orders() -> String {
    lion_bench_support::orders::lines(1000)
        .map(|line| line + "\n")
        .collect()
}

/// Gives numbers below its argument.
fn seeded() -> impl FnMut(usize) -> usize {
    let mut state = 1_u64;
    move |below| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        // The high bits of such a generator are the random ones.
        (state >> 33) as usize % below
    }
}

/// `text` as editors and shells save it.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        windows.into(),
        marked.into(),
    ]
}
