//! Telling which expressions are [places](super).

use super::Loader;
use super::builtins::borrowing_of;
use lion_core::builtin::borrowing::{Borrowing, Picking};
use lion_core::builtin::parameter::Passing;
use lion_core::builtin::{Builtin, Role};
use lion_runtime::interpret::node::Home;
use lion_runtime::tree::{Each, Expr, Kind, Path, Purpose, Sort, Statement, Var};

/// Finding a loan walks past the later ones, so a place is copied once this many are open.
const MAX_LOANS: usize = 24;
/// The most expressions that are looked at to tell whether one is a place.
const MAX_SEARCH: usize = 48;

/// How many times in all the joins of a program may show one part. Values share such a part, but the
/// copy of a view does not, and no limit can interrupt it.
const MAX_REPEATS: usize = 32;

/// How an expression gives parts of others.
pub(super) enum Derivation<'e> {
    Path(&'e Path),
    Pick(Picking, &'static Builtin, &'e [Expr]),
    Join(Picking, &'static Builtin, &'e [Expr]),
    Search(&'e Each),
    /// The loop, and its body as a path from the item.
    Gather(&'e Each, &'e Path),
    Sort(&'e Sort),
}

/// The state of one search for a loan.
struct LoanSearch {
    room: usize,
    /// The variables on the way that will be lent once they are loaded.
    lent: Vec<Var>,
}

pub(super) fn variable(expr: &Expr) -> Option<Var> {
    match expr.kind {
        Kind::Local(var) | Kind::Move(var) => Some(var),
        _ => None,
    }
}

/// The level of the loan that `expr` names, if it names one.
pub(super) fn level_of(loader: &Loader<'_>, expr: &Expr) -> Option<usize> {
    match loader.layout.homes.get(&variable(expr)?)? {
        Home::Lent(level) => Some(*level),
        _ => None,
    }
}

pub(super) fn is_constant(loader: &Loader<'_>, var: Var) -> bool {
    !loader.variables[var].is_assigned && !loader.module.cells.contains(&var)
}

pub(super) fn gains_from_loan(loader: &Loader<'_>, var: Var) -> bool {
    is_constant(loader, var) && loader.lending.looks.is_looked_into(var)
}

pub(super) fn has_room_for_loan(loader: &Loader<'_>) -> bool {
    loader.layout.loans.open < MAX_LOANS
}

/// Whether `expr` is a loan or a path from one, which is read without a new loan.
pub(super) fn is_source(loader: &Loader<'_>, expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Path(path) => level_of(loader, &path.target).is_some(),
        _ => level_of(loader, expr).is_some(),
    }
}

/// Any expression can be lent, so a wrong answer only costs time.
pub(super) fn is_place(loader: &Loader<'_>, expr: &Expr) -> bool {
    let search = &mut LoanSearch {
        room: MAX_SEARCH,
        lent: Vec::new(),
    };
    is_source(loader, expr) || (has_room_for_loan(loader) && reaches_loan(loader, expr, search))
}

fn reaches_loan(loader: &Loader<'_>, expr: &Expr, search: &mut LoanSearch) -> bool {
    let Some(room) = search.room.checked_sub(1) else {
        return false;
    };
    search.room = room;
    for statement in expr.own_statements().take(room) {
        if let Statement::Let(var, value) = statement
            && gains_from_loan(loader, *var)
            && reaches_loan(loader, value, search)
        {
            search.lent.push(*var);
        }
    }
    match &expr.kind {
        Kind::Local(var) | Kind::Move(var) => {
            level_of(loader, expr).is_some() || search.lent.contains(var)
        }
        Kind::Block(_, result) => reaches_loan(loader, result, search),
        Kind::Cond(clauses, otherwise) => {
            let values = clauses.iter().take(room).map(|clause| &clause.then);
            (values.chain([&**otherwise])).any(|value| reaches_loan(loader, value, search))
        }
        _ => (derivation(loader, expr)).is_some_and(|way| derives_from_loan(loader, way, search)),
    }
}

fn derives_from_loan(
    loader: &Loader<'_>,
    derivation: Derivation<'_>,
    search: &mut LoanSearch,
) -> bool {
    let mut reaches = |expr: &Expr| reaches_loan(loader, expr, search);
    match derivation {
        Derivation::Path(path) => reaches(&path.target),
        Derivation::Pick(_, _, arguments) => reaches(&arguments[0]),
        // Any other array may be a total, which grows in place as long as it is a value.
        Derivation::Join(_, builtin, arguments) if matches!(builtin.role, Role::Concat) => {
            let mut computed = arguments
                .iter()
                .filter(|own| own.as_const().is_none())
                .peekable();
            computed.peek().is_some() && computed.all(reaches)
        }
        Derivation::Join(_, _, arguments) => arguments.iter().any(reaches),
        Derivation::Search(each) | Derivation::Gather(each, _) => reaches(&each.list),
        Derivation::Sort(sort) => reaches(&sort.list),
    }
}

pub(super) fn derivation<'e>(loader: &Loader<'_>, expr: &'e Expr) -> Option<Derivation<'e>> {
    Some(match &expr.kind {
        Kind::Path(path) => Derivation::Path(path),
        Kind::Apply(builtin, arguments) => match borrowing(loader, builtin, arguments)? {
            Borrowing::Picks(picking) => Derivation::Pick(picking, builtin, arguments),
            Borrowing::Joins(joining) if may_join(loader, arguments) => {
                Derivation::Join(joining, builtin, arguments)
            }
            _ => return None,
        },
        Kind::Each(each) if is_constant(loader, each.item) => {
            match (each.purpose, &each.body.kind) {
                (Purpose::Filter | Purpose::Find, _) => Derivation::Search(each),
                (Purpose::Reduce, _) if keeps_an_item(loader, each) => Derivation::Search(each),
                (Purpose::Map | Purpose::FlatMap, Kind::Path(path))
                    if variable(&path.target) == Some(each.item) =>
                {
                    Derivation::Gather(each, path)
                }
                _ => return None,
            }
        }
        Kind::Sort(sort) if sort.items.iter().all(|item| is_constant(loader, *item)) => {
            Derivation::Sort(sort)
        }
        _ => return None,
    })
}

/// A recursion could join what it has joined, again and again.
fn may_join(loader: &Loader<'_>, arguments: &[Expr]) -> bool {
    !loader.layout.loans.is_recursive && loader.lending.repeats * arguments.len() <= MAX_REPEATS
}

/// Whether each turn of a `reduce` gives its total or its item, by way of blocks and choices.
fn keeps_an_item(loader: &Loader<'_>, each: &Each) -> bool {
    let is_either =
        |tail: &Expr| variable(tail).is_some_and(|var| var == each.total || var == each.item);
    is_constant(loader, each.total)
        && each.body.tails().into_iter().all(is_either)
        && !each
            .body
            .any(&mut |part| matches!(part.kind, Kind::Assume(_)))
}

/// How to call `builtin` on loans here. A recursion could put window upon window, and then each
/// read would go through them all.
pub(super) fn borrowing(
    loader: &Loader<'_>,
    builtin: &Builtin,
    arguments: &[Expr],
) -> Option<Borrowing> {
    let may_pile_up =
        loader.layout.loans.is_recursive && builtin.outcome.passing == Passing::Window;
    borrowing_of(builtin, arguments.len()).filter(|_| !may_pile_up)
}
