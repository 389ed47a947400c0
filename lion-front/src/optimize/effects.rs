//! What an expression can do besides giving its value.

use std::collections::HashMap;

use crate::tree::{Clause, Expr, Kind, Statement, Var, Variables};
use lion_core::limits::stack;
use lion_core::value::Kinds;
use lion_library::{Effect, Relation, Role};

/// The effects of calling the functions met so far. Any other call is [`Effect::Unknown`].
#[derive(Default)]
pub struct Effects {
    functions: HashMap<Var, Effect>,
}

impl Effects {
    /// The most that `expr` can do. A lambda used as a value could run at any time, so it is unknown.
    pub fn of(&mut self, expr: &Expr, variables: &Variables) -> Effect {
        let mut effect = match &expr.kind {
            Kind::Local(var) | Kind::Move(var) if self.functions.contains_key(var) => {
                Effect::Unknown
            }
            Kind::Local(var) if variables[*var].is_assigned => Effect::Reads,
            Kind::Global(_) | Kind::Require(_) => Effect::Reads,
            Kind::Set(..) => Effect::Writes,
            Kind::Apply(builtin, arguments) => builtin.effect(arguments.len()),
            Kind::Define(..) | Kind::SetGlobal(..) | Kind::Eval(_) | Kind::Native(_) => {
                Effect::Unknown
            }
            Kind::Assume(_) | Kind::Direct(..) | Kind::Recur(_) => Effect::Unknown,
            Kind::Call(call) => {
                let Kind::Local(callee) = call.callee.kind else {
                    return Effect::Unknown;
                };
                let effect = self
                    .functions
                    .get(&callee)
                    .copied()
                    .unwrap_or(Effect::Unknown);
                return effect.max(self.of_all(&call.arguments, variables));
            }
            Kind::Block(statements, result) => {
                return self
                    .of_statements(statements, variables)
                    .max(self.of_all([&**result], variables));
            }
            Kind::Cond(clauses, otherwise) => {
                let mut effect = Effect::Pure;
                for clause in clauses {
                    effect = effect
                        .max(self.of_statements(&clause.setup, variables))
                        .max(self.of_all([&clause.test, &clause.then], variables));
                }
                return effect.max(self.of_all([&**otherwise], variables));
            }
            _ => Effect::Pure,
        };
        expr.children(&mut |child| effect = effect.max(self.of(child, variables)));
        effect
    }

    /// The most that `statements` can do. The functions that they bind are known from here on.
    pub(super) fn of_statements(
        &mut self,
        statements: &[Statement],
        variables: &Variables,
    ) -> Effect {
        let of_one = |statement: &Statement| match statement {
            Statement::Let(_, value) | Statement::Do(value) => self.of_all([value], variables),
            Statement::Declare(_) => Effect::Pure,
            Statement::Functions(group) => {
                self.functions
                    .extend(group.members.iter().map(|(var, _)| (*var, Effect::Pure)));
                let shared = self.of_all(
                    group.members.iter().map(|(_, lambda)| &lambda.body),
                    variables,
                );
                self.functions
                    .extend(group.members.iter().map(|(var, _)| (*var, shared)));
                Effect::Pure
            }
        };
        statements.iter().map(of_one).max().unwrap_or(Effect::Pure)
    }

    /// Makes any use of `var` count as unknown.
    pub(super) fn distrust(&mut self, var: Var) {
        self.functions.insert(var, Effect::Unknown);
    }

    fn of_all<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        variables: &Variables,
    ) -> Effect {
        stack::guard(|| {
            exprs
                .into_iter()
                .map(|expr| self.of(expr, variables))
                .max()
                .unwrap_or(Effect::Pure)
        })
    }

    /// Whether `expr` is pure and calls no function, so that it also ends.
    pub fn is_simple(expr: &Expr, variables: &Variables) -> bool {
        !expr.any(&mut |part| matches!(part.kind, Kind::Call(_)))
            && Self::default().of(expr, variables) <= Effect::Reads
    }
}

/// Whether `expr` cannot fail and has the same value whenever it runs, so it may move or go.
pub(super) fn is_inert(expr: &Expr, variables: &Variables) -> bool {
    let all = |exprs: &[Expr]| exprs.iter().all(|expr| is_inert(expr, variables));
    stack::guard(|| match &expr.kind {
        Kind::Const(_) | Kind::Builtin(_) | Kind::Native(_) => true,
        Kind::Local(var) => !variables[*var].is_assigned,
        Kind::Object(_, values) => all(values),
        Kind::Apply(builtin, arguments) => {
            let is_list = |list: &Expr| list.tails().into_iter().all(Expr::is_written_array);
            let is_text = |text: &Expr| text.as_const().is_some_and(|text| text.as_str().is_some());
            let cannot_fail = match builtin.role {
                Role::MakeArray => true,
                Role::Partial { .. } => builtin.takes_anything(),
                Role::Comparison(Relation::Equal) => {
                    builtin.takes_anything() && arguments.iter().any(is_text)
                }
                Role::Concat => {
                    builtin.outcome.kinds == Kinds::ARRAY && arguments.iter().all(is_list)
                }
                _ => false,
            };
            cannot_fail && builtin.accepts(arguments.len()) && all(arguments)
        }
        Kind::Cond(clauses, otherwise) => {
            let is_inert_clause = |clause: &Clause| {
                clause.setup.is_empty()
                    && is_inert(&clause.test, variables)
                    && is_inert(&clause.then, variables)
            };
            clauses.iter().all(is_inert_clause) && is_inert(otherwise, variables)
        }
        Kind::Block(statements, result) => {
            statements
                .iter()
                .all(|step| is_inert_statement(step, variables))
                && is_inert(result, variables)
        }
        _ => false,
    })
}

pub(super) fn is_inert_statement(statement: &Statement, variables: &Variables) -> bool {
    match statement {
        Statement::Let(_, value) | Statement::Do(value) => is_inert(value, variables),
        Statement::Declare(_) | Statement::Functions(_) => true,
    }
}

/// Whether `statement` is a `func/partial` that is inert but for reading globals. It cannot fail, so
/// it may go, but it may only move where globals cannot change.
pub(super) fn is_partial_of_globals(statement: &Statement, variables: &Variables) -> bool {
    let (Statement::Let(_, expr) | Statement::Do(expr)) = statement else {
        return false;
    };
    let Kind::Apply(builtin, arguments) = &expr.kind else {
        return false;
    };
    let is_plain =
        |argument: &Expr| matches!(argument.kind, Kind::Global(_)) || is_inert(argument, variables);
    matches!(builtin.role, Role::Partial { .. })
        && builtin.takes_anything()
        && builtin.accepts(arguments.len())
        && arguments.iter().all(is_plain)
}
