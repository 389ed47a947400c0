//! Additions to a large array, string or object that wait until the result is first read.
//!
//! In `["set!", "all", ["array/concat", "all", more]]` the variable still holds the old array while
//! the new one is made, so adding in place would change it, and copying takes quadratic time over
//! a loop. The new array therefore only notes its base and the additions. By the time it is read,
//! the old one is usually gone, and its memory is taken over. If it is not, it is copied then.
//!
//! No value ever changes for those who hold it, so this is safe under failures and threads, and a
//! value only refers to older ones, so there are no cycles.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::error::Result;
use crate::limits::{Charge, meter};

/// How often additions are handed on to a next version before the base is copied instead. A base
/// that is held for good then costs one copy, and not ever longer additions.
const MAX_GENERATIONS: u8 = 64;

/// An array, a string or an object. Lengths count its items, bytes or entries.
pub(in crate::value) trait Growing: Clone {
    /// What can be added to it.
    type Additions: Clone + Default;

    /// Below this length, copying is cheaper than waiting.
    const LARGE: usize;

    /// The length, which is found without settling. With additions that wait, it may be too high.
    fn length(&self) -> usize;

    /// The most that `additions` add to the length.
    fn added_length(additions: &Self::Additions) -> usize;

    /// The memory that `length` takes.
    fn bytes(length: usize) -> usize;

    /// The steps that copying `length` takes.
    fn steps(length: usize) -> usize;

    /// Whether nothing else holds its memory.
    fn is_only_owner(&self) -> bool;

    /// Makes the additions, in place if it is the only owner. It does not ask the limits.
    fn with_additions(self, additions: Self::Additions) -> Self;
}

/// Lets one addition to a value wait, if that value came of an addition itself.
///
/// So constants and inputs are copied at once, within the limits, and no program can pile up
/// copies that it has not paid for.
#[derive(Default)]
pub(in crate::value) struct Ticket(AtomicBool);

impl Ticket {
    pub(in crate::value) fn issued() -> Self {
        Self(AtomicBool::new(true))
    }

    /// True for the first caller only.
    pub(in crate::value) fn redeem(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

/// A base, which has no waiting additions of its own, and what is to be added to it.
#[derive(Clone)]
pub(in crate::value) struct Growth<T: Growing> {
    pub(in crate::value) base: T,
    pub(in crate::value) additions: T::Additions,
    generation: u8,
}

impl<T: Growing> Growth<T> {
    pub(in crate::value) fn on(base: T) -> Self {
        Self {
            base,
            additions: T::Additions::default(),
            generation: 0,
        }
    }

    /// The grown value. If the additions should wait, `wrap` makes it.
    pub(in crate::value) fn finish(self, wrap: impl FnOnce(Box<Deferred<T>>) -> T) -> Result<T> {
        let base = self.base.length();
        let added = T::added_length(&self.additions);
        let length = base + added;
        meter::reserve(T::bytes(added), T::bytes(length))?;
        if !self.base.is_only_owner() {
            // Additions as long as the base pay for its copy.
            if added < base {
                return Ok(wrap(Box::new(Deferred {
                    growth: Mutex::new(Some(self)),
                    settled: OnceLock::new(),
                    length,
                    _charge: Charge::new(size_of::<Deferred<T>>() + T::bytes(added)),
                })));
            }
            meter::reserve(T::bytes(length), 0)?;
            meter::work(T::steps(base))?;
        }
        Ok(self.base.with_additions(self.additions))
    }

    fn settle(self) -> T {
        if !self.base.is_only_owner() {
            // Reading cannot fail, so the next step reports a breach.
            _ = meter::work(T::steps(self.base.length()));
        }
        self.base.with_additions(self.additions)
    }
}

/// A [`Growth`] that is settled when it is first read.
pub(in crate::value) struct Deferred<T: Growing> {
    growth: Mutex<Option<Growth<T>>>,
    settled: OnceLock<T>,
    pub(in crate::value) length: usize,
    _charge: Charge,
}

impl<T: Growing> Deferred<T> {
    /// The value, with its additions made.
    pub(in crate::value) fn settled(&self) -> &T {
        self.settled.get_or_init(|| {
            let growth = self.lock().take();
            growth.expect("a growth is settled once").settle()
        })
    }

    /// What a next version starts from. If `is_last_use`, nothing reads this again.
    pub(in crate::value) fn resume(&self, is_last_use: bool) -> Result<Growth<T>> {
        let mut waiting = self.lock();
        if let Some(growth) = waiting.take_if(|_| is_last_use) {
            return Ok(growth);
        }
        if let Some(growth) = &*waiting
            && !growth.base.is_only_owner()
            && growth.generation < MAX_GENERATIONS
        {
            meter::work(T::steps(T::added_length(&growth.additions)))?;
            let mut next = growth.clone();
            next.generation += 1;
            return Ok(next);
        }
        drop(waiting);
        Ok(Growth::on(self.settled().clone()))
    }

    fn lock(&self) -> MutexGuard<'_, Option<Growth<T>>> {
        self.growth.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
