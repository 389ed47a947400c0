//! Loading blocks and clauses, where what follows the binding of a place runs inside its loan.

use super::Loader;
use super::lenders::lend;
use super::places::{
    gains_from_loan, has_room_for_loan, is_constant, is_place, level_of, variable,
};
use lion_runtime::interpret::load::choice;
use lion_runtime::interpret::node::{BlockStep, Branch, Home, Node};
use lion_runtime::tree::{Clause, Expr, Kind, Statement, Var};

/// Loads an expression whose value is that of the block or choice around it.
type Tail<'t, 'a> = &'t mut dyn FnMut(&mut Loader<'a>, &Expr) -> Node;

pub(super) fn after(steps: Vec<BlockStep>, node: Node) -> Node {
    if steps.is_empty() {
        return node;
    }
    Node::Block(Box::new((steps, node)))
}

/// Makes `var` another name for the loan that `value` reads, if it reads one.
pub(super) fn shares_loan(loader: &mut Loader<'_>, var: Var, value: &Expr) -> bool {
    let level = level_of(loader, value).filter(|_| is_constant(loader, var));
    loader
        .layout
        .homes
        .extend(level.map(|level| (var, Home::Lent(level))));
    level.is_some()
}

/// The variable and its value, if `statement` opens a loan.
fn loan_in<'s>(loader: &mut Loader<'_>, statement: &'s Statement) -> Option<(Var, &'s Expr)> {
    let Statement::Let(var, value) = statement else {
        return None;
    };
    let opens = !shares_loan(loader, *var, value)
        && variable(value).is_none()
        && gains_from_loan(loader, *var)
        && has_room_for_loan(loader)
        && is_place(loader, value);
    opens.then_some((*var, value))
}

pub(super) fn block<'a>(
    loader: &mut Loader<'a>,
    statements: &[Statement],
    result: &mut dyn FnMut(&mut Loader<'a>) -> Node,
) -> Node {
    let mut steps = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        if let Some((var, value)) = loan_in(loader, statement) {
            let rest = lend(loader, value, &mut |loader, level| {
                loader.layout.homes.insert(var, Home::Lent(level));
                block(loader, &statements[index + 1..], result)
            });
            return after(steps, rest);
        }
        steps.extend(loader.steps(std::slice::from_ref(statement)));
    }
    after(steps, result(loader))
}

pub(super) fn cond<'a>(
    loader: &mut Loader<'a>,
    clauses: &[Clause],
    otherwise: &Expr,
    tail: Tail<'_, 'a>,
) -> Node {
    let mut branches = Vec::new();
    for (index, clause) in clauses.iter().enumerate() {
        if (clause.setup.iter()).any(|statement| loan_in(loader, statement).is_some()) {
            let rest = block(loader, &clause.setup, &mut |loader| {
                let branch = branch(loader, &[], clause, tail);
                let later = &clauses[index + 1..];
                choice(
                    vec![branch],
                    loader.nested(|loader| cond(loader, later, otherwise, tail)),
                )
            });
            return choice(branches, rest);
        }
        branches.push(loader.scoped(|loader| branch(loader, &clause.setup, clause, tail)));
    }
    choice(branches, tail(loader, otherwise))
}

fn branch<'a>(
    loader: &mut Loader<'a>,
    setup: &[Statement],
    clause: &Clause,
    tail: Tail<'_, 'a>,
) -> Branch {
    Branch {
        setup: loader.steps(setup),
        test: loader.condition(&clause.test),
        then: tail(loader, &clause.then),
    }
}

/// Loads `expr`, with what `tail` gives in place of each expression whose value is its value.
pub(super) fn with_tails<'a>(loader: &mut Loader<'a>, expr: &Expr, tail: Tail<'_, 'a>) -> Node {
    loader.nested(|loader| match &expr.kind {
        Kind::Block(statements, result) => block(loader, statements, &mut |loader| {
            with_tails(loader, result, tail)
        }),
        Kind::Cond(clauses, otherwise) => cond(loader, clauses, otherwise, &mut |loader, value| {
            with_tails(loader, value, tail)
        }),
        _ => tail(loader, expr),
    })
}
