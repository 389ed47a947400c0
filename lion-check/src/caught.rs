//! Finds the lambdas whose failure may be caught: those that a `func/catch` thunk or a `match`
//! predicate can reach. They may fail on purpose.

use std::collections::{HashMap, HashSet};

use super::types::Holder;
use lion_front::tree::{Expr, Kind, Lambda, Statement};
use lion_library::{self as library, Builtin, Role};

/// The bodies of those lambdas, and everything in them.
#[derive(Default)]
pub(super) struct Caught(HashSet<*const Expr>);

impl Caught {
    pub(super) fn holds(&self, lambda: &Lambda) -> bool {
        self.0.contains(&std::ptr::from_ref(&lambda.body))
    }
}

pub(super) fn find(main: &Expr) -> Caught {
    let mut values: HashMap<Holder<'_>, Vec<&Expr>> = HashMap::new();
    let mut waiting = Vec::new();
    let mut passed = Vec::new();
    main.walk(&mut |expr| {
        let mut note = |holder, value| values.entry(holder).or_default().push(value);
        for statement in expr.own_statements() {
            match statement {
                Statement::Let(var, value) => note(Holder::Local(*var), value),
                Statement::Functions(group) => {
                    group
                        .members
                        .iter()
                        .for_each(|(var, lambda)| note(Holder::Local(*var), &lambda.body));
                }
                Statement::Declare(_) | Statement::Do(_) => {}
            }
        }
        match &expr.kind {
            Kind::Set(var, value) => note(Holder::Local(*var), value),
            Kind::Define(name, value) | Kind::SetGlobal(name, value) => {
                note(Holder::Global(&name.key), value)
            }
            Kind::Apply(builtin, arguments) if matches!(builtin.role, Role::Match) => {
                waiting.extend(arguments.first())
            }
            Kind::Call(call) => match named_builtin(&call.callee) {
                Some(builtin) if matches!(builtin.role, Role::Catch) => {
                    waiting.extend(call.arguments.first())
                }
                Some(_) => {}
                None => passed.extend(&call.arguments),
            },
            _ => {}
        }
    });

    // A thunk that comes in as a parameter may be any function that is passed to one of the program's own.
    let is_parameter = |expr: &Expr| matches!(expr.kind, Kind::Local(var) if !values.contains_key(&Holder::Local(var)));
    let is_passed_in =
        |root: &&Expr| match Holder::read_by(root).and_then(|holder| values.get(&holder)) {
            Some(held) => held.iter().take(1).any(|value| is_parameter(value)),
            None => is_parameter(root),
        };
    if waiting.iter().any(is_passed_in) {
        waiting.append(&mut passed);
    }
    let mut reached = HashSet::new();
    let mut followed = HashSet::new();
    while let Some(expr) = waiting.pop() {
        if !reached.insert(std::ptr::from_ref(expr)) {
            continue;
        }
        if matches!(&expr.kind, Kind::Call(call) if is_parameter(&call.callee)) {
            waiting.append(&mut passed);
        }
        let holder = Holder::read_by(expr).filter(|holder| followed.insert(*holder));
        waiting.extend(
            holder
                .and_then(|holder| values.get(&holder))
                .into_iter()
                .flatten(),
        );
        expr.children(&mut |child| waiting.push(child));
    }
    Caught(reached)
}

fn named_builtin(callee: &Expr) -> Option<&'static Builtin> {
    match &callee.kind {
        Kind::Builtin(builtin) => Some(builtin),
        _ => library::find(&callee.own_global()?.text),
    }
}
