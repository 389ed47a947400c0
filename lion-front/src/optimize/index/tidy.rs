//! Brings ladders, sums and lists into the one form that indexes are made from.
//!
//! ```text
//! ["if", a, 1, ["if", b, 2, 3]]                       ["if", a, 1, b, 2, 3]
//! ["+", ["+", ["if", …], ["if", …]], ["if", …]]       ["+", ["if", …], ["if", …], ["if", …]]
//! ["aggregate/sum", ["array/make", ["if", …], …]]     ["+", 0, ["if", …], …]
//! ```
//!
//! `simplify` moves the statements of a first test out in front of its `cond`. They go back, so that
//! the first clause reads as the others do.

use std::collections::HashMap;

use super::folds::Folding;
use crate::tree::{Clause, Expr, Kind, Statement, Var, Variables};
use lion_core::limits::stack;
use lion_core::value::Kinds;
use lion_core::view::Ref;
use lion_library::{Builtin, Operation, Role, number};

/// How many expressions of a clause are searched for the uses of a variable.
const SEARCHED: usize = 200;
/// Whole numbers up to this size add up exactly, in any order.
const SMALL: f64 = u32::MAX as f64;

pub(super) fn tidy(main: &mut Expr, variables: &Variables) {
    let mut uses: HashMap<Var, usize> = HashMap::new();
    for var in main.uses() {
        *uses.entry(var).or_default() += 1;
    }
    let sinker = Sinker { variables, uses };
    main.rewrite(&mut |expr| match &mut expr.kind {
        Kind::Block(statements, result) => {
            sinker.sink_all(statements, result);
            if statements.is_empty() {
                *expr = result.take();
            }
        }
        Kind::Cond(clauses, otherwise) => {
            for clause in clauses.iter_mut() {
                sinker.sink_all(&mut clause.setup, &mut clause.test);
            }
            if let Kind::Cond(more, last) = &mut otherwise.kind
                && is_ladder(clauses)
                && is_ladder(more)
            {
                clauses.append(more);
                **otherwise = last.take();
            }
        }
        Kind::Apply(..) => flatten(expr),
        _ => {}
    });
}

/// Whether `clauses` are written ones, and no `and` or `or`, which later passes know by their form.
fn is_ladder(clauses: &[Clause]) -> bool {
    clauses.first().is_some_and(|first| first.written.is_some())
}

struct Sinker<'a> {
    variables: &'a Variables,
    uses: HashMap<Var, usize>,
}

impl Sinker<'_> {
    /// Moves the last of `statements` into `next`, for as long as only its first clause needs them.
    fn sink_all(&self, statements: &mut Vec<Statement>, next: &mut Expr) {
        while let Some(Statement::Let(var, _)) = statements.last()
            && self.variables[*var].name.is_empty()
            && self.sink(*var, statements, next)
        {}
    }

    fn sink(&self, var: Var, statements: &mut Vec<Statement>, next: &mut Expr) -> bool {
        stack::guard(|| match &mut next.kind {
            Kind::Apply(_, operands) => operands
                .first_mut()
                .is_some_and(|first| self.sink(var, statements, first)),
            Kind::Each(each) => self.sink(var, statements, &mut each.list),
            Kind::Cond(clauses, _) => {
                let Some(first) = clauses
                    .first_mut()
                    .filter(|first| self.has_all_uses(first, var))
                else {
                    return false;
                };
                let is_sunk = match first.setup.first_mut() {
                    Some(Statement::Let(_, value)) => self.sink(var, statements, value),
                    Some(_) => false,
                    None => self.sink(var, statements, &mut first.test),
                };
                if !is_sunk {
                    first.setup.splice(..0, statements.pop());
                }
                true
            }
            _ => false,
        })
    }

    fn has_all_uses(&self, clause: &Clause, var: Var) -> bool {
        let mut left = self.uses.get(&var).copied().unwrap_or_default();
        let mut searched = 0;
        let mut search = |expr: &Expr| {
            expr.any(&mut |part| {
                searched += 1;
                left = left.saturating_sub(part.own_uses().filter(|used| *used == var).count());
                left == 0 || searched > SEARCHED
            });
        };
        for statement in clause.setup.iter().take(SEARCHED) {
            statement.children(&mut search);
        }
        search(&clause.test);
        search(&clause.then);
        left == 0 && searched <= SEARCHED
    }
}

/// Whether `holds` is true of each expression whose value can be that of `expr`.
fn all_results(expr: &Expr, holds: &dyn Fn(&Expr) -> bool) -> bool {
    stack::guard(|| match &expr.kind {
        Kind::Block(_, result) => all_results(result, holds),
        Kind::Cond(clauses, otherwise) => {
            let results = clauses.iter().map(|clause| &clause.then);
            (results.chain([&**otherwise])).all(|result| all_results(result, holds))
        }
        _ => holds(expr),
    })
}

/// Whether the value of `expr`, if it gives one, has the type `kinds`.
pub fn surely_has(expr: &Expr, kinds: Kinds) -> bool {
    all_results(expr, &|result| match &result.kind {
        Kind::Const(value) => Ref::Value(value).kinds() == kinds,
        Kind::Apply(builtin, _) => builtin.outcome.kinds == kinds,
        _ => false,
    })
}

fn is_small_whole_number(expr: &Expr) -> bool {
    let is_small = |number: f64| number.fract() == 0.0 && number.abs() <= SMALL;
    all_results(expr, &|result| {
        let number = result.as_const().map(Ref::Value);
        number.and_then(Ref::as_plain_f64).is_some_and(is_small)
    })
}

fn has_choice(operands: &[Expr]) -> bool {
    let is_choice = |operand: &Expr| matches!(operand.kind, Kind::Cond(..));
    operands.iter().any(is_choice)
}

fn flatten(expr: &mut Expr) {
    let Kind::Apply(builtin, operands) = &mut expr.kind else {
        return;
    };
    if let Role::Aggregate { seed, .. } = builtin.role
        && builtin.operation == Some(Operation::Sum)
        && let [list] = operands.as_mut_slice()
        && let Kind::Apply(make, items) = &mut list.kind
        && matches!(make.role, Role::MakeArray)
        && has_choice(items)
        && items.iter().all(|item| surely_has(item, Kinds::NUMBER))
    {
        items.insert(0, expr.site.constant(seed()));
        expr.kind = Kind::Apply(&number::add::ENTRY, std::mem::take(items));
    } else if let Some(folding) = Folding::of(builtin) {
        join_nested(builtin, folding, operands);
    }
}

/// Takes the operands of inner calls of `builtin` in among its `operands`, where no one can tell.
fn join_nested(builtin: &Builtin, folding: Folding, operands: &mut Vec<Expr>) {
    let inner = |operand: &Expr| operand.arguments_of(builtin).is_some_and(has_choice);
    if !operands.iter().any(inner) {
        return;
    }
    let all = |holds: &dyn Fn(&Expr) -> bool| {
        operands
            .iter()
            .all(|operand| match operand.arguments_of(builtin) {
                Some(parts) => parts.iter().all(holds),
                None => holds(operand),
            })
    };
    // An error would tell the place of its operand.
    if !all(&|operand| surely_has(operand, builtin.outcome.kinds)) {
        return;
    }
    let is_associative = folding == Folding::Concat || all(&is_small_whole_number);
    for (place, mut operand) in std::mem::take(operands).into_iter().enumerate() {
        match &mut operand.kind {
            Kind::Apply(called, parts)
                if *called == builtin && parts.len() > 1 && (is_associative || place == 0) =>
            {
                operands.append(parts)
            }
            _ => operands.push(operand),
        }
    }
}
