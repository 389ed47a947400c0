//! What is known of a value before the rule runs.

use std::ops::BitOr;

use lion_core::value::Value;

/// The types that a value may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Types(u8);

impl Types {
    const NONE: Self = Self(0);
    pub(crate) const NULL: Self = Self(1);
    pub(crate) const BOOLEAN: Self = Self(1 << 1);
    pub(crate) const NUMBER: Self = Self(1 << 2);
    pub(crate) const TEXT: Self = Self(1 << 3);
    pub(crate) const ARRAY: Self = Self(1 << 4);
    pub(crate) const OBJECT: Self = Self(1 << 5);
    /// A CertLogic date-time, which is a number in Lion.
    pub(crate) const TIME: Self = Self(1 << 6);
    pub(crate) const ANY: Self = Self(u8::MAX);
    /// Any JSON value.
    pub(crate) const DATA: Self = Self::ANY.without(Self::TIME);

    pub(crate) fn of(value: &Value) -> Self {
        if value.is_null() {
            Self::NULL
        } else if value.as_bool().is_some() {
            Self::BOOLEAN
        } else if value.as_f64().is_some() {
            Self::NUMBER
        } else if value.as_str().is_some() {
            Self::TEXT
        } else if value.as_array().is_some() {
            Self::ARRAY
        } else {
            Self::OBJECT
        }
    }

    pub(crate) fn union(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::NONE, Self::bitor)
    }

    pub(crate) const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Whether the value is certain to have one of the `other` types.
    pub(crate) fn is(self, other: Self) -> bool {
        self.without(other) == Self::NONE
    }

    pub(crate) fn may_be(self, other: Self) -> bool {
        self.without(other) != self
    }
}

impl BitOr for Types {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
