//! A *ladder* is a `cond`, `if`, `case` or `match` of many clauses. An index finds the first that holds.
//!
//! If all results are numbers, it gives the result. Otherwise it gives the number of an *arm*, which
//! is then an item of a constant array, or code that is found by halving.

use std::collections::HashMap;

use super::Indexer;
use super::formula::Formula;
use super::reader::{Meaning, RowReader};
use super::region::Cell;
use super::rows::{Counting, RowEntry, is_plain_number};
use crate::tree::{Clause, Expr, Kind, Site, Statement, Var};
use lion_core::value::{Array, Value};
use lion_library::{array, form, number};

/// Fewer clauses are an `and`, an `or` or a plain choice, and are read as part of what holds them.
const FEWEST_CLAUSES: usize = 4;
const NO_ARM: f64 = -1.0;

impl Indexer<'_> {
    pub(super) fn ladder(&mut self, expr: &mut Expr) {
        let Kind::Cond(clauses, otherwise) = &mut expr.kind else {
            return;
        };
        if clauses.len() < FEWEST_CLAUSES {
            return;
        }
        let mut entries: Vec<Option<RowEntry>> = clauses
            .iter()
            .map(|clause| self.entry(|reader| read(reader, clause)))
            .collect();
        let count = clauses.len();
        let mut later = Vec::new();
        for run in self.runs(&entries).into_iter().rev() {
            later.extend(clauses.drain(run.end..).rev());
            let mut tests = clauses.split_off(run.start);
            let entries = entries.drain(run.start..).take(run.len());
            let entries: Vec<RowEntry> = entries.flatten().collect();
            for clause in &mut tests {
                if let Some((_, truth)) = given_truth(clause) {
                    clause.then.kind = Kind::Const(truth.into());
                }
            }
            if run.end == count {
                **otherwise = self.last_run(tests, entries, otherwise.take());
            } else {
                later.push(self.inner_run(tests, entries));
            }
        }
        clauses.extend(later.into_iter().rev());
        if clauses.is_empty() {
            *expr = otherwise.take();
        }
    }

    /// One expression for the last `clauses` of a ladder and what follows them.
    fn last_run(
        &mut self,
        mut clauses: Vec<Clause>,
        entries: Vec<RowEntry>,
        mut last: Expr,
    ) -> Expr {
        let results = clauses.iter_mut().map(|clause| &mut clause.then);
        let mut results: Vec<&mut Expr> = results.chain([&mut last]).collect();
        let is_number = |result: &&mut Expr| result.as_const().is_some_and(is_plain_number);
        if results.iter().all(is_number) {
            return self.first_number(clauses, entries, last);
        }
        let arms = Arms::take(&mut results);
        let arm = self.variables.temporary();
        let chosen = self.first_number(clauses, entries, last);
        arms.into_expr(arm).after(vec![Statement::Let(arm, chosen)])
    }

    /// One clause for `clauses` that others follow.
    fn inner_run(&mut self, mut clauses: Vec<Clause>, entries: Vec<RowEntry>) -> Clause {
        let site = Site::NONE;
        let results = clauses.iter_mut().map(|clause| &mut clause.then);
        let arms = Arms::take(&mut results.collect::<Vec<_>>());
        let arm = self.variables.temporary();
        let chosen = self.first_number(clauses, entries, site.constant(NO_ARM));
        let test = site.apply(
            &number::at_least::ENTRY,
            [site.local(arm), site.constant(0)],
        );
        Clause {
            setup: vec![Statement::Let(arm, chosen)],
            ..Clause::new(test, arms.into_expr(arm))
        }
    }

    /// The value of a ladder whose results are all plain numbers.
    fn first_number(
        &mut self,
        clauses: Vec<Clause>,
        mut entries: Vec<RowEntry>,
        last: Expr,
    ) -> Expr {
        let result = |expr: &Expr| expr.as_const().cloned().unwrap_or_default();
        for (entry, clause) in entries.iter_mut().zip(&clauses) {
            for (_, outcome) in &mut entry.cases {
                *outcome = result(&clause.then);
            }
        }
        if let Some(entry) = entries.last_mut() {
            entry.cases.push((Cell::default(), result(&last)));
        }
        self.number(entries, Counting::First, Site::NONE.cond(clauses, last))
    }
}

/// The truth that `clause` gives, if it is one of an `or` or an `and` and its operand is a boolean.
fn given_truth(clause: &Clause) -> Option<(Var, bool)> {
    let (tested, truth) = match clause.test.arguments_of(&form::not::ENTRY) {
        Some([operand]) => (operand, false),
        _ => (&clause.test, true),
    };
    let ([.., Statement::Let(var, _)], Kind::Local(tested), Kind::Local(given)) =
        (clause.setup.as_slice(), &tested.kind, &clause.then.kind)
    else {
        return None;
    };
    (var == tested && var == given).then_some((*var, truth))
}

/// Where `clause` holds, if its result can do without the variables of its test.
fn read(reader: &mut RowReader<'_>, clause: &Clause) -> Option<Vec<(Formula, Value)>> {
    let holds = reader.clause(clause, Formula::ALWAYS)?;
    let is_own = |var: Var| reader.bound.contains_key(&var);
    let stands_alone = match given_truth(clause) {
        Some((var, _)) => matches!(reader.meaning(reader.bound[&var]), Meaning::Truth(_)),
        None if clause.setup.is_empty() => true,
        None => !clause.then.any(&mut |part| part.own_uses().any(is_own)),
    };
    stands_alone.then(|| vec![(holds, Value::NULL)])
}

/// The results of a ladder. The constant ones have the first numbers.
struct Arms {
    constants: Vec<Value>,
    computed: Vec<Expr>,
}

impl Arms {
    /// Takes the `results`, and leaves the number of its arm in the place of each.
    fn take(results: &mut [&mut Expr]) -> Self {
        let is_constant = |result: &&&mut Expr| result.as_const().is_some();
        let first_computed = results.iter().filter(is_constant).count();
        let mut constants = Vec::new();
        let mut computed = Vec::new();
        let mut known = HashMap::new();
        for result in results {
            let taken = result.take();
            // A string of a program is often the result of many clauses.
            let global = match &taken.kind {
                Kind::Global(name) => Some(name.clone()),
                _ => None,
            };
            let constant = taken.as_const().cloned();
            let add = || {
                computed.push(taken);
                first_computed + computed.len() - 1
            };
            let arm = match (constant, global) {
                (Some(value), _) => {
                    constants.push(value);
                    constants.len() - 1
                }
                (None, Some(name)) => *known.entry(name).or_insert_with(add),
                (None, None) => add(),
            };
            **result = Site::NONE.constant(arm);
        }
        Self {
            constants,
            computed,
        }
    }

    /// The value of the arm whose number `arm` holds.
    fn into_expr(self, arm: Var) -> Expr {
        let site = Site::NONE;
        let first_computed = self.constants.len();
        let mut choices = Vec::new();
        if !self.constants.is_empty() {
            let constants = site.constant(Array::new(self.constants));
            choices.push((
                0,
                site.apply(&array::at::ENTRY, [constants, site.local(arm)]),
            ));
        }
        choices.extend((first_computed..).zip(self.computed));
        halve(&mut choices, arm)
    }
}

/// Chooses among `choices`, each of which has the first number of its arms.
fn halve(choices: &mut [(usize, Expr)], arm: Var) -> Expr {
    let site = Site::NONE;
    if let [(_, only)] = choices {
        return only.take();
    }
    let (low, high) = choices.split_at_mut(choices.len() / 2);
    let bound = site.constant(high[0].0);
    let is_low = site.apply(&number::less_than::ENTRY, [site.local(arm), bound]);
    site.cond([Clause::new(is_low, halve(low, arm))], halve(high, arm))
}
