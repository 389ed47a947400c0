//! Computes a pure definition once per process, if it does not depend on the rule's parameters.
//!
//! ```text
//! ["define", "codes", ["array/map", ["array/range", 0, 1000], "number/toString"]]
//!     →   the same, computed by the first call of the rule and kept
//! ```

use std::collections::HashSet;

use super::effects::Effects;
use crate::tree::{Expr, Kind, Statement, Var, Variables};
use lion_library::Effect;

pub(super) fn hoist(main: &mut Expr, inputs: &[Var], variables: &Variables) {
    let Kind::Block(statements, _) = &mut main.kind else {
        return;
    };
    let mut effects = Effects::default();
    let mut varying = inputs.iter().copied().collect::<HashSet<Var>>();
    for statement in statements {
        let mut varies =
            effects.of_statements(std::slice::from_ref(statement), variables) > Effect::Pure;
        statement
            .children(&mut |expr| varies |= expr.uses().iter().any(|var| varying.contains(var)));
        if varies {
            varying.extend(statement.bindings());
        } else if let Statement::Let(_, value) = statement
            && value.as_const().is_none()
        {
            *value = value.site.clone().expr(Kind::Once(Box::new(value.take())));
        }
    }
}
