//! Resolves every string of a program whose bindings are all in view.
//!
//! A string that nothing defines is a builtin or text. A name that the top level defines before
//! any use becomes a variable or a known function. Only the other names keep a slot.
//!
//! ```text
//! ["begin", ["define", "rate", 0.2], ["number/multiply", "rate", "net"]]
//!     →   ["let", [["rate", 0.2]], [<the builtin>, "rate", ["quote", "net"]]]
//! ```

use std::collections::HashMap;

use crate::tree::{Expr, Item, Kind, Name, Var, Variables, arrange, schedule};
use lion_core::value::{Text, Value};
use lion_library as library;

/// How often each key is written.
pub(super) fn writes(top: &[Expr]) -> HashMap<Text, usize> {
    let mut writes = HashMap::new();
    for expr in top {
        expr.walk(&mut |part| {
            if let Kind::Define(name, _) | Kind::SetGlobal(name, _) = &part.kind {
                *writes.entry(name.key.clone()).or_default() += 1;
            }
        });
    }
    writes
}

/// What `name` means while it is unbound.
pub(super) fn unbound(name: &Name) -> Kind {
    library::find(&name.text).map_or_else(|| Kind::Const(name.text.clone().into()), Kind::Builtin)
}

pub(super) fn resolve(top: Vec<Expr>, variables: &mut Variables) -> Expr {
    let writes = writes(&top);
    let mut vars: HashMap<Text, Var> = HashMap::new();
    let mut items = Vec::new();
    for expr in &top {
        let (defines, value) = match &expr.kind {
            Kind::Define(name, value) if !vars.contains_key(&name.key) => {
                let var = variables.add(&name.text, expr.site.span);
                variables[var].is_assigned = writes[&name.key] > 1;
                vars.insert(name.key.clone(), var);
                (Some(name.key.clone()), &**value)
            }
            _ => (None, expr),
        };
        let mut uses = Vec::new();
        value.walk(&mut |part| uses.extend(part.own_global().map(|name| name.key.clone())));
        let is_function =
            defines.as_ref().is_some_and(|key| writes[key] == 1) && value.as_lambda().is_some();
        items.push(Item {
            defines,
            is_function,
            uses,
        });
    }
    let (steps, early) = schedule(&items);
    vars.retain(|key, _| !early.contains(key));

    let parts = top.into_iter().zip(items).map(|(mut expr, item)| {
        let var = item.defines.and_then(|key| vars.get(&key).copied());
        if let (Some(_), Kind::Define(_, value)) = (var, &mut expr.kind) {
            expr = value.take();
        }
        expr.rewrite(&mut |part| {
            let Some(name) = part.own_global() else {
                return;
            };
            let var = vars.get(&name.key).copied();
            let is_written = writes.contains_key(&name.key);
            part.kind = match (part.take_kind(), var) {
                (Kind::Global(_), Some(var)) => Kind::Local(var),
                (Kind::Global(name), None) if !is_written => unbound(&name),
                (Kind::Define(_, value) | Kind::SetGlobal(_, value), Some(var)) => {
                    Kind::Set(var, value)
                }
                (Kind::Require(_), Some(_)) => Kind::Const(Value::NULL),
                (slot, _) => slot,
            };
        });
        (var, expr)
    });
    Expr::from_statements(arrange(steps, parts.collect()))
}
