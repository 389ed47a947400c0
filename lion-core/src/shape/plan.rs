//! Judging all the demands of a rule in a constant.
//!
//! Rustc takes long over each constructor that it checks and each call that it interprets. So what
//! a large rule has thousands of is plain numbers and texts, and the loops over them call little.

use super::{Demand, Found, Message, Outline, Test, Word};
use crate::value::Kinds;

/// How many verdicts one group holds, each as a bit.
pub const GROUP: usize = 6;
/// How many unmet demands one error shows.
const MAX_SHOWN: usize = 8;

/// How a rule gets to some data, which then has the next index. Each but a root starts from the
/// data at an earlier index.
pub enum Step {
    /// The parameter, result or native at this index.
    Root(usize),
    /// What is under each of some keys, given their hashes in ascending order and their texts.
    Keys(usize, &'static [u64], &'static [&'static str]),
    /// Any item, or what is under a computed key.
    Item(usize),
    /// The same data, [narrowed](Found::narrowed) by a tag.
    Narrowed(usize, u64, &'static [u64], bool),
}

/// A [`Demand`] without its data, which many demands share.
pub struct Check {
    test: Test,
    words: &'static [Word<'static>],
    /// Data that has none of these types passes.
    suspects: Kinds,
}

/// What a rule demands of its Rust types.
#[allow(missing_docs)]
pub struct Plan {
    pub roots: &'static [&'static Outline<'static>],
    pub steps: &'static [Step],
    pub checks: &'static [Check],
    /// For each demand, the index of its data and then that of its check.
    pub demands: &'static [usize],
    /// The index of a demand, and those of some data and a check that are as good as its own.
    pub excuses: &'static [[usize; 3]],
}

/// See [`Plan::unmet`].
pub type Unmet<const GROUPS: usize> = [u8; GROUPS];

/// The demands of a strict rule that are not met.
pub struct Failure {
    /// The index of the first, or the number of demands if all are met.
    pub first: usize,
    message: Message,
}

impl Check {
    /// The check of `test`, which may use the `words`.
    #[inline]
    pub const fn new(test: Test, words: &'static [Word<'static>]) -> Self {
        let suspects = match test {
            // Anything may be under an unknown key, and no known data is a function.
            Test::Exists => Kinds::FUNCTION,
            Test::Serves(wanted, possible) => possible.without(wanted),
            Test::IsNever(refused) => refused,
            _ => Kinds::ANY,
        };
        Self {
            test,
            words,
            suspects,
        }
    }
}

impl Plan {
    /// The data at each index.
    #[inline]
    const fn follow<const DATA: usize>(&self) -> [Found<'static>; DATA] {
        let mut found = [Found::ANY; DATA];
        let mut index = 0;
        let mut steps = self.steps;
        while let [step, rest @ ..] = steps {
            steps = rest;
            found[index] = match *step {
                Step::Root(root) => Found::whole(self.roots[root]),
                Step::Keys(parent, hashes, texts) => {
                    let (earlier, later) = found.split_at_mut(index);
                    earlier[parent].under_each(hashes, texts, later);
                    index += hashes.len();
                    continue;
                }
                Step::Item(parent) => found[parent].item(),
                Step::Narrowed(parent, tag, texts, is_among) => {
                    found[parent].narrowed(tag, texts, is_among)
                }
            };
            index += 1;
        }
        found
    }

    #[inline]
    const fn demand(&self, data: usize, check: usize) -> Demand<'static> {
        let check = &self.checks[check];
        Demand(data, check.test, check.words)
    }

    #[inline]
    const fn is_excused(&self, index: usize, found: &[Found<'_>]) -> bool {
        let mut excuses = self.excuses;
        while let [[excused, data, check], rest @ ..] = excuses {
            if *excused == index && self.demand(*data, *check).is_met(found) {
                return true;
            }
            excuses = rest;
        }
        false
    }

    /// The index of the first demand from `index` on that is not met.
    #[inline]
    const fn next_unmet(&self, mut index: usize, found: &[Found<'_>]) -> Option<usize> {
        let mut demands = self.demands.split_at(2 * index).1;
        while let &[data, check, ref rest @ ..] = demands {
            if found[data].kinds.overlaps(self.checks[check].suspects)
                && !self.demand(data, check).is_met(found)
                && !self.is_excused(index, found)
            {
                return Some(index);
            }
            demands = rest;
            index += 1;
        }
        None
    }

    /// For each [`GROUP`] of demands, a bit for each that is not met, the first lowest.
    #[inline]
    pub const fn unmet<const DATA: usize, const GROUPS: usize>(&self) -> Unmet<GROUPS> {
        let found = self.follow::<DATA>();
        let mut groups = [0; GROUPS];
        let mut start = 0;
        while let Some(index) = self.next_unmet(start, &found) {
            groups[index / GROUP] |= 1 << (index % GROUP);
            start = index + 1;
        }
        groups
    }

    /// Words the unmet demands, given for each demand what is wrong and then the usual fix, all in
    /// one text. `cuts` has the offset of each piece, and then the text's length.
    #[inline]
    pub const fn failure<const DATA: usize>(&self, text: &str, cuts: &[usize]) -> Failure {
        let found = self.follow::<DATA>();
        let mut failure = Failure {
            first: self.demands.len() / 2,
            message: Message::EMPTY,
        };
        let mut shown = 0;
        let mut start = 0;
        while shown < MAX_SHOWN
            && let Some(index) = self.next_unmet(start, &found)
        {
            let demand = self.demand(self.demands[2 * index], self.demands[2 * index + 1]);
            let (before, fix) = text
                .split_at(cuts[2 * index + 2])
                .0
                .split_at(cuts[2 * index + 1]);
            let fault = before.split_at(cuts[2 * index]).1;
            let gap = if shown == 0 { "" } else { "\n\n" };
            failure.message.write(&[gap, fault, "\nhelp: "]);
            failure.message.explain(&demand, &found, fix);
            if shown == 0 {
                failure.first = index;
            }
            shown += 1;
            start = index + 1;
        }
        failure
    }
}

/// The index and the bits of the first `groups` that have an unmet demand, and then zeros.
#[inline]
pub const fn first_unmet<const COUNT: usize>(groups: &[u8]) -> [(usize, u8); COUNT] {
    let mut first = [(0, 0); COUNT];
    let mut count = 0;
    let mut index = 0;
    while index < groups.len() && count < COUNT {
        if groups[index] != 0 {
            first[count] = (index, groups[index]);
            count += 1;
        }
        index += 1;
    }
    first
}

impl Failure {
    /// Fails the build. Tracking the caller keeps this function out of rustc's message.
    #[inline]
    #[track_caller]
    pub const fn raise(&self) {
        panic!("{}", self.message.as_str())
    }
}
