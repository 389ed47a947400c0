//! The wording of notes.

use super::traced::{Origin, Traced, TracedKey};
use lion_core::error::spelling::Speller;
use lion_core::limits::meter;
use lion_core::ordering;
use lion_core::value::print::{describe, excerpt};
use lion_core::value::{Kinds, Text};
use lion_core::view::Shape;

/// A longer path is shown by its end.
const MAX_KEYS: usize = 16;
/// A larger object is a table, whose keys are near each other by chance.
const MAX_SPELT_KEYS: usize = 1000;
/// A longer key is quoted and cut short.
const MAX_BARE_BYTES: usize = 60;

/// Why `value` is `undefined` or `null`.
pub(super) fn absent(value: Traced<'_>) -> Option<String> {
    let kinds = value.kinds()?;
    if !kinds.overlaps(Kinds::UNDEFINED.or(Kinds::NULL)) {
        return None;
    }
    Some(match *value.origin()? {
        Origin::Missing(parent, key) => {
            let whole = parent
                .origin()
                .and_then(|origin| path(&Origin::Part(origin, key)));
            let fact = match whole {
                Some(path) => format!("`{path}` is missing"),
                None => match key {
                    TracedKey::Name(name) => format!("there is no key {}", excerpt(name)),
                    TracedKey::Index(index) => format!("there is no item {index}"),
                },
            };
            match nearest_key(parent, key) {
                Some(near) => format!("{fact}; did you mean {}?", excerpt(near)),
                None => fact,
            }
        }
        Origin::Unread(builtin, text) => {
            let fact = format!("{} gave null for {}", builtin.name, describe(text.data()?));
            match text.origin().and_then(path) {
                Some(path) => format!("{fact} in `{path}`"),
                None => fact,
            }
        }
        ref origin => format!("`{}` is {kinds}", path(origin)?),
    })
}

/// The key of `parent` that `key` is most likely a slip for.
pub(super) fn nearest_key<'a>(parent: Traced<'a>, key: TracedKey<'_>) -> Option<&'a str> {
    let TracedKey::Name(name) = key else {
        return None;
    };
    let mut keys: Vec<&str> = match parent {
        Traced::Object(keys, _) => keys.iter().map(Text::as_str).collect(),
        _ => match parent.data()?.shape() {
            Shape::Record(record) => record.entries().map(|(key, _)| key).collect(),
            _ => return None,
        },
    };
    meter::work(keys.len()).ok()?;
    if keys.len() > MAX_SPELT_KEYS {
        return None;
    }
    meter::work(keys.len() * name.len().min(MAX_BARE_BYTES)).ok()?;
    // Of two equally near keys, the same one is chosen however the host's type orders them.
    ordering::sort_by(&mut keys, Ord::cmp);
    let limit = (name.chars().count() / 3).clamp(usize::from(name.len() > 2), 3);
    let mut speller = Speller::FRESH;
    speller.nearest(name, keys.into_iter(), limit)
}

/// The way from an input, as `get` writes it.
fn path(mut origin: &Origin<'_>) -> Option<String> {
    let mut keys = Vec::new();
    loop {
        match origin {
            Origin::Part(..) if keys.len() == MAX_KEYS => break keys.push("…".to_owned()),
            Origin::Part(whole, key) => {
                keys.push(spelt(*key));
                origin = whole;
            }
            Origin::Input("") => break,
            Origin::Input(name) => break keys.push(spelt(TracedKey::Name(name))),
            Origin::Missing(..) | Origin::Unread(..) => return None,
        }
    }
    keys.reverse();
    (!keys.is_empty()).then(|| keys.join("."))
}

/// A key that could be misread, or that could break the line, is quoted.
fn spelt(key: TracedKey<'_>) -> String {
    let is_bare = |letter: char| letter.is_alphanumeric() || "_-/$@?!".contains(letter);
    match key {
        TracedKey::Index(index) => index.to_string(),
        TracedKey::Name(name)
            if (1..=MAX_BARE_BYTES).contains(&name.len()) && name.chars().all(is_bare) =>
        {
            name.to_owned()
        }
        TracedKey::Name(name) => excerpt(name),
    }
}
