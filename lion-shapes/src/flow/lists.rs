//! Arrays, and the loops over them.

use std::rc::Rc;

use super::FlowWalk;
use super::guards::{Guards, Split};
use super::value::{Atom, Case, Compound, Flow};
use crate::Turn;
use lion_core::value::Kinds;
use lion_front::syntax::Span;
use lion_library::Purpose;

/// The items of a longer constant array are not told apart.
const MAX_CONSTANT_ITEMS: usize = 32;

impl<'p> FlowWalk<'p> {
    /// What any item of `list` may be.
    pub(super) fn items(&mut self, list: &Flow<'p>) -> Flow<'p> {
        let span = list.span;
        let item = self.for_each_case(list, span, &mut |this, case| match case.atom {
            Atom::Data(route) => match this.plan.turn(route, Turn::Item) {
                Some(item) => Flow::of(Atom::Data(item), span),
                None => Flow::unknown(span),
            },
            Atom::Constant(value) => match value.as_list() {
                Some(items) if items.len() <= MAX_CONSTANT_ITEMS => {
                    let item = |item| Case::new(Atom::Constant(item), case.span);
                    Flow::any_of(items.iter().map(item).collect::<Vec<_>>(), span)
                }
                _ => Flow::unknown(span),
            },
            Atom::Compound(index) => match &*Rc::clone(&this.compounds[index]) {
                Compound::Tuple(items) => this.union(items, span),
                Compound::List(item) => this.union(std::slice::from_ref(item), span),
                Compound::Object(..) | Compound::Row(..) | Compound::Partial(..) => {
                    Flow::unknown(span)
                }
            },
            _ => Flow::unknown(span),
        });
        self.instances.renewed(&item)
    }

    /// An array of the items of `lists`.
    pub(super) fn same_items(&mut self, lists: &[Flow<'p>], span: Span) -> Flow<'p> {
        // Dropping the first of `[name, 1, 2]` leaves only numbers, so a tuple's items are lost.
        if let [list] = lists
            && list.cases.iter().any(|case| self.is_written_out(case))
        {
            return Flow::of(Atom::Computed(Kinds::ARRAY), span);
        }
        let all = self.union(lists, span);
        let item = self.items(&all);
        self.compound(Compound::List(item), span)
    }

    fn is_written_out(&self, list: &Case<'p>) -> bool {
        match list.atom {
            Atom::Compound(index) => matches!(*self.compounds[index], Compound::Tuple(_)),
            other => matches!(other, Atom::Constant(_)),
        }
    }

    /// The item at an index, or else a default. Both are among the `rest`, and may be left out.
    pub(super) fn one_item(&mut self, list: &Flow<'p>, rest: &[Flow<'p>], span: Span) -> Flow<'p> {
        let index = rest
            .first()
            .map_or(Some(0.0), |index| index.constant()?.as_f64());
        let index = index
            .filter(|index| *index >= 0.0)
            .map(|index| index as usize);
        let item = self.for_each_case(list, span, &mut |this, case| {
            let known = match case.atom {
                Atom::Constant(value) => index
                    .and_then(|index| value.as_list()?.get(index))
                    .map(|item| Flow::of(Atom::Constant(item), case.span)),
                Atom::Compound(compound) if this.is_written_out(case) => {
                    match &*this.compounds[compound] {
                        Compound::Tuple(items) => index.and_then(|index| items.get(index)).cloned(),
                        _ => None,
                    }
                }
                _ => {
                    let item = this.items(&Flow::any_of([*case], span));
                    Some(this.or_absent(item, None, span))
                }
            };
            known.unwrap_or_else(|| Flow::unknown(span))
        });
        match rest.get(1) {
            Some(default) => self.or_absent(item, Some(default), span),
            None => item,
        }
    }

    /// `item`, or what stands in if there is none. That may never happen, so it is not judged.
    fn or_absent(&mut self, item: Flow<'p>, default: Option<&Flow<'p>>, span: Span) -> Flow<'p> {
        let absent = Flow::of(Atom::Computed(Kinds::UNDEFINED), span);
        self.tested.extend(
            default
                .iter()
                .flat_map(|default| default.cases.iter())
                .map(|case| case.span),
        );
        self.union(&[item, default.unwrap_or(&absent).clone()], span)
    }

    pub(super) fn each(
        &mut self,
        purpose: Purpose,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        let result = self.repeatedly(|this| this.each_item(purpose, arguments, span));
        self.instances.renewed(&result)
    }

    fn each_item(&mut self, purpose: Purpose, arguments: &[Flow<'p>], span: Span) -> Flow<'p> {
        let item = self.items(&arguments[0]);
        let callback = &arguments[purpose.callback()];
        let index = Flow::of(Atom::Computed(Kinds::NUMBER), span);
        let mut given = vec![item.clone(), index];
        if purpose.has_total() {
            // The seed is only the first total.
            given.insert(
                0,
                self.union(&[arguments[1].clone(), Flow::unknown(span)], span),
            );
        }
        let value = self.given(Guards::NONE, &mut |this| {
            this.call(callback, &given, callback.span)
        });
        if !purpose.tests() {
            return match purpose {
                Purpose::Map => self.compound(Compound::List(value), span),
                Purpose::FlatMap => self.flattened(&value, span),
                _ => self.union(&[value, Flow::unknown(span)], span),
            };
        }
        let split = self.truth(&value);
        if !purpose.keeps_items() {
            // What the last item showed stands for all, and an empty array shows nothing wrong.
            let either_way = Split {
                if_true: split.if_true.or(Some(Guards::NONE)),
                if_false: split.if_false.or(Some(Guards::NONE)),
            };
            return either_way.boolean(span);
        }
        let mut kept = Vec::new();
        self.gather(&mut kept, &item, split.if_true.unwrap_or(Guards::NONE));
        let kept = self.with_tags_fixed(&Flow::any_of(kept, span));
        if purpose.gives_array() {
            self.compound(Compound::List(kept), span)
        } else {
            self.or_absent(kept, arguments.get(2), span)
        }
    }

    /// The result of a `flat-map` whose function gives `value`.
    fn flattened(&mut self, value: &Flow<'p>, span: Span) -> Flow<'p> {
        let item = self.for_each_case(value, span, &mut |this, case| {
            let one = Flow::any_of([*case], span);
            // Data that is no array has no known items, so nothing is demanded of it after this.
            if this.kinds(case.atom).overlaps(Kinds::ARRAY) {
                this.items(&one)
            } else {
                one
            }
        });
        self.compound(Compound::List(item), span)
    }
}
