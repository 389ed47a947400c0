//! Saying why a demand is not met, in words that a constant can put together.

use super::{Demand, Found, Outline, Standing, Test, Word};
use crate::value::Kinds;

const CAPACITY: usize = 4096;
/// A longer list of keys or variants is cut short.
const MAX_LISTED: usize = 12;
/// Longer strings are prose, not names.
const MAX_NAME_BYTES: usize = 48;

/// A text that can be written in a constant. A piece that does not fit is left out.
pub struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl Message {
    /// No text.
    pub const EMPTY: Self = Self {
        bytes: [0; CAPACITY],
        length: 0,
    };

    /// The text so far.
    #[inline]
    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    /// Adds the pieces.
    #[inline]
    pub const fn write(&mut self, mut pieces: &[&str]) {
        while let [piece, rest @ ..] = pieces {
            let (_, free) = self.bytes.split_at_mut(self.length);
            if let Some((room, _)) = free.split_at_mut_checked(piece.len()) {
                room.copy_from_slice(piece.as_bytes());
                self.length += piece.len();
            }
            pieces = rest;
        }
    }

    /// Adds what the outlines tell about `demand`, which is not met, and how to mend it. `fix` is
    /// the advice to give if they suggest nothing better.
    #[inline]
    pub const fn explain(&mut self, demand: &Demand<'_>, all: &[Found<'_>], fix: &str) {
        let Demand(step, test, words) = *demand;
        let found = &all[step];
        let outline = found.outline;
        match (test, found.standing) {
            (Test::Exists, Standing::Unknown(object, key)) => {
                if let Some(variant) = object.variant_with(&Word::new(key)) {
                    let cause = "\" has it, but a test of the tag rules that out here";
                    return self.write(&["the variant \"", variant, cause]);
                }
                if let Some(near) = nearest_key(object, key) {
                    return self.suggest(object, "key", near);
                }
                self.describe(object, object.kinds, object.part(0).is_none());
            }
            (Test::AdmitsWord | Test::HasVariant, _) => {
                if let Some(near) = nearest_variant(outline, words[0].0) {
                    return self.suggest(outline, "variant", near);
                }
                self.describe(outline, found.kinds, false);
            }
            (Test::IsCovered, _) => {
                if let Some(variant) = outline.variant_outside(words) {
                    self.write(&["no clause takes \"", variant, "\"; "]);
                }
            }
            (Test::IsAmong, _) => {
                if let Some(variant) = outline.variant_outside(words) {
                    self.write(&["no cell names the variant \"", variant, "\"; "]);
                }
            }
            (Test::IsComplete, _) => {
                if let Some(key) = found.required_outside(words)
                    && !key.is_empty()
                {
                    self.write(&["\"", key, "\" is missing; "]);
                }
            }
            (Test::Meets(other) | Test::Takes(other), _) => {
                self.write(&["the first is "]);
                self.kinds(outline, found.kinds);
                self.write(&[", and the second "]);
                self.kinds(all[other].outline, all[other].kinds);
                self.write(&["; "]);
            }
            (Test::Serves(..) | Test::IsNever(_) | Test::Admits(_), _) => {
                self.describe(outline, found.kinds, false);
            }
            _ => {}
        }
        self.write(&[fix]);
    }

    #[inline]
    const fn suggest(&mut self, outline: &Outline<'_>, what: &str, near: &str) {
        self.write(&["did you mean \"", near, "\""]);
        if !outline.name.is_empty() {
            self.write(&[", a ", what, " of `", outline.name, "`"]);
        }
        self.write(&["?"]);
    }

    #[inline]
    const fn describe(&mut self, outline: &Outline<'_>, kinds: Kinds, with_keys: bool) {
        self.write(&["it is "]);
        self.kinds(outline, kinds);
        let mut index = 0;
        while with_keys && index < outline.fields.len() && index <= MAX_LISTED {
            self.listed(index, " with the keys ", outline.fields[index].key.0);
            index += 1;
        }
        self.write(&["; "]);
    }

    #[inline]
    const fn kinds(&mut self, outline: &Outline<'_>, kinds: Kinds) {
        let mut names: &[(Kinds, &str)] = &[
            (Kinds::BOOL, "a boolean"),
            (Kinds::STRING, "a string"),
            (Kinds::NUMBER, "a number"),
            (Kinds::OBJECT, "an object"),
            (Kinds::ARRAY, "an array"),
            (Kinds::NULL, "null"),
            (Kinds::UNDEFINED, "absent"),
        ];
        let mut joint = "";
        while let [(kind, name), rest @ ..] = names {
            names = rest;
            if !kinds.overlaps(*kind) {
                continue;
            }
            self.write(&[joint]);
            joint = " or ";
            let is_enum = kind.overlaps(Kinds::STRING) && !outline.variants.is_empty();
            let mut index = 0;
            while is_enum && index < outline.variants.len() && index <= MAX_LISTED {
                self.listed(index, "one of ", outline.variants[index].0);
                index += 1;
            }
            if !is_enum {
                self.write(&[name]);
            }
            if !outline.name.is_empty() && (is_enum || kind.overlaps(Kinds::OBJECT)) {
                self.write(&[" (`", outline.name, "`)"]);
            }
        }
    }

    #[inline]
    const fn listed(&mut self, index: usize, opening: &str, word: &str) {
        match index {
            0 => self.write(&[opening, "\"", word, "\""]),
            MAX_LISTED => self.write(&[", …"]),
            _ => self.write(&[", \"", word, "\""]),
        }
    }
}

/// The key of `object` that `key` was probably meant to be.
#[inline]
pub const fn nearest_key<'a>(object: &Outline<'a>, key: &str) -> Option<&'a str> {
    let mut search = NameSearch::new(key);
    search.consider_keys(object);
    search.best
}

#[inline]
const fn nearest_variant<'a>(outline: &Outline<'a>, text: &str) -> Option<&'a str> {
    let mut search = NameSearch::new(text);
    let mut variants = outline.variants;
    while let [variant, rest @ ..] = variants {
        search.consider(variant.0);
        variants = rest;
    }
    search.best
}

/// The search for the nearest name. Unlike the checker's speller, it can run in a constant.
struct NameSearch<'t, 'a> {
    text: &'t [u8],
    best: Option<&'a str>,
    /// A name must be fewer edits away than this.
    bound: usize,
}

impl<'t, 'a> NameSearch<'t, 'a> {
    #[inline]
    const fn new(text: &'t str) -> Self {
        Self {
            text: text.as_bytes(),
            best: None,
            bound: match text.len() {
                0..=2 => 1,
                3..=6 => 2,
                _ => 3,
            },
        }
    }

    #[inline]
    const fn consider_keys(&mut self, object: &Outline<'a>) {
        let mut fields = object.fields;
        while let [field, rest @ ..] = fields {
            self.consider(field.key.0);
            fields = rest;
        }
        let mut index = 0;
        while let Some(part) = object.part(index) {
            self.consider_keys(part);
            index += 1;
        }
    }

    #[inline]
    const fn consider(&mut self, name: &'a str) {
        let is_in_reach =
            name.len().abs_diff(self.text.len()) < self.bound && name.len() <= MAX_NAME_BYTES;
        if !is_in_reach {
            return;
        }
        let mut edits = 0;
        while edits < self.bound && !is_within(self.text, name.as_bytes(), edits) {
            edits += 1;
        }
        if edits < self.bound {
            self.bound = edits;
            self.best = Some(name);
        }
    }
}

/// Whether adding, dropping, changing or swapping at most `edits` letters makes `a` and `b` the
/// same but for their case.
#[inline]
const fn is_within(mut a: &[u8], mut b: &[u8], edits: usize) -> bool {
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
        if x.eq_ignore_ascii_case(y) {
            a = after_x;
            b = after_y;
            continue;
        }
        let Some(left) = edits.checked_sub(1) else {
            return false;
        };
        let is_swap = match (after_x, after_y) {
            ([next_x, rest_a @ ..], [next_y, rest_b @ ..]) => {
                *next_x == *y && *next_y == *x && is_within(rest_a, rest_b, left)
            }
            _ => false,
        };
        return is_swap
            || is_within(after_x, after_y, left)
            || is_within(after_x, b, left)
            || is_within(a, after_y, left);
    }
    a.len() + b.len() <= edits
}
