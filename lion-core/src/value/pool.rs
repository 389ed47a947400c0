//! Reusing the memory of small arrays and objects.
//!
//! Making one and dropping it again would take four calls of the allocator, which is more than many
//! rules do otherwise. So each thread keeps a few empty ones of each size: about 75 kB at most.

use std::cell::RefCell;
use std::thread::LocalKey;

use arrayvec::ArrayVec;
use triomphe::{Arc, UniqueArc};

/// The most items or entries that one has room for which is kept.
const MAX_ROOM: usize = 8;
const KEPT_OF_EACH_SIZE: usize = 16;

/// The heap part of an array or an object.
pub(super) trait Reused: Sized + 'static {
    /// Where this thread keeps the empty ones.
    const POOL: &'static LocalKey<Pool<Self>>;

    /// An empty one with exactly this room, which is not charged yet.
    fn with_room(room: usize) -> Self;

    /// How many items or entries fit in it.
    fn room(&self) -> usize;

    /// Makes one that has some room as `with_room` gives it.
    fn reset(&mut self);
}

/// Empty ones by their room, from 1 up. The room must be exact, or what a run holds would depend on
/// the runs before it.
pub(super) struct Pool<T>(RefCell<[ArrayVec<UniqueArc<T>, KEPT_OF_EACH_SIZE>; MAX_ROOM]>);

impl<T> Pool<T> {
    pub(super) const fn new() -> Self {
        Self(RefCell::new([const { ArrayVec::new_const() }; MAX_ROOM]))
    }

    #[inline(always)]
    fn take(&self, room: usize) -> Option<UniqueArc<T>> {
        self.0.borrow_mut().get_mut(room.checked_sub(1)?)?.pop()
    }

    /// Gives `empty` back if it is not wanted.
    #[inline(always)]
    fn keep(&self, empty: UniqueArc<T>, room: usize) -> Option<UniqueArc<T>> {
        let mut sizes = self.0.borrow_mut();
        match sizes.get_mut(room.wrapping_sub(1)) {
            Some(kept) => kept.try_push(empty).err().map(|full| full.element()),
            None => Some(empty),
        }
    }
}

/// An empty one with exactly this room.
#[inline(always)]
pub(super) fn empty<T: Reused>(room: usize) -> UniqueArc<T> {
    #[inline(never)]
    fn allocate<T: Reused>(room: usize) -> UniqueArc<T> {
        UniqueArc::new(T::with_room(room))
    }

    // The pool is gone while the thread ends.
    let kept = T::POOL.try_with(|pool| pool.take(room));
    kept.ok().flatten().unwrap_or_else(|| allocate(room))
}

/// A share of a heap part, or nothing. The last share to be dropped offers the part to the pool.
pub(super) struct Shared<T: Reused>(Option<Arc<T>>);

impl<T: Reused> Shared<T> {
    pub(super) const NONE: Self = Self(None);

    #[inline(always)]
    pub(super) fn new(part: T) -> Self {
        UniqueArc::new(part).into()
    }

    #[inline(always)]
    pub(super) fn get(&self) -> Option<&T> {
        self.0.as_deref()
    }

    /// The part, if no other share sees it change.
    #[inline(always)]
    pub(super) fn get_mut(&mut self) -> Option<&mut T> {
        Arc::get_mut(self.0.as_mut()?)
    }

    /// Whether this is a share, and there is no other.
    #[inline]
    pub(super) fn is_only_one(&self) -> bool {
        self.0.as_ref().is_some_and(Arc::is_unique)
    }
}

impl<T: Reused> From<UniqueArc<T>> for Shared<T> {
    #[inline(always)]
    fn from(part: UniqueArc<T>) -> Self {
        Self(Some(part.shareable()))
    }
}

impl<T: Reused> Default for Shared<T> {
    #[inline]
    fn default() -> Self {
        Self::NONE
    }
}

impl<T: Reused> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Reused> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(share) = self.0.take() {
            release(share);
        }
    }
}

#[inline(never)]
fn release<T: Reused>(share: Arc<T>) {
    if let Ok(mut part) = Arc::try_unique(share)
        && (1..=MAX_ROOM).contains(&part.room())
    {
        part.reset();
        let room = part.room();
        _ = T::POOL.try_with(|pool| pool.keep(part, room));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Arc;

    use crate::limits::{Limits, meter};
    use crate::value::{Array, Blanks, Text, Value};

    fn nested(inner: Value) -> Value {
        let object = Blanks::of(&[Text::new("key")]).with(inner).finish();
        Array::of_exactly([1.into(), object.into()]).into()
    }

    #[test]
    fn memory_is_reused_once_the_last_share_is_gone_and_keeps_nothing_alive() {
        let owned = Arc::new(());
        let held = Arc::clone(&owned);
        let first = nested(Value::function("f", move || {
            Arc::strong_count(&held) as f64
        }));
        let place = first.identity();
        let share = first.clone();
        drop(first);
        assert_ne!(nested(Value::NULL).identity(), place);
        assert_eq!(Arc::strong_count(&owned), 2);

        drop(share);
        assert_eq!(Arc::strong_count(&owned), 1);
        let second = nested(true.into());
        assert_eq!(second.identity(), place);
        assert_eq!(second.to_string(), r#"[1,{"key":true}]"#);
    }

    #[test]
    fn a_value_is_charged_alike_whether_its_memory_is_new_or_reused() {
        let charged = || {
            let before = meter::memory_left();
            let value = nested(Value::NULL);
            let charged = before - meter::memory_left();
            drop(value);
            assert_eq!(meter::memory_left(), before);
            charged
        };
        let limits = Limits::new().max_memory(1 << 20);
        let [new, reused] = limits.run(|| [charged(), charged()]);
        assert!(new > 0);
        assert_eq!(new, reused);
    }

    #[test]
    fn values_can_be_made_and_dropped_while_a_thread_ends() {
        struct Last(std::sync::mpsc::Sender<String>);
        impl Drop for Last {
            fn drop(&mut self) {
                self.0.send(nested(2.into()).to_string()).unwrap();
            }
        }
        thread_local!(static LAST: Cell<Option<Last>> = const { Cell::new(None) });

        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::spawn(|| {
            LAST.set(Some(Last(sender)));
            drop(nested(Value::NULL));
        });
        assert_eq!(receiver.recv().unwrap(), r#"[1,{"key":2}]"#);
    }
}
