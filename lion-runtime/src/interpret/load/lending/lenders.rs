//! Loading a [place](super) as the data of a loan.

use std::sync::Arc;

use super::lent;
use super::places::{Derivation, takes_loan, variable};
use crate::interpret::load::Loader;
use crate::interpret::load::general::route;
use crate::interpret::loans::node::{Apply, Gather, Lender, Lent, Search, Sort, Source};
use crate::interpret::node::{Home, Node};
use lion_front::tree::{self, Each, Expr, Kind, Purpose};
use lion_library::Builtin;

/// Loads what runs once a `T` can be had. It is called once.
pub(super) type Then<'t, L, T> = &'t mut dyn FnMut(&mut L, T) -> Node;

impl Loader<'_> {
    /// Loads `scope` with the level of a loan of `place`.
    pub(super) fn lend(&mut self, place: &Expr, scope: Then<'_, Self, usize>) -> Node {
        if let Some(level) = self.level_of(place) {
            return scope(self, level);
        }
        // The loans that lead to this one have its level too, and it hides them.
        let level = self.layout.loans;
        self.layout.loans += 1;
        let scope = Arc::new(self.nested(|this| scope(this, level)));
        self.layout.loans -= 1;
        self.with_tails(place, &mut |this, tail| {
            this.lender(tail, &mut |_, lender| {
                lent(Lent::Lend(level, lender, Arc::clone(&scope)))
            })
        })
    }

    /// Like [`Loader::lend`], for what reads `place` once, before it does anything else.
    pub(super) fn source(&mut self, place: &Expr, reader: Then<'_, Self, Source>) -> Node {
        let (from, mut route) = match &place.kind {
            Kind::Path(path) => (&path.target, Some(route(path, place))),
            _ => (place, None),
        };
        self.lend(from, &mut |this, level| {
            let route = route.take();
            reader(this, Source { level, route })
        })
    }

    /// Loads `place`, which is no block or choice.
    fn lender(&mut self, place: &Expr, then: Then<'_, Self, Lender>) -> Node {
        if !self.is_place(place) {
            let value = self.node(place);
            return then(self, Lender::Value(value));
        }
        match self.derivation(place) {
            None | Some(Derivation::Path(_)) => self.source(place, &mut |this, source| {
                then(this, Lender::Source(source))
            }),
            Some(Derivation::Pick(picking, builtin, arguments)) => {
                self.apply(builtin, arguments, place, &mut |this, apply| {
                    then(this, Lender::Pick(picking, apply))
                })
            }
            Some(Derivation::Join(joining, builtin, arguments)) => {
                self.lending.repeats *= arguments.len();
                self.apply(builtin, arguments, place, &mut |this, apply| {
                    then(this, Lender::Pick(joining, apply))
                })
            }
            Some(Derivation::Search(each)) => self.search(each, place, then),
            Some(Derivation::Gather(each, path)) => self.source(&each.list, &mut |this, list| {
                let gather = Gather {
                    builtin: each.builtin,
                    purpose: each.purpose,
                    list,
                    part: route(path, &each.body),
                    site: place.site.clone(),
                };
                then(this, Lender::Gather(gather))
            }),
            Some(Derivation::Sort(sort)) => self.source(&sort.list, &mut |this, list| {
                let sort = this.lent_sort(sort, place, list);
                then(this, Lender::Sort(sort))
            }),
        }
    }

    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        expr: &Expr,
        then: Then<'_, Self, Apply>,
    ) -> Node {
        let lends = |index: usize| takes_loan(builtin, index);
        self.pass(arguments.iter(), &lends, &mut |this, arguments| {
            let apply = Apply {
                builtin,
                arguments,
                site: expr.site.clone(),
            };
            then(this, apply)
        })
    }

    /// Loads a loop that [searches](Derivation::Search), as a lender.
    pub(super) fn search(
        &mut self,
        each: &Each,
        expr: &Expr,
        then: Then<'_, Self, Lender>,
    ) -> Node {
        let operands = [&each.list, &each.seed].into_iter();
        self.pass(operands, &|_| true, &mut |this, arguments| {
            let index_slot = this.slot(each.index);
            let (levels, test) =
                this.with_loans([each.item, each.total], &|this| match each.purpose {
                    Purpose::Reduce => this.with_tails(&each.body, &mut |_, kept| {
                        Node::Const((variable(kept) == Some(each.item)).into())
                    }),
                    _ => this.condition(&each.body),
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
            then(this, Lender::Search(search))
        })
    }

    fn lent_sort(&mut self, sort: &tree::Sort, expr: &Expr, list: Source) -> Sort {
        let (levels, before) = self.with_loans(sort.items, &|this| this.condition(&sort.before));
        Sort {
            builtin: sort.builtin,
            list,
            levels,
            before,
            site: expr.site.clone(),
        }
    }

    /// Gives the levels of new loans for `vars`, and `body` as it is loaded with them.
    pub(super) fn with_loans<const COUNT: usize>(
        &mut self,
        vars: [tree::Var; COUNT],
        body: &dyn Fn(&mut Self) -> Node,
    ) -> ([usize; COUNT], Node) {
        let levels = std::array::from_fn(|index| self.layout.loans + index);
        let homes = vars.into_iter().zip(levels.map(Home::Lent));
        self.layout.homes.extend(homes);
        self.layout.loans += COUNT;
        let body = body(self);
        self.layout.loans -= COUNT;
        (levels, body)
    }
}
