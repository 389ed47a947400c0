//! What the walk knows of a value.

use std::rc::Rc;

use super::FlowWalk;
use super::guards::Guards;
use super::tags::Instance;
use crate::RouteId;
use lion_core::value::{Kinds, Text};
use lion_core::view::Ref;
use lion_front::lower::table::OutputColumn;
use lion_front::syntax::Span;
use lion_front::tree::Lambda;
use lion_library::Builtin;

/// The values that an expression may give. It has no case if it never gives one.
#[derive(Clone)]
pub(super) struct Flow<'p> {
    pub(super) cases: Rc<[Case<'p>]>,
    /// The expression that gave them last.
    pub(super) span: Span,
}

/// One thing that a value may be.
#[derive(Clone, Copy)]
pub(super) struct Case<'p> {
    pub(super) atom: Atom<'p>,
    /// Which of the values at its route it is, if it is data.
    pub(super) instance: Instance,
    /// What is known of the data whenever the value is this.
    pub(super) guards: Guards,
    /// What a test of the value counts as showing, since unseen code has looked at the data.
    pub(super) vouches: Guards,
    /// Whether it is known to hold as a condition.
    pub(super) truth: Option<bool>,
    /// Where it was made.
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Atom<'p> {
    /// A value of which only the types are known.
    Computed(Kinds),
    Constant(Ref<'p>),
    /// Data that came in at a root.
    Data(RouteId),
    /// An index into [`FlowWalk::compounds`]. Indexes keep a deep value from being dropped recursively.
    Compound(usize),
    /// A lambda, and the index of the frame that it was made in.
    Closure(&'p Lambda, usize),
    Builtin(&'static Builtin),
    Native(RouteId),
}

/// A value that the program builds from others.
pub(super) enum Compound<'p> {
    Object(&'p [Text], Vec<Flow<'p>>),
    /// The outputs of some rows of a table.
    Row(&'p [OutputColumn], Vec<Flow<'p>>),
    /// An array of exactly these items.
    Tuple(Vec<Flow<'p>>),
    /// An array of any number of such items.
    List(Flow<'p>),
    /// A function and its first arguments.
    Partial(Flow<'p>, Vec<Flow<'p>>),
}

impl<'p> Case<'p> {
    pub(super) fn new(atom: Atom<'p>, span: Span) -> Self {
        Self {
            atom,
            instance: Instance::UNKNOWN,
            guards: Guards::NONE,
            vouches: Guards::NONE,
            truth: match atom {
                Atom::Constant(value) => Some(value.is_truthy()),
                Atom::Computed(kinds)
                    if kinds.without(lion_core::shape::MISSING) == Kinds::NONE =>
                {
                    Some(false)
                }
                _ => None,
            },
            span,
        }
    }

    pub(super) fn given(self, guards: Guards) -> Self {
        Self { guards, ..self }
    }

    pub(super) fn route(&self) -> Option<RouteId> {
        match self.atom {
            Atom::Data(route) => Some(route),
            _ => None,
        }
    }
}

impl<'p> Flow<'p> {
    pub(super) fn of(atom: Atom<'p>, span: Span) -> Self {
        Self::any_of([Case::new(atom, span)], span)
    }

    pub(super) fn any_of(cases: impl Into<Rc<[Case<'p>]>>, span: Span) -> Self {
        Self {
            cases: cases.into(),
            span,
        }
    }

    pub(super) fn unknown(span: Span) -> Self {
        Self::of(Atom::Computed(Kinds::ANY), span)
    }

    /// The constant that it always is.
    pub(super) fn constant(&self) -> Option<Ref<'p>> {
        match *self.cases {
            [
                Case {
                    atom: Atom::Constant(value),
                    ..
                },
            ] => Some(value),
            _ => None,
        }
    }

    pub(super) fn routes(&self) -> impl Iterator<Item = RouteId> {
        self.cases.iter().filter_map(Case::route)
    }

    /// Its route, if it has just one, whatever else it may be.
    pub(super) fn only_route(&self) -> Option<RouteId> {
        let first = self.routes().next()?;
        self.routes().all(|other| other == first).then_some(first)
    }
}

impl<'p> FlowWalk<'p> {
    pub(super) fn compound(&mut self, compound: Compound<'p>, span: Span) -> Flow<'p> {
        self.compounds.push(Rc::new(compound));
        Flow::of(Atom::Compound(self.compounds.len() - 1), span)
    }

    /// The types that `atom` may have, whatever the shape of the data.
    pub(super) fn kinds(&self, atom: Atom<'p>) -> Kinds {
        match atom {
            Atom::Computed(kinds) => kinds,
            Atom::Constant(value) => value.kinds(),
            Atom::Data(_) => Kinds::ANY,
            Atom::Compound(index) => match *self.compounds[index] {
                Compound::Object(..) | Compound::Row(..) => Kinds::OBJECT,
                Compound::Tuple(_) | Compound::List(_) => Kinds::ARRAY,
                Compound::Partial(..) => Kinds::FUNCTION,
            },
            Atom::Closure(..) | Atom::Builtin(_) | Atom::Native(_) => Kinds::FUNCTION,
        }
    }

    /// Adds the cases of `flow` to `cases`, each with `guards` too.
    pub(super) fn gather(&mut self, cases: &mut Vec<Case<'p>>, flow: &Flow<'p>, guards: Guards) {
        self.spend(flow.cases.len());
        if self.is_spent() {
            return cases.push(Case::new(Atom::Computed(Kinds::ANY), flow.span));
        }
        for case in flow.cases.iter() {
            cases.push(case.given(self.both(case.guards, guards)));
        }
    }

    /// Every case of the `flows`.
    pub(super) fn union(&mut self, flows: &[Flow<'p>], span: Span) -> Flow<'p> {
        let mut cases = Vec::new();
        for flow in flows {
            self.gather(&mut cases, flow, Guards::NONE);
        }
        Flow::any_of(cases, span)
    }

    /// What `work` makes of each case of `flow`, while the guards of that case hold.
    pub(super) fn for_each_case(
        &mut self,
        flow: &Flow<'p>,
        span: Span,
        work: &mut dyn FnMut(&mut Self, &Case<'p>) -> Flow<'p>,
    ) -> Flow<'p> {
        let mut cases = Vec::new();
        for case in flow.cases.iter() {
            self.spend(1);
            if self.is_spent() {
                return Flow::unknown(span);
            }
            let found = self.given(case.guards, &mut |this| work(this, case));
            cases.extend(found.cases.iter());
        }
        Flow::any_of(cases, span)
    }
}
