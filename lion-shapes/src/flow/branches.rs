//! Conditions and patterns, which are where guards come from.

use super::guards::{Guarded, Guards, Split};
use super::reads::Asking;
use super::value::{Atom, Case, Flow};
use super::{Failing, FlowWalk};
use crate::{Need, OwnedWord};
use lion_check::Lint;
use lion_core::shape::Test;
use lion_core::value::{Kinds, Value};
use lion_front::syntax::Span;
use lion_front::tree::{Clause, Expr, Kind, Pattern, Statement, Var};
use lion_library::Role;

impl<'p> FlowWalk<'p> {
    pub(super) fn cond(
        &mut self,
        clauses: &'p [Clause],
        otherwise: &'p Expr,
        span: Span,
    ) -> Flow<'p> {
        let has_no_else =
            otherwise.site.span == span && otherwise.as_const().is_some_and(Value::is_null);
        if has_no_else {
            self.demand_all_variants(clauses, span);
        }
        let outer = self.guards;
        let mut cases = Vec::new();
        let is_rest_reached = clauses.iter().all(|clause| self.clause(clause, &mut cases));
        if is_rest_reached {
            // No one wrote that `null`, and the clauses may well cover everything.
            let value = if has_no_else {
                Flow::of(Atom::Computed(Kinds::NULL), span)
            } else if let Some(rows) = self.constant_rows_at(otherwise) {
                rows
            } else {
                self.expr(otherwise)
            };
            self.gather_branch(&mut cases, &value);
        }
        self.guards = outer;
        Flow::any_of(cases, span)
    }

    /// Adds what the clause gives to `cases`, and tells whether the next can be reached.
    fn clause(&mut self, clause: &'p Clause, cases: &mut Vec<Case<'p>>) -> bool {
        self.statements(&clause.setup);
        let test = self.expr(&clause.test);
        let Split { if_true, if_false } = self.truth(&test);
        let before = self.guards;
        if let Some(guards) = if_true {
            self.guards = self.both(before, guards);
            let mut value = self.expr(&clause.then);
            if let Some(truth) = deciding_truth(clause) {
                value = narrowed(&value, truth);
            }
            self.gather_branch(cases, &value);
        }
        self.guards = self.both(before, if_false.unwrap_or(Guards::NONE));
        if_false.is_some()
    }

    fn gather_branch(&mut self, cases: &mut Vec<Case<'p>>, value: &Flow<'p>) {
        self.gather(cases, value, self.guards);
    }

    /// A `case` without `else` must have a clause for each variant of an enum.
    fn demand_all_variants(&mut self, clauses: &'p [Clause], span: Span) {
        self.spend(clauses.len());
        let tests: Option<Vec<(Var, &[Value])>> = clauses.iter().map(case_test).collect();
        let Some(tests @ [(key, _), ..]) = tests.as_deref() else {
            return;
        };
        if tests.iter().any(|(other, _)| other != key)
            || !self.program.variables[*key].name.is_empty()
        {
            return;
        }
        let subject = self.local(*key);
        if subject.routes().next().is_none() {
            return;
        }
        let data = tests.iter().flat_map(|(_, data)| *data);
        let words: Vec<OwnedWord> = data.filter_map(Value::as_str).map(OwnedWord::new).collect();
        for case in subject.cases.iter() {
            self.spend(words.len());
            // An earlier comparison may have dealt with the other variants.
            let Some(route) = case
                .route()
                .filter(|route| !self.was_compared(*route, case.guards))
            else {
                continue;
            };
            let message = format!(
                "this `case` misses a variant of `{}`, and gives null for it",
                self.plan.label(route)
            );
            let fix = "add a clause for each variant, or an `else`";
            self.demand(
                Need::new(
                    route,
                    Test::IsCovered,
                    Lint::MissingVariant,
                    span,
                    message,
                    fix,
                )
                .with_words(words.clone()),
            );
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'p Pattern, span: Span) -> Flow<'p> {
        let target = self.expr(&pattern.target);
        let outer = self.guards;
        let is_object = self.guard_all(&target, Guarded::Kinds, Kinds::OBJECT);
        self.guards = self.both(outer, is_object);
        let mut if_false = Guards::NONE;
        for (key, var, test) in &pattern.fields {
            let value = self.read(&target, Some(key), Asking::Required, test.site.span);
            let is_there =
                self.guard_all(&value, Guarded::Kinds, Kinds::ANY.without(Kinds::UNDEFINED));
            self.guards = self.both(self.guards, is_there);
            self.bind(*var, value);
            let answer = self.expr(test);
            let split = self.truth(&answer);
            self.guards = self.both(self.guards, split.if_true.unwrap_or(Guards::NONE));
            // If a pattern of a tag alone does not match, the object is another variant.
            if pattern.fields.len() == 1 {
                if_false = self.only_texts(split.if_false.unwrap_or(Guards::NONE));
            }
        }
        let split = Split {
            if_true: Some(std::mem::replace(&mut self.guards, outer)),
            if_false: Some(if_false),
        };
        split.boolean(span)
    }

    /// The test of `value` by a predicate of `match`.
    pub(super) fn predicate(
        &mut self,
        predicate: &Flow<'p>,
        value: &Flow<'p>,
        span: Span,
    ) -> Flow<'p> {
        let answer = self.failing_as(
            Failing::NoMatch,
            predicate,
            std::slice::from_ref(value),
            span,
        );
        let mut split = self.truth(&answer);
        // A predicate that fails counts as false.
        split.if_false.get_or_insert(Guards::NONE);
        split.boolean(span)
    }

    /// A call whose failure does not end the program.
    pub(super) fn failing_as(
        &mut self,
        failing: Failing,
        callee: &Flow<'p>,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        let outer = std::mem::replace(&mut self.failing, failing);
        let result = self.given(Guards::NONE, &mut |this| this.call(callee, arguments, span));
        self.failing = outer;
        result
    }
}

/// The key and the data of a clause of `case`.
fn case_test(clause: &Clause) -> Option<(Var, &[Value])> {
    let Kind::Apply(builtin, arguments) = &clause.test.kind else {
        return None;
    };
    let Role::Membership { item, list } = builtin.role else {
        return None;
    };
    let Kind::Local(key) = arguments.get(item)?.kind else {
        return None;
    };
    Some((key, arguments.get(list)?.as_const()?.as_array()?))
}

/// The truth of the clause's value, if that is the tested value itself, as in `and` and `or`.
fn deciding_truth(clause: &Clause) -> Option<bool> {
    let ([Statement::Let(var, _)], Kind::Local(given)) =
        (clause.setup.as_slice(), &clause.then.kind)
    else {
        return None;
    };
    (var == given).then_some(matches!(clause.test.kind, Kind::Local(_)))
}

/// The cases of `flow` that can have this truth.
fn narrowed<'p>(flow: &Flow<'p>, truth: bool) -> Flow<'p> {
    let narrow = |case: &Case<'p>| Case {
        truth: Some(truth),
        atom: match case.atom {
            // False data is one of the few false values, whatever its type allows.
            Atom::Data(_) if !truth => Atom::Computed(Kinds::ANY),
            other => other,
        },
        ..*case
    };
    let cases = flow.cases.iter().filter(|case| case.truth != Some(!truth));
    Flow::any_of(cases.map(narrow).collect::<Vec<_>>(), flow.span)
}
