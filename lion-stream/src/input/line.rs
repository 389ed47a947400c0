//! Finds where a line of values ends. Its values stand or fall together, so that the `200` in the
//! log line `200 GET /` never becomes a record.
//!
//! A line goes on over line feeds while a bracket is open, but never past a sure start (see `scan`).
//! Like the scan of one value, this can stop and go on at any byte.

use super::BYTE_ORDER_MARK;
use super::scan::{Among, Scanner, is_space};

/// Starts each value of a JSON text sequence (RFC 7464).
pub(crate) const RECORD_SEPARATOR: u8 = 0x1E;

/// Past this length a line ends at its next value, so that input without line feeds still streams.
const LONG_LINE: usize = 1 << 20;

/// When a value counts as a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pace {
    /// Once the rest of its line is known to be good too.
    #[default]
    Careful,
    /// As soon as its bracket closes, or the input pauses after it. This suits a run that stops at
    /// the first fault, and lets a writer wait for each answer without sending a line feed.
    Eager,
}

/// Scans one line, from its first byte that is no white space.
pub(crate) struct LineScanner {
    pace: Pace,
    /// The value that the scan is in.
    value: Option<Scanner>,
    /// How many bytes of a byte-order mark it has just seen.
    mark: usize,
    /// How many bytes earlier calls were given.
    length: usize,
    /// Whether it starts with a [`RECORD_SEPARATOR`], and so ends at the next at the latest.
    is_framed: bool,
}

/// How far a line reaches.
pub(crate) struct Extent {
    pub(crate) length: usize,
    /// Whether it leaves no bracket open.
    pub(crate) is_closed: bool,
}

impl LineScanner {
    pub(super) fn new(pace: Pace) -> Self {
        Self {
            pace,
            value: None,
            mark: 0,
            length: 0,
            is_framed: false,
        }
    }

    /// The line that `bytes` start with.
    pub(crate) fn measure(bytes: &[u8], pace: Pace) -> Extent {
        let mut line = Self::new(pace);
        Extent {
            length: line.end(bytes).unwrap_or(bytes.len()),
            is_closed: !line.value.is_some_and(|value| value.is_in_brackets()),
        }
    }

    /// Whether the line may be answered now, if no more of it has arrived.
    pub(super) fn may_end_at_pause(&self) -> bool {
        self.pace == Pace::Eager && self.value.is_none() && self.mark == 0
    }

    /// How many of the next `bytes` belong to the line, if it ends in them.
    pub(super) fn end(&mut self, bytes: &[u8]) -> Option<usize> {
        let opens_frame = self.length == 0 && bytes.first() == Some(&RECORD_SEPARATOR);
        self.is_framed |= opens_frame;
        let from = usize::from(opens_frame);
        let next_frame = if self.is_framed {
            memchr::memchr(RECORD_SEPARATOR, &bytes[from..]).map(|at| from + at)
        } else {
            None
        };
        let end = self.scan(&bytes[..next_frame.unwrap_or(bytes.len())], from);
        self.length += bytes.len();
        end.or(next_frame)
    }

    fn scan(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            if let Some(value) = &mut self.value {
                at += value.end(&bytes[at..])?;
                let is_cut_off = value.is_in_brackets();
                if is_cut_off || (self.pace == Pace::Eager && value.has_closed_bracket()) {
                    return Some(at);
                }
                self.value = None;
            }
            match *bytes.get(at)? {
                byte if byte == BYTE_ORDER_MARK[self.mark] => {
                    self.mark = (self.mark + 1) % BYTE_ORDER_MARK.len();
                    at += 1;
                }
                _ if self.mark > 0 => {
                    self.mark = 0;
                    self.value = Some(Scanner::in_junk());
                }
                b'\n' => return Some(at + 1),
                byte if is_space(byte) => at += 1,
                byte if self.length + at >= LONG_LINE && starts_value(byte) => return Some(at),
                _ => self.value = Some(Scanner::new(Among::Records)),
            }
        }
    }
}

fn starts_value(byte: u8) -> bool {
    matches!(
        byte,
        b'[' | b'{' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n'
    )
}
