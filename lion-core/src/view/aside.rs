//! Calls that must not get in the optimiser's way.

/// Runs `work` in a function of its own.
///
/// A [`Ref`](super::Ref) is too large for registers, so a plain call takes the address of the
/// caller's variable. That variable then stays in memory, the optimiser no longer sees which Rust
/// type it points at, and every later read of it is a virtual call. Here the call only gets the
/// addresses of copies: the captures of `work`, which must be a `move` closure, and a tuple.
#[inline(always)]
pub fn aside<T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> (T,) {
        (work(),)
    }
    call(work).0
}

/// [`aside`], for what seldom happens.
#[inline(always)]
pub fn rarely<T>(work: impl FnOnce() -> T) -> T {
    #[cold]
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> (T,) {
        (work(),)
    }
    call(work).0
}
