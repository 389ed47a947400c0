//! The sides on which the interpreter runs a rule, both under the same limits.

use lion::{Env, Error, Limits, Output, Program, Replaceable, Value};
use lion_bench_timing::{Side, answers, sides};
use serde::Serialize;

fn limits() -> Limits {
    Limits::new().max_steps(1_000_000)
}

/// `text` as a `Program`, whose function is called with a `lion::Value`.
pub fn on_value<O: Output + Serialize + 'static>(text: &str, inputs: &'static [Value]) -> Side {
    let function = Program::parse(text).and_then(|program| program.run(&Env::new()));
    let function = function.expect("the rule loads");
    let limits = limits();
    let call = move |input| limits.run(|| function.call(std::slice::from_ref(input))?.to::<O>());
    Side::new(sides::INTERPRETER, inputs, call, answers::outcome)
}

/// `text` as the replacement of `rule`.
pub fn in_place<I, O: Serialize + 'static>(
    text: &str,
    inputs: &'static [I],
    handle: Replaceable,
    rule: fn(&I) -> Result<O, Error>,
) -> Side {
    handle.replace(text, &limits()).expect("the rule fits");
    Side::rule(sides::REPLACED, inputs, rule)
}
