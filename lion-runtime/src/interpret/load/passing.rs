//! Passing [places](super::lending) to natives and lifted functions without copying them.
//!
//! A lifted function is loaded once more for each way in which calls pass it loans.

use super::lending::after;
use super::{Homes, Layout, Loader};
use crate::interpret::loans::INPUTS;
use crate::interpret::node::{Home, Node, Operands, Step};
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::ordering;
use lion_front::tree::{Expr, Kind, Var};

/// After this many versions, a place is copied for the function as it was first loaded.
const MAX_VERSIONS: usize = 32;

/// A lifted function, the levels of those of its parameters and captures that are lent, and how many
/// loans are open.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Version(usize, Vec<Option<usize>>, usize);

impl Loader<'_> {
    /// Loads `call` with the home of each argument: a loan if it is a place that `gains` from one, and
    /// else a slot of its own.
    pub(super) fn pass(
        &mut self,
        arguments: &[Expr],
        gains: &dyn Fn(&Self, usize) -> bool,
        call: &mut dyn FnMut(&mut Self, &[Home]) -> Node,
    ) -> Node {
        let mut waiting: Vec<(usize, &Expr)> = arguments.iter().enumerate().collect();
        ordering::sort_by_key(&mut waiting, |(_, argument)| {
            matches!(argument.kind, Kind::Move(_))
        });
        let homes = &mut vec![Home::Lent(INPUTS); arguments.len()];
        self.pass_each(&waiting, homes, gains, call)
    }

    fn pass_each(
        &mut self,
        waiting: &[(usize, &Expr)],
        homes: &mut [Home],
        gains: &dyn Fn(&Self, usize) -> bool,
        call: &mut dyn FnMut(&mut Self, &[Home]) -> Node,
    ) -> Node {
        let [(index, argument), rest @ ..] = waiting else {
            return call(self, homes);
        };
        if gains(self, *index) && self.is_place(argument) {
            return self.lend(argument, &mut |this, level| {
                homes[*index] = Home::Lent(level);
                this.pass_each(rest, homes, gains, call)
            });
        }
        let value = self.node(argument);
        let slot = self.nameless_slot();
        homes[*index] = Home::Slot(slot);
        let rest = self.pass_each(rest, homes, gains, call);
        after(vec![Step::Let(slot, value)], rest)
    }

    /// A function that may start again finds all its parameters in slots, so it takes no loans.
    pub(super) fn takes_loans(&self, function: usize, arguments: &[Expr]) -> bool {
        let function = &self.module.functions[function];
        let is_lent = |var: &Var| matches!(self.home(*var), Home::Lent(_));
        let restarts = &mut |expr: &Expr| match &expr.kind {
            Kind::Call(call) => call.is_tail,
            kind => matches!(kind, Kind::Recur(_)),
        };
        !function.is_recursive
            && arguments.len() <= MAX_PARAMETERS
            && self.lending.versions.len() < MAX_VERSIONS
            && (arguments.iter().any(|argument| self.is_place(argument))
                || function.captures.iter().any(is_lent))
            && !function.lambda.body.any(restarts)
    }

    /// Calls the version of `function` that reads the loans among `arguments` and its captures.
    pub(super) fn call_version(
        &mut self,
        function: usize,
        arguments: &[Home],
        expr: &Expr,
    ) -> Node {
        let captures = &self.module.functions[function].captures;
        let captured: Vec<Home> = captures.iter().map(|var| self.home(*var)).collect();
        let mut levels = Vec::new();
        let mut operands = Vec::new();
        for (index, home) in arguments.iter().chain(&captured).enumerate() {
            levels.push(match *home {
                Home::Lent(level) => Some(level),
                _ => None,
            });
            operands.extend(match *home {
                Home::Lent(_) => None,
                Home::Slot(slot) if index < arguments.len() => Some(Node::Move(slot)),
                home => Some(Node::Read(home)),
            });
        }
        let procedure = self.version(Version(function, levels, self.layout.loans));
        let operands = Operands(operands.into_iter().enumerate().collect());
        Node::Direct(Box::new((procedure, operands, expr.site.clone())))
    }

    fn version(&mut self, version: Version) -> usize {
        if let Some(known) = self.lending.versions.get(&version) {
            return *known;
        }
        let Version(function, ref levels, loans) = version;
        let function = &self.module.functions[function];
        let lambda = &function.lambda;
        let all = lambda.parameters.iter().chain(&function.captures);
        let homes: Homes = all
            .zip(levels)
            .filter_map(|(var, level)| Some((*var, Home::Lent((*level)?))))
            .collect();
        let in_slots = |vars: &[Var]| -> Vec<Var> {
            let others = vars.iter().filter(|var| !homes.contains_key(var));
            others.copied().collect()
        };
        let parameters = in_slots(&lambda.parameters);
        let passed = in_slots(&function.captures);
        let layout = Layout {
            homes,
            loans,
            ..Layout::default()
        };
        let index = self.reserve(1);
        self.lending.versions.insert(version, index);
        let body = &|this: &mut Self| this.node(&lambda.body);
        self.procedure(
            index,
            lambda.signature.clone(),
            (&parameters, &passed),
            layout,
            body,
        );
        index
    }
}
