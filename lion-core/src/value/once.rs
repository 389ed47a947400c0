//! Values that are computed once in a process.

use std::sync::OnceLock;

use super::Value;
use crate::error::Result;

/// Where a value that is computed once is kept.
pub type Kept = OnceLock<Value>;

/// The value in `kept`, computed if it is not there yet. An error is not kept.
#[inline]
pub fn once(kept: &Kept, compute: impl FnOnce() -> Result<Value>) -> Result<&Value> {
    match kept.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| kept.get_or_init(|| value)),
    }
}
