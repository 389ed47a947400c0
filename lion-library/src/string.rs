//! `string/…`. Lengths and positions count UTF-16 units.

use std::cmp::Ordering;

use super::{Builtin, Fold, slice_range, whole};
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::limits::meter;
use lion_core::unboxed::{Buffer, Items, Or, Substring};
use lion_core::value::Text;
use lion_core::value::compare::{equal_text, order_text};
use lion_core::value::print::describe;
use lion_core::view::{List, Ref, rarely};

builtins! { string:
    /// Whether the strings are the same.
    /// Example: `["string/equals?", "a", "A"]` gives `false`.
    "string/equals?".with_role(Role::Comparison(Relation::Equal)) => fn equals(a: &str, b: &str) -> Result<bool> { equal_text(a, b) }

    /// Whether `a` sorts before `b`, by UTF-16 units.
    /// Example: `["string/lessThan", "B", "a"]` gives `true`.
    "string/lessThan".with_role(Role::Comparison(Relation::Less)) => fn less_than(a: &str, b: &str) -> Result<bool> { order_text(a, b).map(Ordering::is_lt) }

    /// Whether `a` sorts after `b`.
    /// Example: `["string/greaterThan", "b", "ab"]` gives `true`.
    "string/greaterThan".with_role(Role::Comparison(Relation::Greater)) => fn greater_than(a: &str, b: &str) -> Result<bool> { order_text(a, b).map(Ordering::is_gt) }

    /// Whether `a` sorts before `b` or equals it.
    /// Example: `["string/lessThanOrEqualTo", "a", "a"]` gives `true`.
    "string/lessThanOrEqualTo".with_role(Role::Comparison(Relation::AtMost)) => fn at_most(a: &str, b: &str) -> Result<bool> { order_text(a, b).map(Ordering::is_le) }

    /// Whether `a` sorts after `b` or equals it.
    /// Example: `["string/greaterThanOrEqualTo", "a", "b"]` gives `false`.
    "string/greaterThanOrEqualTo".with_role(Role::Comparison(Relation::AtLeast)) => fn at_least(a: &str, b: &str) -> Result<bool> { order_text(a, b).map(Ordering::is_ge) }

    /// The length in UTF-16 units.
    /// Example: `["string/length", "é😀"]` gives `3`.
    "string/length" => fn length(text: &str) -> Result<f64> {
        meter::scan(text.len())?;
        Ok(units(text) as f64)
    }

    /// The strings one after another.
    /// Example: `["string/concat", "li", "on"]` gives `"lion"`.
    "string/concat".folding(Fold::Neutral(|| "".into())).with_role(Role::Concat) => fn concat(a: Text, b: &str) -> Result<Text> { a.concat(b) }

    /// Whether `text` starts with `search`.
    /// Example: `["string/startsWith", "lion", "li"]` gives `true`.
    "string/startsWith".with_role(Role::TextTest(super::starts_with)) => fn starts_with(text: &str, search: &str) -> Result<bool> {
        meter::scan(search.len()).map(|()| text.starts_with(search))
    }

    /// Whether `text` ends with `search`.
    /// Example: `["string/endsWith", "lion", "on"]` gives `true`.
    "string/endsWith".with_role(Role::TextTest(super::ends_with)) => fn ends_with(text: &str, search: &str) -> Result<bool> {
        meter::scan(search.len()).map(|()| text.ends_with(search))
    }

    /// Whether `search` occurs in `text`.
    /// Example: `["string/includes", "lion", "io"]` gives `true`.
    "string/includes".with_role(Role::TextTest(super::includes)) => fn includes(text: &str, search: &str) -> Result<bool> {
        meter::scan(text.len() + search.len()).map(|()| text.contains(search))
    }

    /// Where `search` first occurs in `text`, or -1.
    /// Example: `["string/indexOf", "lion", "o"]` gives `2`.
    #[inline(always)]
    "string/indexOf" => fn index_of(text: &str, search: &str) -> Result<f64> {
        meter::scan(text.len() + search.len())?;
        let at = match search.as_bytes() {
            [letter] => text.bytes().position(|byte| byte == *letter),
            _ => text.find(search),
        };
        Ok(at.map_or(-1.0, |at| units(&text[..at]) as f64))
    }

    /// The strings in `list`, with `separator` between them.
    /// Example: `["string/join", ["quote", ["a", "b"]], ", "]` gives `"a, b"`.
    #[inline(always)]
    #[borrows(Computes)]
    "string/join" => fn join(list: List<'_>, separator: &str; joined: &mut Buffer) -> Result<()> {
        meter::work(list.len())?;
        for index in 0..list.len() {
            let item = list.get(index).unwrap_or(Ref::Undefined);
            let Some(part) = item.as_str() else { return Err(rarely(move || not_text(index, item))) };
            if index > 0 && !separator.is_empty() {
                joined.push(separator)?;
            }
            joined.push(part)?;
        }
        Ok(())
    }

    /// The parts of `text` between each `separator`. An empty separator gives the characters.
    /// Example: `["string/split", "a,b,", ","]` gives `["a","b",""]`.
    #[inline(always)]
    "string/split" => fn split<'a>(text: &'a str, separator: &str; parts: &mut Items<&'a str>) -> Result<()> {
        meter::scan(text.len() + separator.len())?;
        match separator.as_bytes() {
            [] => chars(text, parts),
            [letter] => parts.fill(split_at_letter(text, *letter)),
            _ => parts.fill(text.split(separator)),
        }
    }

    /// The characters (code points), each as a string.
    /// Example: `["string/chars", "a😀"]` gives `["a","😀"]`.
    "string/chars".with_role(Role::Letters) => fn chars<'a>(text: &'a str; all: &mut Items<&'a str>) -> Result<()> {
        if text.is_ascii() {
            all.fill((0..text.len()).map(|place| &text[place..=place]))
        } else {
            all.fill(letters(text))
        }
    }

    /// The part from `start` up to `end`. Negative places count from the end. Half of a surrogate
    /// pair becomes U+FFFD.
    /// Example: `["string/slice", "lion", 1, -1]` gives `"io"`.
    #[inline(always)]
    "string/slice" => fn slice(text: &str, start: f64, end: Option<f64>) -> Result<Substring<'_>> {
        meter::scan(text.len())?;
        if text.is_ascii() {
            let range = slice_range(&slice::ENTRY, text.len(), start, end)?;
            meter::reserve(range.len(), 0)?;
            Ok(Or::Ref(Ref::Str(&text[range])))
        } else {
            slice_of_units(text, start, end)
        }
    }

    /// The text without white space at either end.
    /// Example: `["string/trim", "  a b\n"]` gives `"a b"`.
    "string/trim" => fn trim(text: &str) -> Result<&str> {
        meter::scan(text.len())?;
        // JavaScript's white space differs from Unicode's in these two characters.
        Ok(text.trim_matches(|c: char| c == '\u{FEFF}' || (c.is_whitespace() && c != '\u{85}')))
    }

    /// The text in lower case.
    /// Example: `["string/toLowerCase", "ÉA"]` gives `"éa"`.
    "string/toLowerCase" => fn to_lower_case(text: &str; recased: &mut Buffer) -> Result<()> {
        recase(recased, text, str::make_ascii_lowercase, str::to_lowercase)
    }

    /// The text in upper case.
    /// Example: `["string/toUpperCase", "straße"]` gives `"STRASSE"`.
    "string/toUpperCase" => fn to_upper_case(text: &str; recased: &mut Buffer) -> Result<()> {
        recase(recased, text, str::make_ascii_uppercase, str::to_uppercase)
    }

    /// The text with every `search` replaced. Both are taken literally.
    /// Example: `["string/replaceAll", "a.b.c", ".", "$&"]` gives `"a$&b$&c"`.
    #[inline(always)]
    "string/replaceAll" => fn replace_all(text: &str, search: &str, replacement: &str; replaced: &mut Buffer) -> Result<()> {
        meter::scan(text.len() + search.len())?;
        match search.as_bytes() {
            [letter] => rejoin(replaced, split_at_letter(text, *letter), replacement),
            _ => rejoin(replaced, text.split(search), replacement),
        }
    }

    /// The text with `fill` repeated in front until it is `length` long.
    /// Example: `["string/padStart", "7", 3, "0"]` gives `"007"`.
    "string/padStart" => fn pad_start(text: &str, length: f64, fill: &str; padded: &mut Buffer) -> Result<()> {
        pad(padded, &pad_start::ENTRY, text, length, fill)?;
        padded.push(text)
    }

    /// The text with `fill` repeated behind until it is `length` long.
    /// Example: `["string/padEnd", "a", 4, "xy"]` gives `"axyx"`.
    "string/padEnd" => fn pad_end(text: &str, length: f64, fill: &str; padded: &mut Buffer) -> Result<()> {
        padded.push(text)?;
        pad(padded, &pad_end::ENTRY, text, length, fill)
    }
}

/// The items of `string/chars`, for a loop that needs no list of them.
#[inline(always)]
pub fn letters(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    Letters(text)
}

struct Letters<'a>(&'a str);

/// Each method spells out the case of ASCII, so that the code that follows knows the length.
impl<'a> Iterator for Letters<'a> {
    type Item = &'a str;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a str> {
        let (letter, rest) = match self.0.split_at_checked(1) {
            Some(ascii) => ascii,
            None => self.0.split_at(self.0.chars().next()?.len_utf8()),
        };
        self.0 = rest;
        Some(letter)
    }
}

impl<'a> DoubleEndedIterator for Letters<'a> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<&'a str> {
        let last = self.0.len().checked_sub(1)?;
        let (rest, letter) = match self.0.split_at_checked(last) {
            Some(ascii) => ascii,
            None => self.0.split_at(self.0.char_indices().next_back()?.0),
        };
        self.0 = rest;
        Some(letter)
    }
}

#[inline]
pub(super) fn units(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.chars().map(char::len_utf16).sum()
    }
}

/// The parts of `text` between each `letter`, which is ASCII. On short text this beats `str::split`.
#[inline(always)]
fn split_at_letter(text: &str, letter: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == letter);
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

fn slice_of_units(text: &str, start: f64, end: Option<f64>) -> Result<Substring<'_>> {
    let range = slice_range(&slice::ENTRY, units(text), start, end)?;
    // A unit takes up to three bytes.
    meter::reserve(text.len().min(3 * range.len()), 0)?;
    let rest = split_after_units(text, range.start).map(|(_, rest)| rest);
    if let Some((part, _)) = rest.and_then(|rest| split_after_units(rest, range.len())) {
        return Ok(Or::Ref(Ref::Str(part)));
    }
    let part = text.encode_utf16().skip(range.start).take(range.len());
    Ok(Or::Own(from_units(part).into()))
}

/// The first `count` units of `text` and the rest, unless that would split a character.
fn split_after_units(text: &str, mut count: usize) -> Option<(&str, &str)> {
    let mut rest = text.chars();
    while count > 0 {
        count = count.checked_sub(rest.next()?.len_utf16())?;
    }
    Some(text.split_at(text.len() - rest.as_str().len()))
}

fn from_units(units: impl Iterator<Item = u16>) -> String {
    char::decode_utf16(units)
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn not_text(index: usize, item: Ref<'_>) -> Error {
    let found = describe(item);
    Error::new(
        ErrorKind::Type,
        format!("string/join: item {index}: expected a string, found {found}"),
    )
}

#[inline(always)]
fn rejoin<'a>(
    out: &mut Buffer,
    parts: impl Iterator<Item = &'a str>,
    separator: &str,
) -> Result<()> {
    for (index, part) in parts.enumerate() {
        meter::step()?;
        if index > 0 {
            out.push(separator)?;
        }
        out.push(part)?;
    }
    Ok(())
}

#[inline(always)]
fn recase(
    out: &mut Buffer,
    text: &str,
    in_ascii: fn(&mut str),
    in_unicode: fn(&str) -> String,
) -> Result<()> {
    meter::scan(text.len())?;
    meter::reserve(text.len(), text.len())?;
    if text.is_ascii() {
        out.fill_changed(text, in_ascii);
    } else {
        // Each letter is looked up in a table, and may become three.
        meter::work(text.len() / 16)?;
        meter::reserve(3 * text.len(), text.len())?;
        *out = in_unicode(text).into();
    }
    Ok(())
}

/// Appends to `out` as much of `fill`, repeated, as makes `text` `length` long.
#[inline]
fn pad(out: &mut Buffer, builtin: &Builtin, text: &str, length: f64, fill: &str) -> Result<()> {
    /// Beyond this many copies, making them in one go is quicker than appending each.
    const FEW_COPIES: usize = 64;

    meter::scan(text.len() + fill.len())?;
    let length = usize::try_from(whole(builtin, "length", length)?.max(0)).unwrap_or(usize::MAX);
    let missing = length.saturating_sub(units(text));
    let fill_units = units(fill);
    let Some(copies) = missing.checked_div(fill_units) else {
        return Ok(());
    };
    if copies <= FEW_COPIES {
        (0..copies).try_for_each(|_| out.push(fill))?;
    } else {
        let bytes = copies.saturating_mul(fill.len());
        meter::reserve(bytes, bytes)?;
        // As a `Buffer` it counts as held while it is copied.
        out.push(Buffer::from(fill.repeat(copies)).as_str())?;
    }
    match missing % fill_units {
        0 => Ok(()),
        rest => out.push(&from_units(fill.encode_utf16().take(rest))),
    }
}
