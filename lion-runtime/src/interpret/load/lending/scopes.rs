//! Loading blocks and clauses, where what follows the binding of a place runs inside its loan.

use super::places::variable;
use crate::interpret::load::Loader;
use crate::interpret::load::general::choice;
use crate::interpret::node::{Branch, Home, Node, Step};
use lion_front::tree::{Clause, Expr, Kind, Statement, Var};

/// Loads an expression whose value is that of the block or choice around it.
type Tail<'t, L> = &'t mut dyn FnMut(&mut L, &Expr) -> Node;

pub(super) fn after(steps: Vec<Step>, node: Node) -> Node {
    if steps.is_empty() {
        return node;
    }
    Node::Block(Box::new((steps, node)))
}

impl Loader<'_> {
    /// Makes `var` another name for the loan that `value` reads, if it reads one.
    pub(in crate::interpret::load) fn shares_loan(&mut self, var: Var, value: &Expr) -> bool {
        let level = self.level_of(value).filter(|_| self.is_constant(var));
        self.layout
            .homes
            .extend(level.map(|level| (var, Home::Lent(level))));
        level.is_some()
    }

    /// The variable and its value, if `statement` opens a loan.
    fn loan_in<'s>(&mut self, statement: &'s Statement) -> Option<(Var, &'s Expr)> {
        let Statement::Let(var, value) = statement else {
            return None;
        };
        let opens = !self.shares_loan(*var, value)
            && variable(value).is_none()
            && self.gains_from_loan(*var)
            && self.has_room_for_loan()
            && self.is_place(value);
        opens.then_some((*var, value))
    }

    pub(super) fn block(
        &mut self,
        statements: &[Statement],
        result: &mut dyn FnMut(&mut Self) -> Node,
    ) -> Node {
        let mut steps = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            if let Some((var, value)) = self.loan_in(statement) {
                let rest = self.lend(value, &mut |this, level| {
                    this.layout.homes.insert(var, Home::Lent(level));
                    this.block(&statements[index + 1..], result)
                });
                return after(steps, rest);
            }
            steps.extend(self.steps(std::slice::from_ref(statement)));
        }
        after(steps, result(self))
    }

    pub(super) fn clauses(
        &mut self,
        clauses: &[Clause],
        otherwise: &Expr,
        tail: Tail<'_, Self>,
    ) -> Node {
        let mut branches = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            if (clause.setup.iter()).any(|statement| self.loan_in(statement).is_some()) {
                let rest = self.block(&clause.setup, &mut |this| {
                    let branch = this.branch(&[], clause, tail);
                    let later = &clauses[index + 1..];
                    choice(
                        vec![branch],
                        this.nested(|this| this.clauses(later, otherwise, tail)),
                    )
                });
                return choice(branches, rest);
            }
            branches.push(self.scoped(|this| this.branch(&clause.setup, clause, tail)));
        }
        choice(branches, tail(self, otherwise))
    }

    fn branch(&mut self, setup: &[Statement], clause: &Clause, tail: Tail<'_, Self>) -> Branch {
        Branch {
            setup: self.steps(setup),
            test: self.condition(&clause.test),
            then: tail(self, &clause.then),
        }
    }

    /// Loads `expr`, with what `tail` gives in place of each expression whose value is its value.
    pub(super) fn with_tails(&mut self, expr: &Expr, tail: Tail<'_, Self>) -> Node {
        self.nested(|this| match &expr.kind {
            Kind::Block(statements, result) => {
                this.block(statements, &mut |this| this.with_tails(result, tail))
            }
            Kind::Cond(clauses, otherwise) => {
                this.clauses(clauses, otherwise, &mut |this, value| {
                    this.with_tails(value, tail)
                })
            }
            _ => tail(this, expr),
        })
    }
}
