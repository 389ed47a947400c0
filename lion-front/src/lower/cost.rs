//! What a program will take on its way to being run. The passes cannot be interrupted, so it is
//! paid for here, before them.

use std::collections::HashSet;

use crate::syntax::Syntax;
use crate::tree::{Expr, Statement};
use lion_core::error::Result;
use lion_core::limits::{Charge, meter};

/// One part of a program, as syntax, in the core tree, and loaded or checked.
pub(super) const BYTES_PER_PART: usize = 256;
/// A variable that an `eval` can see, or a name that an import adds.
pub(super) const BYTES_PER_NAME: usize = 64;
/// A report's message is copied on its way to the user.
pub(super) const COPIES_OF_A_MESSAGE: usize = 3;

/// Functions nest this deep in ordinary programs, which the cost of a part allows for.
const USUAL_DEPTH: usize = 4;
const VISITS_PER_STEP: usize = 2;
const BYTES_PER_CAPTURE: usize = 48;

/// The charge for the parts of a program's own text.
pub(super) fn of_parts(program: &Syntax) -> Result<Charge> {
    let mut parts = 0;
    program.walk(&mut |_| parts += 1);
    meter::reserve(parts * BYTES_PER_PART, 0)?;
    Ok(Charge::new(parts * BYTES_PER_PART))
}

/// Each function around an expression visits it, and may capture the variables that it uses.
pub(super) fn pay_for_nesting(program: &Expr) -> Result<()> {
    let mut nesting = Nesting::default();
    nesting.count(program, 0);
    meter::work(nesting.visits / VISITS_PER_STEP)?;
    meter::reserve(nesting.captures.saturating_mul(BYTES_PER_CAPTURE), 0)
}

#[derive(Default)]
struct Nesting {
    visits: usize,
    captures: usize,
    /// The bodies of functions that are yet to be met.
    bodies: HashSet<*const Expr>,
}

impl Nesting {
    fn count(&mut self, expr: &Expr, outer_depth: usize) {
        let depth = outer_depth + usize::from(self.bodies.remove(&std::ptr::from_ref(expr)));
        let levels = depth.saturating_sub(USUAL_DEPTH);
        self.visits += levels;
        self.captures += levels * expr.own_uses().count();
        for statement in expr.own_statements() {
            if let Statement::Functions(group) = statement {
                let bodies = group.members.iter().map(|(_, lambda)| &lambda.body);
                self.bodies.extend(bodies.map(std::ptr::from_ref));
            }
        }
        expr.children(&mut |child| self.count(child, depth));
    }
}
