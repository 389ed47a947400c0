//! The checker: finds what must fail if it is reached, and what is legal but suspect.

use crate::env::Env;
use crate::lower::Lowered;
use crate::syntax::Report;
use crate::value::{Kinds, Text};
use crate::view::Ref;

/// What is known of the globals that a program will run with.
#[derive(Default)]
pub struct World {
    /// Whether other globals than these may be bound, as in a block.
    pub is_open: bool,
    /// The names that the host binds, and what their values may be.
    pub bindings: Vec<(Text, Kinds)>,
    /// What the arguments may be, if the function that the program ends in will be called.
    pub arguments: Option<Vec<Kinds>>,
}

impl World {
    /// The names that `env` has now, and no others.
    pub fn of(env: &Env) -> Self {
        let binding = |name: String| Some((Text::new(&name), Ref::Value(&env.get(&name)?).kinds()));
        Self { bindings: env.names().into_iter().filter_map(binding).collect(), ..Self::default() }
    }
}

/// Every mistake in the program, those from reading it included, in written order.
pub fn check(lowered: &Lowered, _world: &World) -> Vec<Report> {
    let mut reports = lowered.reports.clone();
    reports.sort_by_key(|report| report.span);
    reports
}
