//! What instrumented code calls. To the passes each is a builtin with effects, so it stays in place.

use std::sync::Arc;

use crate::point::Point;
use crate::recorder::with_recorder;
use crate::snapshot::snapshot;
use lion_core::builtin::answer::Answer;
use lion_core::builtin::borrowing::{BorrowedArguments, Borrowing};
use lion_core::builtin::parameter::{Parameter, Passing, Presence};
use lion_core::builtin::{Builtin, Effect};
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::{HostObject, Kinds, Text, Value};
use lion_core::view::path::Spare;
use lion_core::view::{Ref, Shape};
use lion_front::tree::{Expr, Site};

/// A constant that says what to record of the values that it is called with.
pub(crate) enum Probe {
    /// `()`: gives the number of a new step, or `null`.
    Begin(Arc<Point>),
    /// `(step, value)`: notes the operand with this text.
    Operand(Text),
    /// `(step, value)`: notes what a pattern finds at these paths.
    Target { text: Text, paths: Vec<Vec<Text>> },
    /// `(step, value)`: notes the outcome.
    End(Arc<Point>),
    /// `()`: a whole step.
    Fallback(Arc<Point>),
    /// `(places of the rows that match, input…)`: a step for each, or else for `no_row`.
    Table {
        rows: Vec<Arc<Point>>,
        no_row: Arc<Point>,
        headings: Vec<Text>,
    },
}

impl HostObject for Probe {}

const ANY: Parameter = Parameter::required(Passing::Ref, Kinds::ANY);
const REST: Parameter = Parameter {
    passing: Passing::Value,
    presence: Presence::Rest,
    ..ANY
};

const fn entry(parameters: &'static [Parameter]) -> Builtin {
    let outcome = <Result<Value> as Answer>::OUTCOME;
    Builtin::new(
        "explain",
        ["explain", "probe"],
        "",
        parameters,
        outcome,
        call,
    )
    .with_effect(Effect::Writes)
}

static PROBE: Builtin = entry(&[ANY.named("probe"), REST.named("values")]);

/// For the probes that are shown a value. It borrows, so that a rule which reads its inputs in place
/// copies no more when it is explained, and its natives get the same arguments.
static WATCH: Builtin = entry(&[ANY.named("probe"), ANY.named("step"), ANY.named("value")])
    .with_borrowing(Some(Borrowing::Computes(call_borrowed)));

fn call(_: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
    report(&Vec::from_iter(arguments.iter().map(Ref::Value)))
}

fn call_borrowed(arguments: BorrowedArguments<'_>) -> Result<Value> {
    report(arguments.all)
}

fn report(arguments: &[Ref<'_>]) -> Result<Value> {
    meter::step()?;
    let [Ref::Value(probe), values @ ..] = arguments else {
        return Ok(Value::NULL);
    };
    let result = probe
        .as_host::<Probe>()
        .and_then(|probe| probe.report(values));
    Ok(result.unwrap_or_default())
}

impl Probe {
    /// A call of this probe.
    pub(crate) fn call(self, site: &Site, values: impl IntoIterator<Item = Expr>) -> Expr {
        let builtin = match self {
            Self::Operand(_) | Self::Target { .. } | Self::End(_) => &WATCH,
            Self::Begin(_) | Self::Fallback(_) | Self::Table { .. } => &PROBE,
        };
        let probe = site.constant(Value::host(self));
        let arguments: Vec<Expr> = [probe].into_iter().chain(values).collect();
        site.apply(builtin, arguments)
    }

    fn report(&self, values: &[Ref<'_>]) -> Option<Value> {
        match (self, values) {
            (Self::Begin(point), []) => {
                return with_recorder(|to| to.begin(point)).map(Value::from);
            }
            (Self::Operand(text), &[step, value]) => see_operand(index(step)?, text, value),
            (Self::Target { text, paths }, &[step, value]) => {
                see_target(index(step)?, text, paths, value);
            }
            (Self::End(point), &[step, value]) => {
                if value.is_truthy() {
                    point.take();
                }
                let outcome = snapshot(value);
                with_recorder(|to| to.end(index(step)?, outcome));
            }
            (Self::Fallback(point), []) => take(point, &[], &[]),
            (
                Self::Table {
                    rows,
                    no_row,
                    headings,
                },
                [matched, inputs @ ..],
            ) => {
                let matched = matched.as_list()?;
                let rows = matched.iter().filter_map(|place| rows.get(index(place)?));
                for point in rows.chain(matched.is_empty().then_some(no_row)) {
                    take(point, headings, inputs);
                }
            }
            _ => {}
        }
        None
    }
}

fn index(number: Ref<'_>) -> Option<usize> {
    number.as_f64().map(|number| number as usize)
}

/// Reading `value` may run the host's serde code, so that is done before the recorder is borrowed.
fn see(step: usize, text: &Text, value: Option<Ref<'_>>) {
    let value = value.map(snapshot);
    with_recorder(|to| to.see(step, text, value));
}

/// Functions say nothing, and a string that stands for itself is a constant to the reader.
fn see_operand(step: usize, text: &Text, value: Ref<'_>) {
    let quoted = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let is_own_text = quoted.is_some() && quoted == value.as_str();
    if value.as_function().is_none() && !is_own_text {
        see(step, text, Some(value));
    }
}

/// A host object is not looked into, since that would run its methods.
fn see_target(step: usize, text: &Text, paths: &[Vec<Text>], target: Ref<'_>) {
    let is_record = |data: Ref<'_>| matches!(data.shape(), Shape::Record(_));
    if paths.is_empty() || !is_record(target) {
        return see_operand(step, text, target);
    }
    let spare = Spare::default();
    for path in paths {
        let mut found = Some(target);
        let mut keys = Vec::new();
        for key in path {
            // The path ends early at what is no object, which the reader will want to see.
            if found.is_some_and(|parent| !is_record(parent)) {
                break;
            }
            found = found.and_then(|parent| parent.member(key, &spare));
            keys.push(key.as_str());
        }
        see(step, &keys.join(".").into(), found);
    }
}

fn take(point: &Arc<Point>, headings: &[Text], inputs: &[Ref<'_>]) {
    point.take();
    let Some(step) = with_recorder(|to| to.begin(point)) else {
        return;
    };
    for (heading, input) in headings.iter().zip(inputs) {
        let found = Some(*input).filter(|input| input.kinds() != Kinds::UNDEFINED);
        see(step, heading, found);
    }
    with_recorder(|to| to.end(step, snapshot(Ref::Bool(true))));
}
