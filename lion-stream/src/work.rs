//! Answers the records of a chunk.

use std::ops::ControlFlow;

use lion_runtime::error::Result;
use lion_runtime::value::Value;
use lion_runtime::value::print::{self, Style};
use lion_runtime::view::Ref;

use crate::input::{BLOCK, Chunk, Layout};
use crate::output::Piece;
use crate::record::{Parser, Record, read_chunk};
use crate::{Options, Runnable};

/// All that the workers share.
pub(crate) struct Job {
    pub(crate) rule: Runnable,
    pub(crate) bound: Vec<Value>,
    pub(crate) options: Options,
}

/// Hands a piece on, and says whether to go on.
pub(crate) type Emit<'e> = &'e mut dyn FnMut(Piece) -> ControlFlow<()>;

/// Adds `value` to `lines` as one more. Tells whether all its numbers were finite.
pub(crate) fn print_line(lines: &mut String, value: &Value) -> Result<bool> {
    let length = lines.len();
    let is_finite = print::append(lines, Ref::Value(value), &Style::default())
        .inspect_err(|_| lines.truncate(length))?;
    lines.push('\n');
    Ok(is_finite)
}

impl Job {
    /// Answers `chunk`, which is from the input called `name`.
    pub(crate) fn answer(
        &self,
        name: &str,
        chunk: &Chunk,
        parser: &mut Parser,
        emit: Emit<'_>,
    ) -> ControlFlow<()> {
        let mut lines = String::with_capacity(chunk.bytes().len() / 4);
        let mut records = 0;
        let mut has_warned = false;
        // Earlier results go first, so that a message never comes ahead of them.
        let mut send = |lines: &mut String, piece: Option<Piece>| {
            if !lines.is_empty() {
                emit(Piece::Results(std::mem::take(lines)))?;
            }
            let stops = matches!(piece, Some(Piece::Failure(_))) && !self.options.keeps_going;
            piece.into_iter().try_for_each(&mut *emit)?;
            if stops {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        read_chunk(chunk, &self.rule.reads, parser, &mut |record| {
            records += 1;
            let record = match record {
                Ok(record) => record,
                Err(fault) => {
                    return send(&mut lines, Some(Piece::Failure(format!("{name}:{fault}"))));
                }
            };
            let place = || match record.location() {
                place if place.column == 1 => format!("{name}:{}", place.line),
                place => format!("{name}:{place}"),
            };
            if self.options.announces {
                send(&mut lines, Some(Piece::Note(format!("{}:", place()))))?;
            }
            match self
                .options
                .budget
                .run(|| self.answer_record(&record, &mut lines))
            {
                Err(error) => {
                    let is_export =
                        chunk.layout == Layout::Values && record.text().starts_with('[');
                    let hint = if is_export {
                        " (the record is an array; --array takes its items as the records)"
                    } else {
                        ""
                    };
                    send(
                        &mut lines,
                        Some(Piece::Failure(format!("{}: {error}{hint}", place()))),
                    )
                }
                Ok(false) if !std::mem::replace(&mut has_warned, true) => {
                    send(&mut lines, Some(Piece::NotFinite(place() + ": ")))
                }
                Ok(_) if lines.len() > BLOCK => send(&mut lines, None),
                Ok(_) => ControlFlow::Continue(()),
            }
        })?;
        emit(Piece::Done(lines, records))
    }

    fn answer_record(&self, record: &Record<'_>, lines: &mut String) -> Result<bool> {
        let result = (self.rule.apply)(record.value, &self.bound)?;
        if !self.options.filters {
            return print_line(lines, &result);
        }
        if result.is_truthy() {
            lines.extend([record.text(), "\n"]);
        }
        Ok(true)
    }
}
