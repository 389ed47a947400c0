//! Pieces of Lion code, with what is known of their values.

use std::iter::once;

use lion_core::value::Value;

use crate::types::Types;

#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) json: Value,
    pub(crate) types: Types,
    /// The types of its items, if it is an array.
    pub(crate) items: Types,
    pub(crate) source: ValueOrigin,
    /// Simpler code for where only its truth matters.
    pub(crate) as_test: Option<Box<Code>>,
    /// How deep its calls and forms nest.
    pub(crate) depth: usize,
}

/// Where a value comes from.
#[derive(Clone)]
pub(crate) enum ValueOrigin {
    Constant(Value),
    /// A name, or a path for `get` that starts with one.
    Path(String),
    Computed,
}

impl Code {
    fn new(json: Value, depth: usize) -> Self {
        Self {
            json,
            types: Types::DATA,
            items: Types::DATA,
            source: ValueOrigin::Computed,
            as_test: None,
            depth,
        }
    }

    /// Data. Text is always quoted, since a host may bind any name but the empty one.
    pub(crate) fn constant(value: impl Into<Value>) -> Self {
        let value = value.into();
        let types = Types::of(&value);
        let is_empty = value.as_str() == Some("") || size(&value) == Some(0);
        let json = if is_empty || types.is(Types::NULL | Types::BOOLEAN | Types::NUMBER) {
            value.clone()
        } else {
            Value::array(["quote".into(), value.clone()])
        };
        let items = match value.as_array() {
            Some([]) | None => Types::DATA,
            Some(items) => Types::union(items.iter().map(Types::of)),
        };
        Self {
            types,
            items,
            source: ValueOrigin::Constant(value),
            ..Self::new(json, 0)
        }
    }

    pub(crate) fn null() -> Self {
        Self::constant(Value::NULL)
    }

    pub(crate) fn name(name: &str) -> Self {
        Self {
            source: ValueOrigin::Path(name.into()),
            ..Self::new(name.into(), 0)
        }
    }

    /// The value at `path`, or `null`.
    pub(crate) fn get(path: String) -> Self {
        let read = form("get", [Self::name(&path), Self::null()]);
        Self {
            source: ValueOrigin::Path(path),
            ..read
        }
    }

    /// An array of these values.
    pub(crate) fn array(items: Vec<Self>) -> Self {
        let constants = items.iter().map(|item| item.as_constant().cloned());
        if let Some(constants) = constants.collect::<Option<Vec<_>>>() {
            return Self::constant(Value::array(constants));
        }
        let types = Types::union(items.iter().map(|item| item.types));
        form("array/make", items).array_of(types)
    }

    /// An object of these values.
    pub(crate) fn object(members: Vec<(&str, Self)>) -> Self {
        let depth = members.iter().map(|(_, value)| value.depth).max();
        let json = Value::object(members.into_iter().map(|(key, value)| (key, value.json)));
        Self::new(json, depth.unwrap_or(0) + 1).typed(Types::OBJECT)
    }

    /// `value` as it is written, for a place where a form evaluates nothing.
    pub(crate) fn unevaluated(value: Value) -> Self {
        Self::new(value, 0)
    }

    pub(crate) fn typed(self, types: Types) -> Self {
        Self { types, ..self }
    }

    pub(crate) fn array_of(self, items: Types) -> Self {
        Self {
            types: Types::ARRAY,
            items,
            ..self
        }
    }

    pub(crate) fn as_constant(&self) -> Option<&Value> {
        match &self.source {
            ValueOrigin::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Gives `body` code for this value that it may use twice, binding it to `name` if need be.
    pub(crate) fn shared(self, name: &str, body: impl FnOnce(Self) -> Self) -> Self {
        if !matches!(self.source, ValueOrigin::Computed) {
            return body(self);
        }
        let body = body(Self {
            types: self.types,
            items: self.items,
            ..Self::name(name)
        });
        bind(name, self, body)
    }
}

/// How many items or entries an array or object has.
pub(crate) fn size(value: &Value) -> Option<usize> {
    let entries = || Some(value.entries()?.len());
    value.as_array().map(<[Value]>::len).or_else(entries)
}

/// A JSON array of code, such as a clause.
pub(crate) fn list(parts: impl IntoIterator<Item = Code>) -> Code {
    let parts = Vec::from_iter(parts);
    let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0);
    let json = Value::array(parts.into_iter().map(|part| part.json));
    Code::new(json, depth + 1)
}

/// A form or a call.
pub(crate) fn form(head: &str, parts: impl IntoIterator<Item = Code>) -> Code {
    list(once(Code::name(head)).chain(parts))
}

/// A form or a call that gives a boolean.
pub(crate) fn predicate(head: &str, parts: impl IntoIterator<Item = Code>) -> Code {
    form(head, parts).typed(Types::BOOLEAN)
}

/// A form or a call that gives a number.
pub(crate) fn numeric(head: &str, parts: impl IntoIterator<Item = Code>) -> Code {
    form(head, parts).typed(Types::NUMBER)
}

/// A form or a call that is left out around a single part, as `and` or `+` can be.
pub(crate) fn joined(head: &str, parts: Vec<Code>, types: Types) -> Code {
    match <[Code; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) => form(head, parts).typed(types),
    }
}

pub(crate) fn lambda<'a>(parameters: impl IntoIterator<Item = &'a str>, body: Code) -> Code {
    let parameters = list(parameters.into_iter().map(Code::name));
    form("lambda", [parameters, body])
}

pub(crate) fn bind(name: &str, value: Code, body: Code) -> Code {
    let types = body.types;
    form("let", [list([form(name, [value])]), body]).typed(types)
}
