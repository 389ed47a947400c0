//! Running the nodes that are kept out of the main loop.

use super::eval::{EvalScope, eval};
use super::node::{Node, Rare};
use super::walk::Frame;
use lion_core::error::Result;
use lion_core::function::{Cell, with_slots};
use lion_core::limits::stack;
use lion_core::value::{Value, once};
use lion_core::view::Ref;
use lion_library::func;

impl Frame<'_> {
    #[inline(never)]
    fn widened(&mut self, shared: usize, slots: usize, node: &Node) -> Result<Value> {
        with_slots(slots, |slots| {
            slots[..shared].swap_with_slice(&mut self.slots[..shared]);
            let mut wider = Frame::new(self.context, self.this, slots);
            wider.is_untouched = self.is_untouched;
            wider.loans = self.loans;
            let result = wider.eval(node);
            self.restarts = wider.restarts;
            slots[..shared].swap_with_slice(&mut self.slots[..shared]);
            result
        })
    }

    #[inline(never)]
    pub(super) fn rare(&mut self, rare: &Rare) -> Result<Value> {
        let run = self.context.run;
        match rare {
            Rare::Deep(deep) => stack::guard(|| self.eval(&deep.0)),
            Rare::Widened {
                shared,
                slots,
                node,
            } => self.widened(*shared, *slots, node),
            Rare::Restarting(body) => loop {
                let result = self.eval(body);
                if !std::mem::take(&mut self.restarts) {
                    return result;
                }
            },
            Rare::Set(slot, value) => self
                .eval(value)
                .inspect(|value| self.slots[*slot] = value.clone()),
            Rare::SetCell(home, value) => self
                .eval(value)
                .inspect(|value| Cell::of(&self.read(*home)).set(run, value.clone())),
            Rare::Define(index, value) => self
                .eval(value)
                .inspect(|value| self.link().define(run, *index, value.clone())),
            Rare::SetGlobal(index, value, site) => {
                let value = self.eval(value)?;
                self.at(site, self.link().assign(run, *index, value.clone()))
                    .map(|()| value)
            }
            Rare::Require(index, site) => {
                self.at(site, self.link().require(*index)).map(Value::from)
            }
            Rare::Eval(code, locals, imported, site) => {
                let code = self.eval(code)?;
                let locals = locals
                    .iter()
                    .map(|(name, home)| (name.clone(), self.read(*home)))
                    .collect();
                self.at(
                    site,
                    eval(run, Ref::Value(&code), EvalScope { locals, imported }),
                )
            }
            Rare::Attempt(test) => match self.eval(test) {
                Ok(answer) => Ok((answer.as_bool() == Some(true)).into()),
                Err(error) => error.catchable().map(|_| false.into()),
            },
            Rare::Catch(body, failure, handler) => self.eval(body).or_else(|error| {
                self.slots[*failure] = func::failure(run, error)?;
                self.eval(handler)
            }),
            Rare::Sort(sort) => self.sort(sort),
            Rare::Once(kept, value) => once(kept, || self.eval(value)).cloned(),
        }
    }
}
