//! Sets of value types, for signatures, messages and the checker.

use std::fmt;

/// A set of value types. It displays as in "a string or a number".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(u8);

#[allow(missing_docs)]
impl Kinds {
    pub const NONE: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const STRING: Self = Self(1 << 1);
    pub const NUMBER: Self = Self(1 << 2);
    /// Includes host objects.
    pub const OBJECT: Self = Self(1 << 3);
    pub const ARRAY: Self = Self(1 << 4);
    pub const FUNCTION: Self = Self(1 << 5);
    pub const NULL: Self = Self(1 << 6);
    pub const UNDEFINED: Self = Self(1 << 7);
    pub const ANY: Self = Self(u8::MAX);
    pub const CONTAINER: Self = Self::OBJECT.or(Self::ARRAY);
}

const NAMES: [&str; 8] = [
    "a boolean",
    "a string",
    "a number",
    "an object",
    "an array",
    "a function",
    "null",
    "undefined",
];

impl Kinds {
    /// The union.
    #[must_use]
    #[inline(always)]
    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The types that are in both sets.
    #[must_use]
    #[inline(always)]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The types that are not in `other`.
    #[must_use]
    #[inline(always)]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Whether some type is in both sets.
    #[inline(always)]
    pub const fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl fmt::Display for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ANY {
            return f.write_str("any value");
        }
        let names: Vec<&str> = (0..8)
            .filter(|bit| self.0 >> bit & 1 == 1)
            .map(|bit| NAMES[bit])
            .collect();
        f.write_str(&names.join(" or "))
    }
}
