//! Programs as they are written inside a macro.

use lion_runtime::check::Lint;
use lion_runtime::value::Value;
use lion_runtime::view::{Ref, Shape};

/// JSON with Rust's escapes.
pub fn tokens(program: &Value) -> String {
    let join = |parts: Vec<String>| parts.join(", ");
    match Ref::Value(program).shape() {
        Shape::Str(text) => format!("{text:?}"),
        Shape::List(_) => format!(
            "[{}]",
            join(
                program
                    .as_array()
                    .into_iter()
                    .flatten()
                    .map(tokens)
                    .collect()
            )
        ),
        Shape::Record(_) => {
            let members = program
                .entries()
                .into_iter()
                .flatten()
                .map(|(key, value)| format!("{key:?}: {}", tokens(value)));
            format!("{{{}}}", join(members.collect()))
        }
        _ => program.to_string(),
    }
}

/// What goes inside an attribute to allow all of Lion's warnings. Many cases are suspect on purpose.
pub fn allow_all() -> String {
    let name = |lint: &Lint| format!("lion::{}", lint.name());
    let names: Vec<String> = Lint::ALL.iter().map(name).collect();
    format!("allow({})", names.join(", "))
}
