//! Reads of keys and items, which is where most origins start.

use super::code::LineColumn;
use super::replay::{Replay, Replayed, Stop, truth};
use super::traced::{Origin, Traced, TracedKey};
use lion_core::builtin::Reach;
use lion_core::limits::meter;
use lion_core::value::Kinds;
use lion_core::view::Ref;
use lion_core::view::path::is_array_key;

/// Where following keys ended.
pub(super) enum KeysEnd<'a> {
    Found(Traced<'a>),
    /// At this value, which does not have the key.
    Stuck(Traced<'a>, TracedKey<'a>),
}

impl<'a> Replay<'a> {
    pub(super) fn read(
        &mut self,
        place: LineColumn,
        reach: Reach,
        whole: Traced<'a>,
        key: Traced<'a>,
        default: Option<Traced<'a>>,
    ) -> Replayed<Traced<'a>> {
        let walk = match self.text_of(key)? {
            Some(path) if reach == Reach::Path => self.walk(whole, path.split('.'))?,
            Some(key) => self.walk(whole, [key].into_iter())?,
            None => KeysEnd::Found(Traced::Unknown),
        };
        let must_find = matches!(reach, Reach::Path | Reach::Target) && default.is_none();
        match walk {
            KeysEnd::Found(Traced::Unknown)
                if must_find && self.missing_key_at(place).is_some() =>
            {
                Err(Stop::Lost)
            }
            KeysEnd::Found(Traced::Unknown) => Ok(Traced::Unknown),
            _ if reach == Reach::Presence => Ok(truth(matches!(walk, KeysEnd::Found(_)))),
            KeysEnd::Found(found)
                if reach == Reach::Key && found.kinds() == Some(Kinds::UNDEFINED) =>
            {
                Ok(default.unwrap_or(found))
            }
            KeysEnd::Found(found) => Ok(found),
            KeysEnd::Stuck(parent, key) if must_find => {
                self.suspect_key(place, reach, parent, key)?;
                Err(Stop::Failed)
            }
            KeysEnd::Stuck(parent, key) => Ok(default.unwrap_or_else(|| self.missing(parent, key))),
        }
    }

    /// The first item of `list`, or the one at the index in `rest`, else the default after that.
    pub(super) fn item(&mut self, list: Traced<'a>, rest: &[Traced<'a>]) -> Replayed<Traced<'a>> {
        let Some((index, default)) = rest.split_first() else {
            return self
                .store
                .part(list, TracedKey::Index(0))
                .ok_or(Stop::Failed);
        };
        let Some((index, length)) = index.data().and_then(Ref::as_f64).zip(list.length()) else {
            return Ok(Traced::Unknown);
        };
        if index.fract() != 0.0 {
            return Err(Stop::Failed);
        }
        let index = if index < 0.0 {
            index + length as f64
        } else {
            index
        };
        let key = (index >= 0.0).then_some(TracedKey::Index(index as usize));
        let found = key.and_then(|key| self.store.part(list, key));
        Ok(found.or(default.first().copied()).unwrap_or_else(|| {
            key.map_or(Traced::plain(Ref::Undefined), |key| self.missing(list, key))
        }))
    }

    pub(super) fn walk(
        &mut self,
        mut whole: Traced<'a>,
        keys: impl Iterator<Item = &'a str>,
    ) -> Replayed<KeysEnd<'a>> {
        for name in keys {
            meter::step()?;
            let is_of_array = whole.length().is_some() && is_array_key(name);
            let key = match name.parse() {
                Ok(index) if is_of_array => TracedKey::Index(index),
                _ => TracedKey::Name(name),
            };
            whole = match self.store.part(whole, key) {
                Some(part) => part,
                None if is_of_array && name == "length" => length_of(whole),
                None => return Ok(KeysEnd::Stuck(whole, key)),
            };
        }
        Ok(KeysEnd::Found(whole))
    }

    pub(super) fn missing(&mut self, parent: Traced<'a>, key: TracedKey<'a>) -> Traced<'a> {
        self.store
            .traced(Ref::Undefined, Origin::Missing(parent, key))
    }

    /// The key that a string or a number stands for, if it is known.
    fn text_of(&mut self, key: Traced<'a>) -> Replayed<Option<&'a str>> {
        let Some(data) = key.data() else {
            return Ok(None);
        };
        let text = data
            .as_str()
            .or_else(|| self.store.keep(data.as_key()?.into()).as_str());
        meter::scan(text.map_or(0, str::len))?;
        Ok(text)
    }
}

pub(super) fn length_of<'a>(list: Traced<'_>) -> Traced<'a> {
    list.length().map_or(Traced::Unknown, |length| {
        Traced::plain(Ref::Integer(length as i64))
    })
}
