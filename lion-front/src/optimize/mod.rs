//! The passes that both back ends share. None changes a value, an error or the order of effects.

mod accumulators;
mod captures;
mod effects;
mod globals;
mod index;
mod membership;
mod moves;
mod once;
mod paths;
mod patterns;
mod prune;
mod simplify;
mod speculate;
mod tail_calls;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

pub use effects::Effects;
pub use index::{is_slow_path, surely_has};

use crate::lower::short;
use crate::origins::{Given, Input};
use crate::tree::{Expr, Kind, Module, Name, Site, Var, Variables, calling};
use lion_core::env::{Assumption, Global};
use lion_core::limits::meter;
use lion_core::ordering;
use lion_core::value::Text;
use lion_library as library;

/// The interpreter gains from an index that stands for this many tests.
pub const FEWEST_TESTS_INTERPRETED: usize = 12;

/// The passes copy, inline and index, and cannot be interrupted. So they are left out where a memory
/// limit does not allow this much for each expression.
const BYTES_TO_OPTIMIZE_A_PART: usize = 2048;

/// A program between the passes and [`Optimized::finish`].
pub struct Optimized {
    /// The program.
    pub main: Expr,
    assumptions: HashMap<Name, Assumption>,
}

/// Optimises a program whose environment can bind any string: a block or a `Program`.
pub fn open(main: Expr, variables: &mut Variables) -> Optimized {
    open_unindexed(main, variables).indexed(FEWEST_TESTS_INTERPRETED, variables)
}

fn open_unindexed(mut main: Expr, variables: &mut Variables) -> Optimized {
    short::resolve_open(&mut main, variables);
    if meter::limits_memory() && main.size() > meter::memory_left() / BYTES_TO_OPTIMIZE_A_PART {
        return Optimized {
            main,
            assumptions: HashMap::new(),
        };
    }
    let (main, assumptions) = speculate::speculate(main, variables);
    Optimized {
        main: refine(main, variables),
        assumptions,
    }
}

/// Optimises a program that starts with no globals but those `supplied`, given as inputs or natives.
pub fn closed(
    main: Expr,
    supplied: Vec<(Text, Kind)>,
    inputs: &[Var],
    variables: &mut Variables,
) -> Optimized {
    closed_unindexed(main, supplied, inputs, variables).indexed(FEWEST_TESTS_INTERPRETED, variables)
}

/// [`closed`], up to [`Optimized::indexed`]. So far the program reads no more than was written.
pub fn closed_unindexed(
    mut main: Expr,
    supplied: Vec<(Text, Kind)>,
    inputs: &[Var],
    variables: &mut Variables,
) -> Optimized {
    short::resolve_closed(&mut main, &supplied, variables);
    let define = |(name, value): (Text, Kind)| {
        Site::NONE.expr(Kind::Define(
            Name::plain(&name),
            Box::new(Site::NONE.expr(value)),
        ))
    };
    let top: Vec<Expr> = supplied
        .into_iter()
        .map(define)
        .chain(main.into_top_level())
        .collect();
    if top
        .iter()
        .any(|expr| expr.any(&mut |part| matches!(part.kind, Kind::Eval(_))))
    {
        return open_unindexed(Expr::from_top_level(top), variables);
    }
    let mut main = simplify::simplify(&globals::resolve(top, variables), variables);
    prune::prune(&mut main, variables);
    once::hoist(&mut main, inputs, variables);
    Optimized {
        main: refine(main, variables),
        assumptions: HashMap::new(),
    }
}

/// [`closed_unindexed`] for a rule that is `given` its inputs and natives. It also gives the variable
/// of each input.
pub fn rule(mut main: Expr, given: &Given, variables: &mut Variables) -> (Optimized, Vec<Var>) {
    let natives = given.natives.iter().enumerate();
    let mut supplied: Vec<(Text, Kind)> = natives
        .map(|(index, name)| (name.clone(), Kind::Native(index)))
        .collect();
    let mut inputs = Vec::new();
    let mut arguments = Vec::new();
    for input in &given.inputs {
        let var = variables.temporary();
        match input {
            Input::Binding(name) => supplied.push((name.clone(), Kind::Local(var))),
            Input::Argument => arguments.push(var),
        }
        inputs.push(var);
    }
    if given.calls {
        main = calling(main, &arguments, variables);
    }
    (closed_unindexed(main, supplied, &inputs, variables), inputs)
}

/// Readies a program without optimising it, for code that runs once or is watched as it runs.
pub fn plain(mut main: Expr, inputs: Vec<Var>, variables: &Variables) -> Module {
    let mut variables = Cow::Borrowed(variables);
    if short::are_in(&main) {
        short::resolve_open(&mut main, variables.to_mut());
    }
    let mut module = module(main, inputs, &variables, HashMap::new(), false);
    moves::mark(&mut module, &variables);
    module
}

/// The passes that look at calls of known builtins.
fn refine(mut main: Expr, variables: &mut Variables) -> Expr {
    paths::split_constant_paths(&mut main, variables);
    patterns::prepare(&mut main, variables);
    main
}

impl Optimized {
    /// Makes an index wherever one stands for at least `fewest_tests` tests.
    #[must_use]
    pub fn indexed(mut self, fewest_tests: usize, variables: &mut Variables) -> Self {
        index::build(&mut self.main, fewest_tests, variables);
        membership::search_long_lists(&mut self.main);
        self
    }

    /// Readies the program for a back end.
    pub fn finish(self, inputs: Vec<Var>, variables: &mut Variables) -> Module {
        let mut module = module(self.main, inputs, variables, self.assumptions, true);
        tail_calls::rewrite(&mut module, variables);
        moves::mark(&mut module, variables);
        module
    }
}

fn module(
    main: Expr,
    inputs: Vec<Var>,
    variables: &Variables,
    assumptions: HashMap<Name, Assumption>,
    lifts: bool,
) -> Module {
    let mut globals = BTreeMap::new();
    let mut note = |name: &Name, assumption: Assumption| {
        let new = || Global {
            key: name.key.clone(),
            text: name.text.clone(),
            builtin: library::find(&name.text),
            assumption,
        };
        globals.entry(name.key.to_string()).or_insert_with(new);
    };
    let mut assumptions: Vec<_> = assumptions.into_iter().collect();
    ordering::sort_by(&mut assumptions, |(a, _), (b, _)| {
        a.text.as_str().cmp(&b.text)
    });
    assumptions
        .iter()
        .for_each(|(name, assumption)| note(name, *assumption));
    main.walk(&mut |expr| match (expr.own_global(), &expr.kind) {
        (Some(name), _) => note(name, Assumption::None),
        // These need an environment even if no name does.
        (None, Kind::Eval(_) | Kind::Assume(_)) => {
            note(&Name::plain(&Text::EMPTY), Assumption::None)
        }
        (None, Kind::Apply(builtin, _)) if builtin.needs_env => {
            note(&Name::plain(&Text::EMPTY), Assumption::None);
        }
        _ => {}
    });
    let mut module = captures::close(main, inputs, variables, lifts);
    module.globals = globals.into_values().collect();
    module
}
