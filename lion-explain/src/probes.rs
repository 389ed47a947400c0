//! What instrumented code calls. To the passes each is a builtin with effects, so it stays in place.

use std::sync::Arc;

use crate::point::Point;
use crate::recorder::with_recorder;
use lion_core::builtin::answer::Answer;
use lion_core::builtin::parameter::{Parameter, Passing, Presence};
use lion_core::builtin::{Builtin, Effect};
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::{HostObject, Kinds, Text, Value};
use lion_front::tree::{Expr, Site};

/// A constant that says what to record of the values that it is called with.
pub(crate) enum Probe {
    /// `()`: gives the number of a new step, or `null`.
    Begin(Arc<Point>),
    /// `(step, value)`: notes the operand with this text, and gives the value.
    Operand(Text),
    /// `(step, value)`: notes what a pattern finds at these paths, and gives the value.
    Target { text: Text, paths: Vec<Vec<Text>> },
    /// `(step, value)`: notes the outcome, and gives it.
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

const ANY: Parameter = Parameter::required(Passing::Value, Kinds::ANY);
const REST: Parameter = Parameter {
    presence: Presence::Rest,
    ..ANY
};

static PROBE: Builtin = Builtin::new(
    "explain",
    ["explain", "probe"],
    "",
    &[ANY.named("probe"), REST.named("values")],
    <Result<Value> as Answer>::OUTCOME,
    call,
)
.with_effect(Effect::Writes);

fn call(_: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
    meter::step()?;
    let result = arguments
        .split_first_mut()
        .and_then(|(probe, values)| probe.as_host::<Probe>()?.report(values));
    Ok(result.unwrap_or_default())
}

impl Probe {
    /// A call of this probe.
    pub(crate) fn call(self, site: &Site, values: impl IntoIterator<Item = Expr>) -> Expr {
        let probe = site.constant(Value::host(self));
        let arguments: Vec<Expr> = [probe].into_iter().chain(values).collect();
        site.apply(&PROBE, arguments)
    }

    fn report(&self, values: &mut [Value]) -> Option<Value> {
        match (self, values) {
            (Self::Begin(point), []) => with_recorder(|to| to.begin(point)).map(Value::from),
            (Self::Operand(text), [step, value]) => {
                see_operand(step, text, value);
                Some(std::mem::take(value))
            }
            (Self::Target { text, paths }, [step, value]) => {
                see_target(step, text, paths, value);
                Some(std::mem::take(value))
            }
            (Self::End(point), [step, value]) => {
                if value.is_truthy() {
                    point.take();
                }
                with_recorder(|to| to.end(index(step)?, value));
                Some(std::mem::take(value))
            }
            (Self::Fallback(point), []) => {
                take(point, &[], &[]);
                None
            }
            (
                Self::Table {
                    rows,
                    no_row,
                    headings,
                },
                [matched, inputs @ ..],
            ) => {
                let matched = matched.as_array()?;
                let rows = matched.iter().filter_map(|place| rows.get(index(place)?));
                for point in rows.chain(matched.is_empty().then_some(no_row)) {
                    take(point, headings, inputs);
                }
                None
            }
            _ => None,
        }
    }
}

fn index(number: &Value) -> Option<usize> {
    number.as_f64().map(|number| number as usize)
}

/// Functions say nothing, and a string that stands for itself is a constant to the reader.
fn see_operand(step: &Value, text: &Text, value: &Value) {
    let quoted = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let is_own_text = quoted.is_some() && quoted == value.as_str();
    if !value.is_function() && !is_own_text {
        with_recorder(|to| to.see(index(step)?, text, Some(value)));
    }
}

/// Only a plain object can be looked into without running the host's code.
fn see_target(step: &Value, text: &Text, paths: &[Vec<Text>], target: &Value) {
    if paths.is_empty() || target.entries().is_none() {
        return see_operand(step, text, target);
    }
    for path in paths {
        let mut found = Some(target);
        let mut keys = Vec::new();
        for key in path {
            // The path ends early at what is no object, which the reader will want to see.
            if found.is_some_and(|parent| parent.entries().is_none()) {
                break;
            }
            found = found.and_then(|parent| parent.get(key));
            keys.push(key.as_str());
        }
        with_recorder(|to| to.see(index(step)?, &keys.join(".").into(), found));
    }
}

fn take(point: &Arc<Point>, headings: &[Text], inputs: &[Value]) {
    point.take();
    with_recorder(|to| {
        let step = to.begin(point)?;
        for (heading, input) in headings.iter().zip(inputs) {
            let found = Some(input).filter(|input| !input.is_undefined());
            to.see(step, heading, found);
        }
        to.end(step, &true.into())
    });
}
