//! Decision tables: `table/first`, `table/unique` and `table/all`.
//!
//! Rows that are written inline or in a CSV file become a grid of cells. That is read as a
//! [`Table`] of tests and a list of outputs, and those are rewritten to one lookup in an index.

mod axis;
mod condition;
mod csv;
mod digest;
mod doubts;
mod field;
mod gaps;
mod grid;
mod inputs;
mod literal;
mod lookup;
mod numeral;
mod outputs;
mod samples;
mod slips;
mod survey;
mod truth;

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

pub use digest::{CellConstant, MAX_VARIANTS, OutputColumn};
pub use gaps::{Doubt, Gap};
pub use inputs::InputColumn;
pub use lookup::Tables;
pub use samples::Domain;
pub use survey::{Example, Survey};

use super::forms::Read;
use super::{Lowered, Lowerer};
use crate::syntax::{Form, Report, Span, Syntax};
use crate::tree::{Expr, Site, Var};
use grid::{CellContent, Grid};
use lion_core::limits::meter;
use lion_core::ordering;
use lion_core::value::Value;
use lion_core::view::Ref;
use numeral::Notation;

/// The most mistakes of one kind that are reported for a table.
pub const MAX_REPORTS: usize = 10;

/// How many of a survey's looks at a row count as one step.
const LOOKS_PER_STEP: usize = 16;

/// Which of the matching rows a table gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    /// The first.
    First,
    /// The only one.
    Unique,
    /// Every one.
    All,
}

/// The tests of a decision table.
pub struct Table {
    /// Which rows it gives.
    pub policy: Policy,
    /// Whether it says what to give if no row matches.
    pub has_otherwise: bool,
    /// Where the `null` is, if that is what it gives then.
    pub null: Option<Span>,
    /// Where its rows are written or named.
    pub span: Span,
    /// Where each row is.
    pub rows: Vec<RowPlace>,
    /// Its output columns.
    pub outputs: Vec<OutputColumn>,
    /// Where the rows are that have an expression.
    pub computed: Vec<Span>,
    /// The variable that holds what the index lists for a matching row. Where it is the `otherwise`
    /// of a condition, it holds the outputs of a constant row.
    pub outcome: Var,
    inputs: Vec<InputColumn>,
    /// The variable that holds each input as it was found.
    found: Vec<Var>,
    /// What its index is made from. This very value is in its lookup.
    description: Value,
    survey: OnceLock<Survey>,
    gaps: OnceLock<Option<Vec<Gap>>>,
}

/// Where a row is.
#[derive(Clone, Copy)]
pub struct RowPlace {
    /// Its number as a spreadsheet shows it, which counts the headings too.
    pub number: usize,
    /// Its text.
    pub span: Span,
}

impl Table {
    /// What comes of trying every kind of input.
    pub fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::of(self))
    }

    /// The inputs that match no row, by what they take of the data. `None` if that is no mistake in
    /// this table, or if there is too much to try.
    pub fn gaps(&self) -> Option<&[Gap]> {
        let must_match = self.policy != Policy::All && !self.has_otherwise;
        let gaps = || must_match.then(|| self.gaps_within(&[])).flatten();
        self.gaps.get_or_init(gaps).as_deref()
    }

    /// The inputs that match no row, given what values some columns can have. `None` if there is
    /// too much to try.
    pub fn gaps_within(&self, domains: &[Option<Domain<'_>>]) -> Option<Vec<Gap>> {
        gaps::of(self, domains)
    }

    /// Each input column, and the variable that holds its input where the table is looked up.
    pub fn inputs(&self) -> impl Iterator<Item = (&InputColumn, Var)> {
        self.inputs.iter().zip(self.found.iter().copied())
    }
}

impl Lowered {
    /// Where the headings of its tables' inputs are.
    pub fn headings(&self) -> HashSet<Span> {
        let mut spans = HashSet::new();
        for table in &self.tables {
            spans.extend(table.inputs.iter().map(|input| input.span));
        }
        spans
    }
}

pub(super) fn read(this: &mut Lowerer<'_>, parts: &[Syntax], site: &Site, policy: Policy) -> Read {
    let (rows, otherwise) = match parts {
        [rows] => (rows, None),
        [rows, otherwise] if policy != Policy::All => (rows, Some(otherwise)),
        _ => return Err(site.span),
    };
    let grid = match &rows.form {
        Form::Text(path) => this.csv_grid(path, rows.span),
        Form::List(written) => {
            let grid = Grid::inline(written, rows.span)?;
            grid.map_err(|report| this.report(report)).ok()
        }
        _ => return Err(rows.span),
    };
    let lookup = grid.and_then(|grid| this.table(&grid, policy, otherwise, rows.span, site));
    this.is_incomplete |= lookup.is_none();
    Ok(lookup.unwrap_or_else(Lowerer::stand_in))
}

impl Lowerer<'_> {
    /// `None` if the table has mistakes, which are then reported.
    fn table(
        &mut self,
        grid: &Grid<'_>,
        policy: Policy,
        otherwise: Option<&Syntax>,
        span: Span,
        site: &Site,
    ) -> Option<Expr> {
        self.spend(grid.size(), span);
        if self.is_stopped {
            return None;
        }
        let mut mistakes = Vec::new();
        let notation = Notation {
            marks: grid.marks,
            is_exact: self.file.is_exact,
        };
        if notation.is_exact {
            self.refuse_rounded(grid, &mut mistakes);
        }
        let read_input = |column| InputColumn::read(column, notation, &mut mistakes);
        let inputs = grid.inputs.iter().map(read_input).collect();
        let (outputs, objects) = self.outputs(grid, notation, &mut mistakes);
        if !mistakes.is_empty() {
            ordering::sort_by_key(&mut mistakes, |mistake| mistake.span);
            for mistake in mistakes.into_iter().take(MAX_REPORTS) {
                self.report(mistake);
            }
            return None;
        }
        let computed = objects.iter().filter(|object| object.as_const().is_none());
        let mut table = Table {
            policy,
            has_otherwise: otherwise.is_some(),
            null: None,
            span,
            rows: grid.rows.clone(),
            outputs,
            computed: computed.map(|object| object.site.span).collect(),
            outcome: self.variables.temporary(),
            inputs,
            found: Vec::new(),
            description: Value::NULL,
            survey: OnceLock::new(),
            gaps: OnceLock::new(),
        };
        if policy == Policy::Unique {
            self.refuse_overlaps(&table);
        }
        let otherwise = match otherwise {
            Some(otherwise) => self.expr(otherwise),
            None => self.null(site.span),
        };
        table.null = otherwise
            .as_const()
            .is_some_and(Value::is_null)
            .then_some(otherwise.site.span);
        let lookup = self.lookup(&mut table, objects, otherwise, site);
        self.tables.push(Arc::new(table));
        Some(lookup)
    }

    /// The JSON numbers of inline cells were read as doubles before they were known to be cells.
    fn refuse_rounded(&self, grid: &Grid<'_>, mistakes: &mut Vec<Report>) {
        for column in grid.inputs.iter().chain(&grid.outputs) {
            for cell in &column.cells {
                let CellContent::Inline(syntax) = cell.content else {
                    return;
                };
                syntax.walk(&mut |part| {
                    let spelling = self.sources.excerpt(part.span);
                    if let Form::Scalar(value) = &part.form
                        && let Some(number) = Ref::Value(value).as_number()
                        && numeral::was_rounded(number, spelling)
                    {
                        mistakes.push(cell.mistake(field::rounding(number)));
                    }
                });
            }
        }
    }

    fn refuse_overlaps(&mut self, table: &Table) {
        let survey = table.survey();
        self.affordable(meter::work(survey.looks / LOOKS_PER_STEP));
        for (row, example) in &survey.overlaps {
            let RowPlace { number, span } = table.rows[*row];
            let earlier = table.rows[example.row].number;
            let input = &example.input;
            let message = format!("rows {earlier} and {number} overlap: both match {input}");
            let help = if example.needs_fraction {
                "an integer's rows may not share a fraction either: give both the same bound, as in `< 18` and `>= 18`"
            } else {
                "narrow one of them, or use `table/first` to let the earlier one win"
            };
            self.report(Report::error(span, message).help(help));
        }
    }
}
