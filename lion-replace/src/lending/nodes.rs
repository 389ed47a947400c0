//! The node for each kind of expression that reads a [place](super).

use super::builtins::takes_loan;
use super::copies::{copy, is_last_read_of_item, partial_copy};
use super::lenders::{apply, search, source, with_loans};
use super::passing::{direct, operands_of_restart, pass};
use super::places::{
    borrowing, derivation, gains_from_loan, has_room_for_loan, is_constant, is_place, is_source,
};
use super::scopes::{block, cond};
use super::{Loader, lent};
use crate::loans::calls::{Apply, Compute, NativeCall, Pick};
use crate::loans::lenders::{Lend, LoanScope};
use crate::loans::scopes::{LendingLoop, LendingPattern};
use crate::loans::source::{Holds, LoanPart};
use lion_core::builtin::borrowing::Borrowing;
use lion_core::builtin::{Builtin, Role};
use lion_core::function::host::MAX_PARAMETERS;
use lion_runtime::interpret::node::{Home, Node};
use lion_runtime::tree::{Each, Expr, Kind, Pattern, Purpose};

/// The node for `expr`, if it can do with loans where it would otherwise copy.
pub(super) fn in_place(loader: &mut Loader<'_>, expr: &Expr) -> Option<Node> {
    if let Some(node) = partial_copy(loader, expr) {
        return Some(node);
    }
    let site = || expr.site.clone();
    Some(match &expr.kind {
        Kind::Path(path) if is_place(loader, &path.target) => copy(loader, expr, None),
        Kind::Move(_) if is_last_read_of_item(loader, expr) => copy(loader, expr, None),
        Kind::Each(each) => lent_each(loader, each, expr)?,
        Kind::Pattern(pattern) if is_place(loader, &pattern.target) => {
            source(loader, &pattern.target, &mut |loader, target| {
                lent_pattern(loader, pattern, target)
            })
        }
        Kind::Apply(builtin, arguments) => lent_apply(loader, builtin, arguments, expr)?,
        Kind::Block(statements, result) => {
            block(loader, statements, &mut |loader| loader.node(result))
        }
        Kind::Cond(clauses, otherwise) => cond(loader, clauses, otherwise, &mut Loader::node),
        Kind::Call(call) if call.arguments.len() <= MAX_PARAMETERS => {
            let Kind::Native(index) = call.callee.kind else {
                return None;
            };
            pass(
                loader,
                call.arguments.iter(),
                &|_| true,
                &mut |loader, arguments| {
                    let name = loader.lending.borrower.natives[index].name.clone();
                    lent(NativeCall {
                        name,
                        arguments,
                        site: site(),
                    })
                },
            )
        }
        Kind::Direct(function, arguments) => direct(loader, *function, arguments, expr)?,
        Kind::Recur(arguments) => {
            loader.layout.restarts = true;
            Node::Recur(Box::new((operands_of_restart(loader, arguments), site())))
        }
        _ => return None,
    })
}

fn lent_pattern(loader: &mut Loader<'_>, pattern: &Pattern, target: LoanPart) -> Node {
    let loans = loader.layout.loans.open;
    let mut levels = Vec::new();
    let tests = loader.field_tests(pattern, |loader| {
        for (_, var, _) in &pattern.fields {
            let is_lent = gains_from_loan(loader, *var) && has_room_for_loan(loader);
            let level = loader.layout.loans.open;
            levels.push(is_lent.then_some(level));
            if is_lent {
                loader.layout.homes.insert(*var, Home::Lent(level));
                loader.layout.loans.open += 1;
            }
        }
    });
    loader.layout.loans.open = loans;
    lent(LendingPattern {
        target,
        tests,
        levels,
    })
}

fn lent_each(loader: &mut Loader<'_>, each: &Each, expr: &Expr) -> Option<Node> {
    if !is_constant(loader, each.item) || !is_place(loader, &each.list) {
        return None;
    }
    // Of the items that such a loop keeps in turn, only the last is copied.
    if each.purpose == Purpose::Reduce && derivation(loader, expr).is_some() {
        return Some(search(loader, each, expr, &mut |loader, lender| {
            let level = loader.layout.loans.open;
            let node = Node::Read(Home::Lent(level)).into();
            lent(Lend(lender, LoanScope { level, node }))
        }));
    }
    loader.lending.items.insert(each.item);
    Some(source(loader, &each.list, &mut |loader, list| {
        let level = loader.layout.loans.open;
        let each = loader.each(each, expr, |loader| {
            let (_, body) = with_loans(loader, [each.item], &|loader| loader.node(&each.body));
            body
        });
        lent(LendingLoop { list, level, each })
    }))
}

fn lent_apply(
    loader: &mut Loader<'_>,
    builtin: &'static Builtin,
    arguments: &[Expr],
    expr: &Expr,
) -> Option<Node> {
    let is_lent = |index: usize| takes_loan(builtin, index) && is_place(loader, &arguments[index]);
    let node: &dyn Fn(Apply) -> Node = match borrowing(loader, builtin, arguments)? {
        Borrowing::Computes(computing) => &move |apply| lent(Compute(computing, apply)),
        // A list is copied once, and then all its tails share its items.
        Borrowing::Picks(_) if matches!(builtin.role, Role::Rest) => return None,
        Borrowing::Picks(picking) => &move |apply| lent(Pick(picking, apply)),
        Borrowing::Joins(_) => return None,
    };
    if !(0..arguments.len()).any(is_lent) {
        return None;
    }
    Some(apply(loader, builtin, arguments, expr, &mut |_, apply| {
        node(apply)
    }))
}

/// The test of a place that a loop or a builtin picks, which needs no copy of it.
pub(super) fn lent_condition(loader: &mut Loader<'_>, expr: &Expr) -> Option<Node> {
    let is_picked = !is_source(loader, expr) && derivation(loader, expr).is_some();
    (is_picked && is_place(loader, expr))
        .then(|| source(loader, expr, &mut |_, source| lent(Holds(source))))
}
