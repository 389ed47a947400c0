//! Brings the steps of a pipeline over arrays together, so that the emitter can fuse them into one loop.
//!
//! A list that is named only to be used by the next step moves into that step, and the sum, extreme or
//! length of a loop's result becomes a `reduce`.
//!
//! ```text
//! ["let", [["prices", ["array/map", "items", f]]], ["aggregate/sum", "prices"]]
//!     →   ["array/reduce", ["array/map", "items", f], 0, "+"]
//! ```

use std::collections::HashMap;

use lion_runtime::library::{Builtin, Role, number};
use lion_runtime::syntax::Span;
use lion_runtime::tree::{Each, Expr, Kind, Purpose, Statement, Var, Variables};

pub(crate) fn join(main: &mut Expr, variables: &mut Variables) {
    let mut uses: HashMap<Var, usize> = HashMap::new();
    main.uses()
        .into_iter()
        .for_each(|var| *uses.entry(var).or_default() += 1);
    main.rewrite(&mut |expr| {
        let Kind::Block(statements, result) = &mut expr.kind else {
            return;
        };
        let is_single = |var: &Var| uses.get(var) == Some(&1) && !variables[*var].is_assigned;
        let mut kept = Vec::with_capacity(statements.len());
        for mut statement in statements.drain(..) {
            if let Statement::Let(_, next) | Statement::Do(next) = &mut statement {
                forward(&mut kept, next, &is_single);
            }
            kept.push(statement);
        }
        forward(&mut kept, result, &is_single);
        *statements = kept;
    });
    main.rewrite(&mut |expr| reduce(expr, variables));
}

/// Whether the items of `expr` can be had one by one.
fn is_stream(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Each(each) => each.purpose.gives_array(),
        Kind::Apply(builtin, arguments) => match (builtin.role, arguments.as_slice()) {
            (Role::Range | Role::Zip | Role::Listing(_) | Role::Letters, _) => true,
            (Role::Reverse, [list]) => {
                matches!(list.kind, Kind::Apply(builtin, _) if matches!(builtin.role, Role::Letters))
            }
            _ => false,
        },
        _ => false,
    }
}

/// Moves the last of `before` into `next`, if it names a stream that `next` starts by reading.
fn forward(before: &mut Vec<Statement>, mut next: &mut Expr, is_single: &dyn Fn(&Var) -> bool) {
    let Some(Statement::Let(var, list)) = before.last_mut() else {
        return;
    };
    if !is_single(var) || !is_stream(list) {
        return;
    }
    while !matches!(next.kind, Kind::Local(same) if same == *var) {
        next = match &mut next.kind {
            Kind::Each(each) => &mut each.list,
            Kind::Apply(_, arguments) if !arguments.is_empty() => &mut arguments[0],
            _ => return,
        };
    }
    *next = list.take();
    before.pop();
}

fn reduce(expr: &mut Expr, variables: &mut Variables) {
    let site = expr.site.clone();
    let Kind::Apply(builtin, arguments) = &mut expr.kind else {
        return;
    };
    let builtin: &'static Builtin = builtin;
    let [list] = arguments.as_mut_slice() else {
        return;
    };
    let seed = match builtin.role {
        Role::Aggregate { seed, .. } if is_stream(list) => seed(),
        Role::Length if is_stream(list) => 0.into(),
        _ => return,
    };
    let [total, item, index] =
        ["total", "item", "index"].map(|name| variables.add(&name.into(), Span::NONE));
    let body = match builtin.role {
        Role::Aggregate { step, .. } => {
            site.apply(step, [total, item, index].map(|var| site.local(var)))
        }
        _ => site.apply(&number::add::ENTRY, [site.local(total), site.constant(1)]),
    };
    let list = list.take();
    let seed = site.constant(seed);
    expr.kind = Kind::Each(Box::new(Each {
        builtin,
        purpose: Purpose::Reduce,
        list,
        seed,
        total,
        item,
        index,
        body,
    }));
}
