//! What is wanted of a value whose uses are not all known when it is reached.
//!
//! The body of a `reduce` gives the total that the same body reads. So a pass guesses what is wanted
//! of the total. If it then finds more, the next pass guesses that.

use std::collections::HashMap;

use lion_front::tree::Var;

use crate::Reads;

/// A guess that is still too small after this many passes becomes "all of it". One about a tree that
/// is walked by recursion never stops growing.
const GROWING_PASSES: usize = 4;
/// After this many passes, every guess does.
const MAX_PASSES: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Guessed {
    Variable(Var),
    /// What the function with this variable gives.
    Result(Var),
}

pub(super) struct Guesses {
    made: HashMap<Guessed, Guess>,
    earlier_passes: usize,
}

#[derive(Default)]
struct Guess {
    reads: Reads,
    /// Whether this pass has gone by it, so that it must stay as it is.
    is_used: bool,
}

impl Guesses {
    /// The guesses of a first pass.
    pub(super) fn least() -> Self {
        Self {
            made: HashMap::new(),
            earlier_passes: 0,
        }
    }

    /// For a pass that takes no risk, and so needs no other.
    pub(super) fn none() -> Self {
        Self {
            made: HashMap::new(),
            earlier_passes: MAX_PASSES,
        }
    }

    /// `so_far` is what this pass has found to be wanted of `subject`.
    pub(super) fn guess(&mut self, subject: Guessed, so_far: Option<&Reads>) -> Reads {
        if self.earlier_passes == MAX_PASSES {
            return Reads::Whole;
        }
        let guess = self.made.entry(subject).or_default();
        if !guess.is_used {
            let known = std::mem::take(&mut guess.reads);
            guess.reads = so_far.into_iter().fold(known, Reads::and).bounded();
            guess.is_used = true;
        }
        guess.reads.clone()
    }

    /// The guesses for another pass, if any was less than what was `found`.
    pub(super) fn corrected(mut self, found: &HashMap<Guessed, Reads>) -> Option<Self> {
        self.earlier_passes += 1;
        let mut were_right = true;
        for (subject, guess) in &mut self.made {
            guess.is_used = false;
            let both = (found.get(subject).into_iter()).fold(guess.reads.clone(), Reads::and);
            if both != guess.reads {
                were_right = false;
                let may_grow = self.earlier_passes < GROWING_PASSES;
                guess.reads = if may_grow { both } else { Reads::Whole };
            }
        }
        if self.earlier_passes == MAX_PASSES {
            self.made.clear();
        }
        (!were_right).then_some(self)
    }
}
