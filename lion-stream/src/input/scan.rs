//! Finds where a record ends, valid or not, by brackets and quotes alone. It can stop and go on at
//! any byte. Whether the record is JSON is for the parser to say.

/// Whether `byte` is white space in JSON.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// Whether a bare number or word may end in front of `byte`.
#[inline]
pub(crate) fn ends_word(byte: u8) -> bool {
    is_space(byte) || matches!(byte, b'"' | b'[' | b'{')
}

/// Whether a new record starts on a line whose first byte is `first`, after text that ends in `last`.
///
/// Inside valid JSON, two values never meet without punctuation, and no string spans lines. So this
/// needs no context, which lets the input be cut for threads without being scanned.
fn starts_record(last: u8, first: u8) -> bool {
    !matches!(last, b'{' | b'[' | b',' | b':') && !is_space(first) && !matches!(first, b'}' | b']' | b',' | b':')
}

/// The last place in `bytes[from..]` where a record surely starts.
pub(super) fn last_start(bytes: &[u8], from: usize) -> Option<usize> {
    memchr::memrchr_iter(b'\n', &bytes[from..]).map(|at| from + at + 1).find(|start| {
        let last = || bytes[..*start].trim_ascii_end().last();
        let first = bytes.get(*start).filter(|first| !is_space(**first));
        first.is_some_and(|first| last().is_some_and(|last| starts_record(*last, *first)))
    })
}

/// What surrounds the record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Among {
    /// Other records.
    Records,
    /// Other lines: it is known to be broken, and a bracket that starts a line starts the next.
    Lines,
    /// The other items of an array.
    Items,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    Word,
    /// What can be no value runs to the end of its line.
    Junk,
    Brackets,
    LineStart,
    Text,
    Escape,
}

/// Scans one record, from its first byte.
pub(crate) struct Scanner {
    among: Among,
    state: State,
    depth: usize,
    /// The last byte that was not white space.
    last: u8,
}

impl Scanner {
    pub(crate) fn new(among: Among) -> Self {
        Self { among, state: State::Start, depth: 0, last: 0 }
    }

    /// How many of the next `bytes` belong to the record, if it ends in them.
    pub(crate) fn end(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            if self.ends_before(byte) {
                return Some(at);
            }
            self.state = match (self.state, byte) {
                (State::Junk, _) => State::Junk,
                (State::Start, b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => State::Word,
                (State::Word, b'+' | b'-' | b'.' | b'0'..=b'9' | b'a'..=b'z' | b'E') => State::Word,
                (State::Word, _) => State::Junk,
                (State::Start, _) if !matches!(byte, b'"' | b'[' | b'{') => State::Junk,
                (_, b'\n') => State::LineStart,
                (State::Text, b'\\') => State::Escape,
                (State::Text, b'"') if self.depth == 0 => return Some(at + 1),
                (State::Text, b'"') => State::Brackets,
                (State::Text | State::Escape, _) | (_, b'"') => State::Text,
                (_, b'[' | b'{') => {
                    self.depth += 1;
                    State::Brackets
                }
                (_, b']' | b'}') if self.depth == 1 => return Some(at + 1),
                (_, b']' | b'}') => {
                    self.depth -= 1;
                    State::Brackets
                }
                _ => State::Brackets,
            };
            if !byte.is_ascii_whitespace() {
                self.last = byte;
            }
        }
        None
    }

    #[inline]
    fn ends_before(&self, byte: u8) -> bool {
        let ends_item = || self.among == Among::Items && matches!(byte, b',' | b']');
        match self.state {
            State::Start | State::Brackets => false,
            State::Text | State::Escape => byte == b'\n' && self.depth == 0,
            State::Word => ends_word(byte) || ends_item(),
            State::Junk => byte == b'\n' || ends_item(),
            State::LineStart => match self.among {
                Among::Records => starts_record(self.last, byte),
                Among::Lines => starts_record(self.last, byte) || matches!(byte, b'[' | b'{'),
                Among::Items => false,
            },
        }
    }
}
