//! Finding the data for a new [loan](super::loans) among the earlier ones.

use super::loans::{INPUTS, copy};
use super::node::{Lender, LentApply, LentEach, LentSort, Node};
use super::walk::Frame;
use lion_core::error::Result;
use lion_core::function::with_slots;
use lion_core::limits::{Charge, meter};
use lion_core::value::{Object, Value};
use lion_core::view::path::Spare;
use lion_core::view::{List, Ref, Shape};
use lion_front::tree::{Purpose, Site};
use lion_library::{Builtin, Role, callback};

impl<'a> Frame<'a> {
    pub(super) fn lend(&mut self, level: usize, lender: &Lender, scope: &Node) -> Result<Value> {
        let run =
            |frame: &mut Self, data: Ref<'_>| frame.lending(level, data, |inner| inner.eval(scope));
        let run_on_list = |frame: &mut Self, items: Vec<Ref<'_>>| {
            let _held = Charge::new(items.capacity() * size_of::<Ref<'_>>());
            run(frame, Ref::List(&items))
        };
        match lender {
            Lender::Input(index) => {
                let inputs = self.loan(INPUTS).data.as_list();
                let input = inputs.and_then(|inputs| inputs.get(*index));
                run(self, input.expect("a rule is given all its inputs"))
            }
            Lender::Route(from, route) => {
                let spare = Spare::default();
                let part = self.follow(self.loan(*from).data, route, &spare)?;
                run(self, part)
            }
            Lender::Search(lent) => {
                let seed = self.eval(&lent.each.seed)?;
                let found = self.search(lent)?;
                match lent.each.purpose {
                    Purpose::Find => run(self, found.first().copied().unwrap_or(Ref::Value(&seed))),
                    _ => run_on_list(self, found),
                }
            }
            Lender::Pick(apply) => {
                let picked = self.on_stand_in(apply)?;
                let list = self.items(apply.first, apply.builtin, &apply.site)?;
                let item = |position: &Value| list.get(position.as_f64()? as usize);
                match picked.as_array() {
                    Some(positions) => {
                        run_on_list(self, positions.iter().filter_map(item).collect())
                    }
                    None => run(self, item(&picked).unwrap_or(Ref::Value(&picked))),
                }
            }
            Lender::Sort(sort) => {
                let sorted = self.sorted(sort)?;
                run_on_list(self, sorted)
            }
        }
    }

    /// The items that pass the test of a `filter`, or the first that passes that of a `find`.
    fn search(&mut self, lent: &LentEach) -> Result<Vec<Ref<'a>>> {
        let each = &lent.each;
        let [.., index_slot] = each.slots;
        let mut found = Vec::new();
        for (index, item) in self
            .items(lent.list, each.builtin, &each.site)?
            .iter()
            .enumerate()
        {
            self.at(&each.site, meter::step())?;
            self.slots[index_slot].overwrite((index as f64).into());
            if self.lending(lent.item, item, |inner| inner.test(&each.body))? {
                found.push(item);
                if each.purpose == Purpose::Find {
                    break;
                }
            }
        }
        Ok(found)
    }

    fn sorted(&mut self, sort: &LentSort) -> Result<Vec<Ref<'a>>> {
        let items: Vec<Ref<'a>> = self
            .items(sort.list, sort.builtin, &sort.site)?
            .iter()
            .collect();
        let [first, second] = sort.items;
        let order = callback::sorted_places(items.len(), |a, b| {
            self.at(&sort.site, meter::step())?;
            self.lending(first, items[a], |outer| {
                outer.lending(second, items[b], |inner| inner.test(&sort.before))
            })
        })?;
        Ok(order.iter().map(|index| items[*index]).collect())
    }

    pub(super) fn glance(&mut self, apply: &LentApply) -> Result<Value> {
        match (apply.builtin.role, self.loan(apply.first).data.as_list()) {
            (Role::Length, Some(list)) => Ok((list.len() as f64).into()),
            _ => self.on_stand_in(apply),
        }
    }

    /// Calls a builtin that does not look inside its first argument. An empty object stands in for an
    /// object, and the positions of an array for its items.
    fn on_stand_in(&mut self, apply: &LentApply) -> Result<Value> {
        let data = self.loan(apply.first).data;
        with_slots(1 + apply.others.0.len(), |arguments| {
            self.fill(&apply.others, &mut arguments[1..])?;
            arguments[0] = match data.shape() {
                Shape::Record(_) => Object::from_distinct(Vec::new()).into(),
                Shape::List(list) => self.loan(INPUTS).positions(list.len()),
                _ => copy(data),
            };
            self.at(
                &apply.site,
                apply.builtin.call_directly(self.context.run, arguments),
            )
        })
    }

    /// The loan at `level` as the first argument of `builtin`, which needs an array.
    pub(super) fn items(&self, level: usize, builtin: &Builtin, site: &Site) -> Result<List<'a>> {
        let list = self.loan(level).data;
        self.at(
            site,
            list.as_list().ok_or_else(|| builtin.mismatch(0, list)),
        )
    }
}
