//! `object/…`, for data.

use super::Fold;
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::limits::meter;
use lion_core::unboxed::{Items, Map, Pair};
use lion_core::value::print::{Style, describe, excerpt, stringify};
use lion_core::value::{Kinds, Object, Text, Value};
use lion_core::view::path::{AnyObject, Container, Spare};
use lion_core::view::{Key, List, Record, Ref, Shape, rarely};

builtins! { object:
    /// The value under `key`, else `default`, else `undefined`. An array has its indexes and
    /// `"length"` as keys.
    /// Example: `["object/get", {"a": 1}, "b", 0]` gives `0`.
    #[inline(always)]
    #[borrows(Picks)]
    "object/get".with_role(Role::Read(Reach::Key)) => fn get<'a>(spare: &'a Spare, object: Container<'a>, key: Key<'_>, default: Option<Ref<'a>>) -> Result<Ref<'a>> {
        meter::scan(key.len())?;
        Ok(match key.read(object.0, spare) {
            Some(found) if found.kinds() != Kinds::UNDEFINED => found,
            _ => default.unwrap_or(Ref::Undefined),
        })
    }

    /// The value at a path of keys joined by dots. A missing key gives `default`, or is an error.
    /// Example: `["object/get-path", ["quote", {"a": [{"b": 5}]}], "a.0.b"]` gives `5`.
    #[borrows(Picks)]
    "object/get-path".with_role(Role::Read(Reach::Path)) => fn get_path<'a>(spare: &'a Spare, object: Container<'a>, path: &str, default: Option<Ref<'a>>) -> Result<Ref<'a>> {
        match (walk(object.0, path, spare)?, default) {
            (PathEnd::Found(found), _) | (PathEnd::Stuck(..), Some(found)) => Ok(found),
            (PathEnd::Stuck(parent, key), None) => Err(missing(get_path::ENTRY.name, path, key, parent)),
        }
    }

    /// Whether there is a value under `key`, even `null`.
    /// Example: `["object/has?", {"a": null}, "a"]` gives `true`.
    #[inline(always)]
    #[borrows(Computes)]
    "object/has?".with_role(Role::Read(Reach::Presence)) => fn has(object: Container<'_>, key: Key<'_>) -> Result<bool> {
        meter::scan(key.len())?;
        Ok(key.read(object.0, &Spare::default()).is_some())
    }

    /// The keys, in order.
    /// Example: `["object/keys", {"b": 1, "a": 2}]` gives `["b","a"]`.
    #[borrows(Picks)]
    "object/keys".with_role(Role::Listing(Listed::Keys)) => fn keys<'a>(spare: &'a Spare, object: AnyObject<'a>; listed: &mut Items<&'a str>) -> Result<()> {
        list(listed, object.record(spare), |key, _| key)
    }

    /// The values, in order.
    /// Example: `["object/values", {"b": 1, "a": 2}]` gives `[1,2]`.
    #[borrows(Picks)]
    "object/values".with_role(Role::Listing(Listed::Values)) => fn values<'a>(spare: &'a Spare, object: AnyObject<'a>; listed: &mut Items<Ref<'a>>) -> Result<()> {
        list(listed, object.record(spare), |_, value| value)
    }

    /// The keys and values as pairs, in order.
    /// Example: `["object/entries", {"a": 1}]` gives `[["a",1]]`.
    #[borrows(Picks)]
    "object/entries".with_role(Role::Listing(Listed::Pairs)) => fn entries<'a>(spare: &'a Spare, object: AnyObject<'a>; listed: &mut Items<Pair<'a>>) -> Result<()> {
        list(listed, object.record(spare), |key, value| [Ref::Str(key), value])
    }

    /// An object of `[key, value]` pairs. Of two equal keys, the last value wins.
    /// Example: `["object/fromEntries", ["quote", [["a", 1], ["b", 2]]]]` gives `{"a":1,"b":2}`.
    #[inline(always)]
    "object/fromEntries".looking(Looking::Pairs) => fn from_entries(pairs: List<'_>) -> Result<Map<Ref<'_>>> {
        let mut object = Map::new();
        for index in 0..pairs.len() {
            meter::step()?;
            let pair = pairs.get(index).unwrap_or(Ref::Undefined);
            let Some((key, value)) = entry_of(pair) else {
                let expected = "a pair of a string or a number, and a value";
                return Err(rarely(move || wrong_type("object/fromEntries", format_args!("item {index}"), expected, pair)));
            };
            object.set(&key, value)?;
        }
        Ok(object)
    }

    /// The object with `key` set to `value`.
    /// Example: `["object/set", {"a": 1}, "b", 2]` gives `{"a":1,"b":2}`.
    "object/set".with_role(Role::Edit(Edit::Set)) => fn set(object: Object, key: Key<'_>, value: Value) -> Result<Object> { object.with(key.to_text(), value) }

    /// The object without `key`.
    /// Example: `["object/remove", {"a": 1, "b": 2}, "a"]` gives `{"b":2}`.
    "object/remove".with_role(Role::Edit(Edit::Remove)) => fn remove(object: Object, key: Key<'_>) -> Result<Object> {
        object.count_copy()?;
        Ok(Object::from_distinct(object.entries().iter().filter(|(other, _)| other.as_str() != &*key).cloned().collect()))
    }

    /// The entries of all the objects. Later values win, and nested objects are not merged.
    /// Example: `["object/merge", {"a": 1, "b": 1}, {"b": 2}]` gives `{"a":1,"b":2}`.
    "object/merge".folding(Fold::Idempotent).with_role(Role::Edit(Edit::Merge)) => fn merge(a: Object, b: Object) -> Result<Object> {
        meter::work(b.entries().len())?;
        b.entries().iter().try_fold(a, |merged, (key, value)| merged.with(key.clone(), value.clone()))
    }

    /// The value as JSON text. `keys` is `null` or the only keys to show. `indent` is a number of
    /// spaces or a string, up to 10 long.
    /// Example: `["object/json-stringify", {"a": 1, "b": 2}, ["quote", ["b"]]]` gives `"{\"b\":2}"`.
    #[borrows(Computes)]
    "object/json-stringify" => fn json_stringify(value: Ref<'_>, keys: Option<Ref<'_>>, indent: Option<Ref<'_>>) -> Result<Text> {
        let keys = shown_keys(keys.unwrap_or(Ref::Null))?;
        let style = Style { indent: indentation(indent.unwrap_or(Ref::Null))?, keys: keys.as_deref() };
        Ok(stringify(value, &style)?.into())
    }

    /// The data in JSON text. Bad JSON is an error.
    /// Example: `["object/json-parse", "{\"a\": [1]}"]` gives `{"a":[1]}`.
    "object/json-parse" => fn json_parse(text: &str) -> Result<Value> {
        meter::scan(text.len())?;
        lion_core::json::read_value(text).map_err(|error| error.about(json_parse::ENTRY.name))
    }
}

/// Where a path has led.
enum PathEnd<'a, 'p> {
    Found(Ref<'a>),
    /// To this value, which does not have this key.
    Stuck(Ref<'a>, &'p str),
}

#[inline]
fn walk<'a, 'p>(mut here: Ref<'a>, path: &'p str, spare: &'a Spare) -> Result<PathEnd<'a, 'p>> {
    for key in path.split('.') {
        meter::step()?;
        meter::scan(key.len())?;
        match here.field(&Text::new(key), spare) {
            Some(found) => here = found,
            None => return Ok(PathEnd::Stuck(here, key)),
        }
    }
    Ok(PathEnd::Found(here))
}

/// Follows `part`, the start of `path`, from `start`. Errors name `function`.
pub(super) fn follow(function: &str, start: Ref<'_>, path: &str, part: &str) -> Result<Value> {
    let spare = Spare::default();
    match walk(start, part, &spare)? {
        PathEnd::Found(found) => Ok(found.to_value()),
        PathEnd::Stuck(parent, key) => Err(missing(function, path, key, parent)),
    }
}

#[inline(always)]
fn list<'a, T>(
    items: &mut Items<T>,
    record: Record<'a>,
    item: impl Fn(&'a str, Ref<'a>) -> T,
) -> Result<()> {
    record.try_each(
        #[inline(always)]
        |key, value| {
            meter::scan(key.len())?;
            items.push(item(key, value))
        },
    )?;
    meter::work(items.len())
}

#[inline(always)]
fn entry_of(pair: Ref<'_>) -> Option<(Key<'_>, Ref<'_>)> {
    let pair = pair.as_list().filter(|pair| pair.len() == 2)?;
    Some((Key::of(pair.get(0)?)?, pair.get(1)?))
}

fn wrong_type(
    function: &str,
    what: impl std::fmt::Display,
    expected: &str,
    found: Ref<'_>,
) -> Error {
    Error::new(
        ErrorKind::Type,
        format!(
            "{function}: {what}: expected {expected}, found {}",
            describe(found)
        ),
    )
}

fn shown_keys(keys: Ref<'_>) -> Result<Option<Vec<&str>>> {
    let refuse = |found| {
        wrong_type(
            "object/json-stringify",
            "argument 2",
            "an array of strings or null",
            found,
        )
    };
    let list = match keys.shape() {
        Shape::Null | Shape::Undefined => return Ok(None),
        Shape::List(list) => list,
        _ => return Err(refuse(keys)),
    };
    let mut seen = std::collections::HashSet::new();
    let mut shown = Vec::new();
    for key in list.iter() {
        let key = key.as_str().ok_or_else(|| refuse(key))?;
        meter::work(1 + key.len() / 64)?;
        if seen.insert(key) {
            shown.push(key);
        }
    }
    Ok(Some(shown))
}

fn indentation(indent: Ref<'_>) -> Result<&str> {
    const SPACES: &str = "          ";
    match indent.shape() {
        Shape::Null | Shape::Undefined => Ok(""),
        Shape::Number(width) => Ok(&SPACES[..(width.to_f64() as usize).min(SPACES.len())]),
        Shape::Str(text) => Ok(text
            .char_indices()
            .nth(SPACES.len())
            .map_or(text, |(end, _)| &text[..end])),
        _ => Err(wrong_type(
            "object/json-stringify",
            "argument 3",
            "a number, a string or null",
            indent,
        )),
    }
}

/// The error of `object/get-path`, for a `path` that was just found to lead nowhere.
#[cold]
pub fn no_path(target: Ref<'_>, path: &str) -> Error {
    let entry = &get_path::ENTRY;
    let Some(container) = target.as_container() else {
        return entry.mismatch(0, target);
    };
    // A host object may answer differently the second time.
    get_path(&Spare::default(), container, path, None)
        .err()
        .unwrap_or_else(|| missing(entry.name, path, path, target))
}

/// The error for a `path` that leads to `parent`, which does not have `key`.
#[cold]
fn missing(function: &str, path: &str, key: &str, parent: Ref<'_>) -> Error {
    let path = excerpt(path);
    let key = excerpt(key);
    let cause = if parent.kinds().overlaps(Kinds::CONTAINER) {
        format!("there is no key {key}")
    } else {
        format!("the key {key} is asked of {}", describe(parent))
    };
    Error::new(
        ErrorKind::Missing,
        format!("{function}: the path {path} leads nowhere: {cause}"),
    )
}
