//! Slow writers, and readers that go away.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::{IDENTITY, lion};

fn start(options: &[&str]) -> Child {
    let mut command = lion(&["run", "-e", IDENTITY]);
    command
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Turns a hang into a failure.
fn eventually<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, result) = mpsc::channel();
    thread::spawn(move || sender.send(work()));
    result.recv_timeout(Duration::from_secs(120)).unwrap()
}

#[test]
fn a_record_is_answered_before_the_next_arrives() {
    let values = [
        ("1\n", "1"),
        ("{\n \"a\": 2\n}", "{\"a\":2}"),
        ("[3]\n[", "[3]"),
    ];
    let items = [
        ("[1,", "1"),
        ("{\"a\": 2}", "{\"a\":2}"),
        (", \"]\"", "\"]\""),
    ];
    let scalars = [("\"a\"", "\"a\""), (" 2 ", "2"), ("3\n", "3")];
    let lines = [
        ("1\n", "1"),
        ("{\n \"a\": 2\n}\n", "{\"a\":2}"),
        ("[3]\n[", "[3]"),
    ];
    for (options, talk) in [
        (&["-j", "1"][..], values),
        (&["-j", "3"], values),
        (&["--array"], items),
        (&[], scalars),
        (&["--keep-going"], lines),
    ] {
        let mut child = start(options);
        let mut input = child.stdin.take().unwrap();
        let output = child.stdout.take().unwrap();
        eventually(move || {
            let mut answers = BufReader::new(output).lines();
            for (record, answer) in talk {
                input.write_all(record.as_bytes()).unwrap();
                assert_eq!(answers.next().unwrap().unwrap(), answer);
            }
        });
        child.wait().unwrap();
    }
}

#[test]
fn a_bad_record_ends_the_run_while_the_pipe_is_open() {
    let mut child = start(&["-j", "3"]);
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"oops\n").unwrap();
    assert_eq!(eventually(move || child.wait().unwrap().code()), Some(1));
}

#[test]
fn a_closed_output_ends_the_run_in_silence() {
    for threads in ["1", "3"] {
        let mut child = start(&["-j", threads]);
        let mut input = child.stdin.take().unwrap();
        drop(child.stdout.take());
        eventually(move || while input.write_all(b"1\n").is_ok() {});
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_one_message_and_a_failure() {
    let orders = crate::repository("examples/pricing/orders.jsonl");
    for arguments in [
        &["run", "-e", IDENTITY, &orders, "--keep-going"][..],
        &["run", "-e", "1"],
        &["completions", "bash"],
    ] {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        let output = lion(arguments).stdout(full).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), message.lines().count()),
            (Some(1), 1)
        );
        assert!(message.starts_with("error: cannot write the results"));
    }
}
