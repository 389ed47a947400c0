//! Loops over a short list that is written out, as one call for each item.
//!
//! ```text
//! ["array/some?", ["quote", [{"max": 5}, {"max": 9}]], ["lambda", ["band"], ["<", "x", ["get", "band.max"]]]]
//!     →   ["or", ["<", "x", 5], ["<", "x", 9]]
//! ```
//!
//! The fields of a table of constants then fold, and the functions in a list of rules are inlined.

use std::rc::Rc;

use lion_core::value::{Array, Value};
use lion_library::{array, form};

use super::Simplifier;
use super::calls::Known;
use crate::tree::{Clause, Expr, Kind, Purpose, Site, Statement};

/// The most expressions that one loop over constants may grow to.
const MAX_UNROLLED: usize = 600;

/// The most rows of a table of constants.
const MAX_ROWS: usize = 16;

/// An item of a known list, as atoms.
#[derive(Clone)]
pub(super) struct Row {
    /// Whether the item is there, if it went through a filter.
    pub(super) guard: Option<Expr>,
    pub(super) item: Expr,
    /// Its index, if the function of the present loop takes that.
    index: Option<usize>,
}

impl Row {
    pub(super) fn always(item: Expr) -> Self {
        Self {
            guard: None,
            item,
            index: None,
        }
    }

    /// `value` if the item is there, else `otherwise`.
    fn guarded(&self, value: Expr, otherwise: Expr, site: &Site) -> Expr {
        match &self.guard {
            Some(guard) => site.cond([Clause::new(guard.clone(), value)], otherwise),
            None => value,
        }
    }
}

impl Simplifier<'_> {
    /// The items of `list`, if a call of `function` for each is worth the code.
    pub(super) fn rows_to_unroll(
        &mut self,
        list: &Expr,
        function: &Expr,
        purpose: Purpose,
        takes_index: bool,
    ) -> Option<Vec<Row>> {
        let size = self.size_of_call(function);
        let mut rows = match (
            list.as_const().and_then(Value::as_array),
            self.known(list).as_deref(),
        ) {
            (Some(items), _) if items.len() <= MAX_ROWS && items.len() * size? <= MAX_UNROLLED => {
                items
                    .iter()
                    .map(|item| Row::always(list.site.constant(item.clone())))
                    .collect()
            }
            (_, Some(Known::List(rows)))
                if rows
                    .iter()
                    .any(|row| row.guard.is_some() || self.holds_function(&row.item)) =>
            {
                rows.clone()
            }
            _ => return None,
        };
        // After a filter, an item's index is only known at run time.
        let has_gaps = rows.iter().any(|row| row.guard.is_some());
        if (takes_index && has_gaps) || purpose == Purpose::FlatMap {
            return None;
        }
        self.unroll_room = self
            .unroll_room
            .checked_sub(rows.len() * size.unwrap_or(1))?;
        for (index, row) in rows.iter_mut().enumerate() {
            row.index = takes_index.then_some(index);
        }
        Some(rows)
    }

    pub(super) fn unroll(
        &mut self,
        purpose: Purpose,
        rows: Vec<Row>,
        function: &Expr,
        seed: Expr,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let call = |this: &mut Self, total: Option<&Expr>, row: &Row| {
            let index = row.index.map(|index| site.constant(index));
            let arguments = total
                .into_iter()
                .chain([&row.item])
                .cloned()
                .chain(index)
                .collect();
            this.invoke_closed(function, arguments, site)
        };
        if purpose.has_total() {
            return rows.iter().fold(seed, |total, row| {
                let next = call(self, Some(&total), row);
                self.atom(row.guarded(next, total, site), out)
            });
        }
        if let Some(verdict) = purpose.stops_at() {
            let answer = |truth: bool, item: Expr| {
                if purpose.keeps_items() {
                    item
                } else {
                    site.constant(truth)
                }
            };
            let clause = |row: Row| {
                let holds = call(self, None, &row);
                let stops = if verdict {
                    holds
                } else {
                    site.apply(&form::not::ENTRY, [holds])
                };
                Clause::new(
                    row.guarded(stops, site.constant(false), site),
                    answer(verdict, row.item),
                )
            };
            let clauses: Vec<Clause> = rows.into_iter().map(clause).collect();
            return site.cond(clauses, answer(!verdict, seed));
        }
        let mut made = Vec::new();
        for row in rows {
            let value = call(self, None, &row);
            let value = self.atom(row.guarded(value, site.constant(false), site), out);
            made.push(if purpose.keeps_items() {
                Row {
                    guard: Some(value),
                    ..row
                }
            } else {
                Row { item: value, ..row }
            });
        }
        self.list_of(made, site, out)
    }

    /// The array of `rows`, which later loops can see through.
    fn list_of(&mut self, rows: Vec<Row>, site: &Site, out: &mut Vec<Statement>) -> Expr {
        if rows.iter().all(|row| row.guard.is_none()) {
            return self.builtin(
                &array::make::ENTRY,
                rows.into_iter().map(|row| row.item).collect(),
                site,
                out,
            );
        }
        let part = |row: &Row| {
            row.guarded(
                site.apply(&array::make::ENTRY, [row.item.clone()]),
                site.constant(Array::EMPTY),
                site,
            )
        };
        let parts: Vec<Expr> = rows
            .iter()
            .map(part)
            .chain([site.constant(Array::EMPTY)])
            .collect();
        let list = self.atom(site.apply(&array::concat::ENTRY, parts), out);
        if let Kind::Local(var) = list.kind {
            self.known.insert(var, Rc::new(Known::List(rows)));
        }
        list
    }
}
