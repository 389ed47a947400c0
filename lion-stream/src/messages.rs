//! Standard error: messages, what rules log, and a status line that makes way for both.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many characters of a status line are on the terminal.
static STATUS_WIDTH: AtomicUsize = AtomicUsize::new(0);

/// Writes a line. If that fails there is nowhere left to say so.
pub fn say(line: impl Display) {
    status("");
    let _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Writes an error.
pub fn error(message: impl Display) {
    say(format_args!("error: {message}"));
}

/// Writes a warning.
pub fn warning(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Replaces the status line, using no escape codes, which some terminals would print.
pub fn status(line: &str) {
    let width = line.chars().count();
    let old = STATUS_WIDTH.swap(width, Ordering::Relaxed);
    if old + width > 0 {
        let _ = std::io::stderr().write_all(format!("\r{:old$}\r{line}", "").as_bytes());
    }
}
