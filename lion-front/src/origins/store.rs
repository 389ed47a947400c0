//! Makes traced values, takes them apart, and lends them to builtins.

use std::cell::Cell;
use std::collections::HashMap;

use typed_arena::Arena;

use super::code::Var;
use super::traced::{Origin, Traced, TracedBinding, TracedKey, TracedScope};
use lion_core::error::Result;
use lion_core::limits::{Charge, meter, stack};
use lion_core::value::{Text, Value};
use lion_core::view::{Ref, Shape};

/// A search through variables or keys counts one step for this many.
pub(super) const COMPARISONS_PER_STEP: usize = 8;

/// Owns all that one retracing makes, so that values can be copied and can refer to each other.
#[derive(Default)]
pub(super) struct Arenas<'a> {
    values: Arena<Value>,
    parts: Arena<Traced<'a>>,
    origins: Arena<Origin<'a>>,
    bindings: Arena<TracedBinding<'a>>,
}

pub(super) struct Store<'a> {
    arenas: &'a Arenas<'a>,
    /// What each array or object that a builtin was given stands for, by its address and length.
    /// It is thus known again in the result, wherever the builtin has moved it.
    lent: HashMap<(usize, usize), Traced<'a>>,
    charge: Charge,
}

impl<'a> Store<'a> {
    pub(super) fn new(arenas: &'a Arenas<'a>) -> Self {
        Self {
            arenas,
            lent: HashMap::new(),
            charge: Charge::default(),
        }
    }

    pub(super) fn keep(&mut self, value: Value) -> Ref<'a> {
        self.charge.add(size_of::<Value>());
        Ref::Value(self.arenas.values.alloc(value))
    }

    pub(super) fn parts(&mut self, parts: Vec<Traced<'a>>) -> &'a [Traced<'a>] {
        self.charge.add(size_of_val(parts.as_slice()));
        self.arenas.parts.alloc_extend(parts)
    }

    pub(super) fn traced(&mut self, data: Ref<'a>, origin: Origin<'a>) -> Traced<'a> {
        self.charge.add(size_of::<Origin<'_>>());
        Traced::Data(data, Some(self.arenas.origins.alloc(origin)))
    }

    pub(super) fn bind(
        &mut self,
        var: Var,
        value: Traced<'a>,
        outer: TracedScope<'a>,
    ) -> TracedScope<'a> {
        self.charge.add(size_of::<TracedBinding<'_>>());
        let value = Cell::new(value);
        Some(
            self.arenas
                .bindings
                .alloc(TracedBinding { var, value, outer }),
        )
    }

    /// The part of `whole` under `key`, if it has one. That of a host object is unknown, as is a
    /// field that has to be converted.
    pub(super) fn part(&mut self, whole: Traced<'a>, key: TracedKey<'a>) -> Option<Traced<'a>> {
        let data = match (whole, key) {
            (Traced::Unknown, _) => return Some(Traced::Unknown),
            (Traced::Array(items), TracedKey::Index(index)) => return items.get(index).copied(),
            (Traced::Object(keys, values), TracedKey::Name(name)) => {
                // A breach shows at the next step.
                _ = meter::work(keys.len() / COMPARISONS_PER_STEP);
                return Some(values[keys.iter().position(|key| key.as_str() == name)?]);
            }
            _ => whole.data()?,
        };
        let part = match (data.shape(), key) {
            (Shape::Host(_), _) => return Some(Traced::Unknown),
            (Shape::List(list), TracedKey::Index(index)) => list.get(index)?,
            (Shape::Record(record), TracedKey::Name(name)) => match (record.get(name), data) {
                (None, Ref::Record(record)) => {
                    return record.converted(name).map(|_| Traced::Unknown);
                }
                (found, _) => found?,
            },
            _ => return None,
        };
        Some(self.inside(whole, key, part))
    }

    fn inside(&mut self, whole: Traced<'a>, key: TracedKey<'a>, part: Ref<'a>) -> Traced<'a> {
        match whole.origin() {
            Some(origin) => self.traced(part, Origin::Part(origin, key)),
            None => self.recall(part),
        }
    }

    /// The items of an array.
    pub(super) fn items(&mut self, list: Traced<'a>) -> Result<Vec<Traced<'a>>> {
        let length = list.length().unwrap_or(0);
        meter::work(length)?;
        Ok((0..length)
            .filter_map(|index| self.part(list, TracedKey::Index(index)))
            .collect())
    }

    /// What a builtin gave, or a part of that.
    pub(super) fn recall(&self, data: Ref<'a>) -> Traced<'a> {
        let lent = address(data).and_then(|address| self.lent.get(&address));
        lent.copied().unwrap_or(Traced::plain(data))
    }

    /// A value to give to a builtin, if `traced` is all data and all known.
    pub(super) fn lend(&mut self, traced: Traced<'a>) -> Result<Option<Value>> {
        meter::step()?;
        meter::scan(traced.data().and_then(Ref::as_str).map_or(0, str::len))?;
        let (keys, parts): (Option<Vec<&str>>, _) = match traced {
            Traced::Data(data, None) => return Ok(Some(data.to_value())),
            Traced::Data(Ref::Record(record), _) if record.snapshot().is_some() => return Ok(None),
            Traced::Data(data, Some(_)) => match data.shape() {
                Shape::Function(_) | Shape::Host(_) => return Ok(None),
                Shape::List(_) => (None, self.items(traced)?),
                Shape::Record(record) => {
                    let entry = |(key, part)| {
                        meter::step()?;
                        Ok((key, self.inside(traced, TracedKey::Name(key), part)))
                    };
                    let (keys, parts) = record.entries().map(entry).collect::<Result<_>>()?;
                    (Some(keys), parts)
                }
                _ => return Ok(Some(data.to_value())),
            },
            Traced::Array(items) => (None, items.to_vec()),
            Traced::Object(keys, values) => {
                let keys = keys.iter().map(Text::as_str).collect();
                (Some(keys), values.to_vec())
            }
            _ => return Ok(None),
        };
        let Some(values) = stack::guard(|| self.lend_all(&parts))? else {
            return Ok(None);
        };
        let value = match keys {
            Some(keys) => Value::object(keys.into_iter().zip(values)),
            None => Value::array(values),
        };
        // While it is kept, no builtin changes it in place and nothing else gets its address.
        if let Some(address) = address(self.keep(value.clone())) {
            self.charge
                .add(2 * size_of::<((usize, usize), Traced<'_>)>());
            self.lent.insert(address, traced);
        }
        Ok(Some(value))
    }

    pub(super) fn lend_all(&mut self, all: &[Traced<'a>]) -> Result<Option<Vec<Value>>> {
        all.iter().map(|traced| self.lend(*traced)).collect()
    }
}

fn address(data: Ref<'_>) -> Option<(usize, usize)> {
    let Ref::Value(value) = data else { return None };
    let length = data.as_list().map(|list| list.len());
    Some((
        value.identity()?,
        length.or_else(|| Some(value.entries()?.len()))?,
    ))
}
