//! Follows a search state by state, only to count its work, which the engine does not tell.

use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;

use lion_core::error::Result;
use lion_core::limits::meter;

/// The search itself follows, and may take as long again.
const VISITS_PER_STEP: usize = 16;
/// A word boundary decodes two characters and looks both up.
const VISITS_PER_LOOK: usize = 4;
const CLEARED_STATES_PER_VISIT: usize = 32;

/// Counts the steps of a search from `start`, and gives the end of its match.
pub fn pay_for_search(automaton: &NFA, text: &str, start: usize) -> Result<Option<usize>> {
    let text = text.as_bytes();
    let looks = automaton.look_matcher();
    let mut last_visit = vec![usize::MAX; automaton.states().len()];
    let mut visits = last_visit.len() / CLEARED_STATES_PER_VISIT;
    // The states to visit at this place in the text, with the preferred one last.
    let mut waiting = vec![automaton.start_unanchored()];
    let mut next: Vec<StateID> = Vec::new();
    let mut end = None;
    let mut at = start;
    while !waiting.is_empty() {
        let byte = text.get(at).copied();
        while let Some(id) = waiting.pop() {
            visits += 1;
            if std::mem::replace(&mut last_visit[id.as_usize()], at) == at {
                continue;
            }
            match automaton.state(id) {
                State::ByteRange { trans } => {
                    next.extend(trans.matches(text, at).then_some(trans.next));
                }
                State::Sparse(ranges) => next.extend(byte.and_then(|b| ranges.matches_byte(b))),
                State::Dense(table) => next.extend(byte.and_then(|b| table.matches_byte(b))),
                State::Look { look, next } => {
                    visits += VISITS_PER_LOOK;
                    waiting.extend(looks.matches(*look, text, at).then_some(next));
                }
                State::Union { alternates } => waiting.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => waiting.extend([alt2, alt1]),
                State::Capture { next, .. } => waiting.push(*next),
                State::Fail => {}
                // The engine passes over an empty match inside a character.
                State::Match { .. } if byte.is_some_and(continues_character) => {}
                // Only the states that are preferred to this match go on.
                State::Match { .. } => {
                    end = Some(at);
                    waiting.clear();
                }
            }
        }
        waiting.extend(next.drain(..).rev());
        at += 1;
        meter::work(visits / VISITS_PER_STEP)?;
        visits %= VISITS_PER_STEP;
    }
    Ok(end)
}

fn continues_character(byte: u8) -> bool {
    (0x80..0xC0).contains(&byte)
}
