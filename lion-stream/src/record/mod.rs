//! The records of a chunk.

mod fault;
mod parse;

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

pub use fault::Fault;
use lion_runtime::syntax::read_value;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;
pub(crate) use parse::Parser;

use crate::input::scan::{self, Among, is_space};
use crate::input::{BLOCK, BYTE_ORDER_MARK, Chunk, Chunks, Layout, Location, MAX_RECORD_BYTES};
use crate::reads::Reads;

/// How deep arrays and objects may nest in a record.
pub const MAX_RECORD_NESTING: usize = lion_runtime::limits::MAX_NESTING;

/// One valid record.
pub struct Record<'a> {
    /// As much of its value as was asked for.
    pub value: Ref<'a>,
    bytes: &'a [u8],
    offset: usize,
    locations: &'a Locations<'a>,
}

impl<'a> Record<'a> {
    /// Its text.
    pub fn text(&self) -> &'a str {
        str::from_utf8(self.bytes).expect("the parser has validated it")
    }

    /// All of its value, read again. `None` if the limits in force do not allow that.
    pub fn whole(&self) -> Option<Value> {
        read_value(self.text()).ok()
    }

    /// Where it starts.
    pub fn location(&self) -> Location {
        self.locations.at(self.offset)
    }
}

/// Counts lines only when asked, and from where it was last asked.
struct Locations<'a> {
    bytes: &'a [u8],
    known: Cell<(usize, Location)>,
}

impl Locations<'_> {
    fn at(&self, offset: usize) -> Location {
        let (known, location) = self.known.get();
        let location = location.after(&self.bytes[known..offset]);
        self.known.set((offset, location));
        location
    }
}

/// What is told of each record or fault, and says whether to go on.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(Result<Record<'_>, Fault>) -> ControlFlow<()>;

/// Reads `source` on this thread, just as a run does, and builds of each record what `reads` names.
///
/// The texts, locations and faults do not depend on `reads`.
///
/// # Errors
/// If the start of `source` cannot be read, or shows an encoding that is not supported.
pub fn read_records(
    source: impl Read + Send,
    layout: Layout,
    reads: &Reads,
    mut visit: impl FnMut(Result<Record<'_>, Fault>) -> ControlFlow<()>,
) -> io::Result<()> {
    let mut chunks = Chunks::new(Box::new(source), layout)?;
    let mut chunk = Chunk::default();
    let mut parser = Parser::default();
    while chunks.next(BLOCK, &mut chunk)
        && read_chunk(&chunk, reads, &mut parser, &mut visit).is_continue()
    {}
    Ok(())
}

pub(crate) fn read_chunk(
    chunk: &Chunk,
    reads: &Reads,
    parser: &mut Parser,
    visit: Visit<'_>,
) -> ControlFlow<()> {
    let locations = Locations {
        bytes: chunk.bytes(),
        known: Cell::new((0, chunk.start)),
    };
    let mut reader = Reader {
        reads,
        parser,
        locations,
        visit,
    };
    chunk
        .spans
        .iter()
        .try_for_each(|span| reader.span(span.clone(), chunk.layout))?;
    chunk
        .fault
        .clone()
        .map_or(ControlFlow::Continue(()), |fault| {
            (reader.visit)(Err(fault))
        })
}

struct Reader<'a> {
    reads: &'a Reads,
    parser: &'a mut Parser,
    locations: Locations<'a>,
    visit: Visit<'a>,
}

impl Reader<'_> {
    fn span(&mut self, span: Range<usize>, layout: Layout) -> ControlFlow<()> {
        let bytes = &self.locations.bytes[..span.end];
        let mut at = span.start;
        // What was once looked at in vain is not tried again, which keeps the time linear.
        let mut guessed_until = at;
        let mut broken_until = at;
        loop {
            at += blank(&bytes[at..]);
            // A broken record may hold good lines, but ends where the input may have been cut.
            let rest = &bytes[at..if at < broken_until {
                broken_until
            } else {
                bytes.len()
            }];
            if rest.is_empty() {
                return ControlFlow::Continue(());
            }
            // Mostly the record is all that stands before the next line that starts one.
            if at >= guessed_until {
                guessed_until = at + scan::next_start(rest).unwrap_or(rest.len());
                if let Some(flow) = self.quick(at..guessed_until) {
                    flow?;
                    at = guessed_until;
                    continue;
                }
            }
            let among = match layout {
                Layout::Array => Among::Items,
                Layout::Values if at < broken_until => Among::Lines,
                Layout::Values => Among::Records,
            };
            let mut end = at + scan::length(rest, among);
            self.quick(at..end)
                .or_else(|| self.thorough(at..end))
                .unwrap_or_else(|| {
                    broken_until = broken_until.max(end);
                    let (fault, length) =
                        Fault::find(&bytes[at..end], self.locations.at(at), layout);
                    end = at + length;
                    (self.visit)(Err(fault))
                })?;
            at = end;
        }
    }

    /// Visits the record that fills `range`, if the parser takes it.
    fn quick(&mut self, range: Range<usize>) -> Option<ControlFlow<()>> {
        let offset = range.start;
        let bytes = trimmed(&self.locations.bytes[range])?;
        let locations = &self.locations;
        self.parser.parse(bytes, self.reads, |value| {
            (self.visit)(Ok(Record {
                value,
                bytes,
                offset,
                locations,
            }))
        })
    }

    /// The parser refuses some valid JSON, such as integers past 64 bits, so the reader of programs
    /// has the last word.
    #[cold]
    fn thorough(&mut self, range: Range<usize>) -> Option<ControlFlow<()>> {
        let offset = range.start;
        let bytes = trimmed(&self.locations.bytes[range])?;
        let locations = &self.locations;
        let value = read_value(str::from_utf8(bytes).ok()?).ok()?;
        Some((self.visit)(Ok(Record {
            value: Ref::Value(&value),
            bytes,
            offset,
            locations,
        })))
    }
}

/// `bytes` without white space at the end, if they can be a record.
fn trimmed(bytes: &[u8]) -> Option<&[u8]> {
    let length = bytes.iter().rposition(|byte| !is_space(*byte))? + 1;
    (length <= MAX_RECORD_BYTES).then_some(&bytes[..length])
}

/// How many bytes of white space and byte-order marks `bytes` start with.
fn blank(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        rest = match rest {
            [byte, rest @ ..] if is_space(*byte) => rest,
            _ if rest.starts_with(BYTE_ORDER_MARK) => &rest[BYTE_ORDER_MARK.len()..],
            _ => return bytes.len() - rest.len(),
        }
    }
}
