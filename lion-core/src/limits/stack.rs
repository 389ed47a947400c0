//! Recursion that cannot overflow: the stack continues on the heap when it runs low.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::{ManuallyDrop, take};

use super::Limit;
use super::meter::{self, Call, Charge};
use super::segment::Segment;
use crate::error::{Error, Result};

/// Room for what runs between two checks: a few large debug frames and a host function.
const RED_ZONE: usize = 192 << 10;
/// What a segment holds above its red zone.
const SEGMENT_ROOM: usize = 1 << 20;
/// Calls leave this much of the process's memory, so that their error can be made and reported.
const HEADROOM: usize = 16 << 20;
/// A safe range reaches this far above the frame that measured it, to cover that frame's callers.
const SLACK: usize = 64 << 10;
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

type Postponed = Vec<Box<dyn Any>>;

thread_local! {
    static SAFE: Cell<Safe> = const { Cell::new(UNKNOWN) };
    /// The addresses of the newest segment in use, with its red zone.
    static NEWEST: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// The room of all segments in use.
    static EXTRA: Cell<usize> = const { Cell::new(0) };
    /// The segment that was left last. A loop of calls at the end of a stack enters it each turn.
    static SPARE: Cell<Option<Segment>> = const { Cell::new(None) };
    /// What [`release`] has put off, while it is at work. It has no destructor, so that values can be
    /// dropped while the thread ends.
    static POSTPONED: RefCell<Option<ManuallyDrop<Postponed>>> = const { RefCell::new(None) };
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
    let result = if is_low() { grow_call(work) } else { work() };
    // The way back from a deep recursion takes no steps, yet may run much code.
    if result.is_ok() {
        meter::tick()?;
    }
    result
}

/// For a destructor, before `parts` are dropped. A chain of any length then takes one segment at most.
#[inline(always)]
pub fn release<T: Default + 'static>(parts: &mut T) {
    if is_low() {
        release_elsewhere(Box::new(take(parts)));
    }
}

#[cold]
#[inline(never)]
fn release_elsewhere(parts: Box<dyn Any>) {
    struct AtWork;
    impl Drop for AtWork {
        fn drop(&mut self) {
            drop(POSTPONED.take().map(ManuallyDrop::into_inner));
        }
    }

    if measure() {
        return;
    }
    let is_at_work = POSTPONED.with_borrow_mut(|postponed| {
        let is_at_work = postponed.is_some();
        postponed.get_or_insert_default().push(parts);
        is_at_work
    });
    if !is_at_work {
        let _at_work = AtWork;
        let next = || POSTPONED.with_borrow_mut(|postponed| postponed.as_mut()?.pop());
        grow(|| std::iter::from_fn(next).for_each(drop));
    }
}

/// Like [`grow`], but fails before the stack takes all memory.
#[cold]
#[inline(never)]
pub fn grow_call<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut refusal = Ok(());
    let result = erased(work, |work| refusal = run_call_with_room(work));
    refusal.and_then(|()| result.expect("it runs unless it is refused"))
}

fn run_call_with_room(work: &mut dyn FnMut()) -> Result<()> {
    if measure() {
        work();
    } else {
        on_usual_segment(segment_for_calls()?, work);
    }
    Ok(())
}

/// Runs `work` where [`is_low`] is false.
///
/// # Panics
/// If the system has no memory for more stack.
#[cold]
#[inline(never)]
pub fn grow<T>(work: impl FnOnce() -> T) -> T {
    erased(work, run_with_room).expect("it always runs")
}

fn run_with_room(work: &mut dyn FnMut()) {
    if measure() {
        return work();
    }
    let segment = spare().or_else(|| Segment::new(SEGMENT_ROOM + RED_ZONE));
    on_usual_segment(segment.expect("no memory is left for the stack"), work)
}

/// Runs code that recurses without checking, with at least `bytes` of stack.
pub fn with_room<T>(bytes: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    if measure() && address().saturating_sub(SAFE.get().floor) >= bytes {
        return work();
    }
    let segment = Segment::new(bytes.max(SEGMENT_ROOM) + RED_ZONE);
    let mut segment = segment.ok_or_else(refused)?;
    erased(work, |work| enter(&mut segment, work)).expect("it always runs")
}

fn spare() -> Option<Segment> {
    // Values may be dropped while the thread ends, after `SPARE` itself.
    SPARE.try_with(Cell::take).ok().flatten()
}

fn segment_for_calls() -> Result<Segment> {
    if EXTRA.get() > MAX_EXTRA_STACK {
        return Err(Error::breach(
            Limit::Depth,
            format!("the depth limit of {MAX_EXTRA_STACK} bytes of stack was reached"),
        ));
    }
    let new = || {
        let _headroom = Segment::new(HEADROOM)?;
        Segment::new(SEGMENT_ROOM + RED_ZONE)
    };
    spare().or_else(new).ok_or_else(refused)
}

fn refused() -> Error {
    Error::breach(
        Limit::Depth,
        "calls nest too deep for the memory that the system allows for their stack",
    )
}

/// Runs `work` on a segment of the usual size, which then becomes the spare one.
fn on_usual_segment(mut segment: Segment, work: &mut dyn FnMut()) {
    enter(&mut segment, work);
    _ = SPARE.try_with(|spare| spare.set(Some(segment)));
}

/// Hands `work` to `run` without its type, so that the switch of stacks is compiled once, and not for
/// each of the hundreds of callers. `None` if `run` does not call it.
#[inline(always)]
fn erased<T>(work: impl FnOnce() -> T, run: impl FnOnce(&mut dyn FnMut())) -> Option<T> {
    let mut work = Some(work);
    let mut result = None;
    run(&mut || result = work.take().map(|work| work()));
    result
}

fn enter(segment: &mut Segment, work: &mut dyn FnMut()) {
    struct Outer {
        safe: Safe,
        newest: (usize, usize),
        extra: usize,
    }
    impl Drop for Outer {
        fn drop(&mut self) {
            SAFE.set(self.safe);
            NEWEST.set(self.newest);
            EXTRA.set(self.extra);
        }
    }

    let outer = Outer {
        safe: SAFE.get(),
        newest: NEWEST.get(),
        extra: EXTRA.get(),
    };
    EXTRA.set(outer.extra + SEGMENT_ROOM);
    // The first segment merely makes up for a small thread.
    let _charge = Charge::new(outer.extra.min(SEGMENT_ROOM));
    segment.run(&mut || {
        let top = address();
        let floor = top.saturating_sub(SEGMENT_ROOM);
        NEWEST.set((floor.saturating_sub(RED_ZONE), top));
        SAFE.set(Safe {
            floor,
            height: SEGMENT_ROOM,
        });
        work();
    });
}

/// Records the safe range around the present frame. False if there is too little of it.
fn measure() -> bool {
    let here = address();
    let (bottom, top) = NEWEST.get();
    let left = if (bottom..top).contains(&here) {
        Some(here - bottom)
    } else {
        stacker::remaining_stack()
    };
    let room = left.and_then(|left| left.checked_sub(RED_ZONE));
    let Some(room) = room.filter(|room| *room > SLACK) else {
        return false;
    };
    SAFE.set(Safe {
        floor: here.saturating_sub(room),
        height: room + SLACK,
    });
    true
}
