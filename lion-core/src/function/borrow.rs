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
    let host_value = match argument {
        Ref::Record(record) => record.as_any(),
        Ref::List(list) => list.as_any(),
        _ => None,
    };
    if let Some(original) = host_value.and_then(<dyn Any>::downcast_ref) {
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

/// What is wrong with a copy of a type that has skipped fields.
pub const LACKS_FIELDS: &str = "lacks its skipped fields";

/// What is wrong with a copy of a type that may be read back as another value.
pub const MAY_DIFFER: &str = "may differ from the original";

/// Starts the building of a `T` whose copy has a `flaw`. It fails if that is for a native to borrow:
/// the native would see another value, but only where a copy happens to have been made.
#[inline]
pub fn refuse_stand_in<T>(flaw: &str) -> Result<()> {
    if IS_STAND_IN.get() {
        return Err(refusal(type_name::<T>(), flaw));
    }
    Ok(())
}

#[cold]
fn refusal(name: &str, flaw: &str) -> Error {
    let message = format!(
        "there is only a copy to borrow here, and a copy of a `{name}` {flaw}; \
         let the native take the fields that it needs, or accept a rebuilt value by taking no reference"
    );
    Error::new(ErrorKind::Type, message)
}
