//! A program on the interpreter that borrows its inputs, and answers in a Rust type.

use std::cell::Cell;
use std::sync::Arc;

use crate::lending::{self, Borrower, Places};
use crate::loans::lend_inputs;
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::value::Value;
use lion_core::view::{Output, Ref};
use lion_runtime::interpret::Unit;
use lion_runtime::syntax::Sources;
use lion_runtime::tree::{Module, Variables};

/// A rule that reads its inputs in place.
pub struct InPlace(Arc<Unit>);

impl InPlace {
    /// Loads `module`. Errors take their positions from `sources`.
    pub fn new(
        module: &Module,
        variables: &Variables,
        sources: Arc<Sources>,
        borrower: Borrower<'_>,
    ) -> Self {
        let places = Places::new(module, borrower);
        Self(Unit::lending(
            module,
            variables,
            sources,
            places,
            &[],
            &lending::rule,
        ))
    }

    /// Runs the rule within `run`. An answer that is no `T` is reported at the expression that the
    /// rule ends in.
    pub fn call<T: Output>(&self, run: &Run<'_>, inputs: &[Ref<'_>]) -> Result<T> {
        let built = Cell::new(None);
        let value = self.answer(run, inputs, &|part| built.set(Some(T::build(part))))?;
        let answer = built.into_inner().unwrap_or_else(|| T::build_owned(value));
        answer.map_err(|error| self.0.locate_at_end(error.about("the result")))
    }

    fn answer(&self, run: &Run<'_>, inputs: &[Ref<'_>], build: &dyn Fn(Ref<'_>)) -> Result<Value> {
        self.0
            .run_by(run, build, |frame, main| lend_inputs(frame, inputs, main))
    }
}
