//! Finds a constant argument that makes a builtin fail, by running the builtin.
//!
//! In `["time/add", t, 1, "day"]` the time is unknown, so three sample times stand in for it. The
//! call fails in the same words each time, and those words show `"day"`, so that is at fault.

use super::infer::Checker;
use super::types::Type;
use lion_core::env::Run;
use lion_core::error::{Error, ErrorKind};
use lion_core::limits::Limits;
use lion_core::source::Lint;
use lion_core::value::print::excerpt;
use lion_core::value::{Kinds, Value};
use lion_front::tree::Expr;
use lion_library::{Builtin, Effect, Role};

/// How many calls of one program are tried, and what each of a call's few runs may use. Together
/// they come to less than a million steps.
const MAX_TRIALS: usize = 1_000;
const MAX_STEPS: u64 = 100;
const MAX_TEXT_BYTES: usize = 256;
const MAX_MEMORY: usize = 16 << 10;

/// Some builtins look at a text before the arguments after it, so these are of the usual kinds.
const SAMPLE_TEXTS: [&str; 3] = ["2001-02-03", "2004-05-06", "2007-08-09"];

impl<'p> Checker<'_, 'p> {
    pub(super) fn try_constants(
        &mut self,
        builtin: &Builtin,
        arguments: &[Expr],
        types: &[Type<'p>],
    ) {
        let is_worth_trying = builtin.outcome.fallible
            && !builtin.takes_run
            && builtin.effect(arguments.len()) == Effect::Pure
            && !matches!(
                builtin.role,
                Role::Comparison(_) | Role::Read(_) | Role::Membership { .. }
            );
        if !is_worth_trying || self.context.is_caught || self.trials == MAX_TRIALS {
            return;
        }
        let constant = |(argument, found): (&Expr, &Type<'p>)| {
            argument.as_const().cloned().or(found
                .text
                .filter(|text| text.len() <= MAX_TEXT_BYTES)
                .map(Value::from))
        };
        let constants: Vec<Option<Value>> = arguments.iter().zip(types).map(constant).collect();
        if constants.iter().all(Option::is_none) {
            return;
        }
        self.trials += 1;
        if let Some((index, error)) = culprit(builtin, &constants) {
            let help = format!(
                "this call fails whenever it runs; write {}",
                builtin.usage()
            );
            self.warn(
                Lint::AlwaysFails,
                arguments[index].site.span,
                error.message(),
                help,
            );
        }
    }
}

/// The index of the constant that makes the call fail, and how it fails.
fn culprit(builtin: &Builtin, constants: &[Option<Value>]) -> Option<(usize, Error)> {
    let error = run(builtin, constants, 0)?.err()?;
    let is_shown = |constant: &Option<Value>| {
        constant.as_ref().is_some_and(|value| match value.as_str() {
            Some(text) => error.message().contains(&excerpt(text)),
            None => value.as_f64().is_some() && error.message().ends_with(&format!(" {value}")),
        })
    };
    let shown = constants.iter().position(is_shown);
    if constants.iter().all(Option::is_some) {
        return error
            .limit()
            .is_none()
            .then_some((shown.unwrap_or(0), error));
    }
    let fails_alike = |round| {
        run(builtin, constants, round)
            .and_then(Result::err)
            .is_some_and(|other| other.message() == error.message())
    };
    if error.kind() != ErrorKind::Range || !(1..SAMPLE_TEXTS.len()).all(fails_alike) {
        return None;
    }
    let is_needed_to_fail = |index: &usize| {
        let mut others = constants.to_vec();
        others[*index].take().is_some()
            && run(builtin, &others, 0).is_some_and(|result| result.is_ok())
    };
    let index =
        shown.or_else(|| (0..builtin.most()?.min(constants.len())).find(is_needed_to_fail))?;
    Some((index, error))
}

/// Calls `builtin` with samples for what is not constant. `None` if a parameter has no sample.
fn run(
    builtin: &Builtin,
    constants: &[Option<Value>],
    round: usize,
) -> Option<Result<Value, Error>> {
    let argument = |(index, constant): (usize, &Option<Value>)| {
        constant
            .clone()
            .or_else(|| sample(builtin.parameter(index)?.kinds, round))
    };
    let mut arguments: Vec<Value> = constants
        .iter()
        .enumerate()
        .map(argument)
        .collect::<Option<_>>()?;
    let limits = Limits::new().max_steps(MAX_STEPS).max_memory(MAX_MEMORY);
    Some(limits.run(|| builtin.call(&Run::default(), &mut arguments)))
}

fn sample(kinds: Kinds, round: usize) -> Option<Value> {
    if kinds.overlaps(Kinds::NUMBER) {
        Some(Value::from(round + 1))
    } else if kinds.overlaps(Kinds::STRING) {
        Some(Value::from(SAMPLE_TEXTS[round]))
    } else {
        kinds
            .overlaps(Kinds::ARRAY)
            .then(|| Value::array(0..=round))
    }
}
