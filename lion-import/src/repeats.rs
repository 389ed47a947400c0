//! Names what a rule computes several times, since JSONLogic has no way to.
//!
//! ```text
//! {"net": SUM, "vat": ["*", SUM, 0.2]}     ["let*", [["part-1", SUM]], {"net": "part-1", "vat": ["*", "part-1", 0.2]}]
//! ```

use std::collections::{HashMap, HashSet};

use lion_core::value::Value;

/// Shorter code, such as one read with its conversion, is clearer where it is used.
const MIN_LETTERS: usize = 80;
const MAX_NAMES: usize = 16;

/// `body` with a name for each long part that it repeats and always evaluates. `helpers` are the
/// definitions that it uses.
pub(crate) fn named(body: Value, helpers: &[Value]) -> Value {
    if order_shows(&body, helpers) {
        return body;
    }
    // The parts come before the body, each ahead of the larger ones that may use it.
    let mut all = vec![body];
    while all.len() <= MAX_NAMES
        && let Some(part) = longest_repeat(&all)
    {
        let name = Value::from(format!("part-{}", all.len()));
        all = all
            .iter()
            .map(|code| replaced(code, &part, &name))
            .collect();
        all.insert(0, part);
    }
    let Some((body, parts @ [_, ..])) = all.split_last() else {
        return all.remove(0);
    };
    let numbers = (1..=parts.len()).rev();
    let binding = |(number, part): (usize, &Value)| {
        Value::array([format!("part-{number}").into(), part.clone()])
    };
    let bindings = Value::array(numbers.zip(parts).map(binding));
    Value::array(["let*".into(), bindings, body.clone()])
}

/// Whether it could matter which part is evaluated first: through a log, a native, or two errors
/// that differ.
fn order_shows(body: &Value, helpers: &[Value]) -> bool {
    let mut has_effects = false;
    visit(body, &mut |code| {
        has_effects |= head(code).is_some_and(|head| {
            ["console/log", "func/raise", "func/catch"].contains(&head) || head.starts_with("host/")
        });
    });
    let mut errors = HashSet::new();
    for helper in helpers {
        visit(helper, &mut |code| {
            errors.extend((head(code) == Some("func/raise")).then(|| code.to_string()));
        });
    }
    has_effects || errors.len() > 1
}

fn longest_repeat(all: &[Value]) -> Option<Value> {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for code in all {
        visit(code, &mut |part| {
            *counts.entry(part.to_string()).or_default() += 1
        });
    }
    let mut certain: Vec<&Value> = all.iter().collect();
    let mut longest = None;
    let mut letters = MIN_LETTERS;
    while let Some(code) = certain.pop() {
        let text = code.to_string();
        if text.len() > letters && head(code) != Some("quote") && counts[&text] > 1 {
            letters = text.len();
            longest = Some(code.clone());
        }
        certain.extend(always_evaluated(code));
    }
    longest
}

/// The parts of `code` that are evaluated whenever it is, and see no more names than it does.
fn always_evaluated(code: &Value) -> Vec<&Value> {
    match (head(code), parts(code).as_slice()) {
        (Some("if" | "and" | "or" | "case"), [_, first, ..]) => vec![first],
        (Some("cond"), [_, clause, ..]) => self::parts(clause).into_iter().take(1).collect(),
        (Some("quote" | "lambda" | "let"), _) => Vec::new(),
        (_, parts) => parts
            .iter()
            .copied()
            .filter(|part| head(part) != Some("lambda"))
            .collect(),
    }
}

fn replaced(code: &Value, part: &Value, name: &Value) -> Value {
    let inner = |code: &Value| replaced(code, part, name);
    match (code.as_array(), code.entries()) {
        _ if head(code) == Some("quote") => code.clone(),
        // Equal objects may differ in the order of their keys.
        _ if code == part && code.to_json().ok() == part.to_json().ok() => name.clone(),
        (Some(items), _) => Value::array(items.iter().map(inner)),
        (_, Some(entries)) => Value::object(entries.map(|(key, value)| (key, inner(value)))),
        _ => code.clone(),
    }
}

/// Visits `code` and all inside it that is not quoted.
fn visit(code: &Value, visitor: &mut dyn FnMut(&Value)) {
    visitor(code);
    if head(code) != Some("quote") {
        parts(code)
            .into_iter()
            .for_each(|part| visit(part, visitor));
    }
}

fn parts(code: &Value) -> Vec<&Value> {
    let values = code.entries().into_iter().flatten().map(|(_, value)| value);
    code.as_array()
        .into_iter()
        .flatten()
        .chain(values)
        .collect()
}

fn head(code: &Value) -> Option<&str> {
    code.as_array()?.first()?.as_str()
}
