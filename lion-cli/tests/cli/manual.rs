//! Runs the `console` blocks of the manual, which are written for a POSIX shell.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{Folder, feed, repository};

#[test]
fn the_manual_shows_what_the_command_prints() {
    let folder = Folder::with(&[]);
    for name in ["pricing.json", "orders.jsonl"] {
        folder.write(
            name,
            fs::read(repository(&format!("examples/pricing/{name}"))).unwrap(),
        );
    }
    let own = Path::new(env!("CARGO_BIN_EXE_lion"))
        .parent()
        .unwrap()
        .to_owned();
    let path = env::join_paths(
        [own]
            .into_iter()
            .chain(env::split_paths(&env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let manual = fs::read_to_string(repository("docs/cli.md")).unwrap();
    let blocks = manual
        .split("```console")
        .skip(1)
        .map(|rest| rest.split_once("\n```").unwrap().0);
    let examples: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1; {line}")])
            .current_dir(&folder.0)
            .env("PATH", &path);
        assert_eq!(feed(&mut shell, "").out.trim_end(), expected, "{line}");
    }
}
