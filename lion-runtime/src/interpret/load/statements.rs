//! Statements to steps.

use super::{Homes, Lending, NodeLoader};
use crate::interpret::node::{BlockStep, Home, Node};
use lion_front::tree::{Group, Statement, Var};

impl<'a, L: Lending<'a>> NodeLoader<'a, L> {
    /// The steps for `statements`.
    pub fn steps(&mut self, statements: &[Statement]) -> Vec<BlockStep> {
        let mut steps = Vec::new();
        for statement in statements {
            let step = match statement {
                Statement::Let(var, value) if L::shares_loan(self, *var, value) => continue,
                Statement::Let(var, value) => {
                    let value = self.node(value);
                    self.bind(*var, value)
                }
                Statement::Declare(var) => BlockStep::Cell(self.slot(*var), None),
                Statement::Functions(group) => self.functions(group, &mut steps),
                Statement::Do(effect) => BlockStep::Do(self.node(effect)),
            };
            steps.push(step);
        }
        steps
    }

    /// The step that gives `var` its `value`.
    pub fn bind(&mut self, var: Var, value: Node) -> BlockStep {
        let slot = self.slot(var);
        if self.module.cells.contains(&var) {
            BlockStep::Cell(slot, Some(value))
        } else {
            BlockStep::Let(slot, value)
        }
    }

    /// What must run first is added to `steps`.
    fn functions(&mut self, group: &Group, steps: &mut Vec<BlockStep>) -> BlockStep {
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
        let captures = (group.captures.iter())
            .map(|var| L::captured(self, *var, group, steps))
            .collect();
        BlockStep::Functions {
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
