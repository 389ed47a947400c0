//! Cuts an input into chunks of whole records. It never waits for more input while it has a record.

mod array;
mod decode;
mod files;
pub(crate) mod line;
mod location;
pub(crate) mod scan;

use std::io::{self, Read};
use std::ops::Range;

use array::{Found, NO_ARRAY, Next};
pub(crate) use decode::LONE_SURROGATE;
pub(crate) use files::Files;
use line::{LineScanner, Pace};
pub use location::Location;
use scan::{Among, Scanner, is_space};

use crate::record::Fault;

/// The most bytes in one record, as UTF-8.
pub const MAX_RECORD_BYTES: usize = 64 << 20;

/// How much is read at a time: little enough to stay in a core's cache, and enough that threads
/// seldom meet.
pub(crate) const BLOCK: usize = 256 << 10;

/// Files that were joined have a byte-order mark between their records.
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// How the records of an input are laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// One value after another.
    #[default]
    Values,
    /// As the items of an array.
    Array,
}

/// A stretch of input that can be read on its own.
#[derive(Default)]
pub(crate) struct Chunk {
    buffer: Vec<u8>,
    filled: Range<usize>,
    pub(crate) start: Location,
    pub(crate) layout: Layout,
    pub(crate) pace: Pace,
    /// The parts of its bytes that hold whole lines, or one item each.
    pub(crate) spans: Vec<Range<usize>>,
    /// What is wrong right after them.
    pub(crate) fault: Option<Fault>,
}

impl Chunk {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[self.filled.clone()]
    }
}

/// What a scan is in the middle of.
enum Open {
    Line(LineScanner),
    Item(Scanner),
}

/// The chunks of one input.
pub(crate) struct Chunks<'a> {
    source: Box<dyn Read + Send + 'a>,
    layout: Layout,
    pace: Pace,
    next: Next,
    buffer: Vec<u8>,
    /// The part of `buffer` that is read but not handed out, and where it starts.
    held: Range<usize>,
    location: Location,
    /// How many of those bytes are scanned, and how many are whole records.
    scanned: usize,
    whole: usize,
    /// The record that starts at `whole`, if the scan is in one.
    open: Option<Open>,
    /// Whether that record is too large, and is being passed over.
    is_skipping: bool,
    has_ended: bool,
}

impl<'a> Chunks<'a> {
    pub(crate) fn new(
        source: Box<dyn Read + Send + 'a>,
        layout: Layout,
        pace: Pace,
    ) -> io::Result<Self> {
        Ok(Self {
            source: decode::decoded(source)?,
            layout,
            pace,
            next: Next::Array,
            buffer: Vec::new(),
            held: 0..0,
            location: Location::default(),
            scanned: 0,
            whole: 0,
            open: None,
            is_skipping: false,
            has_ended: false,
        })
    }

    /// Fills `chunk` with about `size` bytes, or what has arrived. False at the end of the input.
    pub(crate) fn next(&mut self, size: usize, chunk: &mut Chunk) -> bool {
        chunk.spans.clear();
        chunk.layout = self.layout;
        chunk.pace = self.pace;
        chunk.fault = None;
        if self.has_ended {
            return false;
        }
        while self.whole == 0 && chunk.fault.is_none() && !self.has_ended {
            if self.scanned < self.held.len() {
                self.scan(self.held.len().min(self.scanned + size), chunk);
            } else if self.is_skipping || self.scanned > MAX_RECORD_BYTES {
                chunk.fault = (!self.is_skipping).then(|| Fault::too_large(self.location));
                self.whole = self.scanned;
                self.is_skipping = true;
                if self.whole == 0 {
                    self.refill(chunk);
                }
            } else if matches!(&self.open, Some(Open::Line(line)) if line.may_end_at_pause()) {
                self.close(chunk);
            } else {
                self.refill(chunk);
            }
        }
        self.hand_out(chunk);
        chunk.start = self.location;
        self.location = self.location.after(chunk.bytes());
        true
    }

    /// Moves the whole records to `chunk`. It copies them or the rest, whichever is less.
    fn hand_out(&mut self, chunk: &mut Chunk) {
        let whole = self.held.start..self.held.start + self.whole;
        let rest = whole.end..self.held.end;
        if whole.len() <= rest.len() {
            chunk.filled = copy(&self.buffer[whole], &mut chunk.buffer);
            self.held = rest;
        } else {
            std::mem::swap(&mut self.buffer, &mut chunk.buffer);
            chunk.filled = whole;
            self.held = copy(&chunk.buffer[rest], &mut self.buffer);
        }
        self.scanned -= std::mem::take(&mut self.whole);
    }

    fn refill(&mut self, chunk: &mut Chunk) {
        if self.held.start > 0 {
            self.buffer.copy_within(self.held.clone(), 0);
            self.held = 0..self.held.len();
        }
        grow(&mut self.buffer, self.held.end + BLOCK);
        match decode::read_some(&mut self.source, &mut self.buffer[self.held.end..][..BLOCK]) {
            Ok(0) => {
                self.has_ended = true;
                let was_in_record = self.open.is_some();
                self.close(chunk);
                // A record that is cut off is reported once, when it is read.
                let is_cut_off = was_in_record && !ends_bare(&self.buffer[self.held.clone()]);
                if self.next != Next::Array && !is_cut_off {
                    self.give_up("the input ends before the `]` of its array".into(), chunk);
                }
            }
            Ok(count) => self.held.end += count,
            Err(cause) => self.give_up(format!("cannot read on: {cause}"), chunk),
        }
    }

    /// Scans up to `limit`.
    fn scan(&mut self, limit: usize, chunk: &mut Chunk) {
        if self.layout == Layout::Values
            && !self.is_skipping
            && let Some(start) =
                scan::last_start(&self.buffer[self.held.start..][..limit], self.scanned)
        {
            self.scanned = start;
            self.open = None;
            self.take(chunk);
        }
        while self.scanned < limit && !self.has_ended {
            let rest = &self.buffer[self.held.start..][self.scanned..limit];
            let end = match &mut self.open {
                Some(Open::Line(line)) => line.end(rest),
                Some(Open::Item(item)) => item.end(rest),
                None => {
                    self.between(rest[0], chunk);
                    continue;
                }
            };
            self.scanned += end.unwrap_or(rest.len());
            if end.is_some() {
                self.close(chunk);
            }
        }
    }

    /// Scans a `byte` that is in no record so far.
    fn between(&mut self, byte: u8, chunk: &mut Chunk) {
        let mark_bytes = self.scanned - self.whole;
        if is_space(byte) && mark_bytes == 0 {
            self.pass();
        } else if self.layout == Layout::Values {
            self.open = Some(Open::Line(LineScanner::new(self.pace)));
        } else if self.next == Next::Array && byte == BYTE_ORDER_MARK[mark_bytes] {
            self.scanned += 1;
            if mark_bytes + 1 == BYTE_ORDER_MARK.len() {
                self.whole = self.scanned;
            }
        } else if mark_bytes > 0 {
            self.give_up(NO_ARRAY.into(), chunk);
        } else {
            match self.next.read(byte) {
                Ok(Found::Punctuation(next)) => {
                    self.next = next;
                    self.pass();
                }
                Ok(Found::Item) => {
                    self.next = Next::Comma;
                    self.open = Some(Open::Item(Scanner::new(Among::Items)));
                }
                Err(cause) => self.give_up(cause.into(), chunk),
            }
        }
    }

    /// Passes over a byte that is in no record.
    fn pass(&mut self) {
        self.scanned += 1;
        self.whole = self.scanned;
    }

    /// Ends the open record at `scanned`.
    fn close(&mut self, chunk: &mut Chunk) {
        self.open = None;
        if std::mem::take(&mut self.is_skipping) {
            self.whole = self.scanned;
        }
        self.take(chunk);
    }

    /// Adds what is scanned to the chunk.
    fn take(&mut self, chunk: &mut Chunk) {
        if self.whole < self.scanned {
            chunk.spans.push(self.whole..self.scanned);
        }
        self.whole = self.scanned;
    }

    /// Ends the input at a fault after which no record can be told from the next.
    fn give_up(&mut self, cause: String, chunk: &mut Chunk) {
        let location = self
            .location
            .after(&self.buffer[self.held.start..][..self.scanned]);
        chunk.fault = Some(Fault { location, cause });
        self.has_ended = true;
    }
}

/// Buffers never shrink, so that they are zeroed once.
fn grow(buffer: &mut Vec<u8>, length: usize) {
    buffer.append(&mut vec![0; length.saturating_sub(buffer.len())]);
}

/// Puts `bytes` at the start of `buffer`, and gives their range there.
fn copy(bytes: &[u8], buffer: &mut Vec<u8>) -> Range<usize> {
    grow(buffer, bytes.len());
    buffer[..bytes.len()].copy_from_slice(bytes);
    0..bytes.len()
}

/// Whether `item` is a number or a word, which the end of the input ends well.
fn ends_bare(item: &[u8]) -> bool {
    !matches!(item.first(), Some(b'"' | b'[' | b'{'))
}
