//! Compares a way of running a program with the plain interpreter.

use std::sync::Arc;

use lion_replace::{Borrower, InPlace, NamedNative};
use lion_runtime::env::{Env, Run};
use lion_runtime::error::{Error, Position};
use lion_runtime::explain::instrument;
use lion_runtime::interpret::Unit;
use lion_runtime::lower::Lowered;
use lion_runtime::optimize;
use lion_runtime::origins::{self, Given};
use lion_runtime::program::Program;
use lion_runtime::syntax::Span;
use lion_runtime::tree::{Kind, Var};
use lion_runtime::value::{Text, Value};
use lion_runtime::view::{Data, Ref};

use crate::mirror::Mirror;
use crate::reference::{limits, lowered, spell, unoptimized};
use crate::{Input, Outcome};

/// How two runs differ.
pub type Difference = String;

/// A program's value, called with the inputs if it is a function.
pub fn applied(value: Value, input: &Input) -> Result<Value, Error> {
    if value.is_function() {
        value.call(&input.values())
    } else {
        Ok(value)
    }
}

/// Fails unless the two are equal.
pub fn agree<T: PartialEq + std::fmt::Debug>(
    way: &str,
    expected: &T,
    found: &T,
) -> Result<(), Difference> {
    if expected == found {
        Ok(())
    } else {
        Err(format!(
            "as {way}\n  expected {expected:?}\n     found {found:?}"
        ))
    }
}

/// What a run came to, and where its error is.
#[derive(Debug, PartialEq)]
struct Watched {
    outcome: Outcome,
    position: Option<Position>,
}

impl Watched {
    /// Runs under limits, and calls the result with the inputs if it is a function.
    fn run(input: &Input, run: impl FnOnce() -> Result<Value, Error>) -> Self {
        Self::of(|| applied(run()?, input))
    }

    fn of(run: impl FnOnce() -> Result<Value, Error>) -> Self {
        let mut position = None;
        let outcome = Outcome::exact(|| {
            limits()
                .run(run)
                .inspect_err(|error| position = error.position().cloned())
        });
        Self { outcome, position }
    }

    fn is_cut_short(&self) -> bool {
        self.outcome.is_cut_short()
    }
}

fn globals(env: &Env) -> Vec<(String, Option<String>)> {
    let mut globals: Vec<_> = env
        .names()
        .into_iter()
        .map(|name| (name.clone(), env.get(&name).as_ref().map(spell)))
        .collect();
    globals.sort();
    globals
}

/// Checks a block or a `Program`: twice in one environment, and in one that breaks its assumptions.
/// The globals that it leaves must agree too.
pub fn in_environments(
    text: &str,
    inputs: &[Input],
    has_positions: bool,
    run: &dyn Fn(&Env, &Input) -> Result<Value, Error>,
) -> Result<(), Difference> {
    let reference = unoptimized(text).map_err(|error| error.to_string())?;
    for (index, input) in inputs.iter().enumerate() {
        let rebound = || input.rebound_env(text.len() + index);
        for (way, [plain, other]) in [
            ("is", [input.env(), input.env()]),
            ("rebound", [rebound(), rebound()]),
        ] {
            for turn in 1..=2 {
                let expected = Watched::run(input, || reference.run(Some(&plain), &mut []));
                let found = Watched::run(input, || run(&other, input));
                if expected.is_cut_short() || found.is_cut_short() {
                    break;
                }
                let way = format!("run {turn} on input {index}, in the environment as {way}");
                agree(&way, &expected.outcome, &found.outcome)?;
                agree(&way, &globals(&plain), &globals(&other))?;
                if has_positions {
                    agree(&way, &expected.position, &found.position)?;
                }
            }
        }
    }
    Ok(())
}

/// Checks both sets of passes and the version that explains itself, on the interpreter, positions included.
pub fn interpreted(text: &str, inputs: &[Input]) -> Result<(), Difference> {
    let Ok(reference) = unoptimized(text) else {
        return Ok(());
    };
    let Ok(program) = Program::parse(text) else {
        return Ok(());
    };
    in_environments(text, inputs, true, &|env, _| program.run(env))?;
    let first = &inputs[..inputs.len().min(1)];
    in_environments(text, first, true, &|env, _| program.explain(env).0)?;

    let names = Input::hosts()
        .names()
        .into_iter()
        .chain(Input::NAMES.map(str::to_owned));
    let names: Vec<Text> = names.map(Text::from).collect();
    let closed = closed(text, &names);
    for (index, input) in inputs.iter().enumerate() {
        let env = input.env();
        let mut values: Vec<Value> = names.iter().filter_map(|name| env.get(name)).collect();
        let expected = Watched::run(input, || reference.run(Some(&env), &mut []));
        let found = Watched::run(input, || closed.run(None, &mut values));
        if !expected.is_cut_short() && !found.is_cut_short() {
            agree(
                &format!("a closed program on input {index}"),
                &expected,
                &found,
            )?;
        }
    }
    as_replacement(lowered(text), &reference, inputs)?;
    let mut explaining = lowered(text);
    instrument(&mut explaining);
    as_replacement(explaining, &reference, first)
        .map_err(|difference| format!("explained, {difference}"))
}

/// Checks the interpreter as it runs the replacement of a rule: on host data that it reads in place.
fn as_replacement(
    mut lowered: Lowered,
    reference: &Unit,
    inputs: &[Input],
) -> Result<(), Difference> {
    // It sees the inputs both as globals and as the arguments of a function that it ends in.
    let bindings = Input::NAMES.map(|name| origins::Input::Binding(name.into()));
    let arguments = Input::NAMES.map(|_| origins::Input::Argument);
    let natives = Input::hosts().names().into_iter().map(Text::from);
    let given = Given {
        inputs: bindings.into_iter().chain(arguments).collect(),
        calls: true,
        natives: natives.collect(),
    };
    let variables = &mut lowered.variables;
    let (optimized, vars) = optimize::rule(lowered.main, &given, variables);
    let module = optimized
        .indexed(optimize::FEWEST_TESTS_INTERPRETED, variables)
        .finish(vars, variables);
    let hosts = Input::hosts();
    let native = |name: &Text| NamedNative {
        name: name.clone(),
        function: hosts.get(name).expect("it is a name of these hosts"),
    };
    let natives: Vec<NamedNative> = given.natives.iter().map(native).collect();
    let borrower = Borrower {
        natives: &natives,
        copier: &lion_reads::copiers(&module),
        answers_with_container: true,
    };
    let unit = InPlace::new(&module, variables, lowered.sources, borrower);
    for (index, input) in inputs.iter().enumerate() {
        let mirrors = input.values().map(|value| Mirror::of(&value));
        let views: Vec<Ref<'_>> = mirrors.iter().chain(&mirrors).map(Data::view).collect();
        let expected = Watched::run(input, || reference.run(Some(&input.env()), &mut []));
        let run = Run::with_natives(&Input::call_native);
        let found = Watched::of(|| unit.call(&run, &views));
        if !expected.is_cut_short() && !found.is_cut_short() {
            let way = format!("a replacement on input {index}");
            agree(&way, &expected.outcome, &found.outcome)?;
        }
    }
    Ok(())
}

/// `text` as the passes for rules leave it, with an input for each of `names`.
fn closed(text: &str, names: &[Text]) -> Arc<Unit> {
    let mut lowered = lowered(text);
    let vars: Vec<Var> = names
        .iter()
        .map(|name| lowered.variables.add(name, Span::NONE))
        .collect();
    let supplied = names
        .iter()
        .cloned()
        .zip(vars.iter().copied().map(Kind::Local))
        .collect();
    let module = optimize::closed(lowered.main, supplied, &vars, &mut lowered.variables)
        .finish(vars, &mut lowered.variables);
    Unit::new(module, &lowered.variables, lowered.sources)
}
