//! Telling which expressions are [places](super).

use crate::interpret::load::Loader;
use crate::interpret::loans::builtins::{Borrowing, Picking};
use crate::interpret::node::Home;
use lion_core::builtin::parameter::Passing;
use lion_core::value::Kinds;
use lion_front::tree::{Each, Expr, Kind, Path, Purpose, Sort, Statement, Var};
use lion_library::{Builtin, Role};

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
struct Search {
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

/// Whether the argument at `index` may well be an array or an object. What a list is searched for
/// seldom is.
pub(super) fn takes_loan(builtin: &Builtin, index: usize) -> bool {
    let searches = builtin.outcome.kinds != Kinds::ANY
        && (builtin.parameters.iter()).any(|parameter| parameter.passing == Passing::List);
    builtin.parameter(index).is_some_and(|parameter| {
        parameter.kinds.overlaps(Kinds::CONTAINER) && !(searches && parameter.kinds == Kinds::ANY)
    })
}

impl Loader<'_> {
    /// The level of the loan that `expr` names, if it names one.
    pub(super) fn level_of(&self, expr: &Expr) -> Option<usize> {
        match self.layout.homes.get(&variable(expr)?)? {
            Home::Lent(level) => Some(*level),
            _ => None,
        }
    }

    pub(super) fn is_constant(&self, var: Var) -> bool {
        !self.variables[var].is_assigned && !self.module.cells.contains(&var)
    }

    pub(super) fn gains_from_loan(&self, var: Var) -> bool {
        self.is_constant(var) && self.lending.looks.is_looked_into(var)
    }

    pub(super) fn has_room_for_loan(&self) -> bool {
        self.layout.loans < MAX_LOANS
    }

    /// Whether `expr` is a loan or a path from one, which is read without a new loan.
    pub(super) fn is_source(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Path(path) => self.level_of(&path.target).is_some(),
            _ => self.level_of(expr).is_some(),
        }
    }

    /// Any expression can be lent, so a wrong answer only costs time.
    pub(super) fn is_place(&self, expr: &Expr) -> bool {
        let search = &mut Search {
            room: MAX_SEARCH,
            lent: Vec::new(),
        };
        self.is_source(expr) || (self.has_room_for_loan() && self.reaches_loan(expr, search))
    }

    fn reaches_loan(&self, expr: &Expr, search: &mut Search) -> bool {
        let Some(room) = search.room.checked_sub(1) else {
            return false;
        };
        search.room = room;
        for statement in expr.own_statements().take(room) {
            if let Statement::Let(var, value) = statement
                && self.gains_from_loan(*var)
                && self.reaches_loan(value, search)
            {
                search.lent.push(*var);
            }
        }
        match &expr.kind {
            Kind::Local(var) | Kind::Move(var) => {
                self.level_of(expr).is_some() || search.lent.contains(var)
            }
            Kind::Block(_, result) => self.reaches_loan(result, search),
            Kind::Cond(clauses, otherwise) => {
                let values = clauses.iter().take(room).map(|clause| &clause.then);
                (values.chain([&**otherwise])).any(|value| self.reaches_loan(value, search))
            }
            _ => (self.derivation(expr)).is_some_and(|way| self.derives_from_loan(way, search)),
        }
    }

    fn derives_from_loan(&self, derivation: Derivation<'_>, search: &mut Search) -> bool {
        let mut reaches = |expr: &Expr| self.reaches_loan(expr, search);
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

    pub(super) fn derivation<'e>(&self, expr: &'e Expr) -> Option<Derivation<'e>> {
        Some(match &expr.kind {
            Kind::Path(path) => Derivation::Path(path),
            Kind::Apply(builtin, arguments) => match self.borrowing(builtin, arguments)? {
                Borrowing::Picks(picking) => Derivation::Pick(picking, builtin, arguments),
                Borrowing::Joins(joining) if self.may_join(arguments) => {
                    Derivation::Join(joining, builtin, arguments)
                }
                _ => return None,
            },
            Kind::Each(each) if self.is_constant(each.item) => {
                match (each.purpose, &each.body.kind) {
                    (Purpose::Filter | Purpose::Find, _) => Derivation::Search(each),
                    (Purpose::Reduce, _) if self.keeps_an_item(each) => Derivation::Search(each),
                    (Purpose::Map | Purpose::FlatMap, Kind::Path(path))
                        if variable(&path.target) == Some(each.item) =>
                    {
                        Derivation::Gather(each, path)
                    }
                    _ => return None,
                }
            }
            Kind::Sort(sort) if sort.items.iter().all(|item| self.is_constant(*item)) => {
                Derivation::Sort(sort)
            }
            _ => return None,
        })
    }

    /// A recursion could join what it has joined, again and again.
    fn may_join(&self, arguments: &[Expr]) -> bool {
        !self.layout.is_recursive && self.lending.repeats * arguments.len() <= MAX_REPEATS
    }

    /// Whether each turn of a `reduce` gives its total or its item, by way of blocks and choices.
    fn keeps_an_item(&self, each: &Each) -> bool {
        let is_either =
            |tail: &Expr| variable(tail).is_some_and(|var| var == each.total || var == each.item);
        self.is_constant(each.total)
            && each.body.tails().into_iter().all(is_either)
            && !each
                .body
                .any(&mut |part| matches!(part.kind, Kind::Assume(_)))
    }

    /// How to call `builtin` on loans here. A recursion could put window upon window, and then each
    /// read would go through them all.
    pub(super) fn borrowing(&self, builtin: &Builtin, arguments: &[Expr]) -> Option<Borrowing> {
        let may_pile_up = self.layout.is_recursive && builtin.outcome.passing == Passing::Window;
        Borrowing::of(builtin, arguments.len()).filter(|_| !may_pile_up)
    }
}
