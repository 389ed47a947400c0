//! The records of a chunk.

mod fault;
mod parse;

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::ControlFlow;

use bumpalo::Bump;
pub use fault::Fault;
use lion_runtime::view::Ref;
use parse::Store;

use crate::input::scan::{ends_word, is_space};
use crate::input::{BLOCK, BYTE_ORDER_MARK, Chunk, Chunks, Layout, MAX_RECORD_BYTES, Place};
use crate::reads::Reads;

/// How deep arrays and objects may nest in a record. The bound is serde_json's.
pub const MAX_RECORD_NESTING: usize = 127;

/// One valid record.
pub struct Record<'a> {
    /// As much of its value as was asked for.
    pub value: Ref<'a>,
    /// Its text.
    pub text: &'a str,
    offset: usize,
    places: &'a Places<'a>,
}

impl Record<'_> {
    /// Where it starts.
    pub fn place(&self) -> Place {
        self.places.at(self.offset)
    }
}

/// Counts lines only when asked, and from where it was last asked.
struct Places<'a> {
    bytes: &'a [u8],
    known: Cell<(usize, Place)>,
}

impl Places<'_> {
    fn at(&self, offset: usize) -> Place {
        let (known, place) = self.known.get();
        let place = place.after(&self.bytes[known..offset]);
        self.known.set((offset, place));
        place
    }
}

/// What is told of each record or fault, and says whether to go on.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(Result<Record<'_>, Fault>) -> ControlFlow<()>;

/// Reads `source` on this thread, just as a run does, and builds of each record what `reads` names.
///
/// The texts, places and faults do not depend on `reads`.
///
/// # Errors
/// If the start of `source` cannot be read, or shows an encoding that is not supported.
pub fn read_records(
    source: impl Read + Send,
    layout: Layout,
    reads: &Reads,
    mut visit: impl FnMut(Result<Record<'_>, Fault>) -> ControlFlow<()>,
) -> io::Result<()> {
    let (mut chunks, mut chunk, mut bump) = (Chunks::new(Box::new(source), layout)?, Chunk::default(), Bump::new());
    while chunks.next(BLOCK, &mut chunk) && read_chunk(&chunk, reads, &mut bump, &mut visit).is_continue() {}
    Ok(())
}

pub(crate) fn read_chunk(chunk: &Chunk, reads: &Reads, bump: &mut Bump, visit: Visit<'_>) -> ControlFlow<()> {
    let places = Places { bytes: &chunk.bytes, known: Cell::new((0, chunk.start)) };
    for span in &chunk.spans {
        let (bytes, mut at) = (&chunk.bytes[..span.end], span.start);
        // The text up to the next byte that is not UTF-8, and where it starts.
        let (mut valid, mut valid_start) = ("", at);
        loop {
            at += blank(&bytes[at..]);
            if at == bytes.len() {
                break;
            }
            let text = valid.get(at - valid_start..).filter(|text| !text.is_empty()).unwrap_or_else(|| {
                (valid, valid_start) = (utf8_start(&bytes[at..]), at);
                valid
            });
            bump.reset();
            let store = Store::new(bump);
            match store.parse(text, reads) {
                Ok((value, length)) if is_record(&bytes[at..], length) => {
                    visit(Ok(Record { value, text: &text[..length], offset: at, places: &places }))?;
                    at += length;
                }
                _ => {
                    let (fault, length) = Fault::find(&bytes[at..], places.at(at), chunk.layout);
                    visit(Err(fault))?;
                    at += length;
                }
            }
        }
    }
    chunk.fault.clone().map_or(ControlFlow::Continue(()), |fault| visit(Err(fault)))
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

fn utf8_start(bytes: &[u8]) -> &str {
    simdutf8::compat::from_utf8(bytes).or_else(|error| str::from_utf8(&bytes[..error.valid_up_to()])).unwrap_or("")
}

/// Whether the value in the first `length` bytes stands alone, unlike the `12` of `12px`.
fn is_record(bytes: &[u8], length: usize) -> bool {
    let is_closed = matches!(bytes[0], b'"' | b'[' | b'{');
    length <= MAX_RECORD_BYTES && (is_closed || bytes.get(length).is_none_or(|next| ends_word(*next)))
}
