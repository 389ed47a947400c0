//! Recursion that cannot overflow: the stack continues on the heap when it runs low.

use std::cell::Cell;

use super::Limit;
use super::meter::{Call, Charge};
use crate::error::{Error, Result};

/// Room for what runs between two checks: a few large debug frames and a host function.
const RED_ZONE: usize = 192 << 10;
const SMALLEST_SEGMENT: usize = 1 << 20;
const LARGEST_SEGMENT: usize = 32 << 20;
const MAX_EXTRA_STACK: usize = if usize::BITS > 32 { 3 << 30 } else { 1 << 29 };

/// Stack addresses known to have a red zone below them. It is a range, not just a floor, because
/// the host may move to another stack between two runs.
#[derive(Clone, Copy)]
struct Safe {
    floor: usize,
    height: usize,
}

const UNKNOWN: Safe = Safe {
    floor: 0,
    height: 0,
};

thread_local! {
    static SAFE: Cell<Safe> = const { Cell::new(UNKNOWN) };
    static EXTRA: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Whether the caller must go through [`grow`] or [`grow_call`] before it recurses.
#[inline(always)]
pub fn is_low() -> bool {
    let safe = SAFE.get();
    address().wrapping_sub(safe.floor) >= safe.height
}

/// Runs one level of a recursive walk.
#[inline(always)]
pub fn guard<T>(work: impl FnOnce() -> T) -> T {
    if is_low() { grow(work) } else { work() }
}

/// Runs one Lion call, within the depth limit.
#[inline(always)]
pub fn call<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let _call = Call::enter(1)?;
    if is_low() { grow_call(work) } else { work() }
}

/// Like [`grow`], but fails before the stack takes all memory.
#[cold]
#[inline(never)]
pub fn grow_call<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if EXTRA.get() > MAX_EXTRA_STACK {
        return Err(Error::breach(
            Limit::Depth,
            format!("the depth limit of {MAX_EXTRA_STACK} bytes of stack was reached"),
        ));
    }
    grow(work)
}

/// Runs `work` where [`is_low`] is false.
#[cold]
#[inline(never)]
pub fn grow<T>(work: impl FnOnce() -> T) -> T {
    let mut work = Some(work);
    let mut result = None;
    with_room(&mut || result = work.take().map(|work| work()));
    result.expect("`with_room` runs its argument once")
}

/// Not generic, so that stacker is instantiated once.
fn with_room(work: &mut dyn FnMut()) {
    struct Segment(Safe, usize);
    impl Drop for Segment {
        fn drop(&mut self) {
            SAFE.set(self.0);
            EXTRA.set(self.1);
        }
    }

    if measure() {
        return work();
    }
    let outer = Segment(SAFE.get(), EXTRA.get());
    let size = outer.1.clamp(SMALLEST_SEGMENT, LARGEST_SEGMENT);
    EXTRA.set(outer.1 + size);
    // Only the pages in use are resident, and the first segment merely makes up for a small thread.
    let _charge = Charge::new(if outer.1 == 0 { 0 } else { size });
    stacker::grow(size, || {
        if !measure() {
            // The platform cannot tell how much stack is left, so nothing can be checked.
            SAFE.set(Safe {
                floor: 0,
                height: usize::MAX,
            });
        }
        work();
    });
}

/// Records the safe range around the present frame. False if there is too little of it.
fn measure() -> bool {
    const SLACK: usize = 64 << 10;
    let room = stacker::remaining_stack().and_then(|left| left.checked_sub(RED_ZONE));
    let Some(room) = room.filter(|room| *room > SLACK) else {
        return false;
    };
    SAFE.set(Safe {
        floor: address().saturating_sub(room),
        height: room + SLACK,
    });
    true
}
