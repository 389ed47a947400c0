//! Compiling and running patterns with the `regex` crate.

use std::cell::RefCell;
use std::collections::VecDeque;

use regex::{Captures, Match, Regex, RegexBuilder};

use super::Pattern;
use crate::error::Result;
use crate::library::string::units;
use crate::library::{Builtin, unusable};
use crate::limits::meter;
use crate::value::print::excerpt;
use crate::value::{HostObject, Object, Text, Value};
use crate::view::Ref;

/// A search takes time in proportion to the text times the compiled pattern, so both are bounded.
const MAX_PATTERN_BYTES: usize = 16 << 10;
const MAX_COMPILED_BYTES: usize = 4 << 20;
const STEPS_TO_COMPILE: usize = 1000;
const RECENT_PATTERNS: usize = 16;

struct Compiled(Regex);

impl HostObject for Compiled {}

thread_local! {
    /// Computed patterns with their flags, newest first.
    static RECENT: RefCell<VecDeque<(Text, Text, Value)>> = const { RefCell::new(VecDeque::new()) };
}

fn compiled(pattern: Ref<'_>) -> Option<&Regex> {
    match pattern {
        Ref::Value(value) => value.as_host().map(|Compiled(regex)| regex),
        _ => None,
    }
}

pub(super) fn is_compiled(pattern: Ref<'_>) -> bool {
    compiled(pattern).is_some()
}

pub(super) fn compile(builtin: &Builtin, pattern: &str, flags: &str) -> Result<Value> {
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(unusable(builtin, format_args!("a pattern may be {MAX_PATTERN_BYTES} bytes long at most")));
    }
    meter::work(STEPS_TO_COMPILE + pattern.len() + flags.len())?;
    if let Some(flag) = flags.chars().find(|flag| !"ims".contains(*flag)) {
        return Err(unusable(builtin, format_args!("the flag {flag:?} is not one of `i`, `m` and `s`")));
    }
    let built = RegexBuilder::new(pattern)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .crlf(true)
        .size_limit(MAX_COMPILED_BYTES)
        .build();
    built.map(|regex| Value::host(Compiled(regex))).map_err(|error| {
        // The crate draws the pattern over several lines, and gives the cause on the last.
        let drawn = error.to_string();
        let cause = drawn.lines().last().unwrap_or_default().trim_start_matches("error: ");
        unusable(builtin, format_args!("bad pattern {}: {cause}", excerpt(pattern)))
    })
}

fn with_regex<T>(
    builtin: &Builtin,
    pattern: Pattern<'_>,
    flags: Option<&str>,
    work: impl FnOnce(&Regex) -> Result<T>,
) -> Result<T> {
    if let Some(regex) = compiled(pattern.0) {
        return work(regex);
    }
    let (pattern, flags) = (pattern.0.as_str().unwrap_or_default(), flags.unwrap_or_default());
    let value = RECENT.with_borrow_mut(|recent| {
        if let Some((.., value)) = recent.iter().find(|known| (known.0.as_str(), known.1.as_str()) == (pattern, flags))
        {
            return Ok(value.clone());
        }
        let value = compile(builtin, pattern, flags)?;
        recent.truncate(RECENT_PATTERNS - 1);
        recent.push_front((pattern.into(), flags.into(), value.clone()));
        Result::Ok(value)
    })?;
    work(compiled(Ref::Value(&value)).expect("`compile` gives a compiled pattern"))
}

pub(super) fn is_match(builtin: &Builtin, text: &str, pattern: Pattern<'_>, flags: Option<&str>) -> Result<bool> {
    meter::work(1 + text.len() / 8)?;
    with_regex(builtin, pattern, flags, |regex| Ok(regex.is_match(text)))
}

/// Calls `visit` with each match for as long as it gives true.
pub(super) fn each_match(
    builtin: &Builtin,
    text: &str,
    pattern: Pattern<'_>,
    flags: Option<&str>,
    visit: &mut dyn FnMut(Object) -> Result<bool>,
) -> Result<()> {
    meter::work(1 + text.len() / 8)?;
    with_regex(builtin, pattern, flags, |regex| {
        let (mut counted, mut index) = (0, 0);
        for captures in regex.captures_iter(text) {
            // Some patterns read to the end of the text for every match, so each is a costly step.
            meter::work(16 + captures.len())?;
            let Some(whole) = captures.get(0) else { continue };
            let copied = captures.iter().flatten().map(|group| group.len()).sum();
            meter::reserve(copied, copied)?;
            index += units(&text[std::mem::replace(&mut counted, whole.start())..whole.start()]);
            if !visit(describe_match(regex, &captures, index))? {
                break;
            }
        }
        Ok(())
    })
}

fn describe_match(regex: &Regex, captures: &Captures<'_>, index: usize) -> Object {
    let text = |group: Option<Match<'_>>| Value::from(group.map(|group| group.as_str()));
    let named = regex.capture_names().flatten().map(|name| (name, text(captures.name(name))));
    Object::from_distinct(vec![
        (Text::constant("match"), text(captures.get(0))),
        (Text::constant("index"), index.into()),
        (Text::constant("groups"), captures.iter().skip(1).map(text).collect()),
        (Text::constant("named"), Value::object(named)),
    ])
}
