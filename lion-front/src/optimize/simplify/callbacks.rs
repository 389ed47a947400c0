//! Recursive functions that hand a callback on to themselves unchanged.
//!
//! Such a function becomes a plain one around a recursive one that captures the callback. The outer
//! one can be inlined, and the callback is then known in the recursion.
//!
//! ```text
//! ["define", ["repeat", "f", "n", "x"], ["if", "n", ["repeat", "f", ["-", "n", 1], ["f", "x"]], "x"]]
//!     →   ["define", ["repeat", "f", "n", "x"],
//!           ["letrec", [["go", ["lambda", ["n", "x"], ["if", "n", ["go", ["-", "n", 1], ["f", "x"]], "x"]]]],
//!             ["go", "n", "x"]]]
//! ```

use crate::tree::{Call, Expr, Group, Kind, Lambda, Site, Statement, Var, Variables};
use lion_core::function::Signature;

/// The group to use instead of `group`, and how many uses of its function that saves.
pub(super) fn capture(group: &Group, variables: &mut Variables) -> Option<(Group, usize)> {
    let [(own, lambda)] = group.members.as_slice() else {
        return None;
    };
    if !group.is_recursive || lambda.signature.rest.is_some() {
        return None;
    }
    let own_calls = calls_of(*own, &lambda.body);
    let is_only_called =
        lambda.body.uses().iter().filter(|var| *var == own).count() == own_calls.len();
    if !is_only_called
        || own_calls
            .iter()
            .any(|call| call.arguments.len() != lambda.parameters.len())
    {
        return None;
    }
    let is_callback = |(place, var): (usize, &Var)| {
        !variables[*var].is_assigned
            && own_calls
                .iter()
                .all(|call| is_read_of(*var, &call.arguments[place]))
            && !calls_of(*var, &lambda.body).is_empty()
    };
    let are_callbacks: Vec<bool> = lambda
        .parameters
        .iter()
        .enumerate()
        .map(is_callback)
        .collect();
    let mut body = are_callbacks.contains(&true).then(|| lambda.body.clone())?;
    if ends_in_unknown_call(*own, &mut body) {
        return None;
    }

    let inner = variables.copy(*own);
    body.rewrite(&mut |expr| {
        if let Kind::Call(call) = &mut expr.kind
            && is_read_of(*own, &call.callee)
        {
            call.callee.kind = Kind::Local(inner);
            call.arguments = others(std::mem::take(&mut call.arguments), &are_callbacks);
        }
    });
    let parameters = others(lambda.parameters.clone(), &are_callbacks);
    let signature = Signature {
        required: parameters.len(),
        ..lambda.signature.clone()
    };
    let recursion = Statement::functions(
        vec![(
            inner,
            Lambda {
                signature,
                parameters,
                body,
            },
        )],
        true,
    );

    let outer = |(var, is_callback): (&Var, &bool)| {
        if *is_callback {
            *var
        } else {
            variables.temporary()
        }
    };
    let parameters: Vec<Var> = lambda
        .parameters
        .iter()
        .zip(&are_callbacks)
        .map(outer)
        .collect();
    let arguments = others(
        parameters
            .iter()
            .map(|var| Site::NONE.local(*var))
            .collect(),
        &are_callbacks,
    );
    let body = Site::NONE
        .call(Site::NONE.local(inner), arguments)
        .after(vec![recursion]);
    let members = vec![(
        *own,
        Lambda {
            signature: lambda.signature.clone(),
            parameters,
            body,
        },
    )];
    Some((
        Group {
            members,
            is_recursive: false,
            captures: Vec::new(),
        },
        own_calls.len(),
    ))
}

fn is_read_of(var: Var, expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Local(same) if same == var)
}

fn calls_of(function: Var, body: &Expr) -> Vec<&Call> {
    let mut calls = Vec::new();
    body.walk(&mut |expr| match &expr.kind {
        Kind::Call(call) if is_read_of(function, &call.callee) => calls.push(&**call),
        _ => {}
    });
    calls
}

/// Such a call may turn out to be of the function itself, and must then take no space.
fn ends_in_unknown_call(own: Var, body: &mut Expr) -> bool {
    let mut does = false;
    body.tails_mut(&mut |tail| {
        if let Kind::Call(call) = &tail.kind {
            does |= !is_read_of(own, &call.callee) && !matches!(call.callee.kind, Kind::Builtin(_));
        }
    });
    does
}

fn others<T>(all: Vec<T>, are_callbacks: &[bool]) -> Vec<T> {
    all.into_iter()
        .zip(are_callbacks)
        .filter_map(|(item, is_callback)| (!is_callback).then_some(item))
        .collect()
}
