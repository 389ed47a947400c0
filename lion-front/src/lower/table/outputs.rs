//! The output columns: literals, and expressions in arrays.

use super::digest::Output;
use super::grid::{Cell, Column, Content, Grid};
use super::inputs::common_type;
use super::literal::{Literal, Notation, Reading, refusal};
use crate::lower::Lowerer;
use crate::syntax::{Form, Report, Syntax};
use crate::tree::{Expr, Kind};
use lion_core::value::{Object, Text, Value};

/// A field of a file.
enum Field {
    /// Without quotes, so that its type is a guess, which the rest of its column must bear out.
    Bare(Literal),
    Quoted(Literal),
    Code(Value),
}

impl Lowerer<'_> {
    /// The columns, and the object that each row gives. That is a constant unless the row has an
    /// expression.
    pub(super) fn outputs(
        &mut self,
        grid: &Grid<'_>,
        mistakes: &mut Vec<Report>,
    ) -> (Vec<Output>, Vec<Expr>) {
        let names: Vec<Text> = grid
            .outputs
            .iter()
            .map(|column| column.name.clone())
            .collect();
        let mut rows = vec![Vec::new(); grid.rows.len()];
        let mut columns = Vec::new();
        for column in &grid.outputs {
            let values = match grid.notation {
                Notation::Inline => self.inline_outputs(column, mistakes),
                notation => self.field_outputs(column, notation, mistakes),
            };
            columns.push(Output::of(column, &values));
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
        let output = |cell: &Cell<'_>| match cell.content {
            Content::Inline(syntax) if matches!(syntax.form, Form::List(_) | Form::Splice(_)) => {
                self.expr(syntax)
            }
            Content::Inline(syntax) if !has_splice(syntax) => {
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
            let read = field(cell.text().unwrap_or_default(), notation);
            let read = read.map_err(|cause| mistakes.push(cell.mistake(cause)));
            fields.push(read.unwrap_or(Field::Bare(Literal::Null)));
        }
        let cells = column.cells.iter().zip(&mut fields);
        let bare = cells.filter_map(|(cell, field)| match field {
            Field::Bare(literal) => Some((cell, literal)),
            _ => None,
        });
        common_type(bare.collect(), mistakes);

        let output = |(cell, field): (&Cell<'_>, Field)| match field {
            Field::Bare(literal) | Field::Quoted(literal) => {
                self.site(cell.span).constant(value(literal))
            }
            Field::Code(code) => match self.code(&code, &Default::default(), cell.span) {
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

fn field(text: &str, notation: Notation) -> Reading<Field> {
    match text.chars().next() {
        None => Ok(Field::Bare(Literal::Null)),
        Some('"') => Literal::read(text, notation).map(Field::Quoted),
        Some('[') => text
            .parse::<Value>()
            .map(Field::Code)
            .map_err(|error| refusal(text, &format!("is no expression: {}", error.message()))),
        Some('=') => Err(refusal(
            text,
            "is a formula: save its value, or put text in double quotes",
        )),
        Some(_) => Literal::read(text, notation).map(Field::Bare),
    }
}

fn value(literal: Literal) -> Value {
    match literal {
        Literal::Null => Value::NULL,
        Literal::Boolean(truth) => truth.into(),
        Literal::Number(number) => number.into(),
        Literal::Date(date) => date.to_string().into(),
        Literal::Text(text) => text.into(),
    }
}
