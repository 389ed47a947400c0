//! What all the callers of a replaceable rule share.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arc_swap::ArcSwapOption;
use lion_runtime::limits::Limits;

use crate::loaded::{Explaining, Loaded};

thread_local! {
    /// The rules whose calls this thread wants explained, the latest last.
    static ASKED: RefCell<Vec<&'static State>> = const { RefCell::new(Vec::new()) };
}

/// What answers the calls of a rule.
#[derive(Default)]
pub struct State {
    /// How many replacements and requests for explanations are in force. While there are none, the
    /// compiled code reads nothing else.
    diversions: AtomicUsize,
    pub(crate) replacement: ArcSwapOption<Replacement>,
    /// The text that was compiled, as it explains itself.
    pub(crate) explaining: Explaining,
}

pub(crate) struct Replacement {
    pub(crate) loaded: Loaded,
    pub(crate) text: String,
    pub(crate) explaining: Explaining,
    pub(crate) limits: Limits,
}

/// A request for explanations, which ends when this is dropped.
pub(crate) struct Asking(&'static State);

impl State {
    /// The state in which the compiled code answers.
    pub const fn new() -> Self {
        Self {
            diversions: AtomicUsize::new(0),
            replacement: ArcSwapOption::const_empty(),
            explaining: Explaining::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn is_diverted(&self) -> bool {
        self.diversions.load(Ordering::Relaxed) != 0
    }

    /// A replacement counts from before it is in place until after it is gone, so no call passes one by.
    pub(crate) fn set(&self, replacement: Option<Replacement>) {
        if replacement.is_some() {
            self.diversions.fetch_add(1, Ordering::SeqCst);
        }
        if self.replacement.swap(replacement.map(Arc::new)).is_some() {
            self.diversions.fetch_sub(1, Ordering::SeqCst);
        }
    }

    pub(crate) fn ask_for_explanations(&'static self) -> Asking {
        ASKED.with_borrow_mut(|asked| asked.push(self));
        self.diversions.fetch_add(1, Ordering::SeqCst);
        Asking(self)
    }

    /// Whether this thread wants the rule's calls explained.
    pub(crate) fn is_asked_here(&self) -> bool {
        let is_asked = |asked: &RefCell<Vec<&Self>>| {
            asked
                .borrow()
                .iter()
                .any(|other| std::ptr::eq(*other, self))
        };
        // A rule may be called while its thread ends.
        ASKED.try_with(is_asked).unwrap_or(false)
    }
}

impl Drop for Asking {
    fn drop(&mut self) {
        self.0.diversions.fetch_sub(1, Ordering::SeqCst);
        ASKED.with_borrow_mut(Vec::pop);
    }
}
