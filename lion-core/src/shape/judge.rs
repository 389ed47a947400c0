//! Following a rule's reads through an outline, and testing what they find.

use super::{Absence, Field, MISSING, Narrowing, Outline, Parts, Word};
use crate::value::Kinds;

/// How deep two outlines are compared.
const COMPARED_LEVELS: usize = 3;

/// What is at the end of some steps.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Found<'a> {
    pub outline: &'a Outline<'a>,
    /// The types of the outline, and `undefined` if its key may be absent.
    pub kinds: Kinds,
    pub standing: Standing<'a>,
    pub narrowing: Narrowing,
}

/// How the last key stands to the object that it is asked of.
#[derive(Clone, Copy)]
pub enum Standing<'a> {
    /// It is one of its fields, or nothing is known.
    Plain,
    /// It is a key of a map or of some variants, and so may or may not be there.
    Entry,
    /// This object cannot have this key.
    Unknown(&'a Outline<'a>, &'a str),
}

/// What a rule needs of the data at the step with the given index. Some tests use the words.
#[derive(Clone, Copy)]
pub struct Demand<'a>(pub usize, pub Test, pub &'a [Word<'a>]);

/// What must hold of some data.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    /// Its key exists.
    Exists,
    /// Something is known of it.
    IsDescribed,
    /// Its key is always there.
    IsAlwaysThere,
    /// If it may have one of the second types, it may have one of the first.
    Serves(Kinds, Kinds),
    /// It is not declared to have any of these types, which are `null` or `undefined`.
    IsNever(Kinds),
    /// It may have one of these types.
    Admits(Kinds),
    /// It is known to have no fraction.
    IsWhole,
    /// It may be the word.
    AdmitsWord,
    /// If it is an enum, the word is a variant.
    HasVariant,
    /// If it is an enum, each variant is among the words.
    IsCovered,
    /// It is an enum, and each variant is among the words.
    IsAmong,
    /// Each of its required keys is among the words.
    IsComplete,
    /// It may equal the data at this step.
    Meets(usize),
    /// It can be built from the data at this step.
    Takes(usize),
    /// Building it from the data at this step resets no skipped field.
    Keeps(usize),
    /// It may be `null`, unless the data at this step never has these types.
    TakesMissing(usize, Kinds),
}

impl Test {
    /// The step of the other data that it is about, if any.
    #[inline]
    pub fn other(self) -> Option<usize> {
        match self {
            Self::Meets(other)
            | Self::Takes(other)
            | Self::Keeps(other)
            | Self::TakesMissing(other, _) => Some(other),
            _ => None,
        }
    }
}

impl<'a> Found<'a> {
    /// Data of which nothing is known.
    pub const ANY: Self = Self::whole(&Outline::ANY);

    /// Data with this outline.
    #[inline]
    pub const fn whole(outline: &'a Outline<'a>) -> Self {
        Self {
            outline,
            kinds: outline.kinds,
            standing: Standing::Plain,
            narrowing: Narrowing::NONE,
        }
    }

    /// Any item of this, or what is under a computed key.
    #[inline]
    pub const fn item(&self) -> Self {
        match self.outline.items {
            Some(items) if self.outline.fields.is_empty() || self.is_signature() => {
                Self::whole(items)
            }
            _ => Self::ANY,
        }
    }

    #[inline]
    const fn is_signature(&self) -> bool {
        self.outline.field(&Word::parameter(1)).is_some()
    }

    #[inline]
    const fn of_field(field: &Field<'a>) -> Self {
        let kinds = field.outline.kinds;
        Self {
            outline: field.outline,
            kinds: match field.absence {
                Absence::Never => kinds,
                Absence::Sometimes => kinds.or(Kinds::UNDEFINED),
                Absence::InPlaceOfNull => kinds.without(Kinds::NULL).or(Kinds::UNDEFINED),
            },
            standing: Standing::Plain,
            narrowing: Narrowing::NONE,
        }
    }

    /// Puts what is under each key at the start of `found`. The keys are in the order of their
    /// hashes, as the fields are, so one pass finds them all.
    #[inline]
    pub(super) const fn under_each(
        &self,
        mut hashes: &[u64],
        texts: &[&'a str],
        found: &mut [Self],
    ) {
        let mut fields = self.outline.fields;
        let mut index = 0;
        while let &[hash, ref later @ ..] = hashes {
            found[index] = match fields {
                [field, rest @ ..] if field.key.1 == hash => {
                    fields = rest;
                    Self::of_field(field)
                }
                [field, rest @ ..] if field.key.1 < hash => {
                    fields = rest;
                    continue;
                }
                _ => self.under(&Word(texts[index], hash)),
            };
            hashes = later;
            index += 1;
        }
    }

    /// What is under `key`.
    #[inline]
    pub const fn under(&self, key: &Word<'a>) -> Self {
        let outline = self.outline;
        if let Some(field) = outline.field(key) {
            return Self::of_field(field);
        }
        match (outline.parts, key.0.as_bytes()) {
            (Parts::Positions { parts }, [b'0'..=b'9', ..]) => return self.at_position(parts, key),
            (Parts::None | Parts::Positions { .. }, _) => {}
            _ => return self.under_parts(key),
        }
        let is_array = outline.kinds.overlaps(Kinds::ARRAY);
        let is_object = outline.kinds.overlaps(Kinds::OBJECT);
        match (key.0.as_bytes(), outline.items) {
            // A surplus argument of a host function.
            ([], _) => Self::ANY,
            (b"length", _) if is_array && !is_object => {
                Self::whole(&const { Outline::of(Kinds::NUMBER) })
            }
            (b"length", _) if is_array => Self::ANY,
            ([b'0'..=b'9', ..], _) if is_array => self.item(),
            (_, Some(items)) if is_object && !outline.is_closed => Self {
                standing: Standing::Entry,
                ..Self::whole(items)
            },
            _ if is_object && !outline.is_closed => Self::ANY,
            _ if is_object || is_array => self.lacking(key),
            // That it has no keys at all is a finding of its own.
            _ => Self::ANY,
        }
    }

    /// What is under `key`, which this cannot have.
    #[inline]
    pub(super) const fn lacking(&self, key: &Word<'a>) -> Self {
        Self {
            standing: Standing::Unknown(self.outline, key.0),
            ..Self::ANY
        }
    }

    #[inline]
    pub(super) const fn is_unknown(&self) -> bool {
        matches!(self.standing, Standing::Unknown(..))
    }

    #[inline]
    pub(super) const fn is_plain(&self) -> bool {
        matches!(self.standing, Standing::Plain)
    }

    #[inline]
    const fn is_any(&self) -> bool {
        self.outline.kinds.overlaps(Kinds::FUNCTION)
    }
}

impl Demand<'_> {
    /// Whether it is met, given what is found at each step.
    #[inline]
    pub const fn is_met(&self, all: &[Found<'_>]) -> bool {
        let Self(step, test, words) = *self;
        let found = &all[step];
        let kinds = found.kinds;
        match test {
            Test::Exists => !matches!(found.standing, Standing::Unknown(..)),
            Test::IsDescribed => !found.is_any() || !found.outline.fields.is_empty(),
            Test::IsAlwaysThere => match found.standing {
                Standing::Plain => !kinds.overlaps(Kinds::UNDEFINED),
                Standing::Entry => false,
                Standing::Unknown(..) => true,
            },
            Test::Serves(wanted, possible) => kinds.overlaps(wanted) || !kinds.overlaps(possible),
            Test::IsNever(refused) => !kinds.overlaps(refused) || found.is_any(),
            Test::Admits(given) => kinds.overlaps(given),
            Test::IsWhole => found.outline.is_whole,
            Test::AdmitsWord => {
                kinds.overlaps(Kinds::STRING) && found.outline.has_variant(&words[0])
            }
            Test::HasVariant => found.outline.has_variant(&words[0]),
            Test::IsCovered => found.outline.variant_outside(words).is_none(),
            // What is no string at all is a finding of its own.
            Test::IsAmong if found.outline.variants.is_empty() => !kinds.overlaps(Kinds::STRING),
            Test::IsAmong => found.outline.variant_outside(words).is_none(),
            Test::IsComplete => found.required_outside(words).is_none(),
            Test::Meets(other) => found.outline.meets(all[other].outline),
            Test::Keeps(source) => !found.outline.resets(all[source].outline, COMPARED_LEVELS),
            Test::Takes(source) => found.outline.takes(all[source].outline, COMPARED_LEVELS),
            Test::TakesMissing(source, missing) => {
                kinds.overlaps(Kinds::NULL)
                    || !all[source].kinds.overlaps(missing)
                    || all[source].is_any()
            }
        }
    }
}

impl<'a> Outline<'a> {
    #[inline]
    const fn has_variant(&self, word: &Word<'_>) -> bool {
        self.variants.is_empty() || word.is_among(self.variants)
    }

    /// The first variant that is not among `words`.
    #[inline]
    pub(super) const fn variant_outside(&self, words: &[Word<'_>]) -> Option<&'a str> {
        let mut variants = self.variants;
        while let [variant, rest @ ..] = variants {
            if !variant.is_among(words) {
                return Some(variant.0);
            }
            variants = rest;
        }
        None
    }

    /// A required key that is not among `words`.
    #[inline]
    pub(super) const fn required_outside(&self, words: &[Word<'_>]) -> Option<&'a str> {
        let mut fields = self.fields;
        while let [field, rest @ ..] = fields {
            if field.is_required() && !field.key.is_among(words) {
                return Some(field.key.0);
            }
            fields = rest;
        }
        None
    }

    /// Whether some value other than `null` fits both.
    #[inline]
    const fn meets(&self, other: &Outline<'_>) -> bool {
        let shared = self.kinds.and(other.kinds).without(MISSING);
        if shared.overlaps(Kinds::ANY.without(Kinds::STRING)) {
            return true;
        }
        let mut variants = self.variants;
        while let [variant, rest @ ..] = variants {
            if other.has_variant(variant) {
                break;
            }
            variants = rest;
        }
        shared.overlaps(Kinds::STRING) && (self.variants.is_empty() || !variants.is_empty())
    }

    /// Whether building this from `source` loses a skipped field, as far as `levels` of them tell.
    #[inline]
    const fn resets(&self, source: &Outline<'_>, levels: usize) -> bool {
        if levels == 0 || self.is_borrowed {
            return false;
        }
        if let (Some(own), Some(given)) = (self.items, source.items)
            && own.resets(given, levels - 1)
        {
            return true;
        }
        let mut fields = self.fields;
        while let [field, rest @ ..] = fields {
            if let Some(given) = source.field(&field.key)
                && field.outline.resets(given.outline, levels - 1)
            {
                return true;
            }
            fields = rest;
        }
        self.has_skipped && source.has_skipped
    }

    /// Whether this can be built from `source`, as far as `levels` of them tell.
    #[inline]
    const fn takes(&self, source: &Outline<'_>, levels: usize) -> bool {
        if levels == 0 {
            return true;
        }
        if !self.meets(source) {
            return false;
        }
        if let (Some(own), Some(given)) = (self.items, source.items)
            && !own.takes(given, levels - 1)
        {
            return false;
        }
        let mut fields = self.fields;
        while let [field, rest @ ..] = fields {
            let fits = match source.field(&field.key) {
                Some(given) => field.outline.takes(given.outline, levels - 1),
                None => !source.is_closed || source.part(0).is_some() || !field.is_required(),
            };
            if !fits {
                return false;
            }
            fields = rest;
        }
        true
    }
}
