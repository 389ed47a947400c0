//! What the body of a lifted function does that decides how it is written.

use std::collections::HashSet;

use lion_runtime::optimize::Effects;
use lion_runtime::tree::{Clause, Expr, Kind, Lifted, Statement, Var, Variables};
use lion_runtime::value::Kinds;

use crate::split::weight;

/// The most levels of an unrolled function, and the most expressions in all of them.
const MAX_LEVELS: u32 = 3;
const MAX_UNROLLED: usize = 200;

pub(super) struct Calls {
    /// Whether it calls a lifted function and waits for the result.
    pub(super) nests: bool,
    /// Whether it has a self tail call.
    pub(super) loops: bool,
    /// How many levels of its recursion one Rust function holds.
    pub(super) levels: u32,
    /// Whether it is unrolled, and starts by testing for a case that needs no call.
    pub(super) has_base_case: bool,
}

impl Calls {
    pub(super) fn of(index: usize, function: &Lifted, variables: &Variables) -> Self {
        let body = &function.lambda.body;
        let mut own: usize = 0;
        let mut others = 0;
        let mut loops = false;
        let mut is_plain = true;
        body.walk(&mut |expr| match expr.kind {
            Kind::Direct(callee, _) if callee == index => own += 1,
            Kind::Direct(..) => others += 1,
            Kind::Recur(_) => loops = true,
            // These could come back by another way, and the depth would then be counted too high.
            Kind::Call(_) | Kind::Eval(_) => is_plain = false,
            _ => {
                is_plain &= expr
                    .own_statements()
                    .all(|statement| !matches!(statement, Statement::Functions(_)))
            }
        });
        let size = |levels: u32| {
            let copies: usize = (0..levels).map(|level| own.saturating_pow(level)).sum();
            copies.saturating_mul(weight(body))
        };
        let unrolls = is_plain && own > 0 && others == 0;
        let levels = (2..=MAX_LEVELS).rfind(|levels| unrolls && size(*levels) <= MAX_UNROLLED);
        Self {
            nests: own + others > 0,
            loops,
            levels: levels.unwrap_or(1),
            has_base_case: levels.is_some() && has_base_case(body, variables),
        }
    }
}

/// Whether `expr` calls a lifted function or loops.
pub(super) fn recurses(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.kind, Kind::Direct(..) | Kind::Recur(_)))
}

fn has_base_case(body: &Expr, variables: &Variables) -> bool {
    let Kind::Cond(clauses, otherwise) = &body.kind else {
        return false;
    };
    let may_run_twice =
        |clause: &Clause| clause.setup.is_empty() && Effects::is_simple(&clause.test, variables);
    let mut arms = clauses
        .iter()
        .map(|clause| &clause.then)
        .chain([&**otherwise]);
    clauses.iter().all(may_run_twice) && arms.any(|arm| !recurses(arm))
}

/// The variables that `body` gives to a builtin that needs a number.
pub(super) fn number_operands(body: &Expr) -> HashSet<Var> {
    let mut operands = HashSet::new();
    body.walk(&mut |expr| {
        let Kind::Apply(builtin, arguments) = &expr.kind else {
            return;
        };
        for (index, argument) in arguments.iter().enumerate() {
            if let Kind::Local(var) | Kind::Move(var) = argument.kind
                && builtin
                    .parameter(index)
                    .is_some_and(|parameter| parameter.kinds == Kinds::NUMBER)
            {
                operands.insert(var);
            }
        }
    });
    operands
}
