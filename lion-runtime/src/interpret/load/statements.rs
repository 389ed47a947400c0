//! Statements to steps.

use super::{Homes, Lending, Loader};
use crate::interpret::node::{Home, Node, Step};
use lion_front::tree::{Group, Statement, Var};

impl<'a, L: Lending<'a>> Loader<'a, L> {
    /// The steps for `statements`.
    pub fn steps(&mut self, statements: &[Statement]) -> Vec<Step> {
        let mut steps = Vec::new();
        for statement in statements {
            let step = match statement {
                Statement::Let(var, value) if L::shares_loan(self, *var, value) => continue,
                Statement::Let(var, value) => {
                    let value = self.node(value);
                    self.bind(*var, value)
                }
                Statement::Declare(var) => Step::Cell(self.slot(*var), None),
                Statement::Functions(group) => self.functions(group, &mut steps),
                Statement::Do(effect) => Step::Do(self.node(effect)),
            };
            steps.push(step);
        }
        steps
    }

    /// The step that gives `var` its `value`.
    pub fn bind(&mut self, var: Var, value: Node) -> Step {
        let slot = self.slot(var);
        if self.module.cells.contains(&var) {
            Step::Cell(slot, Some(value))
        } else {
            Step::Let(slot, value)
        }
    }

    /// What must run first is added to `steps`.
    fn functions(&mut self, group: &Group, steps: &mut Vec<Step>) -> Step {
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
