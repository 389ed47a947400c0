//! Makes a failing program smaller.

use lion_runtime::value::Value;

/// A program that `fails` as `text` does, and that no single step makes smaller.
pub fn shrink(text: &str, fails: impl Fn(&str) -> bool) -> String {
    let Ok(mut program) = text.parse::<Value>() else {
        return text.to_owned();
    };
    loop {
        let length = program.to_string().len();
        let is_better = |text: String| text.len() < length && fails(&text);
        match find_smaller(&program, &|candidate| {
            Some(candidate).filter(|candidate| is_better(candidate.to_string()))
        }) {
            Some(smaller) => program = smaller,
            None => return program.to_string(),
        }
    }
}

/// Offers `attempt` each simpler form of `value`, the boldest first, until it takes one.
fn find_smaller(value: &Value, attempt: &dyn Fn(Value) -> Option<Value>) -> Option<Value> {
    let parts: Vec<(&str, Value)> = match (value.as_array(), value.entries()) {
        (Some(items), _) => items.iter().map(|item| ("", item.clone())).collect(),
        (_, Some(entries)) => entries.map(|(key, value)| (key, value.clone())).collect(),
        _ => return None,
    };
    let with = |place: usize, part: Option<Value>| {
        let mut parts = parts.clone();
        parts.splice(place..=place, part.map(|part| (parts[place].0, part)));
        match value.as_array() {
            Some(_) => Value::array(parts.into_iter().map(|(_, item)| item)),
            None => Value::object(parts),
        }
    };
    let inner = parts.iter().map(|(_, part)| part.clone());
    let mut simpler = [1.into(), true.into(), "a".into()]
        .into_iter()
        .chain(inner)
        .chain((0..parts.len()).map(|place| with(place, None)));
    simpler.find_map(attempt).or_else(|| {
        (0..parts.len()).find_map(|place| {
            find_smaller(&parts[place].1, &|part| attempt(with(place, Some(part))))
        })
    })
}
