//! Reading keys and paths.

use std::rc::Rc;

use super::FlowWalk;
use super::guards::{Guarded, Guards};
use super::value::{Atom, Case, Compound, Flow};
use crate::{Need, OwnedWord, RouteId, Turn};
use lion_check::Lint;
use lion_core::shape::Test;
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_core::view::Shape;
use lion_front::syntax::Span;
use lion_library::{Builtin, Reach};

const DEFINED: Kinds = Kinds::ANY.without(Kinds::UNDEFINED);

/// Whether a read expects its key to be there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asking {
    Required,
    /// It has a default, or only tests for the key.
    Optional,
}

impl<'p> FlowWalk<'p> {
    pub(super) fn read_by(
        &mut self,
        builtin: &Builtin,
        reach: Reach,
        target: &Flow<'p>,
        key: &Flow<'p>,
        default: Option<&Flow<'p>>,
        span: Span,
    ) -> Flow<'p> {
        if let Some(parameter) = builtin.parameter(1) {
            self.use_as(key, parameter.kinds, builtin.name);
        }
        let asking = if default.is_some() || reach == Reach::Presence {
            Asking::Optional
        } else {
            Asking::Required
        };
        let text = key.constant().and_then(|key| key.as_key());
        self.spend_on(text.as_deref().unwrap_or_default());
        let found = match (reach, text.as_deref()) {
            (Reach::Path, Some(path)) => self.path(builtin, target, path, asking, key.span),
            (Reach::Path, None) => Flow::unknown(span),
            (_, text) => {
                // An object target has made its own check.
                if reach != Reach::Target {
                    self.use_as(target, Kinds::CONTAINER, builtin.name);
                }
                self.read(target, text, asking, key.span)
            }
        };
        let found = Flow { span, ..found };
        self.ledger.note_read(key.span, target);
        self.ledger.note_read(span, &found);
        match (reach, default) {
            (Reach::Presence, _) => self.type_test(&found, DEFINED).boolean(span),
            (_, Some(default)) => self.or_default(&found, default),
            (Reach::Path | Reach::Target, None) => {
                self.refuse_missing(&found, Kinds::UNDEFINED);
                found
            }
            (Reach::Key, None) => found,
        }
    }

    fn path(
        &mut self,
        builtin: &Builtin,
        target: &Flow<'p>,
        path: &str,
        asking: Asking,
        span: Span,
    ) -> Flow<'p> {
        let mut found = target.clone();
        for key in path.split('.') {
            if self.is_spent() {
                break;
            }
            let mut passed = Guards::NONE;
            if asking == Asking::Required {
                self.use_as(&found, Kinds::CONTAINER, builtin.name);
            } else {
                passed = self.guard_all(&found, Guarded::Kinds, Kinds::CONTAINER);
            }
            found = self.given(passed, &mut |this| {
                this.read(&found, Some(key), asking, span)
            });
        }
        found
    }

    fn or_default(&mut self, found: &Flow<'p>, default: &Flow<'p>) -> Flow<'p> {
        let is_there = self.guard_all(found, Guarded::Kinds, DEFINED);
        let is_defined = |case: &&Case<'p>| self.kinds(case.atom) != Kinds::UNDEFINED;
        let defined = Flow::any_of(
            found
                .cases
                .iter()
                .filter(is_defined)
                .copied()
                .collect::<Vec<_>>(),
            found.span,
        );
        let mut cases = Vec::new();
        self.gather(&mut cases, &defined, is_there);
        self.gather(&mut cases, default, Guards::NONE);
        // The default may never be needed, so its type is not held against the rule.
        self.tested
            .extend(default.cases.iter().map(|case| case.span));
        Flow::any_of(cases, found.span)
    }

    /// What is under `key`, which is written at `span`. `None` stands for a computed key.
    pub(super) fn read(
        &mut self,
        target: &Flow<'p>,
        key: Option<&str>,
        asking: Asking,
        span: Span,
    ) -> Flow<'p> {
        self.spend_on(key.unwrap_or_default());
        let absent = || Flow::of(Atom::Computed(Kinds::UNDEFINED), span);
        self.for_each_case(target, span, &mut |this, case| match (case.atom, key) {
            (Atom::Data(route), _) => {
                let object = this.narrowed(route, case.instance, key);
                let Some(route) = this.read_data(object, key, asking, span) else {
                    return Flow::unknown(span);
                };
                let found = Case {
                    instance: case.instance,
                    ..Case::new(Atom::Data(route), span)
                };
                match (key, Flow::any_of([found], span)) {
                    (Some(_), found) => found,
                    (None, found) => this.instances.renewed(&found),
                }
            }
            (Atom::Constant(value), Some(key)) => match value.shape() {
                Shape::Record(record) => record
                    .get(key)
                    .map_or_else(absent, |value| Flow::of(Atom::Constant(value), case.span)),
                Shape::List(_) => Flow::unknown(span),
                _ => absent(),
            },
            (Atom::Compound(index), Some(key)) => match &*Rc::clone(&this.compounds[index]) {
                Compound::Object(keys, values) => {
                    this.spend(keys.len() / 16);
                    let index = keys.iter().position(|own| own.as_str() == key);
                    index.map_or_else(absent, |index| values[index].clone())
                }
                Compound::Row(columns, values) => {
                    this.spend(columns.len() / 16);
                    let index = columns.iter().position(|own| own.name.as_str() == key);
                    index.map_or_else(absent, |index| values[index].clone())
                }
                _ => Flow::unknown(span),
            },
            (Atom::Computed(kinds), _) if !kinds.overlaps(Kinds::CONTAINER) => absent(),
            _ => Flow::unknown(span),
        })
    }

    fn read_data(
        &mut self,
        object: RouteId,
        key: Option<&str>,
        asking: Asking,
        span: Span,
    ) -> Option<RouteId> {
        let Some(key) = key else {
            return self.plan.turn(object, Turn::Item);
        };
        let route = self.plan.turn(object, Turn::Key(OwnedWord::new(key)))?;
        if asking == Asking::Required && !self.was_found(route) {
            let message = format!("`{}` has no key {}", self.plan.label(object), excerpt(key));
            let fix = if key.contains('.') {
                "to follow a path, use \"get\" or \"object/get-path\""
            } else {
                "mend the key, or give the read a default"
            };
            self.demand(Need::new(
                route,
                Test::Exists,
                Lint::UnknownKey,
                span,
                message,
                fix,
            ));
        }
        Some(route)
    }
}
