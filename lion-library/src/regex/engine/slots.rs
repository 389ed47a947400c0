//! Where the groups of the latest match are.

use std::ops::Range;

use regex_automata::meta::Cache;
use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Input, PatternID};

use super::compile::Compiled;
use crate::regex::Match;
use lion_core::error::Result;
use lion_core::limits::{Charge, meter};
use lion_core::unboxed::{Items, Map};

const STEPS_FOR_A_MATCH: usize = 16;

/// The start and the end of each group. Group 0 is the whole match.
pub(super) struct Slots(Items<Option<NonMaxUsize>>);

impl Slots {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self(Items::new())
    }

    /// Makes room for the groups of `compiled`.
    #[inline(always)]
    pub(super) fn prepare(&mut self, compiled: &Compiled) -> Result<()> {
        let count = compiled.regex.group_info().slot_len();
        self.0.fill(std::iter::repeat_n(None, count))
    }

    #[inline(always)]
    pub(super) fn search(
        &mut self,
        compiled: &Compiled,
        cache: &mut Option<&mut Cache>,
        input: &Input<'_>,
    ) -> Option<regex_automata::Match> {
        match cache {
            Some(cache) => compiled.regex.search_slots_with(cache, input, &mut self.0),
            None => compiled.regex.search_slots(input, &mut self.0),
        }?;
        let whole = span(self.0.first_chunk()?)?;
        Some(regex_automata::Match::new(PatternID::ZERO, whole))
    }

    /// The latest match, which starts `index` units into `text`, within the limits in force.
    #[inline(always)]
    pub(super) fn describe<'a>(
        &self,
        compiled: &Compiled,
        text: &'a str,
        index: usize,
    ) -> Result<Match<'a>> {
        let (spans, _) = self.0.as_chunks();
        let group = |number: usize| span(&spans[number]).map(|span| &text[span]);
        let whole = group(0).unwrap_or_default();
        let mut copied = whole.len();
        let mut groups = Vec::with_capacity(spans.len() - 1);
        for number in 1..spans.len() {
            copied += group(number).map_or(0, str::len);
            groups.push(group(number));
        }
        meter::work(STEPS_FOR_A_MATCH + spans.len() + compiled.name_bytes / 64)?;
        meter::scan(copied)?;
        meter::reserve(copied, copied)?;
        let mut named = Map::new();
        if compiled.name_bytes > 0 {
            for (_, number, name) in compiled.regex.group_info().all_names() {
                name.map_or(Ok(()), |name| named.set(name, group(number)))?;
            }
        }
        Ok(Match {
            text: whole,
            index,
            _charge: Charge::new(copied + size_of_val(groups.as_slice())),
            groups,
            named,
        })
    }
}

/// Where a group is, if it took part.
#[inline(always)]
fn span([start, end]: &[Option<NonMaxUsize>; 2]) -> Option<Range<usize>> {
    Some((*start)?.get()..(*end)?.get())
}
