//! The plain interpreter, which every other way of running a program must agree with.

use std::sync::Arc;

use lion_runtime::console;
use lion_runtime::env::Env;
use lion_runtime::error::{Error, ErrorKind};
use lion_runtime::interpret::Unit;
use lion_runtime::limits::Limits;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::optimize;
use lion_runtime::value::Value;
use lion_runtime::view::{Ref, Shape};

/// Everything that two runs of one program must agree on.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// The value as it prints, or the error's kind, message and callers.
    pub result: Result<String, (ErrorKind, String, Vec<String>)>,
    /// The console's entries.
    pub logs: Vec<String>,
}

impl Outcome {
    /// Watches `run`.
    pub fn of(run: impl FnOnce() -> Result<Value, Error>) -> Self {
        Self::printed(|| run().map(|value| value.to_string()))
    }

    /// Like [`Outcome::of`], but tells apart what prints alike, such as `0` and `-0`.
    pub fn exact(run: impl FnOnce() -> Result<Value, Error>) -> Self {
        Self::printed(|| run().map(|value| spell(&value)))
    }

    fn printed(run: impl FnOnce() -> Result<String, Error>) -> Self {
        let (result, logs) = console::capture(run);
        let result = result.map_err(|error| match error.kind() {
            // Where a limit strikes depends on how many steps and calls a back end needs.
            ErrorKind::Limit => (ErrorKind::Limit, String::new(), Vec::new()),
            kind => (
                kind,
                error.message().to_owned(),
                error.callers().map(str::to_owned).collect(),
            ),
        });
        Self { result, logs }
    }

    /// Whether a limit cut the run short, so that there is nothing to compare.
    pub fn is_cut_short(&self) -> bool {
        matches!(self.result, Err((ErrorKind::Limit, ..)))
    }
}

/// The start of `value`, exactly. A heavily shared value is too long to spell in full.
pub(crate) fn spell(value: &Value) -> String {
    let mut text = String::new();
    let mut waiting = vec![Ref::Value(value)];
    while let Some(value) = waiting.pop().filter(|_| text.len() < 10_000) {
        text += &match value.shape() {
            Shape::Number(number) if number.as_large_integer().is_some() => format!("{number} "),
            Shape::Number(number) => format!("{:?} ", number.to_f64()),
            Shape::Undefined => "undefined ".to_owned(),
            Shape::Function(_) => "function ".to_owned(),
            Shape::List(list) => {
                waiting.extend(list.iter().collect::<Vec<_>>().into_iter().rev());
                format!("[{}] ", list.len())
            }
            Shape::Record(record) => {
                let (keys, values): (Vec<&str>, Vec<Ref<'_>>) = record.entries().unzip();
                waiting.extend(values.into_iter().rev());
                format!("{{{keys:?}}} ")
            }
            _ => format!("{} ", value.to_value()),
        };
    }
    text
}

/// Bounds that few generated programs reach, and that end the others quickly.
pub fn limits() -> Limits {
    Limits::new()
        .max_steps(20_000)
        .max_depth(200)
        .max_memory(4 << 20)
}

/// The core tree of `text`.
pub fn lowered(text: &str) -> Lowered {
    lower(
        Root::Text {
            name: String::new(),
            text: text.to_owned(),
        },
        &Imports::Forbidden,
    )
}

/// `text` loaded with no optimising pass, which the other ways all share.
pub fn unoptimized(text: &str) -> Result<Arc<Unit>, Error> {
    let lowered = lowered(text);
    lowered.ok()?;
    let module = optimize::plain(lowered.main, Vec::new(), &lowered.variables);
    Ok(Unit::new(
        module,
        &lowered.variables,
        Arc::clone(&lowered.sources),
    ))
}

/// Runs what [`unoptimized`] loads.
pub fn run_unoptimized(text: &str, env: &Env) -> Result<Value, Error> {
    unoptimized(text)?.run(Some(env), &mut [])
}
