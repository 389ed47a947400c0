//! What an object pattern says of the fields of a subject.

use super::{Meaning, RowReader, Term};
use crate::optimize::index::formula::{Connective, Formula};
use crate::optimize::index::subjects::{Subject, SubjectOrigin};
use crate::tree::Pattern;
use lion_core::limits::stack;
use lion_core::value::{Kinds, Text};
use lion_core::view::Ref;
use lion_core::view::path::is_array_key;
use lion_library::index::{Rank, Set};

impl RowReader<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, when: Formula) -> Option<Term> {
        let target = self.expr(&pattern.target, when)?;
        let target = self.as_subject(target)?;
        let mut holds = Formula::ALWAYS;
        if pattern.fields.is_empty() {
            holds = self.formulas.within(target, Set::of_kinds(Kinds::OBJECT));
        }
        let is_host = self.has_rank(target, Rank::Host);
        self.is_unknown_if(when, is_host);
        for (key, var, test) in &pattern.fields {
            let field = self.subject(SubjectOrigin::Field(target, key.clone()));
            self.bound.insert(*var, field);
            let fails = self.fails;
            let passes = self.test(test, when)?;
            // Whether such a test even runs would depend on the other fields.
            if self.fails != fails {
                return None;
            }
            let is_there = self.presence(target, key, passes)?;
            let matches = self.formulas.and(is_there, passes);
            holds = self.formulas.and(holds, matches);
        }
        Some(self.term(Meaning::Truth(holds)))
    }

    /// Where `target` is an object with `key`, as far as that matters where `passes` holds.
    fn presence(&mut self, target: Subject, key: &Text, passes: Formula) -> Option<Formula> {
        let field = self.subjects.add(SubjectOrigin::Field(target, key.clone()));
        if !is_array_key(key) && self.rules_out_undefined(passes, true, field)? {
            return Some(Formula::ALWAYS);
        }
        self.tests += 1;
        let presence = self
            .subjects
            .add(SubjectOrigin::Presence(target, key.clone()));
        Some(self.has_rank(presence, Rank::True))
    }

    /// Whether `formula` surely cannot come to `wanted` while `field` is `undefined`.
    fn rules_out_undefined(
        &mut self,
        formula: Formula,
        wanted: bool,
        field: Subject,
    ) -> Option<bool> {
        self.step()?;
        let ask = |this: &mut Self, formula, wanted| {
            stack::guard(|| this.rules_out_undefined(formula, wanted, field))
        };
        Some(match (self.formulas.get(formula), wanted) {
            (Connective::Constant(holds), _) => *holds != wanted,
            (Connective::Within(subject, set), _) => {
                // What is read from `undefined` is `undefined`.
                let mut subject = *subject;
                while let (SubjectOrigin::Field(parent, _), true) =
                    (self.subjects.source(subject), subject != field)
                {
                    subject = *parent;
                }
                subject == field && set.contains(Ref::Undefined) != wanted
            }
            (&Connective::Not(inner), _) => ask(self, inner, !wanted)?,
            (&Connective::And(a, b), true) | (&Connective::Or(a, b), false) => {
                ask(self, a, wanted)? || ask(self, b, wanted)?
            }
            (&Connective::Or(a, b), true) | (&Connective::And(a, b), false) => {
                ask(self, a, wanted)? && ask(self, b, wanted)?
            }
        })
    }
}
