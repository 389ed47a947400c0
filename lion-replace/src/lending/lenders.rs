//! Loading a [place](super) as the data of a loan.

use std::sync::Arc;

use super::builtins::takes_loan;
use super::passing::pass;
use super::places::{Derivation, derivation, is_place, level_of, variable};
use super::scopes::with_tails;
use super::{Loader, lent};
use crate::loans::calls::{Apply, Pick};
use crate::loans::lenders::{Gather, Lend, Lender, LoanScope, Search, Sorting};
use crate::loans::source::LoanPart;
use lion_core::builtin::Builtin;
use lion_runtime::interpret::load::route;
use lion_runtime::interpret::node::{Home, Node};
use lion_runtime::tree::{Each, Expr, Kind, Purpose, Sort, Var};

/// Loads what runs once a `T` can be had. It is called once.
pub(super) type Then<'t, 'a, T> = &'t mut dyn FnMut(&mut Loader<'a>, T) -> Node;

/// Loads `scope` with the level of a loan of `place`.
pub(super) fn lend<'a>(loader: &mut Loader<'a>, place: &Expr, scope: Then<'_, 'a, usize>) -> Node {
    if let Some(level) = level_of(loader, place) {
        return scope(loader, level);
    }
    // The loans that lead to this one have its level too, and it hides them.
    let level = loader.layout.loans.open;
    loader.layout.loans.open += 1;
    let node = Arc::new(loader.nested(|loader| scope(loader, level)));
    let scope = LoanScope { level, node };
    loader.layout.loans.open -= 1;
    with_tails(loader, place, &mut |loader, tail| {
        lender(loader, tail, &mut |_, lender| {
            lent(Lend(lender, scope.clone()))
        })
    })
}

/// Like [`lend`], for what reads `place` once, before it does anything else.
pub(super) fn source<'a>(
    loader: &mut Loader<'a>,
    place: &Expr,
    reader: Then<'_, 'a, LoanPart>,
) -> Node {
    let (from, mut route) = match &place.kind {
        Kind::Path(path) => (&path.target, Some(route(path, place))),
        _ => (place, None),
    };
    lend(loader, from, &mut |loader, level| {
        let route = route.take();
        reader(loader, LoanPart { level, route })
    })
}

/// Loads `place`, which is no block or choice.
fn lender<'a>(loader: &mut Loader<'a>, place: &Expr, then: Then<'_, 'a, Lender>) -> Node {
    if !is_place(loader, place) {
        let value = loader.node(place);
        return then(loader, Lender::Value(value));
    }
    match derivation(loader, place) {
        None | Some(Derivation::Path(_)) => source(loader, place, &mut |loader, source| {
            then(loader, Lender::Source(source))
        }),
        Some(Derivation::Pick(picking, builtin, arguments)) => {
            apply(loader, builtin, arguments, place, &mut |loader, apply| {
                then(loader, Lender::Pick(Pick(picking, apply)))
            })
        }
        Some(Derivation::Join(joining, builtin, arguments)) => {
            loader.lending.repeats *= arguments.len();
            apply(loader, builtin, arguments, place, &mut |loader, apply| {
                then(loader, Lender::Pick(Pick(joining, apply)))
            })
        }
        Some(Derivation::Search(each)) => search(loader, each, place, then),
        Some(Derivation::Gather(each, path)) => source(loader, &each.list, &mut |loader, list| {
            let gather = Gather {
                builtin: each.builtin,
                purpose: each.purpose,
                list,
                part: route(path, &each.body),
                site: place.site.clone(),
            };
            then(loader, Lender::Gather(gather))
        }),
        Some(Derivation::Sort(sort)) => source(loader, &sort.list, &mut |loader, list| {
            let sort = lent_sort(loader, sort, place, list);
            then(loader, Lender::Sort(sort))
        }),
    }
}

pub(super) fn apply<'a>(
    loader: &mut Loader<'a>,
    builtin: &'static Builtin,
    arguments: &[Expr],
    expr: &Expr,
    then: Then<'_, 'a, Apply>,
) -> Node {
    let lends = |index: usize| takes_loan(builtin, index);
    pass(
        loader,
        arguments.iter(),
        &lends,
        &mut |loader, arguments| {
            let apply = Apply {
                builtin,
                arguments,
                site: expr.site.clone(),
            };
            then(loader, apply)
        },
    )
}

/// Loads a loop that [searches](Derivation::Search), as a lender.
pub(super) fn search<'a>(
    loader: &mut Loader<'a>,
    each: &Each,
    expr: &Expr,
    then: Then<'_, 'a, Lender>,
) -> Node {
    let operands = [&each.list, &each.seed].into_iter();
    pass(loader, operands, &|_| true, &mut |loader, arguments| {
        let index_slot = loader.slot(each.index);
        let (levels, test) = with_loans(loader, [each.item, each.total], &|loader| match each
            .purpose
        {
            Purpose::Reduce => with_tails(loader, &each.body, &mut |_, kept| {
                Node::Const((variable(kept) == Some(each.item)).into())
            }),
            _ => loader.condition(&each.body),
        });
        let search = Search {
            apply: Apply {
                builtin: each.builtin,
                arguments,
                site: expr.site.clone(),
            },
            purpose: each.purpose,
            levels,
            index_slot,
            test,
        };
        then(loader, Lender::Search(search))
    })
}

fn lent_sort(loader: &mut Loader<'_>, sort: &Sort, expr: &Expr, list: LoanPart) -> Sorting {
    let (levels, before) = with_loans(loader, sort.items, &|loader| loader.condition(&sort.before));
    Sorting {
        builtin: sort.builtin,
        list,
        levels,
        before,
        site: expr.site.clone(),
    }
}

/// Gives the levels of new loans for `vars`, and `body` as it is loaded with them.
pub(super) fn with_loans<'a, const COUNT: usize>(
    loader: &mut Loader<'a>,
    vars: [Var; COUNT],
    body: &dyn Fn(&mut Loader<'a>) -> Node,
) -> ([usize; COUNT], Node) {
    let levels = std::array::from_fn(|index| loader.layout.loans.open + index);
    let homes = vars.into_iter().zip(levels.map(Home::Lent));
    loader.layout.homes.extend(homes);
    loader.layout.loans.open += COUNT;
    let body = body(loader);
    loader.layout.loans.open -= COUNT;
    (levels, body)
}
