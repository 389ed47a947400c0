//! Passing [places](super) to builtins, natives and lifted functions without copying them.
//!
//! A lifted function is loaded once more for each way in which calls pass it loans.

use std::mem::take;

use super::lenders::Then;
use super::lent;
use super::places::variable;
use super::scopes::after;
use crate::interpret::load::{Layout, Loader};
use crate::interpret::loans::node::{Argument, Arguments, Lent, Source};
use crate::interpret::node::{Home, Node, Operands, Step};
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::ordering;
use lion_front::tree::{Expr, Kind, Lifted, Var};

/// After this many versions, a place is copied for the function as it was first loaded.
const MAX_VERSIONS: usize = 32;

/// A lifted function, and whether each of its parameters and captures is lent.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Version(usize, Vec<bool>);

/// The slot or the level of the parameter at `index`: how many before it are passed as it is.
fn place_of(index: usize, is_lent: &[bool]) -> usize {
    let alike = is_lent[..index]
        .iter()
        .filter(|own| **own == is_lent[index]);
    alike.count()
}

impl Loader<'_> {
    /// Loads `call` with its arguments. It is lent each place at an index that it `lends`.
    pub(super) fn pass<'e>(
        &mut self,
        arguments: impl Iterator<Item = &'e Expr>,
        lends: &dyn Fn(usize) -> bool,
        call: Then<'_, Self, Arguments>,
    ) -> Node {
        let mut waiting: Vec<(usize, &Expr)> = arguments.enumerate().collect();
        ordering::sort_by_key(&mut waiting, |(_, argument)| {
            matches!(argument.kind, Kind::Move(_))
        });
        self.pass_each(&waiting, &mut Vec::new(), lends, call)
    }

    fn pass_each(
        &mut self,
        waiting: &[(usize, &Expr)],
        passed: &mut Arguments,
        lends: &dyn Fn(usize) -> bool,
        call: Then<'_, Self, Arguments>,
    ) -> Node {
        let [(index, argument), rest @ ..] = waiting else {
            return call(self, take(passed));
        };
        let is_lent = |index: usize, argument: &Expr| lends(index) && self.is_place(argument);
        // A loan is opened before the call begins, so all that comes before it must run early too.
        let is_early = (rest.iter())
            .any(|(index, argument)| is_lent(*index, argument) && !self.is_source(argument));
        let is_lent = is_lent(*index, argument);
        let mut go_on = |this: &mut Self, argument: Argument| {
            passed.push((*index, argument));
            this.pass_each(rest, passed, lends, call)
        };
        if is_lent && is_early {
            return self.lend(argument, &mut |this, level| {
                go_on(this, Argument::Lent(Source { level, route: None }))
            });
        }
        if is_lent {
            return self.source(argument, &mut |this, source| {
                go_on(this, Argument::Lent(source))
            });
        }
        let value = self.node(argument);
        if !is_early {
            return go_on(self, Argument::Value(value));
        }
        let slot = self.nameless_slot();
        let rest = go_on(self, Argument::Value(Node::Move(slot)));
        after(vec![Step::Let(slot, value)], rest)
    }

    /// The call of the lifted function at `index`, if it takes any loan.
    pub(super) fn direct(&mut self, index: usize, arguments: &[Expr], expr: &Expr) -> Option<Node> {
        if arguments.len() > MAX_PARAMETERS || self.lending.versions.len() >= MAX_VERSIONS {
            return None;
        }
        let function = &self.module.functions[index];
        let lends: Vec<bool> = (arguments.iter().enumerate())
            .map(|(place, argument)| self.is_place(argument) && self.borrows(function, place))
            .collect();
        let captures: Vec<Argument> = function
            .captures
            .iter()
            .map(|var| self.capture(*var))
            .collect();
        let is_lent = |argument: &Argument| matches!(argument, Argument::Lent(_));
        if !lends.contains(&true) && !captures.iter().any(is_lent) {
            return None;
        }
        let mut captures = (arguments.len()..).zip(captures);
        Some(self.pass(
            arguments.iter(),
            &|place| lends[place],
            &mut |this, mut passed| {
                passed.extend(&mut captures);
                let mut are_lent = vec![false; passed.len()];
                for (place, argument) in &passed {
                    are_lent[*place] = is_lent(argument);
                }
                for (place, _) in &mut passed {
                    *place = place_of(*place, &are_lent);
                }
                let procedure = this.version(Version(index, are_lent));
                lent(Lent::Direct(procedure, passed, expr.site.clone()))
            },
        ))
    }

    /// Whether `function` gains from a loan as its parameter at `index`.
    fn borrows(&self, function: &Lifted, index: usize) -> bool {
        let parameter = function.lambda.parameters[index];
        // To start again, a function only changes its slots.
        let changes_it = &mut |expr: &Expr| match &expr.kind {
            Kind::Recur(arguments) => variable(&arguments[index]) != Some(parameter),
            _ => false,
        };
        // Each level of a recursion would copy once more what lies below it.
        let copies_again =
            function.is_recursive && !self.lending.looks.is_only_looked_into(parameter);
        self.gains_from_loan(parameter) && !copies_again && !function.lambda.body.any(changes_it)
    }

    fn capture(&self, var: Var) -> Argument {
        match self.home(var) {
            Home::Lent(level) if self.gains_from_loan(var) => {
                Argument::Lent(Source { level, route: None })
            }
            home => Argument::Value(Node::Read(home)),
        }
    }

    /// The operands of a self tail call, but for the loans, which stay as they are.
    pub(super) fn operands_of_restart(&mut self, arguments: &[Expr]) -> Operands {
        let Operands(mut operands) = self.operands(arguments);
        let are_lent = &self.layout.are_lent;
        operands.retain(|(place, _)| !are_lent[*place]);
        for (place, _) in &mut operands {
            *place = place_of(*place, are_lent);
        }
        Operands(operands)
    }

    fn version(&mut self, version: Version) -> usize {
        if let Some(known) = self.lending.versions.get(&version) {
            return *known;
        }
        let Version(function, ref are_lent) = version;
        let function = &self.module.functions[function];
        let lambda = &function.lambda;
        let mut layout = Layout {
            lends: true,
            are_lent: are_lent.clone(),
            is_recursive: function.is_recursive,
            ..Layout::default()
        };
        let all = lambda.parameters.iter().chain(&function.captures);
        for (var, _) in all.zip(are_lent).filter(|(_, is_lent)| **is_lent) {
            layout.homes.insert(*var, Home::Lent(layout.loans));
            layout.loans += 1;
        }
        let in_slots = |vars: &[Var]| -> Vec<Var> {
            let others = vars.iter().filter(|var| !layout.homes.contains_key(var));
            others.copied().collect()
        };
        let parameters = in_slots(&lambda.parameters);
        let passed = in_slots(&function.captures);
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
