//! Loading the copy of a [place](super) that is used as a value.

use std::collections::HashMap;
use std::sync::Arc;

use super::lent;
use super::places::{Derivation, variable};
use crate::interpret::load::Loader;
use crate::interpret::loans::copies::{Copying, WHOLE};
use crate::interpret::loans::node::{Lent, Source};
use crate::interpret::node::{Home, Node, Step};
use lion_core::value::Text;
use lion_core::view::Copier;
use lion_front::tree::{Expr, Group, Kind, Var};
use lion_library::array;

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

impl Loader<'_> {
    pub(super) fn copy(&mut self, place: &Expr, copier: Option<Copier>) -> Node {
        let copying = match &place.kind {
            Kind::Path(path) => self.lending.numbers.copying(&path.keys, copier),
            _ if self.is_last_read_of_item(place) => Copying {
                number: None,
                copier,
            },
            _ => self.lending.numbers.copying(&[], copier),
        };
        self.source(place, &mut |_, source| {
            lent(Lent::Copy(source, copying.clone()))
        })
    }

    /// Such a read runs once for each loan. That of a parameter does not, if a loop makes the calls.
    pub(super) fn is_last_read_of_item(&self, expr: &Expr) -> bool {
        let is_item = |var: Var| self.lending.items.contains(&var);
        matches!(expr.kind, Kind::Move(var) if is_item(var)) && self.level_of(expr).is_some()
    }

    /// The node for a place of which the rest of the rule reads less than all.
    pub(super) fn partial_copy(&mut self, expr: &Expr) -> Option<Node> {
        // The others are better made from copies of their operands, which a loop makes only once.
        let is_copied_here = match self.derivation(expr) {
            None => self.level_of(expr).is_some(),
            Some(Derivation::Path(_) | Derivation::Search(_)) => true,
            Some(Derivation::Pick(_, builtin, _)) => *builtin != array::tail::ENTRY,
            Some(Derivation::Join(..) | Derivation::Gather(..) | Derivation::Sort(_)) => false,
        };
        if !is_copied_here || !self.is_place(expr) {
            return None;
        }
        let copier = (self.lending.borrower().copier)(&[expr])?;
        Some(self.copy(expr, Some(copier)))
    }

    /// Where the closures of `group` take `var` from. Of a loan, that is a copy of what they read,
    /// which is made by a step that this adds to `steps`.
    pub(in crate::interpret::load) fn captured(
        &mut self,
        var: Var,
        group: &Group,
        steps: &mut Vec<Step>,
    ) -> Home {
        let home = self.home(var);
        let Home::Lent(level) = home else {
            return home;
        };
        let uses = self.uses_in(group, var);
        let Some(copier) = uses.and_then(|uses| (self.lending.borrower().copier)(&uses)) else {
            return home;
        };
        let copying = self.lending.numbers.copying(&[], Some(copier));
        let slot = self.nameless_slot();
        let source = Source { level, route: None };
        steps.push(Step::Let(slot, lent(Lent::Copy(source, copying))));
        Home::Slot(slot)
    }

    /// The reads of `var` in `group`, unless it also passes that on to a lifted function.
    fn uses_in<'g>(&self, group: &'g Group, var: Var) -> Option<Vec<&'g Expr>> {
        let mut uses = Vec::new();
        let mut is_passed_on = false;
        for (_, lambda) in &group.members {
            lambda.body.walk(&mut |expr| match expr.kind {
                Kind::Direct(function, _) => {
                    is_passed_on |= self.module.functions[function].captures.contains(&var);
                }
                _ if variable(expr) == Some(var) => uses.push(expr),
                _ => {}
            });
        }
        (!is_passed_on).then_some(uses)
    }
}
