//! A table in a CSV file, as spreadsheets save it.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::RowPlace;
use super::field::is_json;
use super::grid::{CellContent, Grid, Heading, TableCell, TableLine};
use super::numeral::Marks;
use crate::lower::{Lowerer, cost};
use crate::syntax::{Report, Source, Span, decode};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How a zip archive (.xlsx, .ods, .numbers) and an .xls file start.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];
/// How many rows of titles and notes may stand above the headings.
const MAX_TITLES: usize = 100;
const SAVE_AS: &str = "save the sheet as \"CSV UTF-8\"";

impl Lowerer<'_> {
    /// Reads the file that is named as `written` at `span`. Its mistakes are reported.
    pub(super) fn csv_grid(&mut self, written: &str, span: Span) -> Option<Grid<'static>> {
        let located = self
            .locate(written, span)
            .map_err(|report| self.report(report))
            .ok()?;
        let bytes = self.read_bytes(&located.name, &located.path, span)?;
        self.count_bytes(bytes.len(), span)?;
        let is_workbook = WORKBOOKS.iter().any(|start| bytes.starts_with(start));
        let (text, fault) = decode(if is_workbook { &[] } else { &bytes });
        let text = text.replace("\r\n", "\n").replace('\r', "\n");

        let ends_cell = |byte: &u8| *byte == b'\n' || DELIMITERS.contains(byte);
        let cells = text.bytes().filter(ends_cell).count();
        self.held.add(cells * cost::BYTES_PER_PART + 2 * text.len());
        self.spend(cells, span);
        if self.is_stopped {
            return None;
        }
        let file = File {
            name: &located.name,
            text: &text,
            index: self.sources.0.len() as u32,
            named_at: span,
        };
        let grid = match fault {
            _ if is_workbook => Err(file.mistake("it is a workbook, not CSV").help(SAVE_AS)),
            Some((_, cause)) => Err(file.undecodable(&cause).help(SAVE_AS)),
            None => file.grid(),
        };
        let source = Source::text(&located.name, Some(located.path), text);
        self.sources.0.push(source);
        self.roots.push(None);
        grid.map_err(|report| self.report(report)).ok()
    }
}

struct File<'t> {
    name: &'t str,
    /// With a line feed for each line end.
    text: &'t str,
    /// Its place among the sources.
    index: u32,
    named_at: Span,
}

impl File<'_> {
    fn mistake(&self, cause: &str) -> Report {
        Report::error(
            self.named_at,
            format!("cannot read `{}`: {cause}", self.name),
        )
    }

    /// Points at the first cell that could not be decoded.
    fn undecodable(&self, cause: &str) -> Report {
        let is_broken = |cell: &TableCell<'_>| {
            cell.text()
                .is_some_and(|text| text.contains(char::REPLACEMENT_CHARACTER))
        };
        for record in self.records(self.delimiter().unwrap_or(b',')) {
            if let Some(cell) = record.cells.into_iter().find(is_broken) {
                return cell.mistake(cause);
            }
        }
        self.mistake(cause)
    }

    /// The delimiter that gives the most headings. A title may have a `then` too, so headings
    /// count first if the row below has as many cells.
    fn delimiter(&self) -> Option<u8> {
        let rank = |delimiter: u8| {
            let mut records = self.records(delimiter);
            let headings = records.by_ref().take(MAX_TITLES + 1).find(is_headings)?;
            let count = filled(&headings, &headings).count();
            let below = records.find(|record| !is_blank(record, &headings));
            let has_row = below.is_some_and(|row| row.cells.len() >= count);
            Some((has_row, count, delimiter))
        };
        let (.., delimiter) = DELIMITERS.into_iter().filter_map(rank).max()?;
        Some(delimiter)
    }

    fn grid(&self) -> Result<Grid<'static>, Report> {
        let headless = || {
            self.mistake("no row has the headings of a table").help(
                "it takes an input, such as `order.weight`, and an output, such as `then fee`",
            )
        };
        let delimiter = self.delimiter().ok_or_else(headless)?;
        let mut records = self.records(delimiter);
        let headings = records.find(is_headings).ok_or_else(headless)?;
        let mut records: Vec<_> = records.collect();
        for record in [&headings].into_iter().chain(&records) {
            if let Some(cell) = record.cells.iter().find(|cell| self.is_misquoted(cell)) {
                return Err(cell.mistake("the quotes around this cell do not close at its end"));
            }
        }
        records.retain(|record| !is_blank(record, &headings));
        if records.is_empty() {
            return Err(self.mistake("it has no rows below its headings"));
        }
        for record in &records {
            refuse_stray(record, &headings)?;
        }
        let marks = marks(delimiter, &records, &headings);
        Grid::new(headings, records, marks)
    }

    /// The reader takes any text for CSV, so that an open quote would swallow the rows after it.
    fn is_misquoted(&self, cell: &TableCell<'_>) -> bool {
        let written = &self.text[cell.span.start as usize..cell.span.end as usize];
        written.strip_prefix('"').is_some_and(|rest| {
            let inside = rest.trim_end().strip_suffix('"');
            inside.is_none_or(|inside| inside.replace("\"\"", "").contains('"'))
        })
    }

    fn records(&self, delimiter: u8) -> Records<'_> {
        Records {
            file: self,
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            delimiter,
            field: vec![0; self.text.len() + 1],
            offset: 0,
            row: 0,
        }
    }
}

/// Each cell of `record` that is not empty, with what its heading makes of it.
fn filled<'r>(
    record: &'r TableLine<'_>,
    headings: &'r TableLine<'_>,
) -> impl Iterator<Item = Heading<'r>> {
    let cells = record.cells.iter().filter(|cell| !cell.is_empty());
    cells.map(|cell| {
        let heading = headings.cells.get(cell.column - 1);
        Heading::of(heading.and_then(TableCell::text).unwrap_or_default())
    })
}

fn is_headings(record: &TableLine<'_>) -> bool {
    filled(record, record).any(|heading| matches!(heading, Heading::Output(_)))
        && filled(record, record).any(|heading| matches!(heading, Heading::Input(_)))
}

/// Whether it has nothing but comments.
fn is_blank(record: &TableLine<'_>, headings: &TableLine<'_>) -> bool {
    filled(record, headings).all(|heading| matches!(heading, Heading::Comment))
}

/// Refuses what is no rule, but would pass for one: a note below the table, or the headings again.
fn refuse_stray(record: &TableLine<'_>, headings: &TableLine<'_>) -> Result<(), Report> {
    let RowPlace { number, span } = record.place;
    let mut pairs = record.cells.iter().zip(&headings.cells);
    if pairs.all(|(cell, heading)| cell.text() == heading.text()) {
        return Err(Report::error(
            span,
            format!("row {number} repeats the headings"),
        ));
    }
    if !filled(record, headings).any(|heading| matches!(heading, Heading::Output(_))) {
        let help =
            "write `null` if that is meant; a note belongs above the headings, or in a `#` column";
        return Err(Report::error(span, format!("row {number} has no output")).help(help));
    }
    Ok(())
}

/// What the tests and the plain outputs show of the file's decimal mark.
fn marks(delimiter: u8, records: &[TableLine<'_>], headings: &TableLine<'_>) -> Marks {
    let mut texts = Vec::new();
    for record in records {
        for (cell, heading) in record.cells.iter().zip(&headings.cells) {
            let is_comment = heading.text().is_some_and(|text| text.starts_with('#'));
            texts.extend(cell.text().filter(|text| !is_comment && !is_json(text)));
        }
    }
    Marks::of_file(delimiter, &texts)
}

struct Records<'t> {
    file: &'t File<'t>,
    reader: Reader,
    delimiter: u8,
    /// Room for any field.
    field: Vec<u8>,
    offset: usize,
    row: usize,
}

impl Records<'_> {
    /// The next cell, and whether it ends its record.
    fn cell(&mut self, column: usize) -> Option<(TableCell<'static>, bool)> {
        self.skip_to_quote();
        let start = self.offset;
        let mut length = 0;
        loop {
            let rest = &self.file.text.as_bytes()[self.offset..];
            let (result, read, written) = self.reader.read_field(rest, &mut self.field[length..]);
            self.offset += read;
            length += written;
            let is_last = match result {
                // Being given nothing more tells the reader that the file has ended.
                ReadFieldResult::InputEmpty => continue,
                ReadFieldResult::Field { record_end } => record_end,
                ReadFieldResult::OutputFull | ReadFieldResult::End => return None,
            };
            let delimiter_length = usize::from(read > 0);
            let cell = TableCell {
                content: CellContent::Field(String::from_utf8_lossy(&self.field[..length]).into()),
                span: self.span(start, self.offset - delimiter_length),
                row: self.row,
                column,
            };
            return Some((cell, is_last));
        }
    }

    /// The reader only heeds a quote that is the first byte of its cell.
    fn skip_to_quote(&mut self) {
        let is_stray = |c: char| c.is_whitespace() && c != '\n' && c != char::from(self.delimiter);
        let rest = self.file.text[self.offset..].trim_start_matches(is_stray);
        if rest.starts_with('"') {
            self.offset = self.file.text.len() - rest.len();
        }
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span {
            file: self.file.index,
            start: start as u32,
            end: end as u32,
        }
    }
}

impl Iterator for Records<'_> {
    type Item = TableLine<'static>;

    fn next(&mut self) -> Option<Self::Item> {
        // The reader would skip empty lines without counting them.
        let rest = &self.file.text.as_bytes()[self.offset..];
        let empty_lines = rest.iter().take_while(|byte| **byte == b'\n').count();
        self.offset += empty_lines;
        self.row += empty_lines + 1;
        let start = self.offset;
        let mut cells = Vec::new();
        loop {
            let (cell, is_last) = self.cell(cells.len() + 1)?;
            let span = self.span(start, cell.span.end as usize);
            cells.push(cell);
            if is_last {
                let number = self.row;
                let place = RowPlace { number, span };
                return Some(TableLine { place, cells });
            }
        }
    }
}
