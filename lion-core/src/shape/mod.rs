//! What data looks like, and whether that meets what a rule demands of it.
//!
//! A macro sees only the name of a Rust type, so it cannot hold a rule against the type itself. It
//! writes down the rule's [`Demand`]s instead, the type gives its [`Outline`] as a constant, and
//! rustc runs the `const fn`s here on the two. A JSON Schema goes through the same functions.

mod described;
mod explain;
mod judge;
mod parts;
mod plan;

pub use described::{AtDepth, Deeper, Depth, Described, Last, Of, Part, Undescribed};
pub use explain::{Message, nearest_key};
pub use judge::{Demand, Found, Standing, Test};
pub use parts::{Narrowing, Parts};
pub use plan::{Check, Failure, GROUP, Plan, Step, Unmet, first_unmet};

use crate::value::Kinds;

/// `null` and `undefined`.
pub const MISSING: Kinds = Kinds::NULL.or(Kinds::UNDEFINED);

/// What is known of some data. Every value that it may have fits its outline.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    /// What messages call it, or nothing.
    pub name: &'a str,
    /// The types that it may have.
    pub kinds: Kinds,
    /// Whether it has no fraction if it is a number.
    pub is_whole: bool,
    /// The only strings that it may be. Empty if it may be any.
    pub variants: &'a [Word<'a>],
    /// The keys that it is known to have as an object, in the order of their hashes.
    pub fields: &'a [Field<'a>],
    /// Whether it has no keys but those and the keys of its parts.
    pub is_closed: bool,
    /// Its items as an array, or what is under its other keys as an object.
    pub items: Option<&'a Outline<'a>>,
    /// Where its other keys come from.
    pub parts: Parts<'a>,
    /// Whether it is a struct with skipped fields, which building it anew resets.
    pub has_skipped: bool,
    /// Whether it is a reference, so that a native borrows it rather than building it.
    pub is_borrowed: bool,
    /// Whether a rule must give a key that holds it, even though it may be `null`.
    pub is_needed: bool,
}

/// A key of an object, and what is under it.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Field<'a> {
    pub key: Word<'a>,
    pub outline: &'a Outline<'a>,
    /// When a rule that reads the object does not find the key.
    pub absence: Absence,
    /// Whether a rule that makes the object may leave the key out, even if it cannot be `null`.
    pub has_default: bool,
}

/// When a key is left out of an object.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Absence {
    Never,
    Sometimes,
    /// Exactly when it would be `null`.
    InPlaceOfNull,
}

/// A text and its hash, since comparing texts in a constant takes rustc long.
#[derive(Clone, Copy)]
pub struct Word<'a>(pub &'a str, pub u64);

impl<'a> Word<'a> {
    /// `text` with its 64-bit FNV-1a hash.
    pub const fn new(text: &'a str) -> Self {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        let mut hash = OFFSET_BASIS;
        let mut bytes = text.as_bytes();
        while let [byte, rest @ ..] = bytes {
            hash = (hash ^ *byte as u64).wrapping_mul(PRIME);
            bytes = rest;
        }
        Self(text, hash)
    }

    #[inline]
    const fn is_among(&self, mut words: &[Word<'_>]) -> bool {
        while let [word, rest @ ..] = words {
            if word.1 == self.1 {
                return true;
            }
            words = rest;
        }
        false
    }
}

impl<'a> Outline<'a> {
    /// Data of which nothing is known.
    pub const ANY: Self = Self::of(Kinds::ANY);

    /// Data of which nothing is known, but that serde does not let it be missing.
    pub const NEEDED: Self = Self {
        is_needed: true,
        ..Self::ANY
    };

    /// Data of which only the types are known.
    #[inline]
    pub const fn of(kinds: Kinds) -> Self {
        Self {
            name: "",
            kinds,
            is_whole: false,
            variants: &[],
            fields: &[],
            is_closed: false,
            items: None,
            parts: Parts::None,
            has_skipped: false,
            is_borrowed: false,
            is_needed: false,
        }
    }

    #[inline]
    const fn field(&self, key: &Word<'_>) -> Option<&'a Field<'a>> {
        let fields = self.fields;
        let mut start = 0;
        let mut end = fields.len();
        while start < end {
            let middle = (start + end) / 2;
            let hash = fields[middle].key.1;
            if hash == key.1 {
                return Some(&fields[middle]);
            } else if hash < key.1 {
                start = middle + 1;
            } else {
                end = middle;
            }
        }
        None
    }
}

impl Field<'_> {
    /// Whether a rule that makes the object must give this key.
    #[inline]
    const fn is_required(&self) -> bool {
        !self.has_default && (self.outline.is_needed || !self.outline.kinds.overlaps(MISSING))
    }
}
