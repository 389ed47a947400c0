//! Works out what an expression gives, in terms of subjects, and where it may do more than that.
//!
//! ```text
//! ["and", ["=", tier, "gold"], ["<", age, 25]]      gives   tier = "gold" and age < 25
//!                                                   fails   tier = "gold" and age is no number
//! ```

mod builtins;
mod patterns;

use std::collections::HashMap;

use super::formula::{Connective, Formula, Formulas};
use super::subjects::{Subject, SubjectOrigin, Subjects};
use crate::tree::{Clause, Expr, Kind, Path, Reading, Statement, Var, Variables};
use lion_core::limits::stack;
use lion_core::value::{Kinds, Text, Value};
use lion_core::view::Ref;
use lion_library::index::{Rank, Set};

/// The most expressions and choices that it looks at for one row.
const MAX_STEPS: usize = 600;

/// What an expression gives: an index into the reader's meanings.
#[derive(Clone, Copy)]
pub(super) struct Term(usize);

#[derive(Clone)]
pub(super) enum Meaning {
    Constant(Value),
    Subject(Subject),
    /// Whether the formula holds, as a boolean.
    Truth(Formula),
    /// The first where the formula holds, else the second.
    Choice(Formula, Term, Term),
}

/// Reads one row. Its methods give `None` for what an index cannot stand for.
pub(super) struct RowReader<'a> {
    variables: &'a Variables,
    subjects: &'a mut Subjects,
    pub(super) formulas: Formulas,
    meanings: Vec<Meaning>,
    /// The variables that the row itself binds.
    pub(super) bound: HashMap<Var, Term>,
    /// Where the row certainly fails, unless that is `unknown` too.
    fails: Formula,
    /// Where the subjects do not tell what happens.
    unknown: Formula,
    /// How many comparisons and the like it has met.
    pub(super) tests: usize,
    pub(super) steps: usize,
    effort: usize,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(variables: &'a Variables, subjects: &'a mut Subjects, effort: usize) -> Self {
        Self {
            variables,
            subjects,
            formulas: Formulas::new(),
            meanings: Vec::new(),
            bound: HashMap::new(),
            fails: Formula::NEVER,
            unknown: Formula::NEVER,
            tests: 0,
            steps: 0,
            effort,
        }
    }

    /// Where an index must leave what has been read to run as it was written.
    pub(super) fn doubt(&mut self) -> Formula {
        self.formulas.or(self.fails, self.unknown)
    }

    pub(super) fn meaning(&self, term: Term) -> &Meaning {
        &self.meanings[term.0]
    }

    pub(super) fn term(&mut self, meaning: Meaning) -> Term {
        self.meanings.push(meaning);
        Term(self.meanings.len() - 1)
    }

    pub(super) fn step(&mut self) -> Option<()> {
        self.steps += 1;
        (self.steps <= MAX_STEPS && self.formulas.weight < self.effort).then_some(())
    }

    /// What `expr` gives, if it runs `when` that holds.
    pub(super) fn expr(&mut self, expr: &Expr, when: Formula) -> Option<Term> {
        self.step()?;
        stack::guard(|| match &expr.kind {
            Kind::Const(value) => Some(self.term(Meaning::Constant(value.clone()))),
            Kind::Local(var) if self.variables[*var].is_assigned => None,
            Kind::Local(var) => match self.bound.get(var) {
                Some(term) => Some(*term),
                None => Some(self.subject(SubjectOrigin::Local(*var))),
            },
            Kind::Global(name) => Some(self.subject(SubjectOrigin::Global(name.clone()))),
            Kind::Block(statements, result) => {
                self.statements(statements, when)?;
                self.expr(result, when)
            }
            Kind::Cond(clauses, otherwise) => self.cond(clauses, otherwise, when),
            Kind::Apply(builtin, arguments) => self.apply(builtin, arguments, when),
            Kind::Path(path) => self.path(path, when),
            Kind::Pattern(pattern) => self.pattern(pattern, when),
            Kind::Attempt(test) => self.attempt(test, when),
            _ => None,
        })
    }

    /// Where the test of `clause` holds.
    pub(super) fn clause(&mut self, clause: &Clause, when: Formula) -> Option<Formula> {
        self.statements(&clause.setup, when)?;
        self.test(&clause.test, when)
    }

    /// Where `expr` holds as a condition.
    pub(super) fn test(&mut self, expr: &Expr, when: Formula) -> Option<Formula> {
        let term = self.expr(expr, when)?;
        self.truthy(term)
    }

    fn truthy(&mut self, term: Term) -> Option<Formula> {
        match self.meaning(term) {
            Meaning::Truth(formula) => Some(*formula),
            meaning => {
                self.tests += usize::from(matches!(meaning, Meaning::Subject(_)));
                self.within(term, &Set::truthy())
            }
        }
    }

    /// Where `term` is in `set`.
    fn within(&mut self, term: Term, set: &Set) -> Option<Formula> {
        self.step()?;
        let contains = |value| Formula::constant(set.contains(value));
        Some(match self.meanings[term.0] {
            Meaning::Constant(ref value) => contains(Ref::Value(value)),
            Meaning::Subject(subject) => self.formulas.within(subject, set.clone()),
            Meaning::Truth(formula) => {
                let [then, otherwise] = [true, false].map(|truth| contains(Ref::Bool(truth)));
                self.formulas.choose(formula, then, otherwise)
            }
            Meaning::Choice(test, then, otherwise) => {
                let then = stack::guard(|| self.within(then, set))?;
                let otherwise = stack::guard(|| self.within(otherwise, set))?;
                self.formulas.choose(test, then, otherwise)
            }
        })
    }

    fn subject(&mut self, source: SubjectOrigin) -> Term {
        let subject = self.subjects.add(source);
        self.term(Meaning::Subject(subject))
    }

    fn as_subject(&self, term: Term) -> Option<Subject> {
        match self.meaning(term) {
            Meaning::Subject(subject) => Some(*subject),
            _ => None,
        }
    }

    fn fails_if(&mut self, when: Formula, condition: Formula) {
        let both = self.formulas.and(when, condition);
        self.fails = self.formulas.or(self.fails, both);
    }

    fn is_unknown_if(&mut self, when: Formula, condition: Formula) {
        let both = self.formulas.and(when, condition);
        self.unknown = self.formulas.or(self.unknown, both);
    }

    fn has_rank(&mut self, subject: Subject, rank: Rank) -> Formula {
        self.formulas.within(subject, Set::of_rank(rank))
    }

    fn statements(&mut self, statements: &[Statement], when: Formula) -> Option<()> {
        for statement in statements {
            match statement {
                Statement::Let(var, value) if !self.variables[*var].is_assigned => {
                    let term = self.expr(value, when)?;
                    self.bound.insert(*var, term);
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn cond(&mut self, clauses: &[Clause], otherwise: &Expr, when: Formula) -> Option<Term> {
        let Some((first, rest)) = clauses.split_first() else {
            return self.expr(otherwise, when);
        };
        let test = self.clause(first, when)?;
        let taken = self.formulas.and(when, test);
        let then = self.expr(&first.then, taken)?;
        let opposite = self.formulas.not(test);
        let passed = self.formulas.and(when, opposite);
        let otherwise = stack::guard(|| self.cond(rest, otherwise, passed))?;
        Some(self.choice(test, then, otherwise))
    }

    fn choice(&mut self, test: Formula, then: Term, otherwise: Term) -> Term {
        if let (Some(then), Some(otherwise)) = (self.as_truth(then), self.as_truth(otherwise)) {
            let holds = self.formulas.choose(test, then, otherwise);
            return self.term(Meaning::Truth(holds));
        }
        match (self.meaning(then), self.meaning(otherwise)) {
            (&Meaning::Subject(field), Meaning::Constant(value))
                if value.is_undefined() && self.only_guards(test, field) =>
            {
                then
            }
            _ => self.term(Meaning::Choice(test, then, otherwise)),
        }
    }

    /// Where `term` is true, if it is always a boolean.
    fn as_truth(&self, term: Term) -> Option<Formula> {
        match self.meaning(term) {
            Meaning::Truth(formula) => Some(*formula),
            Meaning::Constant(value) => value.as_bool().map(Formula::constant),
            _ => None,
        }
    }

    /// Whether `test` only asks if `field` has a container. If not, it is `undefined` anyway.
    fn only_guards(&self, test: Formula, field: Subject) -> bool {
        match (self.formulas.get(test), self.subjects.source(field)) {
            (Connective::Within(tested, set), SubjectOrigin::Field(parent, _)) => {
                tested == parent && *set == Set::of_kinds(Kinds::CONTAINER)
            }
            _ => false,
        }
    }

    fn path(&mut self, path: &Path, when: Formula) -> Option<Term> {
        let target = self.expr(&path.target, when)?;
        let target = self.as_subject(target)?;
        let below =
            |parent, key: &Text| self.subjects.add(SubjectOrigin::Field(parent, key.clone()));
        let field = path.keys.iter().fold(target, below);
        let is_undefined = self.has_rank(field, Rank::Undefined);
        match path.reading {
            Reading::GetPath(_) => self.is_unknown_if(when, is_undefined),
            Reading::Get => {
                let when = self.formulas.and(when, is_undefined);
                let scalars = Set::of_kinds(Kinds::CONTAINER).complement();
                let is_scalar = self.formulas.within(target, scalars);
                self.fails_if(when, is_scalar);
                let is_host = self.has_rank(target, Rank::Host);
                self.is_unknown_if(when, is_host);
            }
            Reading::Peek => {}
            _ => return None,
        }
        Some(self.term(Meaning::Subject(field)))
    }

    fn attempt(&mut self, test: &Expr, when: Formula) -> Option<Term> {
        let outer_fails = std::mem::replace(&mut self.fails, Formula::NEVER);
        let outer_unknown = std::mem::replace(&mut self.unknown, Formula::NEVER);
        let answer = self.expr(test, Formula::ALWAYS)?;
        let fails = std::mem::replace(&mut self.fails, outer_fails);
        let unknown = std::mem::replace(&mut self.unknown, outer_unknown);
        self.is_unknown_if(when, unknown);
        let is_true = self.within(answer, &Set::of_rank(Rank::True))?;
        let succeeds = self.formulas.not(fails);
        let holds = self.formulas.and(succeeds, is_true);
        Some(self.term(Meaning::Truth(holds)))
    }
}
