//! What the tests on the way to some code have shown about the data.
//!
//! A guard only ever excuses a demand, so one that is wrongly believed can hide a mistake but cannot
//! raise a false alarm. That lets all the items of an array share one route. Those on
//! [tags](super::tags) are the exception.

use std::rc::Rc;

use super::FlowWalk;
use super::tags::Instance;
use super::value::{Atom, Case, Flow};
use crate::{RouteId, Texts};
use lion_core::shape::MISSING;
use lion_core::value::Kinds;
use lion_core::view::Ref;
use lion_front::syntax::Span;

/// Copying this many guards costs as much as one step of the walk.
const GUARDS_A_STEP: usize = 16;

/// An index into [`FlowWalk::guard_sets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Guards(usize);

impl Guards {
    pub(super) const NONE: Self = Self(0);
}

/// What a guard is about. Its routes are plain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Guarded {
    /// The types that the data may still have.
    Kinds(RouteId),
    /// That the data has been compared with something.
    Compared(RouteId),
    /// That unseen code has tested the data, or any part of it.
    Vouched(RouteId),
    /// The texts that may be under a key of one object: its route, and then that of the key.
    Texts(Instance, RouteId, RouteId),
}

/// What a guard says.
#[derive(Clone, PartialEq)]
pub(super) enum Guaranteed {
    Kinds(Kinds),
    Texts(Rc<Texts>),
}

impl Guaranteed {
    fn combined(
        &self,
        other: &Self,
        kinds: fn(Kinds, Kinds) -> Kinds,
        texts: fn(bool, bool) -> bool,
    ) -> Self {
        match (self, other) {
            (Self::Kinds(a), Self::Kinds(b)) => Self::Kinds(kinds(*a, *b)),
            (Self::Texts(a), Self::Texts(b)) if a != b => Self::Texts(a.combined(b, texts).into()),
            _ => self.clone(),
        }
    }
}

/// Guards in the order of their subjects. Only those on types and texts use what they say.
pub(super) type GuardSet = Vec<(Guarded, Guaranteed)>;

/// What holds if a value is true as a condition, and if it is false. `None` if it cannot be.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) if_true: Option<Guards>,
    pub(super) if_false: Option<Guards>,
}

impl<'p> FlowWalk<'p> {
    fn keep(&mut self, set: GuardSet) -> Guards {
        self.spend(set.len() / GUARDS_A_STEP);
        if set.is_empty() || self.is_spent() {
            return Guards::NONE;
        }
        self.guard_sets.push(set);
        Guards(self.guard_sets.len() - 1)
    }

    /// The same guard on all the data that `flow` may be.
    pub(super) fn guard_all(
        &mut self,
        flow: &Flow<'p>,
        subject: fn(RouteId) -> Guarded,
        kinds: Kinds,
    ) -> Guards {
        self.spend(flow.cases.len());
        let mut set: GuardSet = flow
            .routes()
            .map(|route| (subject(self.plan.plain(route)), Guaranteed::Kinds(kinds)))
            .collect();
        set.sort_by_key(|(subject, _)| *subject);
        set.dedup();
        self.keep(set)
    }

    pub(super) fn guard_texts(&mut self, subject: Guarded, texts: Texts) -> Guards {
        self.keep(vec![(subject, Guaranteed::Texts(texts.bounded().into()))])
    }

    /// Those of `guards` that are on texts.
    pub(super) fn only_texts(&mut self, guards: Guards) -> Guards {
        let all = self.guard_sets[guards.0].iter();
        let texts = all.filter(|(subject, _)| matches!(subject, Guarded::Texts(..)));
        self.keep(texts.cloned().collect())
    }

    /// The route of each key of an object of which something is known here, and what that is.
    pub(super) fn texts_under(
        &self,
        instance: Instance,
        object: RouteId,
    ) -> Vec<(RouteId, Rc<Texts>)> {
        let set = &self.guard_sets[self.guards.0];
        let first = Guarded::Texts(instance, object, RouteId(0));
        let own = set[set.partition_point(|(subject, _)| *subject < first)..]
            .iter()
            .map_while(|guard| match guard {
                (Guarded::Texts(own, parent, key), Guaranteed::Texts(texts))
                    if (*own, *parent) == (instance, object) =>
                {
                    Some((*key, Rc::clone(texts)))
                }
                _ => None,
            });
        own.filter(|(_, texts)| **texts != Texts::ANY).collect()
    }

    pub(super) fn is_vouched(&self, route: RouteId) -> bool {
        self.find(self.guards, Guarded::Vouched(route)).is_some()
    }

    fn find(&self, guards: Guards, subject: Guarded) -> Option<&Guaranteed> {
        let set = &self.guard_sets[guards.0];
        let index = set.binary_search_by_key(&subject, |(own, _)| *own).ok()?;
        Some(&set[index].1)
    }

    /// What is known if both hold.
    pub(super) fn both(&mut self, a: Guards, b: Guards) -> Guards {
        let size = |guards: Guards| self.guard_sets[guards.0].len();
        let (large, small) = if size(a) < size(b) { (b, a) } else { (a, b) };
        if small == large || small == Guards::NONE || self.is_spent() {
            return large;
        }
        self.spend(size(small) / 2);
        let mut set = self.guard_sets[large.0].clone();
        for (subject, known) in &self.guard_sets[small.0] {
            match set.binary_search_by_key(subject, |(own, _)| *own) {
                Ok(index) => set[index].1 = set[index].1.combined(known, Kinds::and, |a, b| a && b),
                Err(index) => set.insert(index, (*subject, known.clone())),
            }
        }
        self.keep(set)
    }

    /// What is known if either holds. `None` stands for a case that cannot happen.
    pub(super) fn either(&mut self, a: Option<Guards>, b: Guards) -> Guards {
        let Some(a) = a.filter(|a| *a != b) else {
            return b;
        };
        let size = |guards: Guards| self.guard_sets[guards.0].len();
        let (large, small) = if size(a) < size(b) { (b, a) } else { (a, b) };
        self.spend(size(small) / 2);
        if self.is_spent() {
            return Guards::NONE;
        }
        let shared = |(subject, known): &(Guarded, Guaranteed)| {
            let other = self.find(large, *subject)?;
            Some((*subject, known.combined(other, Kinds::or, |a, b| a || b)))
        };
        let set = self.guard_sets[small.0].iter().filter_map(shared).collect();
        self.keep(set)
    }

    /// Runs `work` while `guards` hold too. What it learns on its way stays with its result.
    pub(super) fn given(
        &mut self,
        guards: Guards,
        work: &mut dyn FnMut(&mut Self) -> Flow<'p>,
    ) -> Flow<'p> {
        let outer = self.guards;
        self.guards = self.both(outer, guards);
        let flow = work(self);
        let inner = std::mem::replace(&mut self.guards, outer);
        if inner == outer {
            return flow;
        }
        let mut cases = Vec::new();
        self.gather(&mut cases, &flow, inner);
        Flow::any_of(cases, flow.span)
    }

    /// Goes on after `flow` has given a value, as it does not in `["when", bad, ["func/raise", …]]`.
    pub(super) fn pass(&mut self, flow: &Flow<'p>) {
        self.spend(flow.cases.len());
        let mut shared = None;
        for case in flow.cases.iter() {
            shared = Some(self.either(shared, case.guards));
        }
        self.guards = self.both(self.guards, shared.unwrap_or(Guards::NONE));
    }

    /// The types that the data at `route` may have here, as far as the guards tell.
    pub(super) fn possible(&self, route: RouteId, guards: Guards) -> Kinds {
        let route = self.plan.plain(route);
        let mut kinds = Kinds::ANY;
        for guards in [guards, self.guards] {
            if guards == Guards::NONE {
                continue;
            }
            let mut ancestors =
                std::iter::successors(Some(route), |route| self.plan.parent(*route));
            if ancestors.any(|route| self.find(guards, Guarded::Vouched(route)).is_some()) {
                kinds = kinds.without(MISSING);
            }
            if let Some(Guaranteed::Kinds(known)) = self.find(guards, Guarded::Kinds(route)) {
                kinds = kinds.and(*known);
            }
        }
        kinds
    }

    /// Whether the rule has itself tested that the key at `route` is there. A native's word does not
    /// count, since it cannot vouch for a key that the type does not have.
    pub(super) fn was_found(&self, route: RouteId) -> bool {
        let known = self.find(self.guards, Guarded::Kinds(self.plan.plain(route)));
        matches!(known, Some(Guaranteed::Kinds(kinds)) if !kinds.overlaps(Kinds::UNDEFINED))
    }

    pub(super) fn was_compared(&self, route: RouteId, guards: Guards) -> bool {
        [guards, self.guards].into_iter().any(|guards| {
            self.find(guards, Guarded::Compared(self.plan.plain(route)))
                .is_some()
        })
    }

    /// A test of `flow`. `verdict` gives its answer for a case, if the case alone decides it.
    pub(super) fn test(
        &mut self,
        flow: &Flow<'p>,
        verdict: &dyn Fn(&Self, &Case<'p>) -> Option<bool>,
    ) -> Split {
        let mut split = Split {
            if_true: None,
            if_false: None,
        };
        self.spend(flow.cases.len());
        for case in flow.cases.iter() {
            // The test may keep this case from the code that follows.
            if flow.cases.len() > 1 {
                self.tested.insert(self.outputs.tested_with(case.span));
            }
            let answer = verdict(self, case);
            let guards = self.both(case.guards, case.vouches);
            if answer != Some(false) {
                split.if_true = Some(self.either(split.if_true, guards));
            }
            if answer != Some(true) {
                split.if_false = Some(self.either(split.if_false, guards));
            }
        }
        split
    }

    /// `split`, with more that is known for each answer.
    pub(super) fn knowing(&mut self, split: Split, if_true: Guards, if_false: Guards) -> Split {
        Split {
            if_true: split.if_true.map(|guards| self.both(guards, if_true)),
            if_false: split.if_false.map(|guards| self.both(guards, if_false)),
        }
    }

    /// The test of `flow` as a condition.
    pub(super) fn truth(&mut self, flow: &Flow<'p>) -> Split {
        let split = self.test(flow, &|_, case| case.truth);
        // The cases that `or` has decided have their guards already.
        let open = flow.cases.iter().filter(|case| case.truth.is_none());
        let open = Flow::any_of(open.copied().collect::<Vec<_>>(), flow.span);
        let present = self.guard_all(&open, Guarded::Kinds, Kinds::ANY.without(MISSING));
        self.knowing(split, present, Guards::NONE)
    }
}

impl Split {
    pub(super) fn negated(self) -> Self {
        Self {
            if_true: self.if_false,
            if_false: self.if_true,
        }
    }

    /// The boolean that tells which way the test went.
    pub(super) fn boolean<'p>(self, span: Span) -> Flow<'p> {
        let case = |(truth, guards): (bool, Option<Guards>)| {
            Some(Case::new(Atom::Constant(Ref::Bool(truth)), span).given(guards?))
        };
        let answers = [(true, self.if_true), (false, self.if_false)];
        Flow::any_of(
            answers.into_iter().filter_map(case).collect::<Vec<_>>(),
            span,
        )
    }
}
