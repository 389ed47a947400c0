//! Definitions that are computed, as by `func/partial`, but always come to the same.
//!
//! The assumptions are tested when a definition is used, and must also have held when it was
//! computed. They did if it uses only names that are unbound, since those always were, and own
//! definitions that were made just before it, with no other code in between.

use std::collections::{BTreeSet, HashMap};

use super::guesses::{GlobalGuesses, is_literal};
use crate::optimize::effects::is_inert;
use crate::optimize::{globals, prune, simplify};
use crate::tree::{Expr, Kind, Variables};
use lion_core::env::Assumption;
use lion_core::value::Text;

/// These bound the time that loading a program takes.
const MAX_TRIES: usize = 256;
const MAX_SIZE: usize = 400;

/// Makes each such definition an own one, and gives its value as code that needs nothing else.
pub(super) fn settle(
    top: &[Expr],
    guesses: &mut GlobalGuesses,
    variables: &mut Variables,
) -> HashMap<Text, Expr> {
    let mut settled = HashMap::new();
    let mut recent: HashMap<&Text, usize> = HashMap::new();
    let mut tries = 0;
    for (place, expr) in top.iter().enumerate() {
        let runs_nothing = match &expr.kind {
            Kind::Define(_, value) if is_literal(value) || value.as_lambda().is_some() => true,
            Kind::Define(name, value) if guesses.is_written_once(name) && tries < MAX_TRIES => {
                tries += 1;
                let parts = needs(value, top, &recent, guesses);
                let value = parts.and_then(|parts| value_of(parts, guesses, variables));
                value.is_some_and(|value| {
                    guesses
                        .own
                        .insert(name.key.clone(), variables.add(&name.text, expr.site.span));
                    settled.insert(name.key.clone(), value);
                    true
                })
            }
            kind => matches!(kind, Kind::Const(_) | Kind::Require(_)),
        };
        match &expr.kind {
            _ if !runs_nothing => recent = HashMap::new(),
            Kind::Define(name, _) if guesses.own.contains_key(&name.key) => {
                _ = recent.insert(&name.key, place)
            }
            _ => {}
        }
    }
    settled
}

/// The definitions that `value` reaches, in order, and then itself. `None` if it reaches any other global.
fn needs(
    value: &Expr,
    top: &[Expr],
    recent: &HashMap<&Text, usize>,
    guesses: &GlobalGuesses,
) -> Option<Vec<Expr>> {
    let mut places = BTreeSet::new();
    let mut waiting = vec![value];
    let mut size = 0;
    while let Some(expr) = waiting.pop() {
        let is_open = expr.any(&mut |part| {
            size += 1;
            match &part.kind {
                _ if size > MAX_SIZE => true,
                Kind::Global(name) => match recent.get(&name.key) {
                    Some(&place) => {
                        if places.insert(place) {
                            top[place].children(&mut |value| waiting.push(value));
                        }
                        false
                    }
                    None => !matches!(guesses.guess(name), Some((_, Assumption::Unbound))),
                },
                kind => matches!(kind, Kind::Eval(_)) || part.own_global().is_some(),
            }
        });
        if is_open {
            return None;
        }
    }
    Some(
        places
            .into_iter()
            .map(|place| &top[place])
            .chain([value])
            .cloned()
            .collect(),
    )
}

/// What the program `parts` comes to, if a copy of that behaves as the value itself does.
fn value_of(
    parts: Vec<Expr>,
    guesses: &mut GlobalGuesses,
    variables: &mut Variables,
) -> Option<Expr> {
    let first = variables.temporary();
    let mut value = simplify::simplify(&globals::resolve(parts.clone(), variables), variables);
    prune::prune(&mut value, variables);
    // An older variable is a splice, and an assigned one is state that the copy would not share.
    let stands_alone = value
        .uses()
        .into_iter()
        .all(|var| var > first && !variables[var].is_assigned)
        && !value.any(&mut |part| part.own_global().is_some());
    let fits = stands_alone && value.size() <= MAX_SIZE && is_inert(&value, variables);
    fits.then(|| {
        for part in &parts {
            guesses.assume(part);
        }
        value
    })
}
