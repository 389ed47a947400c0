//! Holds each step that may have failed against the error.

use super::code::LineColumn;
use super::fault::{Absence, Fault};
use super::note::{absent, nearest_key};
use super::reads::KeysEnd;
use super::replay::{Replay, Replayed, Stop};
use super::traced::{Traced, TracedKey};
use lion_core::builtin::{Builtin, Reach};
use lion_core::limits::meter;
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;

impl<'a> Replay<'a> {
    /// Notes what is at fault if the error came from this call, of `builtin` or else a Rust function.
    pub(super) fn suspect_arguments(
        &mut self,
        place: LineColumn,
        builtin: Option<&Builtin>,
        arguments: &[Traced<'a>],
    ) -> Replayed<()> {
        if let Some(Fault::Argument(at, refusal)) = self.fault
            && *at == place
            && let Some(argument) = refusal
                .index_for(builtin)
                .and_then(|index| arguments.get(index))
        {
            self.suspect_part(*argument, &refusal.absence)?;
        }
        Ok(())
    }

    /// The message of the error, if that is about a key missing at `place`.
    pub(super) fn missing_key_at(&self, place: LineColumn) -> Option<&'a str> {
        match self.fault? {
            Fault::Key(at, message) if *at == place => Some(message),
            _ => None,
        }
    }

    /// Notes what is at fault if the error came from this read, which finds no `key` in `parent`.
    pub(super) fn suspect_key(
        &mut self,
        place: LineColumn,
        reach: Reach,
        parent: Traced<'a>,
        key: TracedKey<'a>,
    ) -> Replayed<()> {
        let is_quoted = |message: &str| match key {
            TracedKey::Name(name) => message.contains(&excerpt(name)),
            TracedKey::Index(index) => message.contains(&excerpt(&index.to_string())),
        };
        if !self.missing_key_at(place).is_some_and(is_quoted) {
            return Ok(());
        }
        // The error of a target of `let` keeps its whole text, unless there is a slip to point out.
        if reach == Reach::Target && nearest_key(parent, key).is_none() {
            return Err(Stop::Lost);
        }
        let culprit = match parent.kinds() {
            Some(Kinds::OBJECT | Kinds::ARRAY) => self.missing(parent, key),
            _ => parent,
        };
        self.suspect(culprit)
    }

    /// Notes the part of `whole` that `absence` speaks of, if that is indeed absent.
    pub(super) fn suspect_part(
        &mut self,
        whole: Traced<'a>,
        absence: &Absence<'a>,
    ) -> Replayed<()> {
        let mut keys = absence.path.iter().copied();
        let part = match self.walk(whole, &mut keys)? {
            KeysEnd::Found(part) => part,
            KeysEnd::Stuck(parent, key)
                if keys.len() == 0 && parent.kinds() == Some(Kinds::OBJECT) =>
            {
                self.missing(parent, key)
            }
            KeysEnd::Stuck(..) => return Ok(()),
        };
        match part.kinds() {
            Some(kinds) if kinds != absence.found => Ok(()),
            _ => self.suspect(part),
        }
    }

    /// The true culprit is among the suspects, so it is known only while they all read the same.
    fn suspect(&mut self, culprit: Traced<'a>) -> Replayed<()> {
        let note = absent(culprit).ok_or(Stop::Lost)?;
        meter::work(note.len())?;
        if *self.note.get_or_insert_with(|| note.clone()) == note {
            Ok(())
        } else {
            Err(Stop::Lost)
        }
    }
}
