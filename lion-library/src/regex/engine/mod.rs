//! Running patterns, with the two crates that the `regex` crate is a front for. Only they tell how
//! costly a pattern is, which the limits must know.
//!
//! Neither compiling nor a search can be interrupted, so the worst case of each is paid for first.

mod compile;
mod cost;
mod recent;
mod slots;
mod trace;

use std::sync::{Arc, OnceLock};

use regex_automata::Input;
use regex_automata::meta::Cache;
use regex_automata::util::iter::Searcher;

use compile::{Compiled, PatternSource};
use slots::Slots;

use super::{Match, RegexText};
use crate::Builtin;
use crate::string::units;
use lion_core::error::Result;
use lion_core::limits::{Charge, meter};
use lion_core::unboxed::Items;
use lion_core::value::{HostObject, Text, Value};
use lion_core::view::Ref;

/// A search that cannot take more steps than this is not worth a trace.
const STEPS_WITHOUT_TRACE: usize = 32;

struct ConstantPattern {
    pattern: Text,
    flags: Text,
    /// Filled and used only by runs without a memory limit. What a program kept here would grow from
    /// run to run, past any limit, so the others keep their patterns in [`recent`].
    compiled: OnceLock<Arc<Compiled>>,
    _charge: Charge,
}

impl HostObject for ConstantPattern {}

pub(super) fn constant(pattern: &str, flags: &str) -> Value {
    Value::host(ConstantPattern {
        pattern: pattern.into(),
        flags: flags.into(),
        compiled: OnceLock::new(),
        _charge: Charge::new(size_of::<ConstantPattern>()),
    })
}

fn as_constant(pattern: Ref<'_>) -> Option<&ConstantPattern> {
    match pattern {
        Ref::Value(value) => value.as_host(),
        _ => None,
    }
}

pub(super) fn is_constant(pattern: Ref<'_>) -> bool {
    as_constant(pattern).is_some()
}

/// Compiles the pattern, and keeps it for a search that follows.
pub(super) fn validate(builtin: &Builtin, pattern: &str, flags: &str) -> Result<()> {
    recent::lend(builtin, PatternSource { pattern, flags }, |_, _| Ok(()))
}

pub(super) fn validate_syntax(builtin: &Builtin, pattern: &str, flags: &str) -> Result<()> {
    PatternSource { pattern, flags }.read(builtin).map(drop)
}

/// Lends the compiled pattern, with a cache unless it is to use those that it keeps itself.
#[inline]
fn with_compiled<T>(
    builtin: &Builtin,
    pattern: RegexText<'_>,
    flags: Option<&str>,
    search: impl FnOnce(&Compiled, Option<&mut Cache>) -> Result<T>,
) -> Result<T> {
    let constant = as_constant(pattern.0);
    let place = constant
        .map(|constant| &constant.compiled)
        .filter(|_| !meter::limits_memory());
    if let Some(compiled) = place.and_then(OnceLock::get) {
        return search(compiled, None);
    }
    let source = match constant {
        Some(ConstantPattern { pattern, flags, .. }) => PatternSource { pattern, flags },
        None => PatternSource {
            pattern: pattern.0.as_str().unwrap_or_default(),
            flags: flags.unwrap_or_default(),
        },
    };
    recent::lend(builtin, source, |compiled, cache| match place {
        Some(place) => search(place.get_or_init(|| Arc::clone(compiled)), None),
        None => {
            let more = compiled
                .bytes_to_search()
                .saturating_sub(cache.memory_usage());
            meter::reserve(more, 0)?;
            search(compiled, Some(cache))
        }
    })
}

pub(super) fn is_match(
    builtin: &Builtin,
    text: &str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
) -> Result<bool> {
    with_compiled(builtin, pattern, flags, |compiled, cache| {
        meter::work(compiled.steps_to_find(text.len()))?;
        let input = Input::new(text).earliest(true);
        Ok(match cache {
            Some(cache) => compiled.regex.search_half_with(cache, &input).is_some(),
            None => compiled.regex.is_match(input),
        })
    })
}

pub(super) fn first_match<'a>(
    builtin: &Builtin,
    text: &'a str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
) -> Result<Option<Match<'a>>> {
    with_compiled(builtin, pattern, flags, |compiled, mut cache| {
        meter::work(compiled.steps_to_capture(text.len()))?;
        let mut slots = Slots::new();
        slots.prepare(compiled)?;
        let Some(whole) = slots.search(compiled, &mut cache, &Input::new(text)) else {
            return Ok(None);
        };
        let index = units(&text[..whole.start()]);
        slots.describe(compiled, text, index).map(Some)
    })
}

pub(super) fn all_matches<'a>(
    builtin: &Builtin,
    text: &'a str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
    all: &mut Items<Match<'a>>,
) -> Result<()> {
    with_compiled(builtin, pattern, flags, |compiled, mut cache| {
        meter::work(compiled.steps_to_capture(text.len()))?;
        let mut slots = Slots::new();
        slots.prepare(compiled)?;
        let mut searcher = Searcher::new(Input::new(text));
        let mut counted = 0;
        let mut index = 0;
        while let Some(whole) =
            searcher.advance(|input| Ok(slots.search(compiled, &mut cache, input)))
        {
            index += units(&text[counted..whole.start()]);
            counted = whole.start();
            all.push(slots.describe(compiled, text, index)?)?;
            if meter::limits_steps() {
                pay_for_next_search(builtin, compiled, text, whole.end())?;
            }
        }
        Ok(())
    })
}

/// One pass over the text is paid for. But a search may read far past its match, and the next one
/// reads that again: `.*b|a` reads to the end of `aaa…` for each `a`.
fn pay_for_next_search(
    builtin: &Builtin,
    compiled: &Compiled,
    text: &str,
    start: usize,
) -> Result<()> {
    let rest = text.len() - start;
    let read_again = compiled.longest_match.map_or(rest, |most| most.min(rest));
    let worst = compiled.steps_to_find(read_again);
    if worst <= STEPS_WITHOUT_TRACE {
        return meter::work(worst);
    }
    let automaton = compiled.automaton(builtin)?;
    let end = trace::pay_for_search(automaton, text, start)?;
    // An empty match where the last one ended is passed over, by a search from the next character.
    if end == Some(start) {
        let next = text[start..].chars().next().map_or(0, char::len_utf8);
        trace::pay_for_search(automaton, text, start + next)?;
    }
    Ok(())
}
