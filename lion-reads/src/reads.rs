//! A read set.

use lion_core::value::Value;
use lion_core::view::path::is_array_key;

use crate::Parts;

/// Past these bounds a value counts as read whole, since each branch can double a set.
const MAX_SIZE: usize = 4096;
const MAX_DEPTH: usize = 64;

/// What a rule reads of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reads {
    /// All of it.
    Whole,
    /// A scalar, or the type of a container, the length of an array and these parts.
    Parts(Parts),
}

impl Default for Reads {
    fn default() -> Self {
        Self::SURFACE
    }
}

impl Reads {
    /// Nothing inside a container.
    pub const SURFACE: Self = Self::Parts(Parts::NONE);

    /// This, of the value under `key` in an object.
    #[must_use]
    pub fn in_field(self, key: &str) -> Self {
        Self::Parts(Parts::of_field(key, self.bounded()))
    }

    /// This, of every item of an array.
    #[must_use]
    pub fn in_items(self) -> Self {
        Self::Parts(Parts::of_items(self.bounded()))
    }

    /// This, of the value under every key of an object.
    #[must_use]
    pub fn in_every_field(self) -> Self {
        Self::Parts(Parts::of_every_field(self.bounded()))
    }

    /// What either reads.
    #[must_use]
    pub fn and(mut self, other: &Self) -> Self {
        self.add(other);
        self
    }

    /// Adds what `other` reads.
    pub fn add(&mut self, other: &Self) {
        let (Self::Parts(own), Self::Parts(other)) = (&mut *self, other) else {
            return *self = Self::Whole;
        };
        own.add(other);
        if own.fields.len() > MAX_SIZE {
            *self = Self::Whole;
        }
    }

    /// What this reads of each item of an array.
    pub fn of_items(&self) -> &Self {
        match self {
            Self::Whole => self,
            Self::Parts(parts) => parts.items(),
        }
    }

    /// What this reads by name of the value under `key` in an object, if anything.
    pub fn of_field(&self, key: &str) -> Option<&Self> {
        match self {
            Self::Whole => Some(self),
            Self::Parts(parts) => Some(&parts.fields[parts.position(key)?].1),
        }
    }

    /// Whether it reads some keys, and nothing that an array has.
    pub fn is_of_object(&self) -> bool {
        let Self::Parts(parts) = self else {
            return false;
        };
        let is_of_array =
            parts.items.is_some() || parts.fields.iter().any(|(key, _)| is_array_key(key));
        !parts.fields.is_empty() && !is_of_array
    }

    pub(crate) fn bounded(self) -> Self {
        if self.fits(&mut { MAX_SIZE }) {
            self
        } else {
            Self::Whole
        }
    }

    /// Takes its size from `room`, and tells whether that was enough.
    pub(crate) fn fits(&self, room: &mut usize) -> bool {
        self.fits_in_depth(room, MAX_DEPTH)
    }

    fn fits_in_depth(&self, room: &mut usize, depth: usize) -> bool {
        let Self::Parts(parts) = self else {
            return true;
        };
        let mut inside = parts.of_fields().chain(parts.items.as_deref());
        inside.all(|inner| {
            *room = room.saturating_sub(1);
            *room > 0 && depth > 0 && inner.fits_in_depth(room, depth - 1)
        })
    }

    /// From the data in emitted code: `true`, or the fields and perhaps the items.
    pub fn from_value(value: &Value) -> Self {
        let Some([fields, items @ ..]) = value.as_array() else {
            return Self::Whole;
        };
        let mut reads = items
            .first()
            .map_or(Self::SURFACE, |items| Self::from_value(items).in_items());
        for (key, field) in fields.entries().into_iter().flatten() {
            reads.add(&Self::from_value(field).in_field(key));
        }
        reads
    }
}
