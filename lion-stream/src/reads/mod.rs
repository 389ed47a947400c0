//! Which parts of a record a rule can tell from their absence.

mod analysis;
mod parts;

pub(crate) use analysis::reads_of;
use lion_runtime::value::Value;
use lion_runtime::view::path::is_array_key;
pub(crate) use parts::Parts;

/// Past these bounds a value counts as read whole, since each branch can double a set.
const MAX_SIZE: usize = 4096;
const MAX_DEPTH: usize = 64;

/// What a rule reads of a value.
#[derive(Clone, Debug, PartialEq)]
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

    /// The paths to all that is read, such as `items[].price`. The record itself is `.`.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        self.list("", &mut paths);
        paths
    }

    fn list(&self, path: &str, paths: &mut Vec<String>) {
        let parts = match self {
            Self::Parts(parts) if *self != Self::SURFACE => parts,
            _ => return paths.push(if path.is_empty() { "." } else { path }.into()),
        };
        for (key, reads) in &parts.fields {
            let is_plain = !key.is_empty()
                && key
                    .chars()
                    .all(|c| c.is_alphanumeric() || "_-$@".contains(c));
            let key = if is_plain {
                key.to_string()
            } else {
                Value::from(&**key).to_string()
            };
            reads.list(
                &if path.is_empty() {
                    key
                } else {
                    format!("{path}.{key}")
                },
                paths,
            );
        }
        if let Some(items) = &parts.items {
            items.list(&format!("{path}[]"), paths);
        }
    }

    /// This, of what `object/get` finds under `key`, which may be an index.
    fn under(self, key: &str) -> Self {
        let mut reads = if key != "length" && is_array_key(key) {
            self.clone().in_items()
        } else {
            Self::SURFACE
        };
        reads.add(&self.in_field(key));
        reads
    }

    /// What this reads of each item of an array.
    fn of_items(&self) -> &Self {
        match self {
            Self::Whole => self,
            Self::Parts(parts) => parts.items(),
        }
    }

    fn bounded(self) -> Self {
        if self.fits(&mut { MAX_SIZE }, MAX_DEPTH) {
            self
        } else {
            Self::Whole
        }
    }

    fn fits(&self, room: &mut usize, depth: usize) -> bool {
        let Self::Parts(parts) = self else {
            return true;
        };
        parts
            .fields
            .iter()
            .map(|(_, reads)| reads)
            .chain(parts.items.as_deref())
            .all(|inner| {
                *room = room.saturating_sub(1);
                *room > 0 && depth > 0 && inner.fits(room, depth - 1)
            })
    }

    /// As data for emitted code: `true`, or the fields and perhaps the items.
    pub fn to_value(&self) -> Value {
        let Self::Parts(parts) = self else {
            return true.into();
        };
        let fields = Value::object(
            parts
                .fields
                .iter()
                .map(|(key, reads)| (&**key, reads.to_value())),
        );
        Value::array(
            [fields]
                .into_iter()
                .chain(parts.items.as_deref().map(Self::to_value)),
        )
    }

    /// The opposite of [`Reads::to_value`].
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
