//! Finds where a value ends, valid or not, by brackets and quotes alone. It can stop and go on at
//! any byte. Whether the value is JSON is for the parser to say.
//!
//! It also finds sure starts: the lines that cannot continue a JSON value, whatever came before.

/// Whether `byte` is white space in JSON.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// How many bytes of white space `bytes` start with.
#[inline]
pub(crate) fn leading_space(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| is_space(**byte)).count()
}

/// Whether a bare number or word may end in front of `byte`.
#[inline]
fn ends_word(byte: u8) -> bool {
    is_space(byte) || matches!(byte, b'"' | b'[' | b'{')
}

/// Whether a new record starts on a line whose first byte is `first`, after text that ends in `last`.
///
/// Inside valid JSON, two values never meet without punctuation, and no string spans lines. So this
/// needs no context, which lets the input be cut for threads without being scanned.
fn starts_record(last: u8, first: u8) -> bool {
    !matches!(last, b'{' | b'[' | b',' | b':')
        && !is_space(first)
        && !matches!(first, b'}' | b']' | b',' | b':')
}

/// Whether a record surely starts at `start`, which follows a line feed.
#[inline]
fn is_start(bytes: &[u8], start: usize) -> bool {
    let first = bytes.get(start).filter(|first| !is_space(**first));
    first.is_some_and(|first| {
        bytes[..start]
            .trim_ascii_end()
            .last()
            .is_some_and(|last| starts_record(*last, *first))
    })
}

/// The first place after the start of `bytes` where a record surely starts.
pub(crate) fn next_start(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'\n', bytes)
        .map(|at| at + 1)
        .find(|start| is_start(bytes, *start))
}

/// The last such place in `bytes[from..]`.
pub(super) fn last_start(bytes: &[u8], from: usize) -> Option<usize> {
    memchr::memrchr_iter(b'\n', &bytes[from..])
        .map(|at| from + at + 1)
        .find(|start| is_start(bytes, *start))
}

/// The length of the record that `bytes` start with.
pub(crate) fn length(bytes: &[u8], among: Among) -> usize {
    Scanner::new(among).end(bytes).unwrap_or(bytes.len())
}

/// What surrounds the record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Among {
    /// Other records.
    Records,
    /// The other items of an array.
    Items,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ScanState {
    Start,
    Word,
    /// What can be no value runs to the end of its line.
    Junk,
    Brackets,
    LineStart,
    Text,
    Escape,
    Closed,
}

/// Scans one record, from its first byte.
pub(crate) struct Scanner {
    among: Among,
    state: ScanState,
    depth: usize,
    /// The last byte that was not white space.
    last: u8,
}

impl Scanner {
    pub(crate) fn new(among: Among) -> Self {
        Self {
            among,
            state: ScanState::Start,
            depth: 0,
            last: 0,
        }
    }

    /// For text whose first bytes showed that it is no value.
    pub(super) fn in_junk() -> Self {
        Self {
            state: ScanState::Junk,
            ..Self::new(Among::Records)
        }
    }

    pub(super) fn is_in_brackets(&self) -> bool {
        self.depth > 0
    }

    pub(super) fn has_closed_bracket(&self) -> bool {
        self.state == ScanState::Closed
    }

    /// How many of the next `bytes` belong to the record, if it ends in them.
    pub(crate) fn end(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            at += self.pass_plain(&bytes[at..]);
            let byte = *bytes.get(at)?;
            if self.ends_before(byte) {
                return Some(at);
            }
            self.state = match (self.state, byte) {
                (ScanState::Junk, _) => ScanState::Junk,
                (ScanState::Start, b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => ScanState::Word,
                (ScanState::Word, b'+' | b'-' | b'.' | b'0'..=b'9' | b'a'..=b'z' | b'E') => {
                    ScanState::Word
                }
                (ScanState::Word, _) => ScanState::Junk,
                (ScanState::Start, _) if !matches!(byte, b'"' | b'[' | b'{') => ScanState::Junk,
                (_, b'\n') => ScanState::LineStart,
                (ScanState::Text, b'\\') => ScanState::Escape,
                (ScanState::Text, b'"') if self.depth == 0 => return Some(at + 1),
                (ScanState::Text, b'"') => ScanState::Brackets,
                (ScanState::Text | ScanState::Escape, _) | (_, b'"') => ScanState::Text,
                (_, b'[' | b'{') => {
                    self.depth += 1;
                    ScanState::Brackets
                }
                (_, b']' | b'}') if self.depth == 1 => {
                    self.depth = 0;
                    self.state = ScanState::Closed;
                    return Some(at + 1);
                }
                (_, b']' | b'}') => {
                    self.depth -= 1;
                    ScanState::Brackets
                }
                _ => ScanState::Brackets,
            };
            if !byte.is_ascii_whitespace() {
                self.last = byte;
            }
            at += 1;
        }
    }

    /// Passes over the first bytes that cannot change the state, and gives their number.
    #[inline]
    fn pass_plain(&mut self, bytes: &[u8]) -> usize {
        let end = match self.state {
            ScanState::Text => bytes
                .iter()
                .position(|byte| matches!(byte, b'"' | b'\\' | b'\n')),
            ScanState::Brackets => bytes
                .iter()
                .position(|byte| matches!(byte, b'"' | b'[' | b']' | b'{' | b'}' | b'\n')),
            _ => return 0,
        };
        let plain = &bytes[..end.unwrap_or(bytes.len())];
        self.last = plain.trim_ascii_end().last().copied().unwrap_or(self.last);
        plain.len()
    }

    #[inline]
    fn ends_before(&self, byte: u8) -> bool {
        let ends_item = || self.among == Among::Items && matches!(byte, b',' | b']');
        match self.state {
            ScanState::Start | ScanState::Brackets => false,
            ScanState::Closed => true,
            ScanState::Text | ScanState::Escape => byte == b'\n' && self.depth == 0,
            ScanState::Word => ends_word(byte) || ends_item(),
            ScanState::Junk => byte == b'\n' || ends_item(),
            ScanState::LineStart => self.among == Among::Records && starts_record(self.last, byte),
        }
    }
}
