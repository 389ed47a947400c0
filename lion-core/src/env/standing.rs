//! Whether what a program's fast paths take for granted holds in an environment.

use std::sync::atomic::{AtomicU64, Ordering};

/// How a program's assumptions stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// They hold, and every other string of the program is unbound as well.
    Untouched,
    /// They hold.
    Holds,
    /// At least one does not.
    Broken,
}

/// The [`Standing`] that was last found, and the version of the globals for which it was found.
///
/// The two share one word, so that a single load gives a pair that belongs together.
pub(super) struct Verdict(AtomicU64);

/// The standing is in the lowest bits, and the version above them.
const STANDING_BITS: u32 = 2;

#[inline(always)]
fn packed(version: u64, standing: Standing) -> u64 {
    version << STANDING_BITS | standing as u64
}

impl Verdict {
    /// One that is for no version.
    pub(super) fn none() -> Self {
        Self(AtomicU64::new(u64::MAX))
    }

    /// The standing, if it was found for `version`.
    #[inline(always)]
    pub(super) fn at(&self, version: u64) -> Option<Standing> {
        let word = self.0.load(Ordering::Acquire);
        [Standing::Untouched, Standing::Holds, Standing::Broken]
            .into_iter()
            .find(|standing| word == packed(version, *standing))
    }

    pub(super) fn set(&self, version: u64, standing: Standing) {
        self.0.store(packed(version, standing), Ordering::Release);
    }

    /// If the standing at `version` is `before`, records `after` for the next version.
    pub(super) fn carry(&self, version: u64, before: Standing, after: Standing) {
        let old = packed(version, before);
        let new = packed(version + 1, after);
        _ = self
            .0
            .compare_exchange(old, new, Ordering::Release, Ordering::Relaxed);
    }
}
