//! The thread's counters of steps, depth and memory.

use std::cell::{Cell, RefCell};
use std::time::Instant;

use super::{CancelToken, DEFAULT_DEPTH, Limit, Limits, MAX_VALUE_BYTES};
use crate::error::{Error, Result};

/// Reading the clock costs about as much as ten steps.
const STEPS_BETWEEN_POLLS: u64 = 256;
const BYTES_PER_STEP: usize = 64;
/// The most expressions that may run between two looks at the clock, if a step can run them all.
const PARTS_BETWEEN_POLLS: u64 = 1 << 16;
/// What the allocator and a counted reference add to each heap part of a value.
const OVERHEAD_BYTES: usize = 32;

/// What the hot paths read. It has no destructor, so reaching it is a plain load.
struct Meter {
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    /// Bytes allocated less bytes freed here. Values change threads, so only differences count.
    held: Cell<i64>,
    max_held: Cell<i64>,
    calls_left: Cell<usize>,
    /// The size of the largest program that has run under the present limits.
    parts: Cell<u64>,
}

/// One open [`Limits::run`].
struct OpenLimits {
    limits: Limits,
    first_step: u64,
    first_held: i64,
    deadline: Option<Instant>,
}

thread_local! {
    static METER: Meter = const {
        Meter {
            steps: Cell::new(0),
            next_poll: Cell::new(u64::MAX),
            held: Cell::new(0),
            max_held: Cell::new(i64::MAX),
            calls_left: Cell::new(DEFAULT_DEPTH),
            parts: Cell::new(0),
        }
    };
    static SCOPES: RefCell<Vec<OpenLimits>> = const { RefCell::new(Vec::new()) };
}

/// Counts one step.
#[inline]
pub fn step() -> Result<()> {
    work(1)
}

/// Counts `steps` steps.
#[inline]
pub fn work(steps: usize) -> Result<()> {
    let due = METER.with(|meter| {
        meter
            .steps
            .set(meter.steps.get().wrapping_add(steps as u64));
        meter.steps.get() > meter.next_poll.get()
    });
    if due { poll(0) } else { Ok(()) }
}

/// Brings the next check of the limits nearer, as a step does, but counts nothing.
#[inline(always)]
pub fn tick() -> Result<()> {
    let due = METER.with(|meter| {
        meter.next_poll.set(meter.next_poll.get().saturating_sub(1));
        meter.steps.get() >= meter.next_poll.get()
    });
    if due { poll(0) } else { Ok(()) }
}

/// Tells that a program of `parts` expressions is about to run. Straight code takes no steps, so
/// the larger the program, the fewer steps may pass between two looks at the clock.
#[inline]
pub fn pace(parts: usize) {
    METER.with(|meter| {
        if parts as u64 > meter.parts.get() {
            meter.parts.set(parts as u64);
            meter.next_poll.set(0);
        }
    });
}

/// Counts reading `bytes` bytes. Short text is free, so that comparing it stays a comparison.
#[inline(always)]
pub fn scan(bytes: usize) -> Result<()> {
    if bytes > 4 * BYTES_PER_STEP {
        work(bytes / BYTES_PER_STEP)
    } else {
        Ok(())
    }
}

/// Asks before a value grows by `more` bytes to `total`.
#[inline]
pub fn reserve(more: usize, total: usize) -> Result<()> {
    if METER
        .with(|meter| meter.held.get().saturating_add_unsigned(more as u64) > meter.max_held.get())
    {
        poll(more)?;
    }
    if total > MAX_VALUE_BYTES {
        return Err(too_large());
    }
    Ok(())
}

#[cold]
fn too_large() -> Error {
    Error::breach(
        Limit::Size,
        format!("a value would pass the size limit of {MAX_VALUE_BYTES} bytes"),
    )
}

/// Whether any [`Limits`] are in force.
pub(crate) fn is_limited() -> bool {
    SCOPES.with_borrow(|scopes| !scopes.is_empty())
}

/// Whether a memory limit is in force.
#[inline(always)]
pub fn limits_memory() -> bool {
    METER.with(|meter| meter.max_held.get()) != i64::MAX
}

/// Whether a limit on steps is in force.
pub fn limits_steps() -> bool {
    SCOPES.with_borrow(|scopes| scopes.iter().any(|scope| scope.limits.steps.is_some()))
}

/// The steps that this thread has taken so far. Only differences mean anything.
pub fn steps_taken() -> u64 {
    METER.with(|meter| meter.steps.get())
}

/// Runs `make`, and counts the bytes that it allocates as read. The next step reports any breach.
#[inline]
pub fn counting_bytes<T>(make: impl FnOnce() -> T) -> T {
    let held = || METER.with(|meter| meter.held.get());
    let before = held();
    let made = make();
    let steps = held().wrapping_sub(before).max(0) as u64 / BYTES_PER_STEP as u64;
    METER.with(|meter| meter.steps.set(meter.steps.get().saturating_add(steps)));
    made
}

/// Runs `work` within the limits in force, and then gives back the steps that it took.
pub fn refunding<T>(work: impl FnOnce() -> T) -> T {
    let before = steps_taken();
    let result = work();
    METER.with(|meter| {
        meter.steps.set(before);
        meter.next_poll.set(0);
    });
    result
}

/// How many more calls may nest.
#[inline]
pub fn calls_left() -> usize {
    METER.with(|meter| meter.calls_left.get())
}

/// The tightest memory limit in force.
pub fn memory_limit() -> Option<usize> {
    SCOPES.with_borrow(|scopes| scopes.iter().filter_map(|scope| scope.limits.memory).min())
}

/// How many more bytes may be held.
pub fn memory_left() -> usize {
    let left = METER.with(|meter| meter.max_held.get().saturating_sub(meter.held.get()));
    usize::try_from(left.max(0)).unwrap_or(usize::MAX)
}

/// Checks that `bytes` alone, whatever else is held, are within the memory limit.
pub(crate) fn fits(bytes: usize) -> Result<()> {
    let passed = |scope: &OpenLimits| scope.limits.memory.filter(|most| bytes > *most);
    SCOPES
        .with_borrow(|scopes| scopes.iter().find_map(passed))
        .map_or(Ok(()), |most| Err(out_of_memory(most)))
}

fn out_of_memory(most: usize) -> Error {
    Error::breach(
        Limit::Memory,
        format!("the memory limit of {most} bytes was reached"),
    )
}

#[cold]
fn poll(wanted: usize) -> Result<()> {
    let (steps, held) = METER.with(|meter| (meter.steps.get(), meter.held.get()));
    let held = held.saturating_add_unsigned(wanted as u64);
    let next_poll = SCOPES.with_borrow(|scopes| {
        scopes.iter().try_fold(u64::MAX, |next, scope| {
            Ok(next.min(scope.check(steps, held)?))
        })
    })?;
    METER.with(|meter| meter.next_poll.set(next_poll));
    Ok(())
}

impl OpenLimits {
    fn steps_between_polls(&self) -> u64 {
        if self.deadline.is_none() && self.limits.cancel.is_none() {
            return STEPS_BETWEEN_POLLS;
        }
        let parts = METER.with(|meter| meter.parts.get());
        STEPS_BETWEEN_POLLS.min(PARTS_BETWEEN_POLLS / parts.max(1))
    }

    /// Gives the step count at which to check again.
    fn check(&self, steps: u64, held: i64) -> Result<u64> {
        let mut next_poll = steps.saturating_add(self.steps_between_polls());
        if let Some(most) = self.limits.steps {
            if steps - self.first_step > most {
                return Err(Error::breach(
                    Limit::Steps,
                    format!("the limit of {most} steps was reached"),
                ));
            }
            next_poll = next_poll.min(self.first_step.saturating_add(most));
        }
        if let Some(most) = self.limits.memory
            && held > self.first_held.saturating_add_unsigned(most as u64)
        {
            return Err(out_of_memory(most));
        }
        if self
            .limits
            .cancel
            .as_ref()
            .is_some_and(CancelToken::is_cancelled)
        {
            return Err(Error::breach(Limit::Cancelled, "the run was cancelled"));
        }
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(Error::breach(Limit::Deadline, "the deadline was reached"));
        }
        Ok(next_poll)
    }
}

/// Keeps one [`Limits`] in force until dropped, also by a panic.
pub(super) struct Budget {
    outer_max_held: i64,
    outer_calls_left: usize,
}

impl Budget {
    pub(super) fn open(limits: &Limits) -> Self {
        let timeout = limits
            .timeout
            .and_then(|timeout| Instant::now().checked_add(timeout));
        let deadline = timeout.into_iter().chain(limits.deadline).min();
        METER.with(|meter| {
            let budget = Self {
                outer_max_held: meter.max_held.get(),
                outer_calls_left: meter.calls_left.get(),
            };
            let first_step = meter.steps.get();
            let first_held = meter.held.get();
            let nested = SCOPES.with_borrow_mut(|scopes| {
                scopes.push(OpenLimits {
                    limits: limits.clone(),
                    first_step,
                    first_held,
                    deadline,
                });
                scopes.len() > 1
            });
            if !nested {
                meter.parts.set(0);
            }
            if let Some(most) = limits.memory {
                meter.max_held.set(
                    budget
                        .outer_max_held
                        .min(first_held.saturating_add_unsigned(most as u64)),
                );
            }
            if let Some(depth) = limits.depth {
                meter.calls_left.set(if nested {
                    depth.min(budget.outer_calls_left)
                } else {
                    depth
                });
            }
            meter.next_poll.set(0);
            budget
        })
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        SCOPES.with_borrow_mut(Vec::pop);
        METER.with(|meter| {
            meter.max_held.set(self.outer_max_held);
            meter.calls_left.set(self.outer_calls_left);
            meter.next_poll.set(0);
        });
    }
}

/// One call in progress, counted against the depth limit until dropped.
pub struct Call(usize);

impl Call {
    /// Counts as this many nested calls, and fails if they are too deep.
    #[inline(always)]
    pub fn enter(levels: usize) -> Result<Self> {
        METER.with(|meter| {
            let left = meter.calls_left.get();
            meter
                .calls_left
                .set(left.checked_sub(levels).ok_or_else(too_deep)?);
            Ok(Self(left))
        })
    }
}

impl Drop for Call {
    #[inline(always)]
    fn drop(&mut self) {
        METER.with(|meter| meter.calls_left.set(self.0));
    }
}

#[cold]
fn too_deep() -> Error {
    let set =
        SCOPES.with_borrow(|scopes| scopes.iter().filter_map(|scope| scope.limits.depth).min());
    let most = set.unwrap_or(DEFAULT_DEPTH);
    Error::breach(
        Limit::Depth,
        format!("the depth limit of {most} nested calls was reached"),
    )
}

/// Bytes that count as held until this is dropped. Every heap part of a value owns one.
#[derive(Default)]
pub struct Charge(usize);

impl Charge {
    /// Counts `bytes` as held.
    #[inline]
    pub fn new(bytes: usize) -> Self {
        let mut charge = Self(0);
        charge.set(bytes);
        charge
    }

    /// Counts another allocation of `bytes`.
    pub fn add(&mut self, bytes: usize) {
        self.set(self.0 + bytes);
    }

    /// Counts `bytes` in place of what it counted before.
    #[inline]
    pub fn set(&mut self, bytes: usize) {
        let bytes = bytes + OVERHEAD_BYTES;
        METER.with(|meter| {
            meter
                .held
                .set(meter.held.get().wrapping_add(bytes as i64 - self.0 as i64));
            if meter.held.get() > meter.max_held.get() {
                // Allocating cannot fail, so the next step reports the breach.
                meter.next_poll.set(0);
            }
        });
        self.0 = bytes;
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        METER.with(|meter| meter.held.set(meter.held.get().wrapping_sub(self.0 as i64)));
    }
}
