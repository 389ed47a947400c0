//! What an error complains of.
//!
//! This is read from the message. Programs can see that, so its wording is fixed and the same on every
//! back end, and no builtin or conversion has to keep a second account of it.

use super::code::LineColumn;
use lion_core::builtin::{Builtin, Role};
use lion_core::error::{Error, ErrorKind};
use lion_core::value::Kinds;

pub(super) enum Fault<'e> {
    /// The result does not fit its Rust type.
    Result(Absence<'e>),
    /// A function refused an argument.
    Argument(LineColumn, Refusal<'e>),
    /// A key that must be there is not. The message quotes it.
    Key(LineColumn, &'e str),
}

pub(super) struct Refusal<'e> {
    /// How the message starts, which for most functions is their name.
    function: &'e str,
    /// The index of the argument, if the message has it.
    index: Option<usize>,
    pub(super) absence: Absence<'e>,
}

/// A part of a value that is `undefined` or `null`, where something else is needed.
pub(super) struct Absence<'e> {
    /// The keys and indexes that lead to it.
    pub(super) path: Vec<&'e str>,
    pub(super) found: Kinds,
}

impl<'e> Fault<'e> {
    pub(super) fn of(error: &'e Error) -> Option<Self> {
        let place = error.position().map(|at| (at.line(), at.column()));
        match error.kind() {
            ErrorKind::Missing => return Some(Self::Key(place?, error.message())),
            ErrorKind::Type => {}
            _ => return None,
        }
        let (subject, rest) = error.message().split_once(": ")?;
        if subject == "the result" {
            return Absence::of(rest).map(Self::Result);
        }
        // The last step of a keyed builtin has the keys as its second argument.
        let of_keys = || Some(("2", rest.strip_prefix("the key of ")?));
        let numbered = between(rest, "argument ", ": ").or_else(of_keys);
        let refusal = Refusal {
            function: subject,
            index: numbered.and_then(|(number, _)| number.parse::<usize>().ok()?.checked_sub(1)),
            absence: Absence::of(numbered.map_or(rest, |(_, rest)| rest))?,
        };
        Some(Self::Argument(place?, refusal))
    }
}

impl Refusal<'_> {
    /// The index of the argument, if the message can be that of `builtin`, or else of a Rust function.
    pub(super) fn index_for(&self, builtin: Option<&Builtin>) -> Option<usize> {
        match builtin {
            None => self.index,
            // The message of a check speaks of the form that needs it.
            Some(check) if matches!(check.role, Role::Check(..)) => {
                self.index.is_none().then_some(0)
            }
            Some(other) if other.name != self.function => None,
            // "item 2" alone is an item of the first argument.
            Some(_) => self.index.or((!self.absence.path.is_empty()).then_some(0)),
        }
    }
}

impl<'e> Absence<'e> {
    /// Reads text such as `key "lines": item 2: expected a number, found undefined`.
    fn of(mut text: &'e str) -> Option<Self> {
        let found = match text.rsplit_once(' ')?.1 {
            "undefined" => Kinds::UNDEFINED,
            "null" => Kinds::NULL,
            _ => return None,
        };
        let mut path = Vec::new();
        while let Some((key, rest)) =
            between(text, "item ", ": ").or_else(|| between(text, "key \"", "\": "))
        {
            path.push(key);
            text = rest;
        }
        // A key with an escape, or one that was cut short, is not the key itself.
        let is_exact =
            !text.starts_with("key ") && !path.iter().any(|key| key.contains(['\\', '"']));
        is_exact.then_some(Self { path, found })
    }
}

/// What `text` has between `start` and `end`, and what follows.
fn between<'t>(text: &'t str, start: &str, end: &str) -> Option<(&'t str, &'t str)> {
    text.strip_prefix(start)?.split_once(end)
}
