//! A key for searching a `serde_json::Map`.
//!
//! The map compares `str` keys with a call of `memcmp` each, though the first byte nearly always
//! decides. A probe orders and hashes just as `str` does, but compares in line.

use std::borrow::Borrow;
use std::cmp::Ordering;

use crate::value::compare::is_same_key;

#[derive(PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(super) struct Probe(str);

impl Probe {
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn new(key: &str) -> &Self {
        // SAFETY: `repr(transparent)` gives `Probe` the layout and metadata of `str`, and the
        // lifetime is kept. docs/performance.md has the gain.
        unsafe { &*(std::ptr::from_ref(key) as *const Self) }
    }
}

impl Borrow<Probe> for String {
    #[inline(always)]
    fn borrow(&self) -> &Probe {
        Probe::new(self)
    }
}

impl Ord for Probe {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let a = self.0.as_bytes();
        let b = other.0.as_bytes();
        match (a, b) {
            ([first, ..], [other, ..]) if first != other => first.cmp(other),
            _ if is_same_key(&self.0, &other.0) => Ordering::Equal,
            _ => a.iter().cmp(b),
        }
    }
}

impl PartialOrd for Probe {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
