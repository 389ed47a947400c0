//! Turns the spans of a chunk into records.

use std::iter;
use std::ops::{ControlFlow, Range};

use lion_runtime::syntax::read_value;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;

use super::{Fault, Locations, Parser, Record, Visit};
use crate::Reads;
use crate::input::line::{LineScanner, Pace, RECORD_SEPARATOR};
use crate::input::scan::{self, Among, is_space, leading_space};
use crate::input::{BYTE_ORDER_MARK, MAX_RECORD_BYTES};

/// Its ranges are those of the chunk's `bytes`.
pub(super) struct ChunkReader<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) locations: Locations<'a>,
    pub(super) reads: &'a Reads,
    pub(super) parser: &'a mut Parser,
    pub(super) visit: Visit<'a>,
}

impl<'a> ChunkReader<'a> {
    /// Reads one item of a top-level array.
    pub(super) fn item(&mut self, item: Range<usize>) -> ControlFlow<()> {
        self.value(item.clone()).unwrap_or_else(|| {
            let start = self.locations.at(item.start);
            (self.visit)(Err(Fault::in_value(&self.bytes[item], start)))
        })
    }

    /// Reads whole lines.
    pub(super) fn lines(&mut self, span: Range<usize>, pace: Pace) -> ControlFlow<()> {
        let bytes = &self.bytes[..span.end];
        let mut at = span.start;
        // What was once looked at in vain is not tried again, which keeps the time linear.
        let mut guessed_until = at;
        loop {
            at += leading_space(&bytes[at..]);
            let rest = &bytes[at..];
            if rest.is_empty() {
                return ControlFlow::Continue(());
            }
            // Mostly one record is all that stands before the next sure start.
            if at >= guessed_until && rest[0] != RECORD_SEPARATOR {
                guessed_until = at + scan::next_start(rest).unwrap_or(rest.len());
                if let Some(flow) = self.quick(at..guessed_until) {
                    flow?;
                    at = guessed_until;
                    continue;
                }
            }
            let extent = LineScanner::measure(rest, pace);
            let line = at..at + extent.length;
            at = line.end;
            self.accept(line.clone())
                .unwrap_or_else(|| self.recover(line, extent.is_closed))?;
        }
    }

    /// Visits the values of `line`, if all are good.
    pub(super) fn accept(&mut self, line: Range<usize>) -> Option<ControlFlow<()>> {
        if self.ends_in_cut_number(line.clone()) {
            return None;
        }
        let content = content(self.bytes, line.clone());
        if let Some(flow) = self.quick(content.clone()) {
            return Some(flow);
        }
        let mut values = values(self.bytes, content.clone());
        if values.clone().nth(1).is_none() {
            return values
                .next()
                .map_or(Some(ControlFlow::Continue(())), |only| self.thorough(only));
        }
        if self.first_bad(line).is_some() {
            return None;
        }
        Some(values.try_for_each(|value| self.value(value).expect("it was found good")))
    }

    /// The first value of `line` that is no record.
    pub(super) fn first_bad(&mut self, line: Range<usize>) -> Option<Range<usize>> {
        let values = values(self.bytes, content(self.bytes, line.clone()));
        let bad = values.clone().find(|value| !self.is_good(value.clone()));
        bad.or_else(|| self.ends_in_cut_number(line).then(|| values.last())?)
    }

    /// What is wrong with `line`.
    pub(super) fn explain(&mut self, line: Range<usize>) -> Fault {
        let start = self.locations.at(line.start);
        if let Some(fault) = Fault::of_other_format(&self.bytes[line.clone()], start) {
            return fault;
        }
        let bad = self.first_bad(line.clone()).unwrap_or(line.clone());
        let location = start.after(&self.bytes[line.start..bad.start]);
        if self.is_good(bad.clone()) {
            Fault::cut_number(location)
        } else {
            Fault::in_value(&self.bytes[bad], location)
        }
    }

    /// In a JSON text sequence, only white space after a number shows that all of it was written.
    fn ends_in_cut_number(&self, line: Range<usize>) -> bool {
        matches!(self.bytes[line], [RECORD_SEPARATOR, .., b'0'..=b'9'])
    }

    fn is_good(&mut self, value: Range<usize>) -> bool {
        self.trimmed(value).is_some_and(|bytes| {
            self.parser.parse(bytes, &Reads::SURFACE, |_| ()).is_some() || read(bytes).is_some()
        })
    }

    fn value(&mut self, value: Range<usize>) -> Option<ControlFlow<()>> {
        self.quick(value.clone()).or_else(|| self.thorough(value))
    }

    /// Visits the record that fills `range`, if the parser takes it.
    fn quick(&mut self, range: Range<usize>) -> Option<ControlFlow<()>> {
        let offset = range.start;
        let bytes = self.trimmed(range)?;
        let locations = &self.locations;
        self.parser.parse(bytes, self.reads, |value| {
            (self.visit)(Ok(Record {
                value,
                bytes,
                offset,
                locations,
                is_unusual: false,
            }))
        })
    }

    /// The parser refuses some valid JSON, such as integers past 64 bits, so the reader of programs
    /// has the last word.
    #[cold]
    fn thorough(&mut self, range: Range<usize>) -> Option<ControlFlow<()>> {
        let offset = range.start;
        let bytes = self.trimmed(range)?;
        let value = read(bytes)?;
        Some((self.visit)(Ok(Record {
            value: Ref::Value(&value),
            bytes,
            offset,
            locations: &self.locations,
            is_unusual: true,
        })))
    }

    /// `range` without white space at the end, if it can be a record.
    pub(super) fn trimmed(&self, range: Range<usize>) -> Option<&'a [u8]> {
        let bytes = &self.bytes[range];
        let length = bytes.iter().rposition(|byte| !is_space(*byte))? + 1;
        (length <= MAX_RECORD_BYTES).then_some(&bytes[..length])
    }
}

fn read(record: &[u8]) -> Option<Value> {
    read_value(str::from_utf8(record).ok()?).ok()
}

/// `line` from its first value on.
fn content(bytes: &[u8], line: Range<usize>) -> Range<usize> {
    let is_framed = bytes[line.clone()].first() == Some(&RECORD_SEPARATOR);
    let start = line.start + usize::from(is_framed);
    start + blank(&bytes[start..line.end])..line.end
}

/// The range of each value in `rest`, good or bad.
pub(super) fn values(
    bytes: &[u8],
    mut rest: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + Clone {
    iter::from_fn(move || {
        let start = rest.start + blank(&bytes[rest.clone()]);
        rest.start = start + scan::length(&bytes[start..rest.end], Among::Records);
        Some(start..rest.start).filter(|value| !value.is_empty())
    })
}

/// How many bytes of white space and byte-order marks `bytes` start with.
fn blank(bytes: &[u8]) -> usize {
    let mut length = leading_space(bytes);
    while bytes[length..].starts_with(BYTE_ORDER_MARK) {
        length += BYTE_ORDER_MARK.len();
        length += leading_space(&bytes[length..]);
    }
    length
}
