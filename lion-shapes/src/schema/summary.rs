//! One level of a schema, and how those of `allOf` and `anyOf` combine.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::Numbers;
use super::read::{SchemaReader, Term, TermId};
use lion_core::value::Kinds;

/// What a schema says of a value itself. Its parts are terms, which are read when they are needed.
#[derive(Clone)]
pub(crate) struct Summary<'s> {
    pub(crate) name: &'s str,
    pub(crate) kinds: Kinds,
    /// The only strings that it may be.
    pub(crate) variants: Option<BTreeSet<&'s str>>,
    pub(super) numbers: Numbers,
    pub(crate) fields: BTreeMap<&'s str, TermId>,
    /// The keys that are taken to be there.
    pub(crate) required: BTreeSet<&'s str>,
    /// Those of them that the schema leaves no doubt about.
    pub(super) certain: BTreeSet<&'s str>,
    pub(crate) keys: Keys,
    /// The items of an array.
    pub(crate) items: TermId,
    /// What is under an object's other keys.
    pub(crate) others: TermId,
}

/// Whether an object has other keys than its fields. Of two that hold together, the later counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keys {
    /// The schema says nothing of keys.
    Unsaid,
    /// It lists properties and forbids no others, as generated schemas do.
    Listed,
    /// It has no others.
    Closed,
    /// It is meant to have others.
    Open,
}

impl<'s> Summary<'s> {
    pub(super) fn of(kinds: Kinds) -> Self {
        Self {
            name: "",
            kinds,
            variants: None,
            numbers: Numbers::ANY,
            certain: BTreeSet::new(),
            fields: BTreeMap::new(),
            required: BTreeSet::new(),
            keys: Keys::Unsaid,
            items: TermId::ANY,
            others: TermId::ANY,
        }
    }

    /// Anything, even with keys that another part of the schema does not list.
    pub(super) fn unknown() -> Self {
        Self {
            keys: Keys::Open,
            ..Self::of(Kinds::ANY)
        }
    }

    /// How much work it is to copy.
    pub(crate) fn size(&self) -> usize {
        1 + self.fields.len()
            + self.required.len()
            + self.numbers.size()
            + self.variants.as_ref().map_or(0, BTreeSet::len)
    }

    /// Narrows this to the values that fit `other` too.
    pub(super) fn intersect(&mut self, other: &Self, reader: &mut SchemaReader<'s>) {
        if self.name.is_empty() {
            self.name = other.name;
        }
        self.kinds = self.kinds.and(other.kinds);
        match (&mut self.variants, &other.variants) {
            (Some(own), Some(others)) => own.retain(|variant| others.contains(variant)),
            (None, others) => self.variants.clone_from(others),
            (Some(_), None) => {}
        }
        for (key, term) in &other.fields {
            let own = self.fields.entry(key).or_insert(TermId::ANY);
            *own = reader.both(*own, *term);
        }
        self.numbers.intersect(&other.numbers);
        self.required.extend(&other.required);
        self.certain.extend(&other.certain);
        self.keys = self.keys.max(other.keys);
        self.items = reader.both(self.items, other.items);
        self.others = reader.both(self.others, other.others);
    }

    /// What fits any of the `choices`.
    ///
    /// A rule tells objects apart by a tag, which is not followed. So a key counts as required, or
    /// as never `null`, if any of them has it so.
    pub(super) fn unite(choices: &[Rc<Self>], reader: &mut SchemaReader<'s>) -> Self {
        let with = |kinds| {
            choices
                .iter()
                .filter(move |choice| choice.kinds.overlaps(kinds))
        };
        let mut all = Self::of(
            choices
                .iter()
                .fold(Kinds::NONE, |kinds, choice| kinds.or(choice.kinds)),
        );
        let mut named = with(Kinds::STRING.or(Kinds::OBJECT));
        if let (Some(only), None) = (named.next(), named.next()) {
            all.name = only.name;
        }
        if with(Kinds::STRING).all(|choice| choice.variants.is_some()) {
            all.variants = Some(
                with(Kinds::STRING)
                    .flat_map(|choice| choice.variants.iter().flatten())
                    .copied()
                    .collect(),
            );
        }
        all.numbers = Numbers::unite(with(Kinds::NUMBER).map(|choice| &choice.numbers));
        let mut objects = with(Kinds::OBJECT);
        if let (Some(only), None) = (objects.next(), objects.next()) {
            all.certain.clone_from(&only.certain);
        }
        all.items = reader.add(Term::Either(
            with(Kinds::ARRAY).map(|choice| choice.items).collect(),
        ));
        all.others = reader.add(Term::Either(
            with(Kinds::OBJECT).map(|choice| choice.others).collect(),
        ));

        let has_keys = |keys| with(Kinds::OBJECT).any(|choice| choice.keys == keys);
        all.keys = [Keys::Open, Keys::Unsaid, Keys::Listed, Keys::Closed]
            .into_iter()
            .find(|keys| has_keys(*keys))
            .unwrap_or(Keys::Unsaid);
        let takes_anything =
            matches!(all.keys, Keys::Open | Keys::Unsaid) && with(Kinds::OBJECT).nth(1).is_some();
        let mut fields: BTreeMap<&str, Vec<TermId>> = BTreeMap::new();
        for choice in with(Kinds::OBJECT) {
            all.required.extend(&choice.required);
            for (key, term) in &choice.fields {
                fields.entry(key).or_default().push(*term);
            }
        }
        for (key, terms) in fields {
            let term = if takes_anything {
                TermId::ANY
            } else {
                reader.add(Term::Tagged(terms))
            };
            all.fields.insert(key, term);
        }
        all
    }
}
