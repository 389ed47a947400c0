//! Answers the records of a chunk.

use std::ops::ControlFlow;

use lion_runtime::error::{Error, Result};
use lion_runtime::origins::Script;
use lion_runtime::value::print::{self, Style};
use lion_runtime::value::{Kinds, Value};
use lion_runtime::view::{List, Ref};

use crate::input::{BLOCK, Chunk, Layout};
use crate::output::{Piece, Warning};
use crate::record::{Parser, Record, read_chunk};
use crate::{Options, Printing, Runnable};

/// All that the workers share.
pub(crate) struct Job {
    pub(crate) rule: Runnable,
    pub(crate) bound: Vec<Value>,
    pub(crate) options: Options,
}

/// Hands a piece on, and says whether to go on.
pub(crate) type Emit<'e> = &'e mut dyn FnMut(Piece) -> ControlFlow<()>;

/// Gathers the results of one chunk, and keeps them in order with its messages.
struct Answers<'a> {
    /// The name of the input.
    name: &'a str,
    lines: String,
    emit: Emit<'a>,
    keeps_going: bool,
    warned: Vec<Warning>,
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
        let mut answers = Answers {
            name,
            lines: String::with_capacity(chunk.bytes().len() / 4),
            emit,
            keeps_going: self.options.keeps_going,
            warned: Vec::new(),
        };
        let mut records = 0;
        read_chunk(chunk, &self.rule.reads, parser, &mut |record| {
            records += 1;
            match record {
                Ok(record) => self.answer_record(&record, &mut answers),
                Err(fault) => answers.fail(format!("{name}:{fault}")),
            }
        })?;
        (answers.emit)(Piece::Done(answers.lines, records))
    }

    #[inline]
    fn answer_record(&self, record: &Record<'_>, answers: &mut Answers<'_>) -> ControlFlow<()> {
        if self.options.announces {
            answers.send(Piece::Note(format!("{}:", answers.place(record))))?;
        }
        if record.is_unusual
            && !answers.warned.contains(&Warning::Rounded)
            && let Some(fault) = record.rounded_integer(&self.rule.reads)
        {
            answers.warn(Warning::Rounded, format!("{}:{fault}", answers.name))?;
        }
        let printed = self.options.budget.run(|| {
            let result = (self.rule.apply)(record.value, &self.bound)
                .map_err(|error| self.explain(error, record))?;
            if self.options.printing != Printing::Records {
                return self.print(&mut answers.lines, &result);
            }
            if result.is_truthy() {
                answers.lines.extend([record.text(), "\n"]);
            }
            Ok(true)
        });
        if let Some(list) = record.value.as_list()
            && printed.is_ok()
            && !answers.warned.contains(&Warning::Array)
            && self.holds_the_records(list)
        {
            let message = format!(
                "{}: the rule reads an object, but {IS_ARRAY}",
                answers.place(record)
            );
            answers.warn(Warning::Array, message)?;
        }
        match printed {
            Err(error) => {
                let message = self.describe(error, record);
                answers.fail(format!("{}: {message}", answers.place(record)))
            }
            Ok(false) if !answers.warned.contains(&Warning::NotFinite) => {
                let message = format!("{}: {NOT_FINITE}", answers.place(record));
                answers.warn(Warning::NotFinite, message)
            }
            Ok(_) if answers.lines.len() > BLOCK => answers.flush(),
            Ok(_) => ControlFlow::Continue(()),
        }
    }

    /// Whether the items of a record seem to be meant as the records. Every key of an array is
    /// missing, so a rule with defaults gives an answer all the same.
    #[cold]
    fn holds_the_records(&self, record: List<'_>) -> bool {
        self.options.layout == Layout::Values
            && self.rule.reads.is_of_object()
            && record
                .get(0)
                .is_some_and(|first| first.kinds() == Kinds::OBJECT)
    }

    #[cold]
    fn explain(&self, error: Error, record: &Record<'_>) -> Error {
        let whole = Script::may_explain(&error)
            .then(|| record.whole())
            .flatten();
        let record = whole.as_ref().map_or(record.value, Ref::Value);
        self.rule.explain(error, record, &self.bound)
    }

    /// Adds `value` to `lines` as one more. Tells whether all its numbers were finite.
    #[inline]
    pub(crate) fn print(&self, lines: &mut String, value: &Value) -> Result<bool> {
        if self.options.printing == Printing::Raw
            && let Some(text) = value.as_str()
        {
            lines.extend([text, "\n"]);
            return Ok(true);
        }
        let length = lines.len();
        let is_finite = print::append(lines, Ref::Value(value), &Style::default())
            .inspect_err(|_| lines.truncate(length))?;
        lines.push('\n');
        Ok(is_finite)
    }

    /// The message for a rule that failed on `record`.
    #[cold]
    fn describe(&self, error: Error, record: &Record<'_>) -> String {
        if self.options.layout == Layout::Values && record.text().starts_with('[') {
            format!("{error} ({IS_ARRAY})")
        } else {
            error.to_string()
        }
    }
}

const IS_ARRAY: &str = "the record is an array; --array takes its items as the records";
pub(crate) const NOT_FINITE: &str = "NaN or an infinity is printed as null";

impl Answers<'_> {
    #[cold]
    fn place(&self, record: &Record<'_>) -> String {
        match record.location() {
            location if location.column == 1 => format!("{}:{}", self.name, location.line),
            location => format!("{}:{location}", self.name),
        }
    }

    fn flush(&mut self) -> ControlFlow<()> {
        if self.lines.is_empty() {
            return ControlFlow::Continue(());
        }
        (self.emit)(Piece::Results(std::mem::take(&mut self.lines)))
    }

    /// Earlier results go first, so that a message never comes ahead of them.
    fn send(&mut self, message: Piece) -> ControlFlow<()> {
        self.flush()?;
        (self.emit)(message)
    }

    fn warn(&mut self, warning: Warning, message: String) -> ControlFlow<()> {
        self.warned.push(warning);
        self.send(Piece::Warning(warning, message))
    }

    fn fail(&mut self, message: String) -> ControlFlow<()> {
        self.send(Piece::Failure(message))?;
        if self.keeps_going {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}
