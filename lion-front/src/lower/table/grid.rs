//! A table's cells, sorted into columns by their headings.

use std::collections::HashSet;

use super::RowPlace;
use super::literal::trim;
use super::numeral::Marks;
use crate::syntax::{Report, Span, Syntax};
use lion_core::value::Text;
use lion_library::index::MAX_SUBJECTS;

pub(super) struct Grid<'s> {
    pub(super) marks: Marks,
    pub(super) rows: Vec<RowPlace>,
    pub(super) inputs: Vec<Column<'s>>,
    pub(super) outputs: Vec<Column<'s>>,
}

pub(super) struct Column<'s> {
    /// An input's path, or an output's name.
    pub(super) name: Text,
    pub(super) heading: TableCell<'s>,
    pub(super) cells: Vec<TableCell<'s>>,
}

pub(super) struct TableCell<'s> {
    pub(super) content: CellContent<'s>,
    pub(super) span: Span,
    /// Both count from 1.
    pub(super) row: usize,
    pub(super) column: usize,
}

pub(super) enum CellContent<'s> {
    Inline(&'s Syntax),
    Field(String),
}

pub(super) struct TableLine<'s> {
    pub(super) place: RowPlace,
    pub(super) cells: Vec<TableCell<'s>>,
}

/// What a heading makes of its column.
pub(super) enum Heading<'t> {
    Input(&'t str),
    Output(&'t str),
    Comment,
    Empty,
}

impl<'t> Heading<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        match text.split_once(char::is_whitespace) {
            _ if text.is_empty() => Self::Empty,
            _ if text.starts_with('#') => Self::Comment,
            Some((word, name)) if word.eq_ignore_ascii_case("then") => Self::Output(trim(name)),
            _ => Self::Input(text),
        }
    }
}

impl TableCell<'_> {
    /// Its text without the spaces around it.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.content {
            CellContent::Inline(syntax) => syntax.as_text().map(|text| trim(text)),
            CellContent::Field(text) => Some(trim(text)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text() == Some("")
    }

    pub(super) fn mistake(&self, cause: impl std::fmt::Display) -> Report {
        Report::error(self.span, self.locate(cause))
    }

    /// `cause`, after its row and its column.
    pub(super) fn locate(&self, cause: impl std::fmt::Display) -> String {
        format!("row {}, column {}: {cause}", self.row, self.column)
    }
}

impl<'s> Grid<'s> {
    /// The outer error is the span of a part that has the wrong shape.
    pub(super) fn inline(rows: &'s [Syntax], span: Span) -> Result<Result<Self, Report>, Span> {
        let record = |(row, number): (&'s Syntax, usize)| {
            let cell = |(syntax, column): (&'s Syntax, usize)| TableCell {
                content: CellContent::Inline(syntax),
                span: syntax.span,
                row: number,
                column,
            };
            let span = row.span;
            let cells = row.as_list().ok_or(span)?;
            Ok(TableLine {
                place: RowPlace { number, span },
                cells: cells.iter().zip(1..).map(cell).collect(),
            })
        };
        let mut records = rows.iter().zip(1..).map(record);
        let headings = records.next().unwrap_or(Err(span))?;
        let records = records.collect::<Result<_, _>>()?;
        Ok(Self::new(headings, records, Marks::Inline))
    }

    pub(super) fn new(
        headings: TableLine<'s>,
        records: Vec<TableLine<'s>>,
        marks: Marks,
    ) -> Result<Self, Report> {
        let mut grid = Self {
            marks,
            rows: records.iter().map(|record| record.place).collect(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let last_named = headings.cells.iter().rposition(|cell| !cell.is_empty());
        let width = last_named.map_or(0, |last| last + 1);
        let columns = transpose(records, width)?;
        for (heading, cells) in headings.cells.into_iter().zip(columns) {
            grid.add(heading, cells)?;
        }
        grid.check_headings(headings.place.span)?;
        Ok(grid)
    }

    fn add(&mut self, heading: TableCell<'s>, cells: Vec<TableCell<'s>>) -> Result<(), Report> {
        let Some(text) = heading.text() else {
            return Err(heading.mistake("a heading must be a string"));
        };
        let (columns, name) = match Heading::of(text) {
            Heading::Input(path) => (&mut self.inputs, Text::new(path)),
            Heading::Output(name) => (&mut self.outputs, Text::new(name)),
            Heading::Comment => return Ok(()),
            Heading::Empty => return refuse_unheaded(&cells),
        };
        columns.push(Column {
            name,
            heading,
            cells,
        });
        Ok(())
    }

    fn check_headings(&self, span: Span) -> Result<(), Report> {
        if self.inputs.is_empty() || self.outputs.is_empty() {
            let help = "the first row has headings, such as `order.weight` and `then fee`";
            return Err(Report::error(span, "a table needs an input and an output").help(help));
        }
        if let Some(extra) = self.inputs.get(MAX_SUBJECTS) {
            let cause = format!("a table has at most {MAX_SUBJECTS} inputs");
            return Err(extra.heading.mistake(cause));
        }
        let mut names = HashSet::new();
        match self
            .outputs
            .iter()
            .find(|output| !names.insert(&output.name))
        {
            Some(repeated) => Err(repeated.heading.mistake("another output has this name")),
            None => Ok(()),
        }
    }

    /// How many tests and outputs it has, at most.
    pub(super) fn size(&self) -> usize {
        let items = |cell: &TableCell<'_>| cell.text().map_or(1, |text| text.split(',').count());
        let mut size = self.outputs.len() * self.rows.len();
        for column in &self.inputs {
            size += column.cells.iter().map(items).sum::<usize>();
        }
        size
    }
}

/// The cells of each of the first `width` columns.
fn transpose(records: Vec<TableLine<'_>>, width: usize) -> Result<Vec<Vec<TableCell<'_>>>, Report> {
    let mut columns: Vec<Vec<_>> = (0..width).map(|_| Vec::new()).collect();
    for TableLine { place, cells } in records {
        let Some(surplus) = cells.get(width..) else {
            let number = place.number;
            let found = cells.len();
            let message = format!("row {number} has {found} of the table's {width} cells");
            return Err(Report::error(place.span, message));
        };
        refuse_unheaded(surplus)?;
        for (column, cell) in columns.iter_mut().zip(cells) {
            column.push(cell);
        }
    }
    Ok(columns)
}

fn refuse_unheaded(cells: &[TableCell<'_>]) -> Result<(), Report> {
    let help = "give its column a heading, which starts with `#` for comments";
    match cells.iter().find(|cell| !cell.is_empty()) {
        Some(cell) => Err(cell.mistake("this cell has no heading").help(help)),
        None => Ok(()),
    }
}
