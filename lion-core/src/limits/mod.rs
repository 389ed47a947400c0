//! Bounds on what a run may use.
//!
//! The counters belong to the thread, not to a run, so they also hold for Lion code that a host
//! function enters again.

pub mod meter;
mod segment;
pub mod stack;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use meter::Charge;

/// How deep calls may nest when no [`Limits`] say otherwise.
pub const DEFAULT_DEPTH: usize = 400_000;

/// The most bytes in one string, array or object, with or without [`Limits`].
pub const MAX_VALUE_BYTES: usize = 1 << 30;

/// How deep arrays and objects may nest in a program and in parsed text.
pub const MAX_NESTING: usize = 256;

/// The most bytes in one program file.
pub const MAX_PROGRAM_BYTES: usize = 32 << 20;

/// Bounds on steps, call depth, memory and time, for whatever runs inside [`Limits::run`].
///
/// They hold for programs, blocks, `eval` and the work inside builtins. A rule from `rules!`
/// counts its own loops and calls only if it is marked `#[limits]`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    steps: Option<u64>,
    depth: Option<usize>,
    memory: Option<usize>,
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    cancel: Option<CancelToken>,
}

impl Limits {
    /// No bounds but the default call depth of 400,000.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the steps: calls, turns of a loop, and items or 64 bytes handled by a builtin.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// Bounds how deep calls nest.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.depth = Some(depth);
        self
    }

    /// Bounds the bytes held at any one time in values and extra stack.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Bounds the time, counted from the start of each [`Limits::run`].
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Stops a run that is still going at `deadline`.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Stops a run once `token` is cancelled.
    pub fn cancel_with(mut self, token: &CancelToken) -> Self {
        self.cancel = Some(token.clone());
        self
    }

    /// Runs `work` on this thread with a fresh budget. Inside another `run`, both budgets hold.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let _budget = meter::Budget::open(self);
        work()
    }
}

/// Stops runs from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every run under this token, now or later, end with [`Limit::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`CancelToken::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Which limit a run reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_steps`].
    Steps,
    /// [`Limits::max_depth`], the default depth, or the end of the memory for the stack.
    Depth,
    /// [`Limits::max_memory`].
    Memory,
    /// [`Limits::timeout`] or [`Limits::deadline`].
    Deadline,
    /// [`Limits::cancel_with`].
    Cancelled,
    /// A fixed bound on the size or nesting of a value or a program.
    Size,
}
