//! `eval`, for compiled and interpreted code alike.

use std::sync::Arc;

use super::Unit;
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::limits::stack;
use lion_core::value::{Text, Value};
use lion_core::view::Ref;
use lion_front::lower::{Surroundings, lower_code};
use lion_front::optimize;
use lion_front::syntax::{Origins, Span, Unquoting};
use lion_front::tree::Name;

/// The most arrays, objects and scalars in code that is given to `eval`.
const MAX_PARTS: usize = 1_000_000;

/// What code can see where an `eval` is written.
pub struct EvalScope<'a> {
    /// The name and the cell of each variable.
    pub locals: Vec<(Text, Value)>,
    /// The names that mean a definition of an imported file.
    pub imported: &'a [Name],
}

/// Runs `code`. It runs once, so it is not optimised.
pub fn eval(run: &Run<'_>, code: Ref<'_>, scope: EvalScope<'_>) -> Result<Value> {
    let unit = stack::guard(|| {
        let mut unquoting = Unquoting {
            origins: &Origins::new(),
            room: &mut { MAX_PARTS },
            splices: 0,
        };
        let syntax = unquoting
            .syntax(&code.to_value(), Span::NONE)
            .map_err(|error| error.about("eval"))?;
        let is_function = |name: &str| run.env().get(name).is_some_and(|value| value.is_function());
        let locals = &mut scope.locals.iter().map(|(name, _)| name);
        let lowered = lower_code(
            &syntax,
            Surroundings {
                locals,
                imported: scope.imported,
                is_function: &is_function,
            },
            super::run_once,
        );
        lowered.ok().map_err(|error| error.about("eval"))?;
        let module = optimize::plain(lowered.main, lowered.inputs, &lowered.variables);
        Result::Ok(Unit::new(module, &lowered.variables, Arc::default()))
    })?;
    unit.run_once(
        run,
        &mut scope
            .locals
            .into_iter()
            .map(|(_, cell)| cell)
            .collect::<Vec<_>>(),
    )
}
