//! Finding the data for a new loan among the earlier ones.

use super::Loan;
use super::node::{Gather, Lender, Search, Sort, Source};
use crate::interpret::node::Node;
use crate::interpret::walk::Frame;
use lion_core::error::Result;
use lion_core::limits::{meter, stack};
use lion_core::unboxed::Items;
use lion_core::value::Value;
use lion_core::view::path::Spare;
use lion_core::view::{Data, List, Ref};
use lion_front::tree::{Purpose, Site};
use lion_library::{Builtin, callback};

/// What runs with a new loan, and the level of that.
#[derive(Clone, Copy)]
struct Scope<'n> {
    level: usize,
    node: &'n Node,
}

impl Scope<'_> {
    /// The node was loaded before the nodes around it, and so cannot know how deep it runs.
    #[inline(always)]
    fn run(self, frame: &mut Frame<'_>) -> Result<Value> {
        stack::guard(|| frame.eval(self.node))
    }
}

impl Frame<'_> {
    #[inline(always)]
    pub(super) fn lend(&mut self, level: usize, lender: &Lender, node: &Node) -> Result<Value> {
        let scope = Scope { level, node };
        match lender {
            Lender::Source(source) => self.lend_source(source, scope),
            Lender::Value(value) => self.lend_value(value, scope),
            Lender::Pick(picking, apply) => {
                self.pick(*picking, apply, &|frame, picked| frame.enter(scope, picked))
            }
            Lender::Search(search) => self.search(search, scope),
            Lender::Gather(gather) => self.gather(gather, scope),
            Lender::Sort(sort) => self.lend_sorted(sort, scope),
        }
    }

    fn enter(&mut self, scope: Scope<'_>, data: Ref<'_>) -> Result<Value> {
        self.lending(scope.level, &data, |inner| scope.run(inner))
    }

    #[inline(never)]
    fn lend_source(&mut self, source: &Source, scope: Scope<'_>) -> Result<Value> {
        self.with_source(source, |frame, data, copies| {
            let loan = Loan {
                level: scope.level,
                data,
                earlier: frame.loans,
                copies,
            };
            frame.with_loan(&loan, |inner| scope.run(inner))
        })
    }

    #[inline(never)]
    fn lend_value(&mut self, value: &Node, scope: Scope<'_>) -> Result<Value> {
        let value = self.eval(value)?;
        self.enter(scope, Ref::Value(&value))
    }

    #[inline(never)]
    fn search(&mut self, search: &Search, scope: Scope<'_>) -> Result<Value> {
        let site = &search.apply.site;
        let [item_level, total_level] = search.levels;
        self.with_arguments::<2>(&search.apply.arguments, |frame, arguments, _| {
            let list = frame.items(arguments[0], search.apply.builtin, site)?;
            let mut chosen = arguments[1];
            let mut kept = Items::new();
            for index in 0..list.len() {
                let item = list.get(index);
                let item = item.as_ref().unwrap_or(&Ref::Undefined);
                frame.at(site, meter::step())?;
                frame.slots[search.index_slot].overwrite((index as f64).into());
                let is_taken = frame.lending(item_level, item, |outer| match search.purpose {
                    Purpose::Reduce => {
                        outer.lending(total_level, &chosen, |inner| inner.test(&search.test))
                    }
                    _ => outer.test(&search.test),
                })?;
                match search.purpose {
                    _ if !is_taken => {}
                    Purpose::Filter => frame.at(site, kept.push(*item))?,
                    Purpose::Find => return frame.enter(scope, *item),
                    _ => chosen = *item,
                }
            }
            match search.purpose {
                Purpose::Filter => frame.enter(scope, kept.view()),
                _ => frame.enter(scope, chosen),
            }
        })
    }

    #[inline(never)]
    fn gather(&mut self, gather: &Gather, scope: Scope<'_>) -> Result<Value> {
        let site = &gather.site;
        let spare = Spare::default();
        let list = self.items(self.source(&gather.list, &spare)?, gather.builtin, site)?;
        let mut parts = Items::new();
        for item in list.iter() {
            self.at(site, meter::step())?;
            let part = self.part(&item, &gather.part, &spare)?;
            let added = match part.as_list() {
                Some(inner) if gather.purpose == Purpose::FlatMap => meter::work(inner.len())
                    .and_then(|()| inner.iter().try_for_each(|item| parts.push(item))),
                _ => parts.push(part),
            };
            self.at(site, added)?;
        }
        self.enter(scope, parts.view())
    }

    #[inline(never)]
    fn lend_sorted(&mut self, sort: &Sort, scope: Scope<'_>) -> Result<Value> {
        let site = &sort.site;
        let spare = Spare::default();
        let list = self.items(self.source(&sort.list, &spare)?, sort.builtin, site)?;
        let items = self.at(site, Items::collect(list.iter()))?;
        let [first, second] = sort.levels;
        let order = callback::sorted_places(items.len(), |a, b| {
            self.at(site, meter::step())?;
            self.lending(first, &items[a], |outer| {
                outer.lending(second, &items[b], |inner| inner.test(&sort.before))
            })
        })?;
        let sorted = Items::of(order.iter().map(|index| items[*index]));
        self.enter(scope, sorted.view())
    }

    /// `list` as the first argument of `builtin`, which needs an array.
    #[inline(always)]
    pub(super) fn items<'d>(
        &self,
        list: Ref<'d>,
        builtin: &Builtin,
        site: &Site,
    ) -> Result<List<'d>> {
        let items = list.as_list().ok_or_else(move || builtin.mismatch(0, list));
        self.at(site, items)
    }
}
