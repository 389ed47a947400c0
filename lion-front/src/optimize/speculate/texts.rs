//! Takes the strings of a large rule to be text, so that an index can be made of them.
//!
//! ```text
//! ["cond", [["=", tier, "gold"], "fast"], …]      ["cond", [["=", tier, ["quote", "gold"]], ["quote", "fast"]], …]
//! ```
//!
//! Any string could be the name of a global. A wrong guess costs the program its fast paths, so a
//! string must never be used as anything but text, and the rule must have many like it.

use std::collections::HashMap;

use super::guesses::GlobalGuesses;
use crate::tree::{Expr, Kind, Name};
use lion_core::env::Assumption;
use lion_core::value::{Array, Kinds, Object, Value};
use lion_library::{Builtin, Role};

/// So many comparisons with strings, or different strings as results, make a rule large.
const MANY: usize = 8;

/// How often a string is used, and how.
#[derive(Default, Clone, Copy)]
struct Uses {
    all: usize,
    compared: usize,
    as_result: usize,
}

pub(super) fn assume(fast_paths: &mut [&mut Expr], guesses: &mut GlobalGuesses) {
    let mut uses = count_uses(fast_paths);
    uses.retain(|name, uses| {
        uses.compared + uses.as_result == uses.all && guesses.may_be_text(name)
    });
    let comparisons: usize = uses.values().map(|uses| uses.compared).sum();
    let results = uses.values().filter(|uses| uses.compared == 0).count();
    uses.retain(|_, uses| {
        MANY <= if uses.compared > 0 {
            comparisons
        } else {
            results
        }
    });
    if uses.is_empty() {
        return;
    }
    for fast_path in fast_paths {
        fast_path.rewrite(&mut |expr| {
            let text = expr.own_global().filter(|name| uses.contains_key(name));
            let text = text.map(|name| name.text.clone().into());
            if let Some(value) = text.or_else(|| as_flat_data(expr)) {
                expr.kind = Kind::Const(value);
            }
        });
    }
    let made = uses.into_keys().map(|name| (name, Assumption::Unbound));
    guesses.made.extend(made);
}

fn count_uses(fast_paths: &[&mut Expr]) -> HashMap<Name, Uses> {
    let mut uses: HashMap<Name, Uses> = HashMap::new();
    let mut compared = Vec::new();
    let mut results = Vec::new();
    for fast_path in fast_paths {
        fast_path.walk(&mut |expr| match &expr.kind {
            Kind::Global(name) => uses.entry(name.clone()).or_default().all += 1,
            Kind::Apply(builtin, operands) if compares_text(builtin) => {
                compared.extend(<&[Expr; 2]>::try_from(operands.as_slice()));
            }
            Kind::Cond(clauses, otherwise) => {
                results.extend(clauses.iter().flat_map(|clause| parts(&clause.then)));
                results.extend(parts(otherwise));
            }
            _ => {}
        });
    }
    for name in results.into_iter().filter_map(as_string) {
        uses.entry(name.clone()).or_default().as_result += 1;
    }
    for [left, right] in compared {
        let text = match (as_string(left), as_string(right)) {
            // One of two strings is surely a name, and names come first and more often.
            (Some(name), Some(text)) if uses[text].all <= uses[name].all => text,
            (Some(text), None) if right.as_const().is_none() => text,
            (None, Some(text)) if left.as_const().is_none() => text,
            _ => continue,
        };
        uses.entry(text.clone()).or_default().compared += 1;
    }
    uses
}

fn as_string(expr: &Expr) -> Option<&Name> {
    match &expr.kind {
        Kind::Global(name) => Some(name),
        _ => None,
    }
}

fn compares_text(builtin: &Builtin) -> bool {
    matches!(builtin.role, Role::Comparison(_) | Role::TextTest(_))
        && builtin.parameters[0].kinds.overlaps(Kinds::STRING)
}

/// The items or fields of a written array or object, and any other expression itself.
fn parts(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        Kind::Apply(builtin, items) if matches!(builtin.role, Role::MakeArray) => items,
        Kind::Object(_, fields) => fields,
        _ => std::slice::from_ref(expr),
    }
}

/// A written array or object of constant scalars, as a constant.
fn as_flat_data(expr: &Expr) -> Option<Value> {
    let scalar = |part: &Expr| {
        let value = part.as_const()?;
        (value.as_array().is_none() && value.entries().is_none()).then(|| value.clone())
    };
    let values = || parts(expr).iter().map(scalar).collect::<Option<Vec<_>>>();
    match &expr.kind {
        Kind::Apply(..) => Some(Array::new(values()?).into()),
        Kind::Object(keys, _) => {
            let entries = keys.iter().cloned().zip(values()?);
            Some(Object::from_distinct(entries.collect()).into())
        }
        _ => None,
    }
}
