//! Statements about subjects, made of "this subject is in this set" by and, or and not.

use super::subjects::Subject;
use lion_library::index::Set;

/// A formula: an index into [`Formulas`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Formula(usize);

impl Formula {
    pub(super) const NEVER: Self = Self(0);
    pub(super) const ALWAYS: Self = Self(1);

    pub(super) fn constant(holds: bool) -> Self {
        if holds { Self::ALWAYS } else { Self::NEVER }
    }
}

pub(super) enum Connective {
    Constant(bool),
    Within(Subject, Set),
    Not(Formula),
    And(Formula, Formula),
    Or(Formula, Formula),
}

/// The formulas of one test. They are simplified as they are made.
pub(super) struct Formulas {
    all: Vec<Connective>,
    /// The weight of the sets that have been made.
    pub(super) weight: usize,
}

impl Formulas {
    pub(super) fn new() -> Self {
        Self {
            all: vec![Connective::Constant(false), Connective::Constant(true)],
            weight: 0,
        }
    }

    pub(super) fn get(&self, formula: Formula) -> &Connective {
        &self.all[formula.0]
    }

    fn add(&mut self, connective: Connective) -> Formula {
        self.all.push(connective);
        Formula(self.all.len() - 1)
    }

    pub(super) fn within(&mut self, subject: Subject, set: Set) -> Formula {
        self.weight += set.weight();
        if set.is_empty() || set.is_full() {
            return Formula::constant(set.is_full());
        }
        self.add(Connective::Within(subject, set))
    }

    pub(super) fn not(&mut self, formula: Formula) -> Formula {
        match self.get(formula) {
            Connective::Constant(holds) => Formula::constant(!holds),
            Connective::Not(inner) => *inner,
            _ => self.add(Connective::Not(formula)),
        }
    }

    pub(super) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::NEVER, _) | (_, Formula::NEVER) => Formula::NEVER,
            (Formula::ALWAYS, other) | (other, Formula::ALWAYS) => other,
            _ if a == b => a,
            _ => self
                .merge(a, b, Set::intersection)
                .unwrap_or_else(|| self.add(Connective::And(a, b))),
        }
    }

    pub(super) fn or(&mut self, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::ALWAYS, _) | (_, Formula::ALWAYS) => Formula::ALWAYS,
            (Formula::NEVER, other) | (other, Formula::NEVER) => other,
            _ if a == b => a,
            _ => self
                .merge(a, b, Set::union)
                .unwrap_or_else(|| self.add(Connective::Or(a, b))),
        }
    }

    /// `then` where `test` holds, and `otherwise` elsewhere.
    pub(super) fn choose(&mut self, test: Formula, then: Formula, otherwise: Formula) -> Formula {
        if then == otherwise {
            return then;
        }
        if then == test || then == Formula::ALWAYS {
            return self.or(test, otherwise);
        }
        let opposite = self.not(test);
        if then == opposite || then == Formula::NEVER {
            return self.and(opposite, otherwise);
        }
        if otherwise == Formula::ALWAYS {
            return self.or(opposite, then);
        }
        let taken = self.and(test, then);
        let passed = self.and(opposite, otherwise);
        self.or(taken, passed)
    }

    /// One formula for `a` and `b`, if both are about the same subject and no other.
    fn merge(&mut self, a: Formula, b: Formula, combine: fn(&Set, &Set) -> Set) -> Option<Formula> {
        let (subject, first, is_first_negated) = self.as_within(a)?;
        let (other, second, is_second_negated) = self.as_within(b)?;
        if subject != other {
            return None;
        }
        let set = match (is_first_negated, is_second_negated) {
            (false, false) => combine(first, second),
            (true, false) => combine(&first.complement(), second),
            (false, true) => combine(first, &second.complement()),
            (true, true) => combine(&first.complement(), &second.complement()),
        };
        self.weight += first.weight() + second.weight();
        Some(self.within(subject, set))
    }

    /// The subject, the set, and whether `formula` says that the subject is outside it.
    fn as_within(&self, formula: Formula) -> Option<(Subject, &Set, bool)> {
        let (inner, is_negated) = match self.get(formula) {
            Connective::Not(inner) => (*inner, true),
            _ => (formula, false),
        };
        match self.get(inner) {
            Connective::Within(subject, set) => Some((*subject, set, is_negated)),
            _ => None,
        }
    }
}
