//! Loading the copy of a [place](super) that is used as a value.

use std::collections::HashMap;
use std::sync::Arc;

use super::lenders::source;
use super::places::{Derivation, derivation, is_place, level_of, variable};
use super::{Loader, lent};
use crate::loans::source::{Copied, Copying, LoanPart};
use lion_core::builtin::Role;
use lion_core::value::Text;
use lion_core::view::Copier;
use lion_runtime::interpret::loan::WHOLE;
use lion_runtime::interpret::node::{BlockStep, Home, Node};
use lion_runtime::tree::{Expr, Group, Kind, Var};

/// Numbers the copies by their keys and the address of their copier, so that a loan can remember them.
#[derive(Default)]
pub(super) struct Numbers(HashMap<(Vec<Text>, Option<usize>), usize>);

impl Numbers {
    fn copying(&mut self, keys: &[Text], copier: Option<Copier>) -> Copying {
        let next = WHOLE + 1 + self.0.len();
        let address = copier.as_ref().map(|own| Arc::as_ptr(own).addr());
        let number = *self.0.entry((keys.to_vec(), address)).or_insert(next);
        Copying {
            number: Some(number),
            copier,
        }
    }
}

pub(super) fn copy(loader: &mut Loader<'_>, place: &Expr, copier: Option<Copier>) -> Node {
    let copying = match &place.kind {
        Kind::Path(path) => loader.lending.numbers.copying(&path.keys, copier),
        _ if is_last_read_of_item(loader, place) => Copying {
            number: None,
            copier,
        },
        _ => loader.lending.numbers.copying(&[], copier),
    };
    source(loader, place, &mut |_, source| {
        lent(Copied(source, copying.clone()))
    })
}

/// Such a read runs once for each loan. That of a parameter does not, if a loop makes the calls.
pub(super) fn is_last_read_of_item(loader: &Loader<'_>, expr: &Expr) -> bool {
    let is_item = |var: Var| loader.lending.items.contains(&var);
    matches!(expr.kind, Kind::Move(var) if is_item(var)) && level_of(loader, expr).is_some()
}

/// The node for a place of which the rest of the rule reads less than all.
pub(super) fn partial_copy(loader: &mut Loader<'_>, expr: &Expr) -> Option<Node> {
    // The others are better made from copies of their operands, which a loop makes only once.
    let is_copied_here = match derivation(loader, expr) {
        None => level_of(loader, expr).is_some(),
        Some(Derivation::Path(_) | Derivation::Search(_)) => true,
        Some(Derivation::Pick(_, builtin, _)) => !matches!(builtin.role, Role::Rest),
        Some(Derivation::Join(..) | Derivation::Gather(..) | Derivation::Sort(_)) => false,
    };
    if !is_copied_here || !is_place(loader, expr) {
        return None;
    }
    let copier = (loader.lending.borrower.copier)(&[expr])?;
    Some(copy(loader, expr, Some(copier)))
}

/// Where the closures of `group` take `var` from. Of a loan, that is a copy of what they read,
/// which is made by a step that this adds to `steps`.
pub(super) fn captured(
    loader: &mut Loader<'_>,
    var: Var,
    group: &Group,
    steps: &mut Vec<BlockStep>,
) -> Home {
    let home = loader.home(var);
    let Home::Lent(level) = home else {
        return home;
    };
    let uses = uses_in(loader, group, var);
    let Some(copier) = uses.and_then(|uses| (loader.lending.borrower.copier)(&uses)) else {
        return home;
    };
    let copying = loader.lending.numbers.copying(&[], Some(copier));
    let slot = loader.nameless_slot();
    let source = LoanPart::whole(level);
    steps.push(BlockStep::Let(slot, lent(Copied(source, copying))));
    Home::Slot(slot)
}

/// The reads of `var` in `group`, unless it also passes that on to a lifted function.
fn uses_in<'g>(loader: &Loader<'_>, group: &'g Group, var: Var) -> Option<Vec<&'g Expr>> {
    let mut uses = Vec::new();
    let mut is_passed_on = false;
    for (_, lambda) in &group.members {
        lambda.body.walk(&mut |expr| match expr.kind {
            Kind::Direct(function, _) => {
                is_passed_on |= loader.module.functions[function].captures.contains(&var);
            }
            _ if variable(expr) == Some(var) => uses.push(expr),
            _ => {}
        });
    }
    (!is_passed_on).then_some(uses)
}
