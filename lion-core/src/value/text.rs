//! Strings that are cheap to clone, compare and extend.

mod ends;

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::array::growth::{Deferred, Ticket};
use crate::limits::Charge;

/// The most bytes of an inline string. As a mask, it tells the optimiser that a length is in range.
const INLINE: usize = 15;
pub(super) const BYTES_PER_STEP: usize = 64;

/// 2⁶⁴ divided by the golden ratio. A product with it has all bits of the other factor mixed into
/// its highest ones.
const FIBONACCI_HASH: u64 = 0x9E37_79B9_7F4A_7C15;
const TAG_BITS: u32 = 6;

/// A string. Up to 15 bytes are always held inline, so two keys compare as two machine words.
#[derive(Clone)]
pub struct Text(TextStorage);

// A word-sized tag keeps every payload aligned, so values move as whole words.
#[derive(Clone)]
#[repr(u64)]
enum TextStorage {
    /// The bytes of a whole `str`, zeros, and last the length.
    Inline([u8; INLINE + 1]),
    Static(&'static str),
    Shared(Arc<Buffer>),
}

struct Buffer {
    string: String,
    layout: TextRange,
    ticket: Ticket,
    charge: Charge,
}

/// Where the text of a [`Buffer`] is.
enum TextRange {
    /// It is the whole string.
    Plain,
    /// It follows this many bytes of room for prepending.
    Padded(usize),
    /// It is here, and the string is empty.
    Deferred(Box<Deferred<Text>>),
}

impl Buffer {
    #[inline]
    fn of(string: String) -> Arc<Self> {
        Arc::new(Self {
            charge: Charge::new(Self::bytes(&string)),
            string,
            layout: TextRange::Plain,
            ticket: Ticket::default(),
        })
    }

    fn copy_of(text: &str) -> Arc<Self> {
        Self::of(text.to_owned())
    }

    #[cold]
    #[inline(never)]
    fn unusual_text(&self) -> &str {
        match &self.layout {
            TextRange::Plain => &self.string,
            TextRange::Padded(padding) => &self.string[*padding..],
            TextRange::Deferred(deferred) => deferred.settled(),
        }
    }

    fn bytes(string: &String) -> usize {
        size_of::<Self>() + string.capacity()
    }
}

impl Text {
    /// The empty string.
    pub const EMPTY: Self = Self::constant("");

    /// A string that never allocates.
    #[inline]
    pub const fn constant(text: &'static str) -> Self {
        if text.len() <= INLINE {
            Self::inline(text, "")
        } else {
            Self(TextStorage::Static(text))
        }
    }

    /// A copy of `text`.
    #[inline(always)]
    pub fn new(text: &str) -> Self {
        // Both calls answer in registers. A processor would stall at copying a `Text` from memory.
        if text.len() <= INLINE {
            Self(TextStorage::Inline(short_word(text).to_le_bytes()))
        } else {
            Self(TextStorage::Shared(Buffer::copy_of(text)))
        }
    }

    /// A copy of `text`, if that needs no allocation.
    #[inline(always)]
    pub fn short(text: &str) -> Option<Self> {
        (text.len() <= INLINE).then(|| Self::inline(text, ""))
    }

    /// The two parts joined, which must fit.
    #[inline(always)]
    const fn inline(first: &str, second: &str) -> Self {
        Self(TextStorage::Inline(
            joined_word(first, second).to_le_bytes(),
        ))
    }

    /// This as a `String`, which is no copy if nothing else holds it.
    pub(crate) fn into_string(mut self) -> String {
        if let TextStorage::Shared(buffer) = &mut self.0
            && let Some(buffer) = Arc::get_mut(buffer)
            && matches!(buffer.layout, TextRange::Plain)
        {
            return std::mem::take(&mut buffer.string);
        }
        self.as_str().to_owned()
    }

    fn shared(string: String) -> Self {
        Self(TextStorage::Shared(Buffer::of(string)))
    }

    /// The string.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            TextStorage::Inline(bytes) => {
                let bytes = &bytes[..usize::from(bytes[INLINE]) & INLINE];
                // SAFETY: only `Text::inline` makes this variant, from whole `str`s, and nothing
                // changes it afterwards. docs/performance.md has the cost of validating instead.
                unsafe { std::str::from_utf8_unchecked(bytes) }
            }
            TextStorage::Static(text) => text,
            TextStorage::Shared(buffer) if matches!(buffer.layout, TextRange::Plain) => {
                &buffer.string
            }
            TextStorage::Shared(buffer) => buffer.unusual_text(),
        }
    }

    /// A six-bit hash, which for a constant is worked out at build time.
    #[inline(always)]
    pub fn tag(&self) -> u8 {
        let word = match &self.0 {
            TextStorage::Inline(bytes) => {
                let both = u128::from_le_bytes(*bytes);
                let low_half = both as u64;
                let high_half = (both >> u64::BITS) as u64;
                low_half ^ high_half
            }
            _ => {
                // Long keys of one object tend to differ in their ends or their lengths.
                let bytes = self.as_bytes();
                let end = bytes.last_chunk().copied().map_or(0, u64::from_le_bytes);
                end ^ bytes.len() as u64
            }
        };
        (word.wrapping_mul(FIBONACCI_HASH) >> (u64::BITS - TAG_BITS)) as u8
    }

    /// Whether it is short enough to be held without a pointer.
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        matches!(self.0, TextStorage::Inline(_))
    }

    /// Whether the two are the same string of at most 15 bytes.
    #[inline(always)]
    pub fn is_same_short(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (TextStorage::Inline(a), TextStorage::Inline(b)) => {
                u128::from_ne_bytes(*a) == u128::from_ne_bytes(*b)
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub(super) fn is_shared(&self) -> bool {
        matches!(self.0, TextStorage::Shared(_))
    }
}

#[inline]
fn short_word(text: &str) -> u128 {
    joined_word(text, "")
}

/// The inline form of the two parts joined, which must fit.
#[inline(always)]
const fn joined_word(first: &str, second: &str) -> u128 {
    let length = (first.len() + second.len()) as u128;
    packed(first.as_bytes())
        | packed(second.as_bytes()) << bits(first.len())
        | length << bits(INLINE)
}

/// Up to 16 bytes as a little-endian word. Two loads that may overlap are quicker than a call of `memcpy`.
#[inline(always)]
const fn packed(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let first = u64::from_le_bytes(*first) as u128;
        let last = u64::from_le_bytes(*last) as u128;
        first | last << bits(length - size_of::<u64>())
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let first = u32::from_le_bytes(*first) as u64;
        let last = u32::from_le_bytes(*last) as u64;
        (first | last << bits(length - size_of::<u32>())) as u128
    } else if length > 0 {
        let first = bytes[0] as u32;
        let middle = (bytes[length / 2] as u32) << bits(length / 2);
        let last = (bytes[length - 1] as u32) << bits(length - 1);
        (first | middle | last) as u128
    } else {
        0
    }
}

/// The shift that moves a word up by `bytes` bytes.
#[inline(always)]
const fn bits(bytes: usize) -> usize {
    bytes * u8::BITS as usize
}

impl From<String> for Text {
    fn from(string: String) -> Self {
        if string.len() <= INLINE {
            Self::inline(&string, "")
        } else {
            Self::shared(string)
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        if self.is_inline() || other.is_inline() {
            self.is_same_short(other)
        } else {
            self.as_str() == other.as_str()
        }
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_str(), f)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[test]
fn every_split_of_every_length_joins_to_the_same_text() {
    let whole = "abcdefghijklmnopqrstuvwxyz";
    for end in 0..=whole.len() {
        for middle in 0..=end {
            let joined = Text::new(&whole[..middle])
                .concat(&whole[middle..end])
                .unwrap();
            assert_eq!(joined.as_str(), &whole[..end]);
            assert_eq!(joined, Text::constant(&whole[..end]));
        }
    }
}
