//! How a program ends, which decides how a rule's parameters reach it.

use std::collections::HashMap;

use super::{Clause, Expr, Kind, Lambda, Statement, Var, Variables};
use lion_core::value::Text;
use lion_library::value;

/// What a program's last expression is.
pub enum Ending<'e> {
    /// A lambda, or a name that is defined as one.
    Lambda(&'e Lambda),
    /// A name that is defined by a computation, which may give a function.
    Computed,
    /// Anything else.
    Other,
}

/// Follows the result of `main` through blocks and definitions.
pub fn ending(main: &Expr) -> Ending<'_> {
    let mut globals = HashMap::new();
    let mut locals = HashMap::new();
    let mut functions = HashMap::new();
    let mut last = main;
    let mut is_named = false;
    loop {
        last = match &last.kind {
            Kind::Block(statements, result) => {
                for statement in statements {
                    match statement {
                        Statement::Do(Expr {
                            kind: Kind::Define(name, value),
                            ..
                        }) => _ = globals.insert(&name.key, &**value),
                        Statement::Let(var, value) => _ = locals.insert(var, value),
                        Statement::Functions(group) => functions
                            .extend(group.members.iter().map(|(var, lambda)| (var, lambda))),
                        _ => {}
                    }
                }
                result
            }
            Kind::Define(_, value) => value,
            Kind::Local(var) if functions.contains_key(var) => {
                return Ending::Lambda(functions[var]);
            }
            // A definition is removed as it is followed, so a cycle of them ends.
            Kind::Local(var) => match locals.remove(var) {
                Some(value) => value,
                None => return Ending::Other,
            },
            Kind::Global(name) => match globals.remove(&name.key) {
                Some(value) => {
                    is_named = true;
                    value
                }
                None => return Ending::Other,
            },
            Kind::Call(_) | Kind::Cond(..) if is_named => return Ending::Computed,
            _ => return Ending::Other,
        }
    }
}

/// Whether the `parameters` of a rule are arguments for the value of `main`, rather than its globals.
pub fn takes_arguments(main: &Expr, parameters: &[Text]) -> bool {
    let reads_one = &mut |expr: &Expr| {
        expr.own_global()
            .is_some_and(|global| parameters.contains(&global.key))
    };
    match ending(main) {
        Ending::Lambda(_) => true,
        Ending::Computed => !parameters.is_empty() && !main.any(reads_one),
        Ending::Other => false,
    }
}

/// A program that calls the value of `main` with `arguments`, if that is a function.
pub fn calling(main: Expr, arguments: &[Var], variables: &mut Variables) -> Expr {
    let is_function = matches!(ending(&main), Ending::Lambda(_));
    let mut top = main.into_top_level();
    let Some(last) = top.pop() else {
        return Expr::from_top_level(top);
    };
    let site = last.site.clone();
    let arguments: Vec<Expr> = arguments
        .iter()
        .map(|argument| site.local(*argument))
        .collect();
    let fits = |lambda: &Lambda| {
        lambda.signature.rest.is_none() && lambda.parameters.len() == arguments.len()
    };
    top.push(
        match last.as_lambda().filter(|lambda| fits(lambda)).cloned() {
            // However large, its body becomes the rule's own, where the types of the inputs are known.
            Some(Lambda {
                parameters, body, ..
            }) => body.after(
                parameters
                    .into_iter()
                    .zip(arguments)
                    .map(|(var, value)| Statement::Let(var, value))
                    .collect(),
            ),
            None if is_function => site.call(last, arguments),
            None => {
                let var = variables.temporary();
                let call = Clause::new(
                    site.apply(&value::is_function::ENTRY, [site.local(var)]),
                    site.call(site.local(var), arguments),
                );
                site.cond([call], site.local(var))
                    .after(vec![Statement::Let(var, last)])
            }
        },
    );
    Expr::from_top_level(top)
}
