//! `lion run --explain`.

use lion_runtime::explain::{Explanation, record};
use lion_runtime::lower::Lowered;
use lion_runtime::value::Value;
use lion_stream::{Names, Runnable};

/// `program` as a rule that logs the explanation of each answer.
pub(crate) fn explaining(names: &Names, program: &Lowered) -> Runnable {
    let (mut rule, _) = names.instrument(program);
    let apply = rule.apply;
    rule.apply = Box::new(move |input, bound| {
        let (result, explanation) = record(|| apply(input, bound));
        log(&explanation);
        result
    });
    if let Some(evaluate) = rule.value {
        rule.value = Some(Box::new(move |bound| {
            let (result, explanation) = record(|| evaluate(bound));
            // A function is no answer, and each record repeats the steps that led to it.
            if !result.as_ref().is_ok_and(Value::is_function) {
                log(&explanation);
            }
            result
        }));
    }
    rule
}

/// It bypasses the console, which a run that has reached its limit could not write to.
fn log(explanation: &Explanation) {
    for line in explanation.to_string().lines() {
        lion_stream::log(&format!("  {line}"));
    }
}
