//! What a builtin says of its operands, by its [`Role`].

use super::{Meaning, RowReader, Term};
use crate::optimize::index::formula::Formula;
use crate::optimize::index::rows::is_plain_number;
use crate::optimize::index::subjects::{Computation, Operand, SubjectOrigin, type_test};
use crate::tree::Expr;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_library::index::{Rank, Set};
use lion_library::{Builtin, Effect, Relation, Role};

impl RowReader<'_> {
    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        when: Formula,
    ) -> Option<Term> {
        // What `paths` has left of such a read runs only where its quick way finds nothing.
        let has_constant_key = arguments.get(1).is_some_and(|key| key.as_const().is_some());
        if matches!(builtin.role, Role::Read(_))
            && has_constant_key
            && builtin.accepts(arguments.len())
        {
            for argument in arguments {
                self.expr(argument, when)?;
            }
            self.is_unknown_if(when, Formula::ALWAYS);
            return Some(self.term(Meaning::Constant(Value::UNDEFINED)));
        }
        // Only a limit can stop the tests, once their operands have the right types.
        let is_understood = match builtin.role {
            Role::Comparison(_) | Role::Membership { .. } | Role::TextTest(_) => true,
            Role::TypeTest(_) | Role::Negation | Role::Logic(_) => true,
            Role::Unary(_) | Role::Binary(_) | Role::Length => !builtin.outcome.fallible,
            _ => false,
        };
        let count = arguments.len();
        if !is_understood || !builtin.accepts(count) || builtin.effect(count) != Effect::Pure {
            return None;
        }
        let operands = arguments.iter().map(|argument| self.expr(argument, when));
        let operands: Vec<Term> = operands.collect::<Option<_>>()?;
        let holds = match (builtin.role, operands.as_slice()) {
            (Role::Negation, &[operand]) => {
                let holds = self.truthy(operand)?;
                self.formulas.not(holds)
            }
            (Role::Logic(combine), &[a, b]) => self.logic(combine, a, b)?,
            _ => match self.as_set(builtin, &operands) {
                Some((operand, set)) => {
                    self.tests += 1;
                    self.within(operand, &set)?
                }
                None => return self.computed(builtin, &operands, when),
            },
        };
        for (place, operand) in operands.into_iter().enumerate() {
            let kinds = builtin.parameter(place)?.kinds;
            if kinds != Kinds::ANY {
                let is_refused = self.within(operand, &Set::of_kinds(kinds).complement())?;
                self.fails_if(when, is_refused);
            }
        }
        Some(self.term(Meaning::Truth(holds)))
    }

    fn logic(&mut self, combine: fn(bool, bool) -> bool, a: Term, b: Term) -> Option<Formula> {
        let a = self.truthy(a)?;
        let b = self.truthy(b)?;
        let [if_a, unless_a] = [true, false].map(|a| {
            let [if_b, unless_b] = [true, false].map(|b| Formula::constant(combine(a, b)));
            self.formulas.choose(b, if_b, unless_b)
        });
        Some(self.formulas.choose(a, if_a, unless_a))
    }

    fn as_constant(&self, term: Term) -> Option<&Value> {
        match self.meaning(term) {
            Meaning::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The operand that `builtin` tests against constants, and the values that pass.
    fn as_set(&mut self, builtin: &Builtin, operands: &[Term]) -> Option<(Term, Set)> {
        match (builtin.role, operands) {
            (Role::TypeTest(kinds), &[operand]) => Some((operand, Set::of_kinds(kinds))),
            (Role::Membership { item, list }, [_, _]) => {
                let list = self.as_constant(operands[list])?.clone();
                let items = list.as_array()?;
                let weight = |item: &Value| 1 + item.as_str().map_or(0, str::len) / 64;
                let sorting_rounds = items.len().max(2).ilog2() as usize;
                self.formulas.weight += items.iter().map(weight).sum::<usize>() * sorting_rounds;
                self.step()?;
                Some((operands[item], Set::of_items(items)?))
            }
            (Role::Comparison(relation), &[a, b]) => {
                let (operand, relation, constant) = match self.as_constant(b) {
                    Some(constant) => (a, relation, constant),
                    None => (b, relation.flipped(), self.as_constant(a)?),
                };
                // A set says nothing of how values of different types are ordered.
                let kinds = Ref::Value(constant).kinds();
                let has_one_type = builtin.parameters.iter().all(|each| each.kinds == kinds);
                let is_known = relation == Relation::Equal || has_one_type;
                Some((
                    operand,
                    Set::related(relation, constant).filter(|_| is_known)?,
                ))
            }
            _ => None,
        }
    }

    /// The call as a subject of its own, which is `undefined` where an operand has the wrong type.
    fn computed(
        &mut self,
        builtin: &'static Builtin,
        operands: &[Term],
        when: Formula,
    ) -> Option<Term> {
        let operand = |(place, term): (usize, &Term)| {
            let kinds = builtin.parameter(place)?.kinds;
            match self.meaning(*term) {
                Meaning::Subject(subject) if kinds == Kinds::ANY || type_test(kinds).is_some() => {
                    Some(Operand::Subject(*subject))
                }
                Meaning::Constant(value) if is_operand(value, kinds) => {
                    Some(Operand::Constant(value.clone()))
                }
                _ => None,
            }
        };
        let operands = operands.iter().enumerate().map(operand);
        let operands = operands.collect::<Option<_>>()?;
        let computation = Computation { builtin, operands };
        let subject = self.subjects.add(SubjectOrigin::Computed(computation));
        let is_refused = self.has_rank(subject, Rank::Undefined);
        self.fails_if(when, is_refused);
        let meaning = if builtin.outcome.kinds == Kinds::BOOL {
            self.tests += 1;
            Meaning::Truth(self.has_rank(subject, Rank::True))
        } else {
            Meaning::Subject(subject)
        };
        Some(self.term(meaning))
    }
}

/// Whether `constant` has one of the types `kinds`, and is equal only to what acts as it does.
fn is_operand(constant: &Value, kinds: Kinds) -> bool {
    let is_short_text = constant.as_str().is_some_and(|text| text.len() <= 256);
    let is_exact = is_short_text || is_plain_number(constant);
    is_exact && Ref::Value(constant).kinds().overlaps(kinds)
}
