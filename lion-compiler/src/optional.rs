//! Makes one read of the steps of a `get` with a default, so that no step needs a test of its own.
//!
//! ```text
//! ["let", [["ship", ["if", ["value/object?", "order"], order.ship, undefined]]],
//!   ["if", ["value/object?", "ship"], ship.city, undefined]]                      →   order?.ship?.city
//! ```

use std::collections::HashMap;

use lion_runtime::builtin::Role;
use lion_runtime::tree::{Expr, Kind, Path, Reading, Statement, Var, Variables};
use lion_runtime::value::{Kinds, Value};
use lion_runtime::view::path::is_array_key;

/// The emitter's work on a path grows with the square of its length.
const MAX_KEYS: usize = 16;

pub(crate) fn join(main: &mut Expr, variables: &Variables) {
    main.rewrite(&mut |expr| {
        if let Some(path) = guarded_step(expr) {
            expr.kind = Kind::Path(Box::new(path));
        }
    });
    let mut uses: HashMap<Var, usize> = HashMap::new();
    for var in main.uses() {
        *uses.entry(var).or_default() += 1;
    }
    let is_read_once = |var: Var| uses.get(&var) == Some(&1) && !variables[var].is_assigned;
    main.rewrite(&mut |expr| match &mut expr.kind {
        Kind::Block(statements, _) => join_steps(statements, &is_read_once),
        Kind::Cond(clauses, _) => {
            for clause in clauses {
                join_steps(&mut clause.setup, &is_read_once);
            }
        }
        _ => {}
    });
}

/// The read that `expr` stands for, if it reads a key of a variable that has any.
fn guarded_step(expr: &Expr) -> Option<Path> {
    let Kind::Cond(clauses, otherwise) = &expr.kind else {
        return None;
    };
    let [clause] = clauses.as_slice() else {
        return None;
    };
    let (Kind::Apply(test, tested), Kind::Path(path)) = (&clause.test.kind, &clause.then.kind)
    else {
        return None;
    };
    let ([tested], Kind::Local(target)) = (tested.as_slice(), &path.target.kind) else {
        return None;
    };
    let is_step = clause.setup.is_empty()
        && matches!(test.role, Role::TypeTest(Kinds::CONTAINER))
        && matches!(tested.kind, Kind::Local(same) if same == *target)
        && path.reading == Reading::Get
        && !path.keys.iter().any(|key| is_array_key(key))
        && otherwise.as_const().is_some_and(Value::is_undefined);
    is_step.then(|| Path {
        reading: Reading::Members,
        ..Path::clone(path)
    })
}

/// Joins each step with the one before, if nothing else reads what that has found.
fn join_steps(statements: &mut Vec<Statement>, is_read_once: &dyn Fn(Var) -> bool) {
    statements.dedup_by(|later, earlier| {
        let (Some((later_var, step)), Some((var, path))) = (as_step(later), as_step(earlier))
        else {
            return false;
        };
        let goes_on = matches!(step.target.kind, Kind::Local(same) if same == *var)
            && is_read_once(*var)
            && path.keys.len() < MAX_KEYS;
        if goes_on {
            path.keys.append(&mut step.keys);
            *var = *later_var;
        }
        goes_on
    });
}

fn as_step(statement: &mut Statement) -> Option<(&mut Var, &mut Path)> {
    let Statement::Let(var, value) = statement else {
        return None;
    };
    match &mut value.kind {
        Kind::Path(path) if path.reading == Reading::Members => Some((var, path)),
        _ => None,
    }
}
