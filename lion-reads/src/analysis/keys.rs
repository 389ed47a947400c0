//! Read sets and keys, written or computed.
//!
//! An item that is read by a written index counts as a field, so that the parts of a pair stay apart.

use lion_core::view::path::is_array_key;

use crate::Reads;

/// What is read of a value if `wanted` is read of what lies at `keys` in it.
pub(super) fn under<'k>(keys: impl DoubleEndedIterator<Item = &'k str>, wanted: &Reads) -> Reads {
    keys.rfold(wanted.clone(), Reads::in_field)
}

fn is_index(key: &str) -> bool {
    key != "length" && is_array_key(key)
}

impl Reads {
    /// What this reads of the value under `key`, by that name or by a computed one.
    pub(crate) fn of_value_under(&self, key: &str) -> Self {
        let Self::Parts(parts) = self else {
            return Self::Whole;
        };
        let both = self.of_field(key).into_iter();
        both.chain(parts.every_field.as_deref())
            .fold(Self::SURFACE, Self::and)
    }

    /// What this may read of a value whose key is not known.
    pub(super) fn of_any_value(&self) -> Self {
        match self {
            Self::Whole => Self::Whole,
            Self::Parts(parts) => parts.of_fields().fold(Self::SURFACE, Self::and),
        }
    }

    /// What this reads of the item at `index`.
    pub(super) fn of_item_at(&self, index: usize) -> Self {
        let by_index = self.of_field(&index.to_string());
        by_index
            .into_iter()
            .fold(self.of_items().clone(), Self::and)
    }

    /// What this may read of an item whose index is not known.
    pub(crate) fn of_any_item(&self) -> Self {
        self.of_indexes().fold(self.of_items().clone(), Self::and)
    }

    fn of_indexes(&self) -> impl Iterator<Item = &Self> {
        let fields = match self {
            Self::Whole => &[],
            Self::Parts(parts) => parts.fields(),
        };
        let indexes = fields.iter().filter(|(key, _)| is_index(key));
        indexes.map(|(_, reads)| reads)
    }

    /// This for a reader that knows only fields by name and all items alike.
    pub(super) fn plain(mut self) -> Self {
        let Self::Parts(parts) = &mut self else {
            return self;
        };
        if parts.every_field.is_some() {
            return Self::Whole;
        }
        let fields = parts.fields.iter_mut().map(|(_, reads)| reads);
        for inner in fields.chain(parts.items.as_deref_mut()) {
            *inner = std::mem::take(inner).plain().bounded();
        }
        if self.of_indexes().next().is_some() {
            self.add(&self.of_any_item().in_items());
        }
        self
    }
}
