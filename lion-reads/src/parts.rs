//! The fields and items that a rule reads of one container, with a quick way to find a key.

use crate::Reads;

const SLOTS: usize = 64;
const UNUSED: u8 = u8::MAX;

/// The parts of a container that are read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parts {
    /// Sorted by key.
    pub(crate) fields: Vec<(Box<str>, Reads)>,
    pub(crate) items: Option<Box<Reads>>,
    /// What is read under keys that are computed, and so of every field.
    pub(crate) every_field: Option<Box<Reads>>,
    /// For each [`slot`], the position of a field that has it. Mostly no other has.
    positions: [u8; SLOTS],
    /// One bit for each slot of which `positions` does not tell all.
    searched: u64,
}

impl Parts {
    pub(crate) const NONE: Self = Self {
        fields: Vec::new(),
        items: None,
        every_field: None,
        positions: [UNUSED; SLOTS],
        searched: 0,
    };

    pub(crate) fn of_field(key: &str, reads: Reads) -> Self {
        let mut parts = Self {
            fields: vec![(key.into(), reads)],
            ..Self::NONE
        };
        parts.index();
        parts
    }

    pub(crate) fn of_items(reads: Reads) -> Self {
        Self {
            items: Some(Box::new(reads)),
            ..Self::NONE
        }
    }

    pub(crate) fn of_every_field(reads: Reads) -> Self {
        Self {
            every_field: Some(Box::new(reads)),
            ..Self::NONE
        }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        for (key, reads) in &other.fields {
            match self.search(key) {
                Ok(at) => self.fields[at].1.add(reads),
                Err(at) => self.fields.insert(at, (key.clone(), reads.clone())),
            }
        }
        self.index();
        if let Some(items) = &other.items {
            self.items.get_or_insert_default().add(items);
        }
        if let Some(every_field) = &other.every_field {
            self.every_field.get_or_insert_default().add(every_field);
        }
    }

    /// All that is read of fields, by name or not.
    pub(crate) fn of_fields(&self) -> impl Iterator<Item = &Reads> {
        let named = self.fields.iter().map(|(_, reads)| reads);
        named.chain(self.every_field.as_deref())
    }

    /// The fields that are read by name, sorted by key.
    #[inline]
    pub fn fields(&self) -> &[(Box<str>, Reads)] {
        &self.fields
    }

    /// What is read of each item.
    #[inline]
    pub fn items(&self) -> &Reads {
        static SURFACE: Reads = Reads::SURFACE;
        self.items.as_deref().unwrap_or(&SURFACE)
    }

    /// Where `key` is among the fields. It runs for every key of every record.
    #[inline(always)]
    pub fn position(&self, key: &str) -> Option<usize> {
        let slot = slot(key);
        let likely = usize::from(self.positions[slot]);
        if is_same_short(self.fields.get(likely)?.0.as_bytes(), key.as_bytes()) {
            return Some(likely);
        }
        if self.searched & bit(slot) == 0 {
            None
        } else {
            self.search(key).ok()
        }
    }

    #[cold]
    #[inline(never)]
    fn search(&self, key: &str) -> Result<usize, usize> {
        self.fields
            .binary_search_by(|(other, _)| (**other).cmp(key))
    }

    fn index(&mut self) {
        self.positions = Self::NONE.positions;
        self.searched = 0;
        for (position, (key, _)) in self.fields.iter().enumerate() {
            let slot = slot(key);
            let is_free = self.positions[slot] == UNUSED;
            let is_quick = is_free
                && position < usize::from(UNUSED)
                && is_same_short(key.as_bytes(), key.as_bytes());
            if is_free {
                // Any field will do to send `position` on to the search.
                self.positions[slot] = if is_quick { position as u8 } else { 0 };
            }
            if !is_quick {
                self.searched |= bit(slot);
            }
        }
    }
}

/// The bit of `slot` in a set of slots.
#[inline(always)]
fn bit(slot: usize) -> u64 {
    1 << slot
}

/// A cheap hash of `key`, from its length and its ends.
#[inline(always)]
fn slot(key: &str) -> usize {
    match (key.as_bytes().first(), key.as_bytes().last()) {
        (Some(first), Some(last)) => {
            (key.len() + 5 * usize::from(*first) + 9 * usize::from(*last)) % SLOTS
        }
        _ => 0,
    }
}

/// Whether the two are the same key of 1 to 32 bytes. It makes no call.
#[inline(always)]
fn is_same_short(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends_alike<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    if a.len() != b.len() {
        false
    } else if a.len() < 4 {
        !a.is_empty() && ends_alike::<1>(a, b) && a[a.len() / 2] == b[a.len() / 2]
    } else if a.len() <= 8 {
        ends_alike::<4>(a, b)
    } else if a.len() <= 16 {
        ends_alike::<8>(a, b)
    } else {
        a.len() <= 32 && ends_alike::<16>(a, b)
    }
}
