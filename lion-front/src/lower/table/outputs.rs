//! The output columns: literals, and expressions in arrays.

use super::digest::OutputColumn;
use super::field::{OutputField, losing_plus};
use super::grid::{CellContent, Column, Grid, TableCell};
use super::inputs::common_type;
use super::literal::{Literal, refusal};
use super::numeral::{Marks, Notation};
use crate::lower::Lowerer;
use crate::syntax::{Form, Report, Syntax};
use crate::tree::{Expr, Kind};
use lion_core::value::{Object, Text};

impl Lowerer<'_> {
    /// The columns, and the object that each row gives. That is a constant unless the row has an
    /// expression.
    pub(super) fn outputs(
        &mut self,
        grid: &Grid<'_>,
        notation: Notation,
        mistakes: &mut Vec<Report>,
    ) -> (Vec<OutputColumn>, Vec<Expr>) {
        let names: Vec<Text> = grid
            .outputs
            .iter()
            .map(|column| column.name.clone())
            .collect();
        let mut rows = vec![Vec::new(); grid.rows.len()];
        let mut columns = Vec::new();
        for column in &grid.outputs {
            let values = match notation.marks {
                Marks::Inline => self.inline_outputs(column, mistakes),
                _ => self.field_outputs(column, notation, mistakes),
            };
            columns.push(OutputColumn::of(column, &values));
            for (row, value) in rows.iter_mut().zip(values) {
                row.push(value);
            }
        }
        let objects = rows.into_iter().zip(&grid.rows).map(|(values, place)| {
            let site = self.site(place.span);
            let entry =
                |(name, value): (&Text, &Expr)| Some((name.clone(), value.as_const()?.clone()));
            match names.iter().zip(&values).map(entry).collect() {
                Some(entries) => site.constant(Object::from_distinct(entries)),
                None => site.expr(Kind::Object(names.clone(), values)),
            }
        });
        (columns, objects.collect())
    }

    fn inline_outputs(&mut self, column: &Column<'_>, mistakes: &mut Vec<Report>) -> Vec<Expr> {
        let output = |cell: &TableCell<'_>| match cell.content {
            CellContent::Inline(syntax)
                if matches!(syntax.form, Form::List(_) | Form::Splice(_)) =>
            {
                self.expr(syntax)
            }
            CellContent::Inline(syntax) if !has_splice(syntax) => {
                self.site(cell.span).constant(syntax.to_data())
            }
            _ => {
                mistakes.push(cell.mistake("an object here is data, and cannot hold a Rust value"));
                Self::stand_in()
            }
        };
        column.cells.iter().map(output).collect()
    }

    fn field_outputs(
        &mut self,
        column: &Column<'_>,
        notation: Notation,
        mistakes: &mut Vec<Report>,
    ) -> Vec<Expr> {
        let mut fields = Vec::new();
        for cell in &column.cells {
            let read = OutputField::read(cell.text().unwrap_or_default(), notation);
            let read = read.map_err(|cause| mistakes.push(cell.mistake(cause)));
            fields.push(read.unwrap_or(OutputField::Bare(Literal::Null)));
        }
        if let Some(cell) = losing_plus(&column.cells, &fields) {
            let cause =
                "would lose its plus sign: remove that, or put it in double quotes if it is text";
            mistakes.push(cell.mistake(refusal(cell.text().unwrap_or_default(), cause)));
        }
        let cells = column.cells.iter().zip(&mut fields);
        let bare = cells.filter_map(|(cell, field)| match field {
            OutputField::Bare(literal) => Some((cell, literal)),
            _ => None,
        });
        common_type(bare.collect(), mistakes);

        let output = |(cell, field): (&TableCell<'_>, OutputField)| match field {
            OutputField::Bare(literal) => self.site(cell.span).constant(literal.into_value()),
            OutputField::Data(value) => self.site(cell.span).constant(value),
            OutputField::Code(code) => match self.code(&code, &Default::default(), cell.span) {
                Some(syntax) => self.expr(&syntax),
                None => Self::stand_in(),
            },
        };
        column.cells.iter().zip(fields).map(output).collect()
    }
}

fn has_splice(syntax: &Syntax) -> bool {
    let mut found = false;
    syntax.walk(&mut |part| found |= matches!(part.form, Form::Splice(_)));
    found
}
