//! What `var` reads. The rule's data is the outermost scope, and each loop or handler adds one.

use crate::code::{Code, ValueOrigin, form};
use crate::types::Types;

/// The parameter of the whole function.
pub(crate) const DATA: &str = "data";

pub(crate) struct DataScope {
    subject: ScopeData,
    /// How many scopes are around it. Names are numbered by it, so that none hides another.
    level: usize,
    pub(crate) is_read: bool,
    is_index_read: bool,
}

/// What a scope's data is.
#[derive(Clone, Copy)]
pub(crate) enum ScopeData {
    Data,
    Item(Types),
    /// `{current, accumulator}`, which is only built if the rule reads it whole.
    Step {
        current: Types,
        accumulator: Types,
    },
    Error,
}

impl DataScope {
    pub(crate) fn new(subject: ScopeData, level: usize) -> Self {
        Self {
            subject,
            level,
            is_read: false,
            is_index_read: false,
        }
    }

    fn name(&self, stem: &str) -> String {
        match self.level {
            0 | 1 => stem.into(),
            level => format!("{stem}-{level}"),
        }
    }

    fn variable(&self, stem: &str, types: Types) -> Code {
        Code::name(&self.name(stem)).typed(types)
    }

    /// The names that the code in this scope expects to be bound.
    pub(crate) fn parameters(&self) -> Vec<String> {
        let stems: &[&str] = match self.subject {
            ScopeData::Data => &[DATA],
            ScopeData::Item(_) => &["item"],
            ScopeData::Step { .. } => &["accumulator", "current"],
            ScopeData::Error => &["error"],
        };
        let index = self.is_index_read.then_some(&"index");
        let stems = stems.iter().chain(index);
        stems.map(|stem| self.name(stem)).collect()
    }

    /// Whether it is a loop's item, and may be a text.
    pub(crate) fn may_be_text(&self) -> bool {
        matches!(self.subject, ScopeData::Item(types) if types.may_be(Types::TEXT))
    }

    /// The scope's data.
    pub(crate) fn whole(&mut self) -> Code {
        self.is_read = true;
        match self.subject {
            ScopeData::Data => Code::name(DATA),
            ScopeData::Item(types) => self.variable("item", types),
            ScopeData::Error => self.variable("error", Types::DATA),
            ScopeData::Step {
                current,
                accumulator,
            } => Code::object(vec![
                ("current", self.variable("current", current)),
                ("accumulator", self.variable("accumulator", accumulator)),
            ]),
        }
    }

    /// The value under `keys` of the scope's data. `None` if the data can have no such key.
    pub(crate) fn read(&mut self, keys: &[Code]) -> Option<Code> {
        if let ScopeData::Step {
            current,
            accumulator,
        } = self.subject
            && let Some(first) = keys.first().and_then(written_key)
        {
            let types = match first.as_str() {
                "current" => current,
                "accumulator" => accumulator,
                _ => return None,
            };
            return Some(descend(self.variable(&first, types), &keys[1..]));
        }
        Some(descend(self.whole(), keys))
    }

    /// The value under `keys` of `{index}`, which a loop has between its scope and the next.
    pub(crate) fn read_position(&mut self, keys: &[Code]) -> Code {
        if matches!(self.subject, ScopeData::Data | ScopeData::Error) {
            return Code::null();
        }
        self.is_index_read = true;
        let index = self.variable("index", Types::NUMBER);
        match keys {
            [key] if written_key(key).as_deref() == Some("index") => index,
            _ => descend(Code::object(vec![("index", index)]), keys),
        }
    }
}

/// The keys of a dotted path. The empty path has none.
pub(crate) fn split(path: &str) -> Vec<Code> {
    let keys = path.split('.').filter(|_| !path.is_empty());
    keys.map(Code::constant).collect()
}

/// The text of a key that is a constant string or number.
pub(crate) fn written_key(key: &Code) -> Option<String> {
    let value = key.as_constant()?;
    match value.as_str() {
        Some(text) => Some(text.into()),
        None => value.as_f64().and_then(|_| value.to_json().ok()),
    }
}

/// The value under `keys` of `start`, or `null`.
fn descend(start: Code, keys: &[Code]) -> Code {
    let dotless = |key| written_key(key).filter(|key| !key.contains('.'));
    let written: Option<Vec<String>> = keys.iter().map(dotless).collect();
    match (&start.source, written, keys) {
        (_, _, []) => start,
        (ValueOrigin::Path(name), Some(keys), _) => Code::get(format!("{name}.{}", keys.join("."))),
        (_, _, [key]) => form("at-key", [start, key.clone()]),
        _ => form("at-keys", [start, Code::array(keys.into())]),
    }
}
