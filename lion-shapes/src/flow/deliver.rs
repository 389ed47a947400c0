//! Values that become Rust values: a rule's result, and the arguments of its natives.

use std::rc::Rc;

use super::value::{Atom, Case, Compound, Flow};
use super::{Failing, FlowWalk};
use crate::{Need, OwnedWord, RouteId, Texts, Turn};
use lion_check::Lint;
use lion_core::limits::stack;
use lion_core::shape::{MISSING, Test, Word};
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_core::view::{Ref, Shape};
use lion_front::syntax::Span;

/// Only the first items of a constant array are judged.
const MAX_CONSTANT_ITEMS: usize = 16;

/// Only the first constant texts of an object are tried as its tag.
const MAX_TAGS: usize = 3;

pub(super) const FIX: &str = "change the value or the Rust type";

impl<'p> FlowWalk<'p> {
    pub(super) fn native(
        &mut self,
        native: RouteId,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        let keys: Vec<OwnedWord> = (1..=arguments.len())
            .map(|number| Word::parameter(number as u64).into())
            .collect();
        for (index, (key, argument)) in keys.iter().zip(arguments).enumerate() {
            let label = |name: &str, _: &Turn| format!("{name}(argument {})", index + 1);
            if let Some(parameter) = self
                .plan
                .labelled_turn(native, Turn::Key(key.clone()), &label)
            {
                self.deliver(argument, parameter, Lint::UnfitArgument);
            }
        }
        let message = format!(
            "`{}` takes more arguments than {}",
            self.plan.label(native),
            keys.len()
        );
        let fix = "give one for each parameter that is no `Option`";
        self.demand(
            Need::new(
                native,
                Test::IsComplete,
                Lint::UnfitArgument,
                span,
                message,
                fix,
            )
            .with_words(keys),
        );
        let result = self
            .plan
            .labelled_turn(native, Turn::Item, &|name, _| format!("{name}(…)"));
        let result = result.map_or(Atom::Computed(Kinds::ANY), Atom::Data);
        let result = self.unseen(result, arguments, span);
        self.instances.renewed(&result)
    }

    /// Demands that the Rust type at `target` can be built from `value`.
    pub(super) fn deliver(&mut self, value: &Flow<'p>, target: RouteId, lint: Lint) {
        for case in value.cases.iter() {
            self.spend(1);
            if self.is_spent() {
                return;
            }
            stack::guard(|| match case.atom {
                Atom::Data(source) => self.deliver_data(source, case, target, lint, value.span),
                _ if self.was_tested(case) => {}
                _ => {
                    let outer = self.guards;
                    self.guards = self.both(outer, case.guards);
                    self.deliver_made(case, target, lint);
                    self.guards = outer;
                }
            });
        }
    }

    /// Whether a test may have kept `case` from getting here.
    pub(super) fn was_tested(&self, case: &Case<'p>) -> bool {
        let spans = [case.span, self.outputs.tested_with(case.span)];
        spans.iter().any(|span| self.tested.contains(span))
    }

    fn deliver_data(
        &mut self,
        source: RouteId,
        case: &Case<'p>,
        target: RouteId,
        lint: Lint,
        span: Span,
    ) {
        let span = if case.span == Span::NONE {
            span
        } else {
            case.span
        };
        let possible = self.possible(source, case.guards);
        let from = self.plan.label(source).to_owned();
        let to = self.plan.label(target).to_owned();
        // After a test of its type, only some of what it may be gets here.
        if possible.or(MISSING) == Kinds::ANY {
            let message = format!("`{to}` cannot be made from `{from}`");
            self.demand(Need::new(
                target,
                Test::Takes(source.0),
                lint,
                span,
                message,
                FIX,
            ));
        }
        if possible.overlaps(Kinds::CONTAINER) {
            let message =
                format!("`{to}` is built anew, so the skipped fields in `{from}` are reset");
            let fix = "have a native take it by reference, or give a key or an index and look it up in Rust";
            let test = Test::Keeps(source.0);
            self.demand(Need::new(
                target,
                test,
                Lint::ResetField,
                span,
                message,
                fix,
            ));
        }
        if possible.overlaps(MISSING) && self.failing == Failing::Fatal {
            let test = Test::TakesMissing(source.0, possible.and(MISSING));
            let message = format!("`{from}` is optional, but `{to}` is not");
            let fix = "test it first, give it a default with [\"get\", path, default], or take an `Option`";
            self.demand(Need::new(
                target,
                test,
                Lint::UnguardedOptional,
                span,
                message,
                fix,
            ));
        }
    }

    fn deliver_made(&mut self, case: &Case<'p>, target: RouteId, lint: Lint) {
        let span = case.span;
        if let Atom::Constant(value) = case.atom
            && let Some(text) = value.as_str()
        {
            let message = format!("`{}` cannot be {}", self.plan.label(target), excerpt(text));
            let need = Need::new(target, Test::AdmitsWord, lint, span, message, FIX);
            self.demand(need.with_words(vec![OwnedWord::new(text)]));
            return;
        }
        let kinds = match case.atom {
            Atom::Constant(value) => value.kinds().without(Kinds::UNDEFINED),
            // The `null` of a search that finds nothing may never come.
            other => self.kinds(other).without(MISSING),
        };
        if kinds == Kinds::NONE || kinds.or(MISSING) == Kinds::ANY {
            return;
        }
        let message = format!("`{}` cannot be {kinds}", self.plan.label(target));
        self.demand(Need::new(
            target,
            Test::Admits(kinds),
            lint,
            span,
            message,
            FIX,
        ));

        let constant = |value: Ref<'p>| Flow::of(Atom::Constant(value), span);
        match case.atom {
            Atom::Constant(value) => match value.shape() {
                Shape::Record(record) => {
                    let fields: Vec<_> = record
                        .entries()
                        .map(|(key, value)| (key, constant(value)))
                        .collect();
                    self.deliver_object(&fields, target, lint, span);
                }
                Shape::List(items) => {
                    let items: Vec<_> = items
                        .iter()
                        .take(MAX_CONSTANT_ITEMS)
                        .map(constant)
                        .collect();
                    self.deliver_items(&items, target, lint);
                }
                _ => {}
            },
            Atom::Compound(index) => match &*Rc::clone(&self.compounds[index]) {
                Compound::Object(keys, values) => {
                    let fields: Vec<_> = keys
                        .iter()
                        .map(|key| key.as_str())
                        .zip(values.iter().cloned())
                        .collect();
                    self.deliver_object(&fields, target, lint, span);
                }
                Compound::Row(columns, values) => self.deliver_row(columns, values, target, lint),
                Compound::Tuple(items) => self.deliver_items(items, target, lint),
                Compound::List(item) => {
                    self.deliver_items(std::slice::from_ref(item), target, lint)
                }
                Compound::Partial(..) => {}
            },
            _ => {}
        }
    }

    fn deliver_items(&mut self, items: &[Flow<'p>], target: RouteId, lint: Lint) {
        if let Some(item) = self.plan.turn(target, Turn::Item) {
            items
                .iter()
                .for_each(|value| self.deliver(value, item, lint));
        }
    }

    /// `target` as the variant that an object of these `fields` is, if one of them is its tag.
    fn variant_made(&mut self, fields: &[(&str, Flow<'p>)], target: RouteId) -> RouteId {
        let texts = fields
            .iter()
            .filter_map(|(key, value)| Some((key, value.constant()?.as_str()?)));
        texts.take(MAX_TAGS).fold(target, |route, (key, text)| {
            let texts = Texts::among([text].into_iter());
            self.plan.narrowed(route, Word::new(key).1, texts)
        })
    }

    fn deliver_object(
        &mut self,
        fields: &[(&str, Flow<'p>)],
        target: RouteId,
        lint: Lint,
        span: Span,
    ) {
        let target = self.variant_made(fields, target);
        let label = self.plan.label(target).to_owned();
        let keys: Vec<OwnedWord> = fields.iter().map(|(key, _)| OwnedWord::new(key)).collect();
        for (key, value) in fields {
            let Some(field) = self.demand_field(target, key, lint, value.span) else {
                return;
            };
            self.deliver(value, field, lint);
        }
        let message = format!("this object lacks a field that `{label}` needs");
        let fix = "add it, or give the field a default";
        self.demand(Need::new(target, Test::IsComplete, lint, span, message, fix).with_words(keys));
    }

    /// Demands that `target` has the field `key`, and gives its route unless that is too long.
    pub(super) fn demand_field(
        &mut self,
        target: RouteId,
        key: &str,
        lint: Lint,
        span: Span,
    ) -> Option<RouteId> {
        let field = self.plan.turn(target, Turn::Key(OwnedWord::new(key)))?;
        let label = self.plan.label(target);
        let message = format!(
            "`{label}` has no field {}, so this value is lost",
            excerpt(key)
        );
        let fix = "mend the key, or remove it";
        self.demand(Need::new(field, Test::Exists, lint, span, message, fix));
        Some(field)
    }
}
