//! What comparisons have shown of a string.

use lion_core::shape::Word;

/// A longer list is forgotten, so that a long ladder of comparisons stays cheap.
const MAX_TEXTS: usize = 64;

/// The texts that some data may be.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Texts {
    /// The hashes of their [`Word`]s, in order.
    pub hashes: Vec<u64>,
    /// Whether it is one of those, or else none of them.
    pub is_among: bool,
}

impl Texts {
    pub(crate) const ANY: Self = Self {
        hashes: Vec::new(),
        is_among: false,
    };

    pub(crate) fn among<'t>(texts: impl Iterator<Item = &'t str>) -> Self {
        Self::new(texts.map(|text| Word::new(text).1).collect(), true)
    }

    fn new(mut hashes: Vec<u64>, is_among: bool) -> Self {
        hashes.sort_unstable();
        hashes.dedup();
        Self { hashes, is_among }
    }

    /// This, or less if that is cheaper to keep.
    pub(crate) fn bounded(self) -> Self {
        if self.hashes.len() > MAX_TEXTS {
            Self::ANY
        } else {
            self
        }
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            hashes: self.hashes.clone(),
            is_among: !self.is_among,
        }
    }

    /// The texts for which `logic` holds of being in this and being in `other`.
    pub(crate) fn combined(&self, other: &Self, logic: fn(bool, bool) -> bool) -> Self {
        let has_unlisted = logic(!self.is_among, !other.is_among);
        let differs = |hash: &u64| logic(self.has(*hash), other.has(*hash)) != has_unlisted;
        let listed = self.hashes.iter().chain(&other.hashes).copied();
        Self::new(listed.filter(differs).collect(), !has_unlisted).bounded()
    }

    fn has(&self, hash: u64) -> bool {
        self.hashes.binary_search(&hash).is_ok() == self.is_among
    }
}
