//! Running loops and sorts whose callback is in line.

use std::mem::take;

use super::node::{Each, Node, Sort};
use super::walk::Frame;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::{Array, ArrayBuilder, Value};
use lion_core::view::Ref;
use lion_front::tree::Purpose;
use lion_library::callback;

impl Frame<'_> {
    #[inline(never)]
    pub(super) fn each(&mut self, list: &Node, each: &Each) -> Result<Value> {
        let list = self.eval(list)?;
        let seed = self.eval(&each.seed)?;
        let items = list
            .as_array()
            .ok_or_else(|| each.builtin.mismatch(0, Ref::Value(&list)));
        let items = self.at(&each.site, items)?;
        let [_, item_slot, _] = each.slots;
        self.turns(each, seed, items.iter(), Value::clone, |frame, item| {
            frame.slots[item_slot].overwrite(item.clone());
            frame.operand(&each.body)
        })
    }

    /// Runs `body` on each of `items`, and makes of the values what the loop is for. `keep` gives an
    /// item that goes into the result.
    #[inline(always)]
    pub fn turns<Item: Copy>(
        &mut self,
        each: &Each,
        seed: Value,
        items: impl Iterator<Item = Item>,
        keep: impl Fn(Item) -> Value,
        body: impl Fn(&mut Self, Item) -> Result<Value>,
    ) -> Result<Value> {
        let [total_slot, _, index_slot] = each.slots;
        let mut total = seed;
        let mut made = ArrayBuilder::default();
        for (index, item) in items.enumerate() {
            self.at(&each.site, meter::step())?;
            self.slots[index_slot].overwrite((index as f64).into());
            if each.purpose == Purpose::Reduce {
                self.slots[total_slot].overwrite(take(&mut total));
            }
            let value = body(self, item)?;
            match each.purpose {
                Purpose::Reduce => total.overwrite(value),
                Purpose::Map => self.at(&each.site, made.push(value))?,
                Purpose::FlatMap => self.at(&each.site, made.spread(Ref::Value(&value)))?,
                Purpose::Filter if value.is_truthy() => {
                    self.at(&each.site, made.push(keep(item)))?
                }
                Purpose::Some if value.is_truthy() => return Ok(true.into()),
                Purpose::Every if !value.is_truthy() => return Ok(false.into()),
                Purpose::Find if value.is_truthy() => return Ok(keep(item)),
                _ => {}
            }
        }
        Ok(match each.purpose {
            Purpose::Map | Purpose::FlatMap | Purpose::Filter => made.finish().into(),
            Purpose::Reduce | Purpose::Find => total,
            Purpose::Some | Purpose::Every => (each.purpose == Purpose::Every).into(),
        })
    }

    pub(super) fn sort(&mut self, sort: &Sort) -> Result<Value> {
        let list = self.eval(&sort.list)?;
        let items = list
            .as_array()
            .ok_or_else(|| sort.builtin.mismatch(0, Ref::Value(&list)));
        let items = self.at(&sort.site, items)?;
        self.at(&sort.site, Array::permit(items.len()))?;
        let order = callback::sorted_places(items.len(), |a, b| {
            self.at(&sort.site, meter::step())?;
            for (slot, index) in sort.slots.into_iter().zip([a, b]) {
                self.slots[slot].overwrite(items[index].clone());
            }
            self.test(&sort.before)
        })?;
        let sorted = order.iter().map(|index| items[*index].clone());
        self.at(&sort.site, Array::collect(items.len(), sorted))
            .map(Value::from)
    }
}
