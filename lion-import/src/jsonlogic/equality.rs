//! `==` and `!=`. Few values loosely equal a given constant, so they are listed where they can be.

use lion_core::value::{Number, Value};

use super::{JsonLogicCall, convert};
use crate::code::{Code, form, predicate};
use crate::types::Types;

impl JsonLogicCall<'_> {
    pub(super) fn loose_equality(&mut self, left: &Code, right: &Code) -> Code {
        self.note_null_as_zero(left, right);
        self.note_null_as_zero(right, left);
        let is_negated = self.operation.name == "!=";
        match loosely_equal(left, right) {
            ("=", pair) if is_negated => predicate("!=", pair),
            (head, pair) if is_negated => predicate("not", [form(head, pair)]),
            (head, pair) => predicate(head, pair),
        }
    }

    fn note_null_as_zero(&mut self, value: &Code, other: &Code) {
        let (None, Some(constant)) = (value.as_constant(), other.as_constant()) else {
            return;
        };
        let message = if constant.is_null() && value.types.may_be(Types::NUMBER) {
            "0 equals null here, as the compatibility suite demands, but not in json-logic-js"
        } else if constant.as_f64() == Some(0.0) && value.types.may_be(Types::NULL) {
            "a missing value equals 0 here, as the compatibility suite demands, but not in json-logic-js"
        } else {
            return;
        };
        let help = "to tell them apart, compare with `=` or `!=` and convert nothing";
        self.translator.note(self.operation.span, message, help);
    }
}

/// The function that tells, and its arguments.
fn loosely_equal(left: &Code, right: &Code) -> (&'static str, [Code; 2]) {
    let pair = [left.clone(), right.clone()];
    let both = left.types | right.types;
    if both.is(Types::TEXT | Types::NULL) || both.is(Types::BOOLEAN | Types::NULL) {
        return ("=", pair);
    }
    if pair.iter().any(|side| side.types.is(Types::NUMBER)) {
        return ("=", pair.map(convert::number));
    }
    let with_constant = with_constant(left, right).or_else(|| with_constant(right, left));
    with_constant.unwrap_or(("loosely-equal?", pair))
}

fn with_constant(value: &Code, other: &Code) -> Option<(&'static str, [Code; 2])> {
    let constant = other.as_constant()?;
    if other.types.is(Types::BOOLEAN) {
        return Some(("=", [form("to-boolean", [value.clone()]), other.clone()]));
    }
    let mut equals = vec![constant.clone()];
    match constant.as_str() {
        Some(text) => equals.extend(equal_to_text(text)),
        None if constant.is_null() => equals.push(0.into()),
        None => return None,
    }
    Some(match equals.len() {
        1 => ("=", [value.clone(), other.clone()]),
        _ => ("in", [value.clone(), Code::constant(Value::array(equals))]),
    })
}

/// The values of other types that equal `text`.
fn equal_to_text(text: &str) -> Vec<Value> {
    let number = match text.trim() {
        "" => Some(Number::double(0.0)),
        digits => Number::parse(digits),
    };
    let mut equals = Vec::from_iter(number.map(Value::from));
    for truth in [false, true] {
        if number == Some(Number::double(truth.into())) {
            equals.push(truth.into());
        }
    }
    if text.is_empty() {
        equals.push(Value::array(Vec::<Value>::new()));
    }
    equals
}
