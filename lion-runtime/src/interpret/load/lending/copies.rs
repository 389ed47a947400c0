//! Loading the copy of a [place](super) that is used as a value.

use std::collections::HashMap;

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

/// Numbers the copies, so that a loan can remember them.
#[derive(Default)]
pub(super) struct Numbers {
    of_routes: HashMap<Vec<Text>, usize>,
    partial: usize,
}

impl Numbers {
    fn next(&self) -> usize {
        WHOLE + 1 + self.of_routes.len() + self.partial
    }

    /// All copies of the whole of what is under `keys` are the same.
    pub(super) fn of_route(&mut self, keys: &[Text]) -> Copying {
        let next = self.next();
        Copying {
            number: *self.of_routes.entry(keys.to_vec()).or_insert(next),
            copier: None,
        }
    }

    fn of_copier(&mut self, copier: Copier) -> Copying {
        let number = self.next();
        self.partial += 1;
        Copying {
            number,
            copier: Some(copier),
        }
    }
}

impl Loader<'_> {
    pub(super) fn copy(&mut self, place: &Expr, copying: &Copying) -> Node {
        self.source(place, &mut |_, source| {
            lent(Lent::Copy(source, copying.clone()))
        })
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
        let copying = self.partial_copying(&[expr])?;
        Some(self.copy(expr, &copying))
    }

    fn partial_copying(&mut self, uses: &[&Expr]) -> Option<Copying> {
        let copier = (self.lending.borrower().copier)(uses)?;
        Some(self.lending.numbers.of_copier(copier))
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
        let Some(copying) = uses.and_then(|uses| self.partial_copying(&uses)) else {
            return home;
        };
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
