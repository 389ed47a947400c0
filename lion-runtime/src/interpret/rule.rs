//! A unit as the replacement of a rule, which borrows its inputs and answers in a Rust type.

use std::cell::Cell;

use super::Unit;
use super::walk::{Context, Frame};
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::function::with_slots;
use lion_core::limits::{meter, stack};
use lion_core::value::{Text, Value};
use lion_core::view::{Copier, Output, Ref};
use lion_front::tree::Expr;

/// A Rust function that a rule may call.
#[derive(Clone)]
pub struct Native {
    /// The name by which the rule's run calls it, with arguments that are borrowed.
    pub name: Text,
    /// The same as a value, which a closure can call.
    pub function: Value,
}

/// What it takes to load a rule.
#[derive(Clone, Copy)]
pub struct Borrower<'a> {
    /// The functions that it may call.
    pub natives: &'a [Native],
    /// How to copy a value that these expressions all give, if they need less than all of it.
    pub copier: &'a dyn Fn(&[&Expr]) -> Option<Copier>,
    /// Whether its Rust type can hold an array or an object.
    pub answers_with_container: bool,
}

/// Builds the rule's answer from a part of its inputs, and keeps it.
pub(super) type Build<'a> = &'a dyn Fn(Ref<'_>);

impl Unit {
    /// Loads `module` for [`Unit::run_rule`].
    #[cfg(feature = "lending")]
    pub fn of_rule(
        module: &lion_front::tree::Module,
        variables: &lion_front::tree::Variables,
        sources: std::sync::Arc<lion_front::syntax::Sources>,
        borrower: Borrower<'_>,
    ) -> std::sync::Arc<Self> {
        Self::load(module, variables, sources, Some(borrower))
    }

    /// Runs a rule within `run`, and reads its `inputs` in place. An answer that is no `T` is reported
    /// at the expression that the rule ends in.
    pub fn run_rule<T: Output>(&self, run: &Run<'_>, inputs: &[Ref<'_>]) -> Result<T> {
        let built = Cell::new(None);
        let value = self.run_borrowing(run, inputs, &|part| built.set(Some(T::build(part))))?;
        let answer = built.into_inner().unwrap_or_else(|| T::build_owned(value));
        answer.map_err(|error| self.locate(&self.result, error.about("the result")))
    }

    fn run_borrowing(&self, run: &Run<'_>, inputs: &[Ref<'_>], build: Build<'_>) -> Result<Value> {
        let link = (!self.names.globals().is_empty()).then(|| run.env().link(&self.names));
        let context = Context {
            run,
            link: link.as_ref(),
            unit: self,
            build: Some(&build),
        };
        let main = &self.procedures[self.main];
        meter::pace(self.nodes);
        meter::step()?;
        let value = with_slots(main.slots, |slots| {
            let mut frame = Frame::new(&context, None, slots);
            stack::call(|| frame.lend_inputs(inputs, &main.body))
        })?;
        run.export(value)
    }
}
