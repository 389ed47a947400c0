//! An item or an entry on its way into an array or an object.

use std::mem::{ManuallyDrop, forget, replace};

use crate::view::rarely;

/// Data that stays in registers while room is made for it.
///
/// What a panic would drop has to wait in memory, and a processor stalls at copying what it has just
/// written there. That takes longer than all the rest of appending a number.
pub(super) struct Unplaced<T>(ManuallyDrop<T>);

impl<T> Unplaced<T> {
    #[inline(always)]
    pub(super) fn new(data: T) -> Self {
        Self(ManuallyDrop::new(data))
    }

    /// Writes it over what is in `place`, which must own nothing.
    #[inline(always)]
    pub(super) fn put(self, place: &mut T) {
        forget(replace(place, ManuallyDrop::into_inner(self.0)));
    }

    /// Appends it to `all`, which must have room.
    #[inline(always)]
    pub(super) fn append(self, all: &mut Vec<T>) {
        // With this known, `push` has no way to panic.
        assert!(all.len() < all.capacity());
        all.push(ManuallyDrop::into_inner(self.0));
    }

    /// Drops it, since there is no room.
    #[inline(always)]
    pub(super) fn give_up(self) {
        rarely(move || drop(ManuallyDrop::into_inner(self.0)));
    }
}
