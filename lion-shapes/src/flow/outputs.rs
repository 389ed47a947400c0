//! What decision tables give.
//!
//! All the constant cells of a table make one row, whose values are whatever their columns hold. So
//! the demands go by a column's types and texts, however many rows there are. A row with
//! expressions adds just those.

use std::collections::HashMap;

use super::FlowWalk;
use super::deliver::FIX;
use super::value::{Atom, Case, Compound, Flow};
use crate::{Excuse, Need, OwnedWord, RouteId};
use lion_check::Lint;
use lion_core::shape::Test;
use lion_core::value::{Kinds, Text};
use lion_core::view::Ref;
use lion_front::lower::Lowered;
use lion_front::lower::table::{CellConstant, OutputColumn, Policy, Table};
use lion_front::syntax::Span;
use lion_front::tree::{Expr, Kind, Var};

/// The tables of a program, by the parts of it that give their outputs.
#[derive(Default)]
pub(super) struct Outputs<'p> {
    by_outcome: HashMap<Var, &'p Table>,
    by_computed_row: HashMap<Span, &'p [OutputColumn]>,
    /// For each constant cell that stands for others, the first heading of its table's outputs.
    headings: HashMap<Span, Span>,
}

impl<'p> Outputs<'p> {
    pub(super) fn of(program: &'p Lowered) -> Self {
        let mut all = Self::default();
        for table in &program.tables {
            let columns = table.outputs.as_slice();
            all.by_outcome.insert(table.outcome, table);
            let rows = table.computed.iter().map(|row| (*row, columns));
            all.by_computed_row.extend(rows);
            let cells = columns.iter().flat_map(|column| &column.constants);
            all.headings
                .extend(cells.map(|(_, cell)| (*cell, columns[0].span)));
        }
        all
    }

    /// What counts as tested with the value made at `span`. A test of one column picks rows, and so
    /// may keep any other cell of its table from the code that follows.
    pub(super) fn tested_with(&self, span: Span) -> Span {
        self.headings.get(&span).copied().unwrap_or(span)
    }
}

impl<'p> FlowWalk<'p> {
    /// The constant rows of a table, if `otherwise` is the end of a condition that gives them.
    pub(super) fn constant_rows_at(&mut self, otherwise: &Expr) -> Option<Flow<'p>> {
        let Kind::Local(var) = otherwise.kind else {
            return None;
        };
        self.constant_rows(var)
    }

    /// Keeps the `null` for no match from being judged if no one wrote it, or if it cannot come.
    pub(super) fn excuse_null(&mut self, table: &Table) {
        let is_excused = |_: &Span| !table.has_otherwise || table.survey().gap.is_none();
        self.tested.extend(table.null.filter(is_excused));
    }

    /// The result of `table`, if that is just what its index lists.
    pub(super) fn listed_rows(&mut self, table: &Table) -> Option<Flow<'p>> {
        if table.policy != Policy::All || !table.computed.is_empty() {
            return None;
        }
        let row = self.constant_rows(table.outcome)?;
        Some(self.compound(Compound::List(row), table.span))
    }

    fn constant_rows(&mut self, outcome: Var) -> Option<Flow<'p>> {
        let table = *self.outputs.by_outcome.get(&outcome)?;
        let case = |(constant, cell): &'p (CellConstant, Span)| match constant {
            CellConstant::Exactly(value) => Case::new(Atom::Constant(Ref::Value(value)), *cell),
            CellConstant::Any(kinds) => Case::new(Atom::Computed(*kinds), *cell),
        };
        let mut values = Vec::new();
        for column in &table.outputs {
            self.spend(1 + column.constants.len());
            let cases: Vec<_> = column.constants.iter().map(case).collect();
            values.push(Flow::any_of(cases, column.span));
        }
        Some(self.compound(Compound::Row(&table.outputs, values), table.span))
    }

    /// The object at `span`, if it is a row with expressions.
    pub(super) fn computed_row(
        &mut self,
        keys: &[Text],
        cells: &'p [Expr],
        span: Span,
    ) -> Option<Flow<'p>> {
        let columns = *self.outputs.by_computed_row.get(&span)?;
        // All the code that a macro makes may share one span.
        if !columns.iter().map(|column| &column.name).eq(keys) {
            return None;
        }
        let value = |cell: &'p Expr| match cell.as_const() {
            Some(_) => Flow::any_of([], cell.site.span),
            None => self.expr(cell),
        };
        let values = cells.iter().map(value).collect();
        Some(self.compound(Compound::Row(columns, values), span))
    }

    /// Demands that the Rust type at `target` can be built from a row.
    pub(super) fn deliver_row(
        &mut self,
        columns: &[OutputColumn],
        values: &[Flow<'p>],
        target: RouteId,
        lint: Lint,
    ) {
        let keys: Vec<_> = columns
            .iter()
            .map(|column| OwnedWord::new(&column.name))
            .collect();
        for (column, value) in columns.iter().zip(values) {
            let Some(field) = self.demand_field(target, &column.name, lint, column.span) else {
                return;
            };
            let (empty, filled): (Vec<_>, Vec<_>) = value.cases.iter().partition(
                |case| matches!(case.atom, Atom::Constant(value) if value.kinds() == Kinds::NULL),
            );
            self.deliver(&Flow::any_of(filled, value.span), field, lint);
            let Some(cell) = empty.first().filter(|cell| !self.was_tested(cell)) else {
                continue;
            };
            // A row for one variant of an enum leaves the columns of the others empty.
            self.spend(keys.len());
            let others = keys
                .iter()
                .filter(|key| key.word().0 != column.name.as_str());
            let is_needless = Excuse {
                route: target,
                test: Test::IsComplete,
                words: others.cloned().collect(),
            };
            let message = format!("`{}` cannot be null", self.plan.label(field));
            self.demand(Need {
                excuses: vec![is_needless],
                ..Need::new(
                    field,
                    Test::Admits(Kinds::NULL),
                    lint,
                    cell.span,
                    message,
                    FIX,
                )
            });
        }
        let label = self.plan.label(target);
        let message = format!("this table lacks a column that `{label}` needs");
        let fix = "add it, or give the field a default";
        let need = Need::new(
            target,
            Test::IsComplete,
            lint,
            columns[0].span,
            message,
            fix,
        );
        self.demand(need.with_words(keys));
    }
}
