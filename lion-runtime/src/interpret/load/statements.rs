//! Statements to steps.

use super::{Homes, Loader};
use crate::interpret::node::{Home, Node, Step};
use lion_front::tree::{Group, Statement, Var};

impl Loader<'_> {
    pub(super) fn steps(&mut self, statements: &[Statement]) -> Vec<Step> {
        let step = |statement: &Statement| match statement {
            Statement::Let(var, value) if self.shares_loan(*var, value) => None,
            Statement::Let(var, value) => {
                let value = self.node(value);
                Some(self.bind(*var, value))
            }
            Statement::Declare(var) => Some(Step::Cell(self.slot(*var), None)),
            Statement::Functions(group) => Some(self.functions(group)),
            Statement::Do(effect) => Some(Step::Do(self.node(effect))),
        };
        statements.iter().filter_map(step).collect()
    }

    pub(super) fn bind(&mut self, var: Var, value: Node) -> Step {
        let slot = self.slot(var);
        if self.module.cells.contains(&var) {
            Step::Cell(slot, Some(value))
        } else {
            Step::Let(slot, value)
        }
    }

    fn functions(&mut self, group: &Group) -> Step {
        let first = self.reserve(group.members.len());
        let captured = group
            .captures
            .iter()
            .enumerate()
            .map(|(index, var)| (*var, Home::Captured(index)));
        let siblings = group
            .members
            .iter()
            .enumerate()
            .map(|(index, (var, _))| (*var, Home::Sibling(index)));
        let mut homes: Homes = captured.chain(siblings).collect();
        for (index, (_, lambda)) in group.members.iter().enumerate() {
            homes = self.lambda(first + index, lambda, &[], homes);
        }
        let captures = group.captures.iter().map(|var| self.home(*var)).collect();
        Step::Functions {
            first,
            slots: group
                .members
                .iter()
                .map(|(var, _)| self.slot(*var))
                .collect(),
            captures,
        }
    }
}
