//! Reading the keywords of a schema, one level at a time, so that a recursive one ends.

use std::collections::HashMap;
use std::rc::Rc;

use super::summary::{Keys, Summary};
use super::{Numbers, Schema, TYPES};
use lion_core::limits::stack;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;

/// The work that one schema may take. What is left unread may be anything.
const FUEL: usize = 400_000;

/// These can give an object more keys, or require some, in ways that are not followed.
const CONDITIONAL: [&str; 5] = [
    "if",
    "dependencies",
    "dependentSchemas",
    "dependentRequired",
    "$dynamicRef",
];

/// An index into [`SchemaReader::terms`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TermId(usize);

impl TermId {
    pub(crate) const ANY: Self = Self(0);
}

/// A schema that has not been read yet.
#[derive(Clone)]
pub(super) enum Term<'s> {
    Any,
    Written(&'s Value),
    ArrayOf(TermId),
    Both(TermId, TermId),
    Either(Vec<TermId>),
    /// Like `Either`, for one key of several objects. It is only `null` if it may be in all.
    Tagged(Vec<TermId>),
}

pub(crate) struct SchemaReader<'s> {
    document: &'s Value,
    is_inferred: bool,
    terms: Vec<Term<'s>>,
    written: HashMap<*const Value, TermId>,
    summaries: HashMap<TermId, Rc<Summary<'s>>>,
    unknown: Rc<Summary<'s>>,
    fuel: usize,
}

impl<'s> SchemaReader<'s> {
    /// A reader of `schema`, and the term for all of it.
    pub(crate) fn new(schema: &'s Schema) -> (Self, TermId) {
        let mut reader = Self {
            document: &schema.document,
            is_inferred: schema.is_inferred,
            terms: vec![Term::Any],
            written: HashMap::new(),
            summaries: HashMap::new(),
            unknown: Rc::new(Summary::unknown()),
            fuel: FUEL,
        };
        let item = reader.written(&schema.document);
        let whole = (0..schema.arrays).fold(item, |item, _| reader.add(Term::ArrayOf(item)));
        (reader, whole)
    }

    pub(super) fn add(&mut self, term: Term<'s>) -> TermId {
        match &term {
            Term::Either(choices) | Term::Tagged(choices)
                if choices.windows(2).all(|pair| pair[0] == pair[1]) =>
            {
                choices.first().copied().unwrap_or(TermId::ANY)
            }
            _ => {
                self.terms.push(term);
                TermId(self.terms.len() - 1)
            }
        }
    }

    pub(super) fn both(&mut self, a: TermId, b: TermId) -> TermId {
        match (a, b) {
            (TermId::ANY, other) | (other, TermId::ANY) => other,
            _ => self.add(Term::Both(a, b)),
        }
    }

    fn written(&mut self, schema: &'s Value) -> TermId {
        if let Some(known) = self.written.get(&std::ptr::from_ref(schema)) {
            return *known;
        }
        let term = self.add(Term::Written(schema));
        self.written.insert(schema, term);
        term
    }

    pub(crate) fn summary(&mut self, term: TermId) -> Rc<Summary<'s>> {
        if !self.summaries.contains_key(&term) && self.fuel > 0 {
            // This is what a schema finds that refers to itself without going into the data.
            self.summaries.insert(term, Rc::clone(&self.unknown));
            let summary = stack::guard(|| self.summarise(term));
            self.summaries.insert(term, Rc::new(summary));
        }
        let summary = self.summaries.get(&term).filter(|_| self.fuel > 0);
        Rc::clone(summary.unwrap_or(&self.unknown))
    }

    /// Like `summary`, for a part that is about to be copied.
    fn part(&mut self, term: TermId) -> Rc<Summary<'s>> {
        let summary = self.summary(term);
        self.fuel = self.fuel.saturating_sub(summary.size());
        summary
    }

    fn summarise(&mut self, term: TermId) -> Summary<'s> {
        match self.terms[term.0].clone() {
            Term::Any => Summary::of(Kinds::ANY),
            Term::Written(schema) => self.keywords(schema),
            Term::ArrayOf(items) => Summary {
                items,
                ..Summary::of(Kinds::ARRAY)
            },
            Term::Both(a, b) => {
                let mut summary = Summary::clone(&self.part(a));
                summary.intersect(&self.part(b), self);
                summary
            }
            Term::Either(choices) => {
                let choices: Vec<_> = choices
                    .into_iter()
                    .map(|choice| self.part(choice))
                    .collect();
                Summary::unite(&choices, self)
            }
            Term::Tagged(choices) => {
                let choices: Vec<_> = choices
                    .into_iter()
                    .map(|choice| self.part(choice))
                    .collect();
                let mut summary = Summary::unite(&choices, self);
                if summary.kinds != Kinds::ANY
                    && !choices
                        .iter()
                        .all(|choice| choice.kinds.overlaps(Kinds::NULL))
                {
                    summary.kinds = summary.kinds.without(Kinds::NULL);
                }
                summary
            }
        }
    }

    fn keywords(&mut self, schema: &'s Value) -> Summary<'s> {
        let list = |keyword| schema.get(keyword).and_then(Value::as_array);
        let mut summary = Summary::of(declared_kinds(schema));
        summary.name = schema
            .get("title")
            .and_then(Value::as_str)
            .unwrap_or_default();
        let listed = list("enum").or(schema.get("const").map(std::slice::from_ref));
        summary.numbers = Numbers::of(schema, listed);
        if let Some(values) = listed {
            let kinds = values.iter().fold(Kinds::NONE, |kinds, value| {
                kinds.or(Ref::Value(value).kinds())
            });
            summary.kinds = summary.kinds.and(kinds);
            summary.variants = Some(values.iter().filter_map(Value::as_str).collect());
        }
        if schema.get("prefixItems").is_none() {
            summary.items = self.subschema(schema, "items").unwrap_or(TermId::ANY);
        }
        self.properties(schema, &mut summary);

        let mut parts: Vec<TermId> = list("allOf")
            .into_iter()
            .flatten()
            .map(|part| self.written(part))
            .collect();
        for choices in ["anyOf", "oneOf"].into_iter().filter_map(list) {
            let choices = choices.iter().map(|choice| self.written(choice)).collect();
            parts.push(self.add(Term::Either(choices)));
        }
        if let Some(reference) = schema.get("$ref") {
            match reference.as_str().and_then(|pointer| self.target(pointer)) {
                Some(target) => parts.push(self.written(target)),
                None => summary.keys = Keys::Open,
            }
        }
        for part in parts {
            summary.intersect(&self.part(part), self);
        }
        if CONDITIONAL
            .iter()
            .any(|keyword| schema.get(keyword).is_some())
        {
            summary.keys = Keys::Open;
            summary.required.extend(summary.fields.keys());
        }
        // OpenAPI's way to allow `null`.
        if schema.get("nullable").and_then(Value::as_bool) == Some(true) {
            summary.kinds = summary.kinds.or(Kinds::NULL);
        }
        // Nothing fits, so the schema is likely misread.
        if summary.kinds == Kinds::NONE {
            return Summary::unknown();
        }
        summary
    }

    fn subschema(&mut self, schema: &'s Value, keyword: &str) -> Option<TermId> {
        let inner = schema
            .get(keyword)
            .filter(|inner| inner.as_object().is_some())?;
        Some(self.written(inner))
    }

    fn properties(&mut self, schema: &'s Value, summary: &mut Summary<'s>) {
        let properties = schema.get("properties").and_then(Value::entries);
        for (key, property) in properties.into_iter().flatten() {
            summary.keys = Keys::Listed;
            summary.fields.insert(key, self.written(property));
            // Whatever wrote the data has filled in the default.
            if property.get("default").is_some() {
                summary.required.insert(key);
            }
        }
        let required = schema.get("required").and_then(Value::as_array);
        for key in required.into_iter().flatten().filter_map(Value::as_str) {
            summary.fields.entry(key).or_insert(TermId::ANY);
            summary.required.insert(key);
            if !self.is_inferred {
                summary.certain.insert(key);
            }
        }
        let others = schema
            .get("additionalProperties")
            .or(schema.get("unevaluatedProperties"));
        match others.map(Value::as_bool) {
            _ if schema.get("patternProperties").is_some() => summary.keys = Keys::Open,
            Some(Some(false)) => summary.keys = Keys::Closed,
            Some(_) => {
                summary.keys = Keys::Open;
                summary.others = self
                    .subschema(schema, "additionalProperties")
                    .unwrap_or(TermId::ANY);
            }
            None => {}
        }
    }

    /// The part of this document that `reference` points to.
    fn target(&self, reference: &str) -> Option<&'s Value> {
        let pointer = percent_decoded(reference.strip_prefix('#')?)?;
        if pointer.is_empty() {
            return Some(self.document);
        }
        pointer
            .strip_prefix('/')?
            .split('/')
            .try_fold(self.document, |part, token| match part.as_array() {
                Some(items) => items.get(token.parse::<usize>().ok()?),
                None => part.get(&token.replace("~1", "/").replace("~0", "~")),
            })
    }
}

fn declared_kinds(schema: &Value) -> Kinds {
    let Some(declared) = schema.get("type") else {
        return Kinds::ANY;
    };
    let kinds_of = |name: &Value| {
        let known = TYPES.iter().find(|(own, _)| Some(*own) == name.as_str());
        known.map_or(Kinds::ANY, |(_, kinds)| *kinds)
    };
    let names = declared
        .as_array()
        .unwrap_or(std::slice::from_ref(declared));
    names.iter().map(kinds_of).fold(Kinds::NONE, Kinds::or)
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
