//! Writes what the workers produce, and decides when the run stops and with what status.

use std::cell::RefCell;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering};

use crate::messages;
use crate::order::{ChunkNumber, Order};
use crate::progress::Progress;

/// A part of what a chunk produces.
pub(crate) enum Piece {
    /// Whole lines for standard output.
    Results(String),
    /// What the rule logged.
    Log(String),
    /// A line for standard error.
    Note(String),
    /// A warning with its place and words. Only the first of its kind is shown.
    Warning(Warning, String),
    /// What went wrong, and where.
    Failure(String),
    /// The last results of a chunk, and its number of records.
    Done(String, u64),
}

/// What a run warns of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Warning {
    /// A result has a number that JSON cannot show.
    NotFinite,
    /// A record has an integer that no number can hold.
    Rounded,
    /// A record is an array of objects, where the rule reads an object.
    Array,
}

thread_local! {
    /// Where the pieces go of the chunk that this worker thread has.
    pub(crate) static OUTLET: RefCell<Option<(Arc<Order>, ChunkNumber)>> = const { RefCell::new(None) };
}

/// How many entries have been logged. Below zero, how many are still to be left out.
static LOGGED: AtomicIsize = AtomicIsize::new(0);

/// The console's sink. It keeps the entries in the order of the records.
pub fn log(entry: &str) {
    OUTLET.with_borrow(|outlet| match outlet {
        Some((order, turn)) => _ = order.put(*turn, Piece::Log(entry.into())),
        None => write_log(entry),
    });
}

fn write_log(entry: &str) {
    if LOGGED.fetch_add(1, Ordering::Relaxed) >= 0 {
        messages::say(entry);
    }
}

/// Leaves out as many entries as were logged so far, since the first record repeats the top level
/// that was run to learn whether it gives a function.
pub(crate) fn skip_repeated_logs() {
    LOGGED.store(-LOGGED.load(Ordering::Relaxed), Ordering::Relaxed);
}

pub(crate) struct OrderedOutput {
    keeps_going: bool,
    progress: Option<Progress>,
    failures: u64,
    warned: Vec<Warning>,
    has_stopped: bool,
}

impl OrderedOutput {
    pub(crate) fn new(keeps_going: bool, progress: Option<Progress>) -> Self {
        Self {
            keeps_going,
            progress,
            failures: 0,
            warned: Vec::new(),
            has_stopped: false,
        }
    }

    pub(crate) fn write(&mut self, piece: Piece) -> ControlFlow<()> {
        match piece {
            // Another thread may come with its piece before the run has ended.
            _ if self.has_stopped => {}
            Piece::Results(lines) => self.print(&lines),
            Piece::Log(entry) => write_log(&entry),
            Piece::Note(line) => messages::say(line),
            Piece::Warning(warning, _) if self.warned.contains(&warning) => {}
            Piece::Warning(warning, message) => {
                self.warned.push(warning);
                messages::warning(format_args!("{message} (said only once)"));
            }
            Piece::Failure(message) => {
                messages::error(message);
                self.failures += 1;
                self.has_stopped = !self.keeps_going;
            }
            Piece::Done(lines, records) => {
                self.print(&lines);
                self.progress
                    .iter_mut()
                    .for_each(|progress| progress.advance(records));
            }
        }
        if self.has_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    fn print(&mut self, lines: &str) {
        match io::stdout().write_all(lines.as_bytes()) {
            Ok(()) => {}
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => self.has_stopped = true,
            Err(cause) => self.abandon(&format!("cannot write the results: {cause}")),
        }
    }

    /// Stops for a cause that `--keep-going` cannot pass over.
    pub(crate) fn abandon(&mut self, message: &str) {
        messages::error(message);
        self.failures += 1;
        self.has_stopped = true;
    }

    pub(crate) fn finish(self) -> ExitCode {
        if self.failures > 1 && !self.has_stopped {
            messages::say(format_args!("{} errors in all", self.failures));
        }
        if self.failures == 0 {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}
