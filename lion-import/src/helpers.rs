//! Picks the helper definitions that a program needs.
//!
//! A helper tests the commonest type first. The rare types of a conversion are left to a second
//! helper that calls itself, since the compiler would otherwise copy it to each use.

use std::collections::HashSet;

use lion_core::json::read_constant;
use lion_core::value::Value;

use crate::Dialect;

/// The definitions that `code` reaches, in the order of their file.
pub(crate) fn needed_by(code: &Value, dialect: Dialect) -> Vec<Value> {
    let file = read_constant(match dialect {
        Dialect::JsonLogic => include_str!("../helpers/jsonlogic.json"),
        Dialect::CertLogic => include_str!("../helpers/certlogic.json"),
    });
    let mut names = HashSet::new();
    collect_names(code, &mut names);

    // A helper uses only itself and those above it, so one pass from the end finds all.
    let mut needed = Vec::new();
    for definition in file.as_array().unwrap_or_default().iter().rev() {
        if let Some([_define, name, _documentation, function]) = definition.as_array()
            && name.as_str().is_some_and(|name| names.contains(name))
        {
            collect_names(function, &mut names);
            needed.push(definition.clone());
        }
    }
    needed.reverse();
    needed
}

/// Adds the strings of `code` that are not quoted.
fn collect_names<'a>(code: &'a Value, names: &mut HashSet<&'a str>) {
    names.extend(code.as_str());
    match code.as_array() {
        Some([head, _]) if head.as_str() == Some("quote") => {}
        Some(parts) => parts.iter().for_each(|part| collect_names(part, names)),
        None => {
            for (_, value) in code.entries().into_iter().flatten() {
                collect_names(value, names);
            }
        }
    }
}
