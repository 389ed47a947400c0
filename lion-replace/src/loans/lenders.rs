//! Finding the data for a new loan among the earlier ones.

use std::sync::Arc;

use super::calls::{Apply, Pick, with_arguments};
use super::source::{LoanPart, part};
use super::{items, lending};
use lion_core::builtin::{Builtin, Purpose};
use lion_core::error::Result;
use lion_core::limits::{meter, stack};
use lion_core::unboxed::Items;
use lion_core::value::Value;
use lion_core::view::path::Spare;
use lion_core::view::{Data, Ref};
use lion_library::callback;
use lion_runtime::interpret::Frame;
use lion_runtime::interpret::loan::{Lent, Loan};
use lion_runtime::interpret::node::{KeyPath, Node};
use lion_runtime::tree::Site;

/// Runs a scope with one more loan.
pub(crate) struct Lend(pub(crate) Lender, pub(crate) LoanScope);

/// What gives the data for a new loan.
pub(crate) enum Lender {
    Source(LoanPart),
    Value(Node),
    Pick(Pick),
    Search(Search),
    Gather(Gather),
    Sort(Sorting),
}

/// What runs with a new loan, and the level of that. The branches of a choice share the node.
#[derive(Clone)]
pub(crate) struct LoanScope {
    pub(crate) level: usize,
    pub(crate) node: Arc<Node>,
}

impl Lent for Lend {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let Self(lender, scope) = self;
        match lender {
            Lender::Source(source) => scope.enter_source(frame, source),
            Lender::Value(value) => scope.enter_value(frame, value),
            Lender::Pick(pick) => pick.show(frame, &|frame, picked| scope.enter(frame, picked)),
            Lender::Search(search) => search.lend(frame, scope),
            Lender::Gather(gather) => gather.lend(frame, scope),
            Lender::Sort(sorting) => sorting.lend(frame, scope),
        }
    }
}

impl LoanScope {
    /// The node was loaded before the nodes around it, and so cannot know how deep it runs.
    #[inline(always)]
    fn run(&self, frame: &mut Frame<'_>) -> Result<Value> {
        stack::guard(|| frame.eval(&self.node))
    }

    fn enter(&self, frame: &mut Frame<'_>, data: Ref<'_>) -> Result<Value> {
        lending(frame, self.level, &data, |inner| self.run(inner))
    }

    #[inline(never)]
    fn enter_source(&self, frame: &mut Frame<'_>, source: &LoanPart) -> Result<Value> {
        source.with_data(frame, |frame, data, copies| {
            let loan = Loan {
                level: self.level,
                data,
                earlier: frame.loans,
                copies,
            };
            frame.with_loan(&loan, |inner| self.run(inner))
        })
    }

    #[inline(never)]
    fn enter_value(&self, frame: &mut Frame<'_>, value: &Node) -> Result<Value> {
        let value = frame.eval(value)?;
        self.enter(frame, Ref::Value(&value))
    }
}

/// A `filter`, a `find`, or a `reduce` whose result is always its seed or an item.
pub(crate) struct Search {
    /// Its arguments are the list and the seed.
    pub(crate) apply: Apply,
    pub(crate) purpose: Purpose,
    /// The levels of the item, and of the total of a `reduce`.
    pub(crate) levels: [usize; 2],
    pub(crate) index_slot: usize,
    /// Whether the item is taken.
    pub(crate) test: Node,
}

impl Search {
    #[inline(never)]
    fn lend(&self, frame: &mut Frame<'_>, scope: &LoanScope) -> Result<Value> {
        let site = &self.apply.site;
        let [item_level, total_level] = self.levels;
        with_arguments::<2>(frame, &self.apply.arguments, |frame, arguments, _| {
            let list = items(frame, arguments[0], self.apply.builtin, site)?;
            let mut chosen = arguments[1];
            let mut kept = Items::new();
            for index in 0..list.len() {
                let item = list.get(index);
                let item = item.as_ref().unwrap_or(&Ref::Undefined);
                frame.at(site, meter::step())?;
                frame.slots[self.index_slot].overwrite((index as f64).into());
                let is_taken = lending(frame, item_level, item, |outer| match self.purpose {
                    Purpose::Reduce => {
                        lending(outer, total_level, &chosen, |inner| inner.test(&self.test))
                    }
                    _ => outer.test(&self.test),
                })?;
                match self.purpose {
                    _ if !is_taken => {}
                    Purpose::Filter => frame.at(site, kept.push(*item))?,
                    Purpose::Find => return scope.enter(frame, *item),
                    _ => chosen = *item,
                }
            }
            match self.purpose {
                Purpose::Filter => scope.enter(frame, kept.view()),
                _ => scope.enter(frame, chosen),
            }
        })
    }
}

/// A `map` or a `flat-map` that gives the same part of each item.
pub(crate) struct Gather {
    pub(crate) builtin: &'static Builtin,
    pub(crate) purpose: Purpose,
    pub(crate) list: LoanPart,
    pub(crate) part: KeyPath,
    pub(crate) site: Site,
}

impl Gather {
    #[inline(never)]
    fn lend(&self, frame: &mut Frame<'_>, scope: &LoanScope) -> Result<Value> {
        let site = &self.site;
        let spare = Spare::default();
        let list = items(frame, self.list.read(frame, &spare)?, self.builtin, site)?;
        let mut parts = Items::new();
        for item in list.iter() {
            frame.at(site, meter::step())?;
            let part = part(frame, &item, &self.part, &spare)?;
            let added = match part.as_list() {
                Some(inner) if self.purpose == Purpose::FlatMap => meter::work(inner.len())
                    .and_then(|()| inner.iter().try_for_each(|item| parts.push(item))),
                _ => parts.push(part),
            };
            frame.at(site, added)?;
        }
        scope.enter(frame, parts.view())
    }
}

/// A sort whose comparison is lent the two items.
pub(crate) struct Sorting {
    pub(crate) builtin: &'static Builtin,
    pub(crate) list: LoanPart,
    /// The levels of the two items.
    pub(crate) levels: [usize; 2],
    pub(crate) before: Node,
    pub(crate) site: Site,
}

impl Sorting {
    #[inline(never)]
    fn lend(&self, frame: &mut Frame<'_>, scope: &LoanScope) -> Result<Value> {
        let site = &self.site;
        let spare = Spare::default();
        let list = items(frame, self.list.read(frame, &spare)?, self.builtin, site)?;
        let items = frame.at(site, Items::collect(list.iter()))?;
        let [first, second] = self.levels;
        let order = callback::sorted_places(items.len(), |a, b| {
            frame.at(site, meter::step())?;
            lending(frame, first, &items[a], |outer| {
                lending(outer, second, &items[b], |inner| inner.test(&self.before))
            })
        })?;
        let sorted = Items::of(order.iter().map(|index| items[*index]));
        scope.enter(frame, sorted.view())
    }
}
