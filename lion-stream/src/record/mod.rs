//! The records of a chunk.

mod fault;
mod foreign;
mod parse;
mod reader;
mod recover;
mod rounded;

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::ControlFlow;

pub use fault::Fault;
use lion_runtime::syntax::read_value;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;
pub(crate) use parse::Parser;
use reader::ChunkReader;

use crate::Reads;
use crate::input::line::Pace;
use crate::input::{BLOCK, Chunk, Chunks, Layout, Location};

/// How deep arrays and objects may nest in a record.
pub const MAX_RECORD_NESTING: usize = lion_runtime::limits::MAX_NESTING;

/// One valid record.
pub struct Record<'a> {
    /// As much of its value as was asked for.
    pub value: Ref<'a>,
    bytes: &'a [u8],
    offset: usize,
    locations: &'a Locations<'a>,
    /// Whether it has something that the quick parser refuses, such as an integer past 64 bits.
    pub(crate) is_unusual: bool,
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

    /// The first integer that was rounded to a double, among the parts that `reads` names.
    pub fn rounded_integer(&self, reads: &Reads) -> Option<Fault> {
        if !self.is_unusual {
            return None;
        }
        let text = self.text();
        let integer = rounded::find(text, reads)?;
        let location = self.location().after(&self.bytes[..integer.start]);
        Some(Fault::rounded(&text[integer], location))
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

/// Reads `source` on this thread, as a run with `--keep-going` does, and builds of each record what
/// `reads` names.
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
    let mut chunks = Chunks::new(Box::new(source), layout, Pace::Careful)?;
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
    let bytes = chunk.bytes();
    let mut reader = ChunkReader {
        bytes,
        locations: Locations {
            bytes,
            known: Cell::new((0, chunk.start)),
        },
        reads,
        parser,
        visit,
    };
    for span in chunk.spans.iter().cloned() {
        match chunk.layout {
            Layout::Values => reader.lines(span, chunk.pace)?,
            Layout::Array => reader.item(span)?,
        }
    }
    match &chunk.fault {
        Some(fault) => (reader.visit)(Err(fault.clone())),
        None => ControlFlow::Continue(()),
    }
}
