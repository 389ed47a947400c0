//! Passing [places](super) to builtins, natives and lifted functions without copying them.
//!
//! A lifted function is loaded once more for each way in which calls pass it loans.

use std::mem::take;

use super::lenders::{Then, lend, source};
use super::places::{gains_from_loan, is_place, is_source, variable};
use super::scopes::after;
use super::{Loader, Loans, lent};
use crate::loans::calls::{Arguments, DirectCall, PassedArgument};
use crate::loans::source::LoanPart;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::ordering;
use lion_runtime::interpret::load::{FrameLayout, Homes};
use lion_runtime::interpret::node::{BlockStep, Home, Node, Operands};
use lion_runtime::tree::{Expr, Kind, Lifted, Var};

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

/// Loads `call` with its arguments. It is lent each place at an index that it `lends`.
pub(super) fn pass<'a, 'e>(
    loader: &mut Loader<'a>,
    arguments: impl Iterator<Item = &'e Expr>,
    lends: &dyn Fn(usize) -> bool,
    call: Then<'_, 'a, Arguments>,
) -> Node {
    let mut waiting: Vec<(usize, &Expr)> = arguments.enumerate().collect();
    ordering::sort_by_key(&mut waiting, |(_, argument)| {
        matches!(argument.kind, Kind::Move(_))
    });
    pass_each(loader, &waiting, &mut Vec::new(), lends, call)
}

fn pass_each<'a>(
    loader: &mut Loader<'a>,
    waiting: &[(usize, &Expr)],
    passed: &mut Arguments,
    lends: &dyn Fn(usize) -> bool,
    call: Then<'_, 'a, Arguments>,
) -> Node {
    let [(index, argument), rest @ ..] = waiting else {
        return call(loader, take(passed));
    };
    let is_lent = |index: usize, argument: &Expr| lends(index) && is_place(loader, argument);
    // A loan is opened before the call begins, so all that comes before it must run early too.
    let is_early = (rest.iter())
        .any(|(index, argument)| is_lent(*index, argument) && !is_source(loader, argument));
    let is_lent = is_lent(*index, argument);
    let mut go_on = |loader: &mut Loader<'a>, argument: PassedArgument| {
        passed.push((*index, argument));
        pass_each(loader, rest, passed, lends, call)
    };
    if is_lent && is_early {
        return lend(loader, argument, &mut |loader, level| {
            go_on(loader, PassedArgument::Lent(LoanPart::whole(level)))
        });
    }
    if is_lent {
        return source(loader, argument, &mut |loader, source| {
            go_on(loader, PassedArgument::Lent(source))
        });
    }
    let value = loader.node(argument);
    if !is_early {
        return go_on(loader, PassedArgument::Value(value));
    }
    let slot = loader.nameless_slot();
    let rest = go_on(loader, PassedArgument::Value(Node::Move(slot)));
    after(vec![BlockStep::Let(slot, value)], rest)
}

/// The call of the lifted function at `index`, if it takes any loan.
pub(super) fn direct(
    loader: &mut Loader<'_>,
    index: usize,
    arguments: &[Expr],
    expr: &Expr,
) -> Option<Node> {
    if arguments.len() > MAX_PARAMETERS || loader.lending.versions.len() >= MAX_VERSIONS {
        return None;
    }
    let function = &loader.module.functions[index];
    let lends: Vec<bool> = (arguments.iter().enumerate())
        .map(|(place, argument)| is_place(loader, argument) && borrows(loader, function, place))
        .collect();
    let captures: Vec<PassedArgument> = function
        .captures
        .iter()
        .map(|var| capture(loader, *var))
        .collect();
    let is_lent = |argument: &PassedArgument| matches!(argument, PassedArgument::Lent(_));
    if !lends.contains(&true) && !captures.iter().any(is_lent) {
        return None;
    }
    let mut captures = (arguments.len()..).zip(captures);
    Some(pass(
        loader,
        arguments.iter(),
        &|place| lends[place],
        &mut |loader, mut passed| {
            passed.extend(&mut captures);
            let mut are_lent = vec![false; passed.len()];
            for (place, argument) in &passed {
                are_lent[*place] = is_lent(argument);
            }
            for (place, _) in &mut passed {
                *place = place_of(*place, &are_lent);
            }
            let procedure = version(loader, Version(index, are_lent));
            lent(DirectCall {
                procedure,
                arguments: passed,
                site: expr.site.clone(),
            })
        },
    ))
}

/// Whether `function` gains from a loan as its parameter at `index`.
fn borrows(loader: &Loader<'_>, function: &Lifted, index: usize) -> bool {
    let parameter = function.lambda.parameters[index];
    // To start again, a function only changes its slots.
    let changes_it = &mut |expr: &Expr| match &expr.kind {
        Kind::Recur(arguments) => variable(&arguments[index]) != Some(parameter),
        _ => false,
    };
    // Each level of a recursion would copy once more what lies below it.
    let copies_again =
        function.is_recursive && !loader.lending.looks.is_only_looked_into(parameter);
    gains_from_loan(loader, parameter) && !copies_again && !function.lambda.body.any(changes_it)
}

fn capture(loader: &Loader<'_>, var: Var) -> PassedArgument {
    match loader.home(var) {
        Home::Lent(level) if gains_from_loan(loader, var) => {
            PassedArgument::Lent(LoanPart::whole(level))
        }
        home => PassedArgument::Value(Node::Read(home)),
    }
}

/// The operands of a self tail call, but for the loans, which stay as they are.
pub(super) fn operands_of_restart(loader: &mut Loader<'_>, arguments: &[Expr]) -> Operands {
    let Operands(mut operands) = loader.operands(arguments);
    let are_lent = &loader.layout.loans.are_lent;
    operands.retain(|(place, _)| !are_lent[*place]);
    for (place, _) in &mut operands {
        *place = place_of(*place, are_lent);
    }
    Operands(operands)
}

fn version(loader: &mut Loader<'_>, version: Version) -> usize {
    if let Some(known) = loader.lending.versions.get(&version) {
        return *known;
    }
    let Version(function, ref are_lent) = version;
    let function = &loader.module.functions[function];
    let lambda = &function.lambda;
    let loans = Loans {
        is_given: true,
        open: 0,
        are_lent: are_lent.clone(),
        is_recursive: function.is_recursive,
    };
    let mut layout = FrameLayout::new(Homes::new(), loans);
    let all = lambda.parameters.iter().chain(&function.captures);
    for (var, _) in all.zip(are_lent).filter(|(_, is_lent)| **is_lent) {
        layout.homes.insert(*var, Home::Lent(layout.loans.open));
        layout.loans.open += 1;
    }
    let in_slots = |vars: &[Var]| -> Vec<Var> {
        let others = vars.iter().filter(|var| !layout.homes.contains_key(var));
        others.copied().collect()
    };
    let parameters = in_slots(&lambda.parameters);
    let passed = in_slots(&function.captures);
    let index = loader.reserve(1);
    loader.lending.versions.insert(version, index);
    let body = &|loader: &mut Loader<'_>| loader.node(&lambda.body);
    loader.procedure(
        index,
        lambda.signature.clone(),
        (&parameters, &passed),
        layout,
        body,
    );
    index
}
