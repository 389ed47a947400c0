//! From the text of a pattern to what searches with it. Each stage is paid for before it runs.

use std::fmt::Display;
use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

use super::cost::{Size, Translation};
use crate::{Builtin, unusable};
use lion_core::error::{Error, Result};
use lion_core::limits::{Charge, meter, stack};
use lion_core::value::print::excerpt;

const MAX_PATTERN_BYTES: usize = 16 << 10;
const MAX_COMPILED_BYTES: usize = 4 << 20;
/// A search keeps the place of every group in every state.
const MAX_BYTES_TIMES_GROUPS: usize = 64 << 20;
const MAX_CACHE_BYTES: usize = 512 << 10;

const STEPS_TO_COMPILE: usize = 1000;
const STEPS_PER_PATTERN_BYTE: usize = 16;
const COMPILED_BYTES_PER_STEP: usize = 16;
/// How often one state may meet one byte of text in a step.
const VISITS_PER_STEP: usize = 32;
/// How often the place of one group may be copied in a step.
const COPIES_PER_STEP: usize = 512;

/// The syntax trees of a pattern take this much for each byte of its text.
const TREE_BYTES_PER_PATTERN_BYTE: usize = 256;
/// Building an automaton takes this many times its size, for both directions and their drafts.
const BYTES_TO_BUILD_PER_BYTE: usize = 3;
/// Two places of a group, in each of two sets of states.
const BYTES_PER_STATE_AND_GROUP: usize = 4 * size_of::<usize>();

/// The parser lets a pattern nest this deep, and the compiler recurses over it.
const MAX_NESTING: usize = 250;
/// Enough for the frames of a debug build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// A pattern as a program gives it.
#[derive(Clone, Copy, PartialEq, Hash)]
pub struct PatternSource<'a> {
    pub pattern: &'a str,
    pub flags: &'a str,
}

pub struct Compiled {
    pub regex: Regex,
    /// In bytes, if there is a bound.
    pub longest_match: Option<usize>,
    /// The length of all names of groups.
    pub name_bytes: usize,
    pattern: Box<str>,
    flags: Box<str>,
    size: Size,
    automaton: OnceLock<NFA>,
}

impl PatternSource<'_> {
    fn refuse(self, builtin: &Builtin, cause: impl Display) -> Error {
        let pattern = excerpt(self.pattern);
        unusable(builtin, format_args!("bad pattern {pattern}: {cause}"))
    }

    /// The syntax tree, which takes time and memory in proportion to the text.
    pub fn read(self, builtin: &Builtin) -> Result<Ast> {
        if self.pattern.len() > MAX_PATTERN_BYTES {
            return Err(unusable(
                builtin,
                format_args!("a pattern may be {MAX_PATTERN_BYTES} bytes long at most"),
            ));
        }
        if let Some(flag) = self.flags.chars().find(|flag| !"ims".contains(*flag)) {
            return Err(unusable(
                builtin,
                format_args!("the flag {flag:?} is not one of `i`, `m` and `s`"),
            ));
        }
        meter::work(self.pattern.len())?;
        meter::reserve(self.pattern.len() * TREE_BYTES_PER_PATTERN_BYTE, 0)?;
        let tree = ast::parse::Parser::new().parse(self.pattern);
        tree.map_err(|error| self.refuse(builtin, error.kind()))
    }

    /// The pattern with its classes written out, and the charge for them.
    fn translate(self, builtin: &Builtin) -> Result<(Hir, Charge)> {
        let length = self.pattern.len().min(MAX_PATTERN_BYTES);
        meter::work(STEPS_TO_COMPILE + STEPS_PER_PATTERN_BYTE * length + self.flags.len())?;
        let tree = self.read(builtin)?;
        let ignores_case = self.flags.contains('i');
        let cost = Translation::of(self.pattern, &tree, ignores_case)?;
        let bytes = cost.bytes + length * TREE_BYTES_PER_PATTERN_BYTE;
        meter::work(cost.steps)?;
        meter::reserve(bytes, 0)?;
        let translated = TranslatorBuilder::new()
            .case_insensitive(ignores_case)
            .multi_line(self.flags.contains('m'))
            .dot_matches_new_line(self.flags.contains('s'))
            .crlf(true)
            .build()
            .translate(self.pattern, &tree)
            .map_err(|error| self.refuse(builtin, error.kind()))?;
        Ok((translated, Charge::new(bytes)))
    }

    /// Translates the pattern, and has `build` make something of at most the given size from it.
    fn build<T>(
        self,
        builtin: &Builtin,
        build: impl FnOnce(&Hir, usize) -> Option<(T, usize)>,
    ) -> Result<T> {
        let operators = self.pattern.matches(['(', '[', '|', '*', '+', '?', '{']);
        stack::with_room(operators.count().min(MAX_NESTING) * STACK_PER_LEVEL, || {
            let (translated, _charge) = self.translate(builtin)?;
            let most = MAX_COMPILED_BYTES.min(meter::memory_left() / BYTES_TO_BUILD_PER_BYTE);
            if let Some((built, bytes)) = build(&translated, most) {
                return meter::work(bytes / COMPILED_BYTES_PER_STEP).map(|()| built);
            }
            meter::work(most / COMPILED_BYTES_PER_STEP)?;
            // If the memory limit set the bound, it is the cause.
            meter::reserve(MAX_COMPILED_BYTES * BYTES_TO_BUILD_PER_BYTE, 0)?;
            let cause = format!("it compiles to over {MAX_COMPILED_BYTES} bytes");
            Err(self.refuse(builtin, cause))
        })
    }

    pub fn compile(self, builtin: &Builtin) -> Result<Compiled> {
        let compiled = self.build(builtin, |translated, most| {
            let settings = Regex::config()
                .nfa_size_limit(Some(most))
                .hybrid_cache_capacity(MAX_CACHE_BYTES);
            let regex = Regex::builder()
                .configure(settings)
                .build_from_hir(translated)
                .ok()?;
            let bytes = regex.memory_usage();
            let names = regex.group_info().all_names();
            let compiled = Compiled {
                longest_match: translated.properties().maximum_len(),
                name_bytes: names.filter_map(|(.., name)| name).map(str::len).sum(),
                pattern: self.pattern.into(),
                flags: self.flags.into(),
                size: Size::of(translated),
                automaton: OnceLock::new(),
                regex,
            };
            Some((compiled, bytes))
        })?;
        let regex = &compiled.regex;
        if regex.memory_usage().saturating_mul(regex.captures_len()) > MAX_BYTES_TIMES_GROUPS {
            let cause = "it has too many capturing groups for its size; write `(?:…)` for some";
            return Err(self.refuse(builtin, cause));
        }
        Ok(compiled)
    }
}

impl Compiled {
    pub fn source(&self) -> PatternSource<'_> {
        PatternSource {
            pattern: &self.pattern,
            flags: &self.flags,
        }
    }

    /// The bytes that it holds, without a cache.
    pub fn bytes(&self) -> usize {
        /// What the engine's own count leaves out: its settings, and an empty pool of caches.
        const UNCOUNTED: usize = 8 << 10;
        let automaton = self.automaton.get().map_or(0, NFA::memory_usage);
        UNCOUNTED + self.pattern.len() + self.flags.len() + self.regex.memory_usage() + automaton
    }

    /// The most steps to tell whether `length` bytes hold a match.
    #[inline]
    pub fn steps_to_find(&self, length: usize) -> usize {
        // Even an empty text meets each state once.
        1 + (length + 1).saturating_mul(self.size.width.max(4)) / VISITS_PER_STEP
    }

    /// The most steps to also tell where groups matched, whose places are copied from state to state.
    pub fn steps_to_capture(&self, length: usize) -> usize {
        let visits = (length + 1).saturating_mul(self.size.width);
        let copies = visits.saturating_mul(self.regex.captures_len());
        self.steps_to_find(length) + copies / COPIES_PER_STEP
    }

    /// The size of the one part of a cache that has no fixed bound.
    pub fn bytes_to_search(&self) -> usize {
        let places = self.size.states.saturating_mul(self.regex.captures_len());
        places.saturating_mul(BYTES_PER_STATE_AND_GROUP)
    }

    /// The pattern as a plain automaton, which the engine does not lend out.
    pub fn automaton(&self, builtin: &Builtin) -> Result<&NFA> {
        if let Some(automaton) = self.automaton.get() {
            return Ok(automaton);
        }
        let automaton = self.source().build(builtin, |translated, most| {
            let settings = NFA::config()
                .nfa_size_limit(Some(most))
                .which_captures(WhichCaptures::None);
            let automaton = thompson::Compiler::new()
                .configure(settings)
                .build_from_hir(translated)
                .ok()?;
            let bytes = automaton.memory_usage();
            Some((automaton, bytes))
        })?;
        Ok(self.automaton.get_or_init(|| automaton))
    }
}
