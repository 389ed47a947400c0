//! Compiling and running patterns, with the two crates that the `regex` crate is a front for.
//! Only they tell how costly a pattern is, which the limits must know.

use std::cell::RefCell;
use std::collections::VecDeque;

use regex_automata::meta::Regex;
use regex_automata::util::captures::Captures;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind};

use super::RegexText;
use crate::string::units;
use crate::{Builtin, unusable};
use lion_core::error::Result;
use lion_core::limits::{Charge, meter};
use lion_core::value::print::excerpt;
use lion_core::value::{HostObject, Object, Text, Value};
use lion_core::view::Ref;

const MAX_PATTERN_BYTES: usize = 16 << 10;
const MAX_COMPILED_BYTES: usize = 4 << 20;
/// A search keeps the place of every group in every state.
const MAX_BYTES_TIMES_GROUPS: usize = 64 << 20;
const MAX_CACHE_BYTES: usize = 512 << 10;
const STEPS_TO_COMPILE: usize = 1000;
const COMPILED_BYTES_PER_STEP: usize = 16;
const RECENT_PATTERNS: usize = 16;
/// The compiler recurses over the pattern, which the parser lets nest 250 deep.
const STACK_TO_COMPILE: usize = 1 << 20;

struct Compiled {
    regex: Regex,
    /// A search takes, at worst, this many operations for each byte of text.
    width: usize,
    _charge: Charge,
}

impl HostObject for Compiled {}

thread_local! {
    /// Computed patterns with their flags, newest first.
    static RECENT: RefCell<VecDeque<(Text, Text, Value)>> = const { RefCell::new(VecDeque::new()) };
}

fn compiled(pattern: Ref<'_>) -> Option<&Compiled> {
    match pattern {
        Ref::Value(value) => value.as_host(),
        _ => None,
    }
}

pub(super) fn is_compiled(pattern: Ref<'_>) -> bool {
    compiled(pattern).is_some()
}

pub(super) fn compile(builtin: &Builtin, pattern: &str, flags: &str) -> Result<Value> {
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(unusable(
            builtin,
            format_args!("a pattern may be {MAX_PATTERN_BYTES} bytes long at most"),
        ));
    }
    meter::work(STEPS_TO_COMPILE + 16 * pattern.len() + flags.len())?;
    if let Some(flag) = flags.chars().find(|flag| !"ims".contains(*flag)) {
        return Err(unusable(
            builtin,
            format_args!("the flag {flag:?} is not one of `i`, `m` and `s`"),
        ));
    }
    let refuse = |cause: String| {
        unusable(
            builtin,
            format_args!("bad pattern {}: {cause}", excerpt(pattern)),
        )
    };
    let hir = parse(pattern, flags).map_err(refuse)?;
    let settings = Regex::config()
        .nfa_size_limit(Some(MAX_COMPILED_BYTES))
        .hybrid_cache_capacity(MAX_CACHE_BYTES);
    let build = || {
        Some((
            Regex::builder()
                .configure(settings)
                .build_from_hir(&hir)
                .ok()?,
            width(&hir),
        ))
    };
    let built = stacker::maybe_grow(STACK_TO_COMPILE, 2 * STACK_TO_COMPILE, build);
    let bytes = built
        .as_ref()
        .map_or(MAX_COMPILED_BYTES, |(regex, _)| regex.memory_usage());
    meter::work(bytes / COMPILED_BYTES_PER_STEP)?;
    let (regex, width) =
        built.ok_or_else(|| refuse(format!("it compiles to over {MAX_COMPILED_BYTES} bytes")))?;
    if bytes.saturating_mul(regex.captures_len()) > MAX_BYTES_TIMES_GROUPS {
        return Err(refuse(
            "it has too many capturing groups for its size; write `(?:…)` for some".into(),
        ));
    }
    Ok(Value::host(Compiled {
        regex,
        width,
        _charge: Charge::new(bytes),
    }))
}

fn parse(pattern: &str, flags: &str) -> std::result::Result<Hir, String> {
    let mut parser = ParserBuilder::new()
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .crlf(true)
        .build();
    parser.parse(pattern).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })
}

/// The size of the pattern with its counted repetitions written out.
fn width(hir: &Hir) -> usize {
    let parts = hir
        .kind()
        .subs()
        .iter()
        .map(width)
        .fold(0, usize::saturating_add);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(times) => {
            parts.saturating_mul(times.max.unwrap_or(times.min).max(1) as usize)
        }
        _ => parts.saturating_add(1),
    }
}

/// Lends the compiled pattern. A search cannot be interrupted, so its worst case is paid for first.
fn search<T>(
    builtin: &Builtin,
    text: &str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
    work: impl FnOnce(&Regex) -> Result<T>,
) -> Result<T> {
    let recent;
    let Compiled { regex, width, .. } = match compiled(pattern.0) {
        Some(constant) => constant,
        None => {
            recent = computed(
                builtin,
                pattern.0.as_str().unwrap_or_default(),
                flags.unwrap_or_default(),
            )?;
            recent
                .as_host()
                .expect("`compile` gives a compiled pattern")
        }
    };
    meter::work(1 + text.len().saturating_mul(*width.max(&8)) / 64)?;
    work(regex)
}

fn computed(builtin: &Builtin, pattern: &str, flags: &str) -> Result<Value> {
    meter::scan(pattern.len() + flags.len())?;
    RECENT.with_borrow_mut(|recent| {
        if let Some((.., value)) = recent
            .iter()
            .find(|known| (known.0.as_str(), known.1.as_str()) == (pattern, flags))
        {
            return Ok(value.clone());
        }
        let value = compile(builtin, pattern, flags)?;
        recent.truncate(RECENT_PATTERNS - 1);
        recent.push_front((pattern.into(), flags.into(), value.clone()));
        Ok(value)
    })
}

pub(super) fn is_match(
    builtin: &Builtin,
    text: &str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
) -> Result<bool> {
    search(builtin, text, pattern, flags, |regex| {
        Ok(regex.is_match(text))
    })
}

/// Calls `visit` with each match for as long as it gives true.
pub(super) fn each_match(
    builtin: &Builtin,
    text: &str,
    pattern: RegexText<'_>,
    flags: Option<&str>,
    visit: &mut dyn FnMut(Object) -> Result<bool>,
) -> Result<()> {
    search(builtin, text, pattern, flags, |regex| {
        // To tell where groups matched, the engine copies every group's place from state to state.
        let groups = regex.captures_len();
        meter::work(text.len().saturating_mul(groups * groups) / 256)?;
        let mut counted = 0;
        let mut index = 0;
        for captures in regex.captures_iter(text) {
            // Some patterns read to the end of the text for every match, so each is a costly step.
            meter::work(16 + groups)?;
            let Some(whole) = captures.get_match() else {
                continue;
            };
            let copied = captures.iter().flatten().map(|group| group.len()).sum();
            meter::reserve(copied, copied)?;
            index += units(&text[std::mem::replace(&mut counted, whole.start())..whole.start()]);
            if !visit(describe_match(text, &captures, index))? {
                break;
            }
        }
        Ok(())
    })
}

fn describe_match(text: &str, captures: &Captures, index: usize) -> Object {
    let group = |number: usize| Value::from(captures.get_group(number).map(|span| &text[span]));
    let names = captures.group_info().all_names();
    let named = names.filter_map(|(_, number, name)| Some((name?, group(number))));
    Object::from_distinct(vec![
        (Text::constant("match"), group(0)),
        (Text::constant("index"), index.into()),
        (
            Text::constant("groups"),
            (1..captures.group_len()).map(group).collect(),
        ),
        (Text::constant("named"), Value::object(named)),
    ])
}
