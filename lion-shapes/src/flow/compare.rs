//! Tests of types and values, and the comparisons that can never hold.

use super::guards::{Guarded, Guards, Split};
use super::value::{Atom, Case, Flow};
use super::{Failing, FlowWalk};
use crate::{Need, OwnedWord, RouteId};
use lion_check::Lint;
use lion_core::shape::{MISSING, Test};
use lion_core::value::Kinds;
use lion_core::value::compare::order_scalars;
use lion_core::value::print::{describe, excerpt};
use lion_core::view::Ref;
use lion_front::syntax::Span;
use lion_library::Relation;

const FIX: &str = "compare it with a value that it can have";

impl<'p> FlowWalk<'p> {
    pub(super) fn type_test(&mut self, value: &Flow<'p>, kinds: Kinds) -> Split {
        // A test for `null` takes the key to be there, and so does a pattern for a type.
        let only_asks = kinds.overlaps(Kinds::UNDEFINED)
            || (kinds != Kinds::NULL && self.failing != Failing::NoMatch);
        if only_asks {
            let routes = value.routes().map(|route| self.plan.plain(route));
            self.ledger.sought.extend(routes);
        }
        self.test_kinds(value, kinds)
    }

    /// Like `type_test`, but it is no sign that the program expects the key to be absent.
    pub(super) fn test_kinds(&mut self, value: &Flow<'p>, kinds: Kinds) -> Split {
        let split = self.test(value, &|this, case| match this.kinds(case.atom) {
            own if !own.overlaps(kinds) => Some(false),
            own if own.without(kinds) == Kinds::NONE => Some(true),
            _ => None,
        });
        let inside = self.guard_all(value, Guarded::Kinds, kinds);
        let outside = self.guard_all(value, Guarded::Kinds, Kinds::ANY.without(kinds));
        self.knowing(split, inside, outside)
    }

    /// A function of two booleans.
    pub(super) fn logic(
        &mut self,
        logic: fn(bool, bool) -> bool,
        a: &Flow<'p>,
        b: &Flow<'p>,
    ) -> Split {
        let answers = |split: Split| [(true, split.if_true), (false, split.if_false)];
        let firsts = answers(self.truth(a));
        let seconds = answers(self.truth(b));
        let mut split = Split {
            if_true: None,
            if_false: None,
        };
        for (first, after_first) in firsts {
            for (second, after_second) in seconds {
                let Some((after_first, after_second)) = after_first.zip(after_second) else {
                    continue;
                };
                let guards = self.both(after_first, after_second);
                let side = if logic(first, second) {
                    &mut split.if_true
                } else {
                    &mut split.if_false
                };
                *side = Some(self.either(*side, guards));
            }
        }
        split
    }

    pub(super) fn comparison(&mut self, relation: Relation, a: &Flow<'p>, b: &Flow<'p>) -> Split {
        if a.constant().is_some() && b.constant().is_none() {
            return self.comparison(relation.flipped(), b, a);
        }
        let constant = b.constant();
        let is_equality = relation == Relation::Equal;
        if let Some(missing) = constant
            .map(Ref::kinds)
            .filter(|kinds| is_equality && kinds.overlaps(MISSING))
        {
            return self.type_test(a, missing);
        }
        let split = self.test(a, &|_, case| match (case.atom, constant) {
            (Atom::Constant(own), Some(other)) => Some(relation.holds(scalar_order(own, other)?)),
            _ => None,
        });
        self.test(b, &|_, _| None);
        if !is_equality {
            return split;
        }
        match constant {
            Some(value) => self.demand_equal_to(a, &[value], b.span),
            None => {
                self.demand_comparable(a, b);
                self.demand_comparable(b, a);
            }
        }
        let kinds = b
            .cases
            .iter()
            .fold(Kinds::NONE, |kinds, case| kinds.or(self.kinds(case.atom)));
        let split = self.having_tested_tag(split, a, constant.as_slice());
        self.having_compared(split, a, kinds)
    }

    pub(super) fn membership(&mut self, item: &Flow<'p>, list: &Flow<'p>) -> Split {
        let Some(data) = list.constant().and_then(Ref::as_list) else {
            let listed = self.items(list);
            let mut split = self.comparison(Relation::Equal, item, &listed);
            split.if_true.get_or_insert(Guards::NONE);
            split.if_false.get_or_insert(Guards::NONE);
            return split;
        };
        self.spend(data.len() * (1 + item.cases.len()) / 4);
        if self.is_spent() {
            return self.test(item, &|_, _| None);
        }
        let data: Vec<Ref<'p>> = data.iter().collect();
        let split = self.test(item, &|_, case| match case.atom {
            Atom::Constant(own) if !own.kinds().overlaps(Kinds::CONTAINER) => Some(
                data.iter()
                    .any(|datum| scalar_order(own, *datum).is_some_and(|order| order.is_eq())),
            ),
            _ => None,
        });
        self.demand_equal_to(item, &data, list.span);
        let kinds = data
            .iter()
            .fold(Kinds::NONE, |kinds, datum| kinds.or(datum.kinds()));
        let is_other = self.guard_all(item, Guarded::Kinds, Kinds::ANY.without(kinds.and(MISSING)));
        let split = self.knowing(split, Guards::NONE, is_other);
        let split = self.having_tested_tag(split, item, &data);
        self.having_compared(split, item, kinds)
    }

    /// `split`, of a test whether `value` equals something of these `kinds`.
    fn having_compared(&mut self, split: Split, value: &Flow<'p>, kinds: Kinds) -> Split {
        let compared = self.guard_all(value, Guarded::Compared, Kinds::NONE);
        // Other data is most unlikely to be `null` whenever this is.
        let has_kinds = self.guard_all(
            value,
            Guarded::Kinds,
            if kinds == Kinds::ANY {
                kinds.without(MISSING)
            } else {
                kinds
            },
        );
        let if_equal = self.both(compared, has_kinds);
        self.knowing(split, if_equal, compared)
    }

    /// Demands that `value` can equal some of the `data`, and each that is meant as a variant.
    fn demand_equal_to(&mut self, value: &Flow<'p>, data: &[Ref<'p>], span: Span) {
        let Some(route) = value.only_route() else {
            return;
        };
        // A default can equal what the data cannot.
        let is_for_data = |datum: &&Ref<'p>| {
            !datum.kinds().overlaps(MISSING)
                && !value
                    .cases
                    .iter()
                    .any(|case| self.may_be_other(case, **datum))
        };
        let meant: Vec<Ref<'p>> = data.iter().filter(is_for_data).copied().collect();
        let label = self.plan.label(route).to_owned();
        for text in meant.iter().filter_map(|datum| datum.as_str()) {
            let message = format!("`{label}` can never equal {}", excerpt(text));
            let test = if data.len() == 1 {
                Test::AdmitsWord
            } else {
                Test::HasVariant
            };
            self.demand(
                Need::new(route, test, Lint::NeverEqual, span, message, FIX)
                    .with_words(vec![OwnedWord::new(text)]),
            );
        }
        let kinds = meant
            .iter()
            .fold(Kinds::NONE, |kinds, datum| kinds.or(datum.kinds()));
        let shown = match meant.as_slice() {
            [only] if data.len() == 1 && only.as_str().is_some() => return,
            [only] if data.len() == 1 => describe(*only),
            // The list may be there for its `null`.
            _ if meant.is_empty() || meant.len() < data.len() => return,
            _ => "any of these".into(),
        };
        self.demand_admits(route, kinds, &shown, span);
    }

    /// Whether `case` is no data, and may be `datum`.
    fn may_be_other(&self, case: &Case<'p>, datum: Ref<'p>) -> bool {
        match case.atom {
            Atom::Data(_) => false,
            Atom::Constant(own) if own.kinds() == datum.kinds() => {
                scalar_order(own, datum).is_none_or(|order| order.is_eq())
            }
            other => self.kinds(other).overlaps(datum.kinds()),
        }
    }

    fn demand_admits(&mut self, route: RouteId, kinds: Kinds, shown: &str, span: Span) {
        let message = format!("`{}` can never equal {shown}", self.plan.label(route));
        self.demand(Need::new(
            route,
            Test::Admits(kinds),
            Lint::NeverEqual,
            span,
            message,
            FIX,
        ));
    }

    /// Demands that `value`, if it is data, can equal `other`, which is no one constant.
    fn demand_comparable(&mut self, value: &Flow<'p>, other: &Flow<'p>) {
        let [
            Case {
                atom: Atom::Data(route),
                ..
            },
        ] = *value.cases
        else {
            return;
        };
        match *other.cases {
            [
                Case {
                    atom: Atom::Data(second),
                    ..
                },
            ] if route < second => {
                let message = format!(
                    "`{}` can never equal `{}`",
                    self.plan.label(route),
                    self.plan.label(second)
                );
                self.demand(Need::new(
                    route,
                    Test::Meets(second.0),
                    Lint::NeverEqual,
                    other.span,
                    message,
                    FIX,
                ));
            }
            _ => {
                let kinds = other
                    .cases
                    .iter()
                    .fold(Kinds::NONE, |kinds, case| kinds.or(self.kinds(case.atom)));
                if kinds != Kinds::NONE && !kinds.overlaps(MISSING) {
                    self.demand_admits(route, kinds, &kinds.to_string(), other.span);
                }
            }
        }
    }
}

/// How two values are ordered, unless either is an array or an object.
fn scalar_order(a: Ref<'_>, b: Ref<'_>) -> Option<std::cmp::Ordering> {
    let are_scalars = !a.kinds().or(b.kinds()).overlaps(Kinds::CONTAINER);
    are_scalars.then(|| order_scalars(a.shape(), b.shape()))
}
