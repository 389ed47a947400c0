//! Goes on after a fault, so that no part of a bad line becomes a record and no good line is lost.
//!
//! A bracket that stays open draws the next lines into its own. They may be the rest of a broken
//! pretty-printed value, or records that follow a stray bracket, and the layout tells which:
//!
//! ```text
//! {                 one fault           {              a fault
//!   "a": [                              {"a": 1}       a record
//!     1                                 {              a record
//!   ],                                    "a": 2
//!   "b": oops                           }
//! }
//! ```

use std::ops::{ControlFlow, Range};

use super::reader::values;
use super::{ChunkReader, Fault};
use crate::input::line::{LineScanner, Pace};
use crate::input::scan::leading_space;

impl ChunkReader<'_> {
    /// Reports the faults in `broken`, a line that is not all JSON, and visits the records in it.
    #[cold]
    pub(super) fn recover(&mut self, broken: Range<usize>, is_closed: bool) -> ControlFlow<()> {
        if self.trimmed(broken.clone()).is_none() {
            return (self.visit)(Err(Fault::too_large(self.locations.at(broken.start))));
        }
        let mut start = broken.start;
        for end in joints(self.bytes, broken.clone()).chain([broken.end]) {
            let is_closed = is_closed || end < broken.end;
            self.accept(start..end)
                .unwrap_or_else(|| self.salvage(start..end, is_closed))?;
            start = end;
        }
        ControlFlow::Continue(())
    }

    fn salvage(&mut self, broken: Range<usize>, is_closed: bool) -> ControlFlow<()> {
        let margin = self.indentation(broken.start);
        let mut at = self.reject(broken.clone(), is_closed)?;
        loop {
            at += leading_space(&self.bytes[at..broken.end]);
            if at == broken.end {
                return ControlFlow::Continue(());
            }
            at = self.resume(at..broken.end, margin)?;
        }
    }

    /// Deals with what `rest` starts with, and gives the end of that.
    fn resume(&mut self, rest: Range<usize>, margin: usize) -> ControlFlow<(), usize> {
        let mut candidate = self.first_line(rest.clone());
        let mut is_closed = false;
        // Blocks that start at one margin do not overlap, which keeps the time linear.
        if self.indentation(rest.start) == margin && self.leaves_open(candidate.clone()) {
            let block = rest.start..self.block_end(rest.clone(), true);
            let extent = LineScanner::measure(&self.bytes[block], Pace::Careful);
            candidate.end = candidate.start + extent.length;
            is_closed = extent.is_closed;
        }
        match self.accept(candidate.clone()) {
            Some(flow) => flow.map_continue(|()| candidate.end),
            None if is_closed => self.reject(candidate, true),
            None => self.reject(rest, false),
        }
    }

    /// Reports the bad record that `rest` starts with, and gives its end. `is_closed` says that the
    /// record's bracket closes where `rest` ends.
    fn reject(&mut self, rest: Range<usize>, is_closed: bool) -> ControlFlow<(), usize> {
        let end = self.block_end(rest.clone(), is_closed);
        let explained = if is_closed { rest } else { rest.start..end };
        let fault = self.explain(explained);
        (self.visit)(Err(fault)).map_continue(|()| end)
    }

    /// The end of the first line of `rest`, with the lines that belong to it.
    ///
    /// A line that is good by itself does not belong, and neither does one that may start the next
    /// pretty-printed value. But once the record looks pretty-printed, all that is indented does.
    fn block_end(&mut self, rest: Range<usize>, mut looks_pretty: bool) -> usize {
        let margin = self.indentation(rest.start);
        let mut end = self.first_line(rest.clone()).end;
        while end < rest.end {
            let line = self.first_line(end..rest.end);
            let indentation = leading_space(&self.bytes[line.clone()]);
            let is_blank = indentation == line.len();
            let is_inner = indentation > margin;
            if !(is_blank || (is_inner && looks_pretty)) {
                let text = line.start + indentation..line.end;
                if self.first_bad(text.clone()).is_none() || (!is_inner && self.leaves_open(text)) {
                    break;
                }
                looks_pretty |= is_inner;
            }
            end = line.end;
        }
        end
    }

    /// `rest` up to and with its first line feed.
    fn first_line(&self, rest: Range<usize>) -> Range<usize> {
        let line_feed = memchr::memchr(b'\n', &self.bytes[rest.clone()]);
        rest.start..line_feed.map_or(rest.end, |at| rest.start + at + 1)
    }

    fn leaves_open(&self, line: Range<usize>) -> bool {
        !LineScanner::measure(&self.bytes[line], Pace::Careful).is_closed
    }

    /// It goes by the column, since the white space before `offset` may be in another chunk.
    fn indentation(&self, offset: usize) -> usize {
        usize::try_from(self.locations.at(offset).column - 1).unwrap_or(usize::MAX)
    }
}

/// Where one pretty-printed value follows another in `line`, as in `}{`. Neither depends on the other.
fn joints(bytes: &[u8], line: Range<usize>) -> impl Iterator<Item = usize> {
    let is_pretty = |value: &Range<usize>| {
        let mut pairs = bytes[value.clone()].windows(2);
        pairs.any(|pair| matches!(pair, [b'\n', b' ' | b'\t']))
    };
    let values = values(bytes, line);
    values
        .clone()
        .zip(values.skip(1))
        .filter(move |(before, after)| is_pretty(before) && is_pretty(after))
        .map(|(_, after)| after.start)
}
