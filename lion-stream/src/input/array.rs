//! The punctuation around the items of a top-level array.

/// What the array needs next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Array,
    FirstItem,
    Item,
    Comma,
}

/// What a byte between the items turns out to be.
pub(super) enum Found {
    /// A bracket or comma, and what is needed after it.
    Punctuation(Next),
    /// The first byte of an item.
    Item,
}

pub(super) const NO_ARRAY: &str = "--array expects the `[` of an array here";

impl Next {
    /// Reads a `byte` that is no white space, or says what is wrong with it.
    pub(super) fn read(self, byte: u8) -> Result<Found, &'static str> {
        match (self, byte) {
            (Self::Array, b'[') => Ok(Found::Punctuation(Self::FirstItem)),
            (Self::Array | Self::Comma, b'/' | b'#') => Err("JSON has no comments"),
            (Self::Array, _) => Err(NO_ARRAY),
            (Self::FirstItem | Self::Comma, b']') => Ok(Found::Punctuation(Self::Array)),
            (Self::Comma, b',') => Ok(Found::Punctuation(Self::Item)),
            (Self::Comma, _) => Err("expected `,` or `]` after an item"),
            (Self::Item, b']') => Err("JSON allows no trailing comma before `]`"),
            (_, b',') => Err("expected an item, found `,`"),
            _ => Ok(Found::Item),
        }
    }
}
