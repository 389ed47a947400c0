//! Removes bindings that nothing uses, such as lambdas that were inlined everywhere.
//!
//! ```text
//! ["let", [["half", ["lambda", ["x"], …]], ["net", ["*", "n", 0.5]]], "net"]   →   ["*", "n", 0.5]
//! ```

use std::collections::HashSet;

use super::effects::{is_inert_statement, is_partial_of_globals};
use crate::tree::{Expr, Kind, Statement, Var, Variables};
use lion_core::limits::stack;
use lion_library::Effect;

pub(super) fn prune(expr: &mut Expr, variables: &Variables) {
    Pruner {
        variables,
        used: HashSet::new(),
    }
    .expr(expr);
}

/// Works backwards, so that it has seen every use of a variable when it reaches the binding.
struct Pruner<'a> {
    variables: &'a Variables,
    used: HashSet<Var>,
}

impl Pruner<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        self.used.extend(expr.own_uses());
        stack::guard(|| match &mut expr.kind {
            Kind::Block(statements, result) => {
                self.expr(result);
                self.statements(statements);
                self.forward(statements, result);
                if statements.is_empty() {
                    *expr = result.take();
                }
            }
            Kind::Cond(clauses, otherwise) => {
                self.expr(otherwise);
                for clause in clauses {
                    self.expr(&mut clause.then);
                    self.expr(&mut clause.test);
                    self.statements(&mut clause.setup);
                }
            }
            _ => expr.children_mut(&mut |child| self.expr(child)),
        });
    }

    /// Puts a value that is named only to be the result in its place.
    fn forward(&self, statements: &mut Vec<Statement>, result: &mut Expr) {
        let is_result = |statement: &mut Statement| match (statement, &result.kind) {
            // A call would become a tail call, and leave its caller out of an error.
            (Statement::Let(var, value), Kind::Local(same))
                if var == same && !self.variables[*var].is_assigned =>
            {
                value.tails().into_iter().all(|tail| match &tail.kind {
                    Kind::Apply(builtin, arguments) => {
                        builtin.effect(arguments.len()) != Effect::Unknown
                    }
                    other => !matches!(other, Kind::Call(_)),
                })
            }
            _ => false,
        };
        if let Some(Statement::Let(_, value)) = statements.pop_if(is_result) {
            *result = value;
        }
    }

    fn statements(&mut self, statements: &mut Vec<Statement>) {
        statements.reverse();
        statements.retain_mut(|statement| {
            let is_needed = statement
                .bindings()
                .iter()
                .any(|var| self.used.contains(var))
                || !(is_inert_statement(statement, self.variables)
                    || is_partial_of_globals(statement, self.variables));
            if is_needed {
                statement.children_mut(&mut |child| self.expr(child));
            }
            is_needed
        });
        statements.reverse();
    }
}
