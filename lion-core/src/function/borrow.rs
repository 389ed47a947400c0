//! Derived types that natives take by reference.

use std::any::{Any, type_name};
use std::cell::Cell;

use crate::error::{Error, ErrorKind, Result};
use crate::view::{Data, Ref};

thread_local! {
    /// Whether what is being built stands in for a value that a native wants to borrow.
    static IS_STAND_IN: Cell<bool> = const { Cell::new(false) };
}

/// `argument` itself if it is a `T` of the host's, and else a `T` that is built into `held`.
#[inline(always)]
pub fn borrow_or_build<'a, T: Data + Any>(
    argument: Ref<'a>,
    held: &'a mut Option<T>,
) -> Result<&'a T> {
    if let Ref::Record(record) = argument
        && let Some(original) = record.as_any().and_then(<dyn Any>::downcast_ref)
    {
        return Ok(original);
    }
    Ok(held.insert(stand_in(argument)?))
}

fn stand_in<T: Data>(argument: Ref<'_>) -> Result<T> {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_STAND_IN.set(self.0);
        }
    }

    let _restore = Restore(IS_STAND_IN.replace(true));
    T::build(argument)
}

/// Starts the building of a `T` that has skipped fields. It fails if that is for a native to borrow:
/// the native would see their defaults, but only where the rule happens to have made a copy.
#[inline]
pub fn refuse_stand_in<T>() -> Result<()> {
    if !IS_STAND_IN.get() {
        return Ok(());
    }
    let message = format!(
        "this is a copy, and a copy of a `{}` lacks its skipped fields; pass a path into the input",
        type_name::<T>()
    );
    Err(Error::new(ErrorKind::Type, message))
}
