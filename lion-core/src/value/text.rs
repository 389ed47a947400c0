//! Strings that are cheap to clone, compare and extend.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::error::Result;
use crate::limits::{Charge, meter};

const INLINE: usize = 15;

/// A string. Up to 15 bytes are always held inline, so two keys compare as two machine words.
#[derive(Clone)]
pub struct Text(Store);

// A word-sized tag keeps every payload aligned, so values move as whole words.
#[derive(Clone)]
#[repr(u64)]
enum Store {
    /// The bytes of a whole `str`, zeros, and last the length.
    Inline([u8; INLINE + 1]),
    Static(&'static str),
    Shared(Arc<Buffer>),
}

struct Buffer {
    string: String,
    charge: Charge,
}

impl Buffer {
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
            Self(Store::Static(text))
        }
    }

    /// A copy of `text`.
    #[inline]
    pub fn new(text: &str) -> Self {
        if text.len() <= INLINE {
            Self::inline(text, "")
        } else {
            Self::shared(text.to_owned())
        }
    }

    /// The two parts joined, which must fit.
    #[inline(always)]
    const fn inline(first: &str, second: &str) -> Self {
        let length = (first.len() + second.len()) as u128;
        let word = packed(first.as_bytes())
            | packed(second.as_bytes()) << (8 * first.len())
            | length << (8 * INLINE);
        Self(Store::Inline(word.to_le_bytes()))
    }

    fn shared(string: String) -> Self {
        let charge = Charge::new(Buffer::bytes(&string));
        Self(Store::Shared(Arc::new(Buffer { string, charge })))
    }

    /// The string.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Store::Inline(bytes) => {
                let bytes = &bytes[..usize::from(bytes[INLINE]) & INLINE];
                // SAFETY: only `Text::inline` makes this variant, from whole `str`s, and nothing
                // changes it afterwards. docs/performance.md has the cost of validating instead.
                unsafe { std::str::from_utf8_unchecked(bytes) }
            }
            Store::Static(text) => text,
            Store::Shared(buffer) => &buffer.string,
        }
    }

    /// A six-bit hash, which for a constant is worked out at build time.
    #[inline(always)]
    pub fn tag(&self) -> u8 {
        let word = match &self.0 {
            Store::Inline(bytes) => {
                let both = u128::from_le_bytes(*bytes);
                both as u64 ^ (both >> 64) as u64
            }
            _ => {
                self.as_bytes()
                    .last_chunk()
                    .map_or(0, |last| u64::from_le_bytes(*last))
                    ^ self.len() as u64
            }
        };
        (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58) as u8
    }

    /// Whether it is short enough to be held without a pointer.
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        matches!(self.0, Store::Inline(_))
    }

    /// Whether the two are the same string of at most 15 bytes.
    #[inline(always)]
    pub fn is_same_short(&self, other: &Self) -> bool {
        matches!((&self.0, &other.0), (Store::Inline(a), Store::Inline(b)) if u128::from_ne_bytes(*a) == u128::from_ne_bytes(*b))
    }

    #[inline(always)]
    pub(super) fn is_shared(&self) -> bool {
        matches!(self.0, Store::Shared(_))
    }

    /// Appends `more`, in place if nothing else holds this string.
    #[inline]
    pub fn concat(self, more: &str) -> Result<Self> {
        if self.len() + more.len() <= INLINE {
            Ok(Self::inline(&self, more))
        } else {
            self.concat_long(more)
        }
    }

    fn concat_long(mut self, more: &str) -> Result<Self> {
        let total = self.len() + more.len();
        if let Store::Shared(buffer) = &mut self.0
            && let Some(buffer) = Arc::get_mut(buffer)
        {
            meter::reserve(total.saturating_sub(buffer.string.capacity()), total)?;
            meter::scan(more.len())?;
            buffer.string.push_str(more);
            buffer.charge.set(Buffer::bytes(&buffer.string));
            return Ok(self);
        }
        meter::reserve(total, total)?;
        meter::scan(total)?;
        Ok(Self::shared([&self, more].concat()))
    }
}

/// Up to 16 bytes as a little-endian word. Two loads that may overlap are quicker than a call of `memcpy`.
#[inline(always)]
const fn packed(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from_le_bytes(*low) as u128 | (u64::from_le_bytes(*high) as u128) << (8 * (length - 8))
    } else if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u32::from_le_bytes(*low) as u64 | (u32::from_le_bytes(*high) as u64) << (8 * (length - 4)))
            as u128
    } else if let [first, ..] = bytes {
        let middle = length / 2;
        let last = length - 1;
        (*first as u32
            | (bytes[middle] as u32) << (8 * middle)
            | (bytes[last] as u32) << (8 * last)) as u128
    } else {
        0
    }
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
