//! Data whose keys come from other outlines: tuples, flattened fields and the variants of enums.

use super::{Found, Outline, Standing, Word};
use crate::value::Kinds;

/// Outlines that are still alike at this depth count as different, which only ever says less.
const COMPARED_LEVELS: usize = 4;

/// What an [`Outline`] has besides its own fields.
///
/// The variants have braces, since only then may a constant borrow temporaries in them.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Parts<'a> {
    None,
    /// It is an array of just these items.
    Positions {
        parts: &'a [&'a Outline<'a>],
    },
    /// It has the keys of all of these.
    Flattened {
        parts: &'a [&'a Outline<'a>],
    },
    /// It is one of these.
    Untagged {
        parts: &'a [&'a Outline<'a>],
    },
    /// It has the keys of the one whose word is in its only field.
    Tagged {
        parts: &'a [(Word<'a>, &'a Outline<'a>)],
    },
}

/// The variants that tests of a tag have ruled out.
#[derive(Clone, Copy)]
pub struct Narrowing {
    /// The hash of the tag's key.
    tag: u64,
    /// A bit for each variant, the first lowest.
    excluded: u128,
}

impl Narrowing {
    pub(super) const NONE: Self = Self {
        tag: 0,
        excluded: 0,
    };
}

impl<'a> Outline<'a> {
    /// The part at `index` of those that give it keys.
    #[inline]
    pub(super) const fn part(&self, index: usize) -> Option<&'a Self> {
        match self.parts {
            Parts::Flattened { parts } | Parts::Untagged { parts } if index < parts.len() => {
                Some(parts[index])
            }
            Parts::Tagged { parts } if index < parts.len() => Some(parts[index].1),
            _ => None,
        }
    }

    /// The variants of the enum whose tag has this hash, if this is or flattens one.
    #[inline]
    const fn variants_under(&self, tag: u64) -> Option<&'a [(Word<'a>, &'a Self)]> {
        match (self.parts, self.fields) {
            (Parts::Tagged { parts }, [own]) if own.key.1 == tag => Some(parts),
            (Parts::Flattened { mut parts }, _) => {
                while let [part, rest @ ..] = parts {
                    if let Some(variants) = part.variants_under(tag) {
                        return Some(variants);
                    }
                    parts = rest;
                }
                None
            }
            _ => None,
        }
    }

    /// The first tagged variant that has `key`.
    #[inline]
    pub(super) const fn variant_with(&self, key: &Word<'a>) -> Option<&'a str> {
        let mut index = 0;
        while let Some(part) = self.part(index) {
            if let Parts::Tagged { parts } = self.parts
                && !Found::whole(part).under(key).is_unknown()
            {
                return Some(parts[index].0.0);
            }
            if let Some(variant) = part.variant_with(key) {
                return Some(variant);
            }
            index += 1;
        }
        None
    }

    /// Whether the two surely describe the same data. A constant cannot compare their addresses.
    #[inline]
    const fn is_like(&self, other: &Self, levels: usize) -> bool {
        let is_plain = matches!((self.parts, other.parts), (Parts::None, Parts::None));
        let are_items_alike = levels > 0
            && match (self.items, other.items) {
                (Some(own), Some(others)) => own.is_like(others, levels - 1),
                (own, others) => own.is_none() && others.is_none(),
            };
        let mut is_alike = is_plain
            && are_items_alike
            && are_same(self.kinds, other.kinds)
            && self.is_closed == other.is_closed
            && self.fields.len() == other.fields.len()
            && self.variants.len() == other.variants.len()
            && self.variant_outside(other.variants).is_none();
        let mut index = 0;
        while is_alike && index < self.fields.len() {
            let (own, others) = (&self.fields[index], &other.fields[index]);
            is_alike = own.key.1 == others.key.1
                && own.absence as u8 == others.absence as u8
                && own.has_default == others.has_default
                && own.outline.is_like(others.outline, levels - 1);
            index += 1;
        }
        is_alike
    }
}

#[inline]
const fn are_same(a: Kinds, b: Kinds) -> bool {
    !a.or(b).without(a.and(b)).overlaps(Kinds::ANY)
}

impl<'a> Found<'a> {
    /// This, given that the text under the key `tag` is among the `texts`, or else that it is not.
    /// All are hashes. It says nothing more if that key is no tag.
    #[inline]
    pub const fn narrowed(&self, tag: u64, texts: &[u64], is_among: bool) -> Self {
        let Narrowing { mut excluded, .. } = self.narrowing;
        let Some(variants) = self.outline.variants_under(tag) else {
            return *self;
        };
        if variants.len() > u128::BITS as usize || (excluded != 0 && self.narrowing.tag != tag) {
            return *self;
        }
        let mut index = 0;
        while index < variants.len() {
            let mut rest = texts;
            while let [text, later @ ..] = rest
                && *text != variants[index].0.1
            {
                rest = later;
            }
            if rest.is_empty() == is_among {
                excluded |= 1 << index;
            }
            index += 1;
        }
        Self {
            narrowing: Narrowing { tag, excluded },
            ..*self
        }
    }

    /// The part at `index` of those that give it keys, unless that is a variant that is ruled out.
    #[inline]
    const fn live_part(&self, index: usize, part: &'a Outline<'a>) -> Option<Self> {
        let Narrowing { tag, excluded } = self.narrowing;
        match (self.outline.parts, self.outline.fields) {
            (Parts::Flattened { .. }, _) => Some(Self {
                narrowing: self.narrowing,
                ..Self::whole(part)
            }),
            (Parts::Tagged { .. }, [own]) if own.key.1 == tag && excluded & (1 << index) != 0 => {
                None
            }
            _ => Some(Self::whole(part)),
        }
    }

    /// What its parts have under `key`, which is none of its own fields.
    ///
    /// A key that only some variants have is not optional, since a rule can tell them apart in more
    /// ways than are followed.
    #[inline]
    pub(super) const fn under_parts(&self, key: &Word<'a>) -> Self {
        let is_flattened = matches!(self.outline.parts, Parts::Flattened { .. });
        let mut all: Option<Self> = None;
        let mut has_live_part = false;
        let mut may_lack = false;
        let mut index = 0;
        while let Some(part) = self.outline.part(index) {
            let live = self.live_part(index, part);
            index += 1;
            let Some(part) = live else { continue };
            has_live_part = true;
            // Flattened, a variant without fields is a key.
            if is_flattened && part.kinds.overlaps(Kinds::STRING) {
                return Self::ANY;
            }
            let found = part.under(key);
            if found.is_unknown() || !part.kinds.overlaps(Kinds::CONTAINER) {
                may_lack |= !is_flattened;
                continue;
            }
            may_lack |= part.kinds.overlaps(Kinds::NULL) || !found.is_plain();
            all = Some(match all {
                Some(earlier) => earlier.or(&found),
                None => found,
            });
        }
        match all {
            Some(found) if may_lack => Self {
                standing: Standing::Entry,
                ..found
            },
            Some(found) => found,
            // No data gets here if tests have ruled out every variant.
            None if !has_live_part || !self.kinds.overlaps(Kinds::CONTAINER) => Self::ANY,
            None => self.lacking(key),
        }
    }

    /// The item of a tuple at the index that `key` spells.
    #[inline]
    pub(super) const fn at_position(&self, parts: &[&'a Outline<'a>], key: &Word<'a>) -> Self {
        match usize::from_str_radix(key.0, 10) {
            Ok(index) if index < parts.len() => Self::whole(parts[index]),
            _ => self.lacking(key),
        }
    }

    /// Either of the two. A constant cannot make a new outline, so unlike ones leave only their types.
    #[inline]
    const fn or(&self, other: &Self) -> Self {
        if are_same(self.kinds, other.kinds) && self.outline.is_like(other.outline, COMPARED_LEVELS)
        {
            return *self;
        }
        Self {
            kinds: self.kinds.or(other.kinds),
            ..Self::ANY
        }
    }

    /// A key that is not among `words`, though it or a part that it surely has requires it.
    #[inline]
    pub(super) const fn required_outside(&self, words: &[Word<'_>]) -> Option<&'a str> {
        let mut missing = self.outline.required_outside(words);
        let is_flattened = matches!(self.outline.parts, Parts::Flattened { .. });
        let mut only = None;
        let mut variants = 0;
        let mut index = 0;
        while let (None, Some(part)) = (missing, self.outline.part(index)) {
            match self.live_part(index, part) {
                Some(part) if !is_flattened => {
                    only = Some(part);
                    variants += 1;
                }
                Some(part) if !part.kinds.overlaps(Kinds::NULL) => {
                    missing = part.required_outside(words);
                }
                _ => {}
            }
            index += 1;
        }
        match only {
            Some(variant) if variants == 1 => variant.required_outside(words),
            _ => missing,
        }
    }
}
