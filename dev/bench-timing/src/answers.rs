//! Comparing the answers of engines that disagree on number types and key order.

use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;

/// Turns a side's answer into JSON for checking.
///
/// # Panics
///
/// If the answer has no JSON form.
pub fn to_json(answer: impl Serialize) -> Value {
    serde_json::to_value(answer).expect("an answer has a JSON form")
}

/// Like [`to_json`], with an error as an object that holds its message.
pub fn outcome(result: Result<impl Serialize, impl Display>) -> Value {
    match result {
        Ok(answer) => to_json(answer),
        Err(error) => serde_json::json!({"error": error.to_string()}),
    }
}

/// Describes the first place where `found` departs from `expected`.
///
/// Numbers may differ by `tolerance`, as a share of the expected one.
pub fn first_difference(expected: &[Value], found: &[Value], tolerance: f64) -> Option<String> {
    if expected.len() != found.len() {
        return Some(format!(
            "expected {} answers, found {}",
            expected.len(),
            found.len()
        ));
    }
    let index = expected
        .iter()
        .zip(found)
        .position(|(a, b)| !same(a, b, tolerance))?;
    let expected = &expected[index];
    let found = &found[index];
    Some(format!(
        "answer {}: expected {expected}, found {found}",
        index + 1
    ))
}

fn same(a: &Value, b: &Value, tolerance: f64) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a
            .as_f64()
            .zip(b.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= tolerance * a.abs()),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b, tolerance))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter()
                    .all(|(key, a)| b.get(key).is_some_and(|b| same(a, b, tolerance)))
        }
        _ => a == b,
    }
}

#[cfg(test)]
mod tests {
    use super::same;
    use serde_json::json;

    #[test]
    fn numbers_compare_as_doubles() {
        assert!(same(
            &json!({"a": [1], "b": 0}),
            &json!({"b": 0.0, "a": [1.0]}),
            0.0
        ));
        assert!(!same(&json!(0.3), &json!(0.1 + 0.2), 0.0));
        assert!(same(&json!(0.3), &json!(0.1 + 0.2), 1e-15));
        assert!(!same(&json!(0.3), &json!(0.3001), 1e-15));
    }

    #[test]
    fn extra_keys_and_elements_differ() {
        assert!(!same(&json!({"a": 1}), &json!({"a": 1, "b": 2}), 0.0));
        assert!(!same(&json!([1]), &json!([1, 2]), 0.0));
    }
}
