//! Reads one record with serde_json, and builds only what a rule reads.
//!
//! Every value goes through `deserialize_any`, built or not. `IgnoredAny` would let through numbers
//! out of range, lone surrogates and any depth, so a record's validity would depend on the rule.

use std::cell::OnceCell;
use std::fmt;

use bumpalo::Bump;
use lion_runtime::value::{Number, Text, Value};
use lion_runtime::view::{ListData, RecordData, Ref};
use serde_core::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde_core::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use typed_arena::Arena;

use crate::reads::{Parts, Reads};

/// Owns what a record does not borrow from its text.
pub(super) struct Store<'a> {
    bump: &'a Bump,
    /// The containers that are read whole. The rule can share these instead of copying them.
    values: OnceCell<Arena<Value>>,
}

impl<'a> Store<'a> {
    pub(super) fn new(bump: &'a Bump) -> Self {
        Self { bump, values: OnceCell::new() }
    }

    /// The value that `text` starts with, and its length in bytes.
    pub(super) fn parse(&'a self, text: &'a str, reads: &'a Reads) -> serde_json::Result<(Ref<'a>, usize)> {
        let mut parser = serde_json::Deserializer::from_str(text);
        let value = Build { reads, store: self }.deserialize(&mut parser)?;
        Ok((value, parser.into_iter::<IgnoredAny>().byte_offset()))
    }

    fn keep(&self, value: Value) -> Ref<'_> {
        Ref::Value(self.values.get_or_init(Arena::new).alloc(value))
    }
}

/// Why `text` is not one valid value.
pub(super) fn refusal(text: &str) -> Option<serde_json::Error> {
    serde_json::from_str::<Skip>(text).err()
}

struct Items<'a>(&'a [Ref<'a>]);

impl ListData for Items<'_> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn item(&self, index: usize) -> Option<Ref<'_>> {
        self.0.get(index).copied()
    }
}

/// One value for each field of `parts`, which is `undefined` if the record lacks it.
struct Fields<'a> {
    parts: &'a Parts,
    values: &'a [Ref<'a>],
}

impl RecordData for Fields<'_> {
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        Some(self.values[self.parts.position(key)?]).filter(|value| !matches!(value, Ref::Undefined))
    }

    fn fields(&self) -> Vec<(&str, Ref<'_>)> {
        let keys = self.parts.fields.iter().map(|(key, _)| Text::as_str(key));
        keys.zip(self.values.iter().copied()).filter(|(_, value)| !matches!(value, Ref::Undefined)).collect()
    }
}

macro_rules! scalars {
    ($($method:ident($($name:tt: $type:ty)?) => $value:expr;)*) => {
        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a JSON value")
        }

        $(#[inline]
        fn $method<E>(self $(, $name: $type)?) -> Result<Self::Value, E> {
            Ok($value)
        })*
    };
}

#[derive(Clone, Copy)]
struct Build<'a> {
    reads: &'a Reads,
    store: &'a Store<'a>,
}

impl<'a> DeserializeSeed<'a> for Build<'a> {
    type Value = Ref<'a>;

    #[inline]
    fn deserialize<D: Deserializer<'a>>(self, parser: D) -> Result<Ref<'a>, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for Build<'a> {
    type Value = Ref<'a>;

    scalars! {
        visit_unit() => Ref::Null;
        visit_bool(truth: bool) => Ref::Bool(truth);
        visit_i64(integer: i64) => Ref::Integer(integer);
        visit_u64(integer: u64) =>
            i64::try_from(integer).map_or_else(|_| Ref::Number(Number::integer(integer.into())), Ref::Integer);
        visit_f64(double: f64) => Ref::Number(Number::double(double));
        visit_borrowed_str(text: &'a str) => Ref::Str(text);
    }

    fn visit_str<E>(self, text: &str) -> Result<Ref<'a>, E> {
        Ok(Ref::Str(self.store.bump.alloc_str(text)))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut access: A) -> Result<Ref<'a>, A::Error> {
        let Reads::Parts(parts) = self.reads else {
            return Ok(self.store.keep(Value::deserialize(SeqAccessDeserializer::new(access))?));
        };
        let mut items = bumpalo::collections::Vec::with_capacity_in(8, self.store.bump);
        let item = Self { reads: parts.items(), ..self };
        while let Some(item) = access.next_element_seed(item)? {
            items.push(item);
        }
        Ok(Ref::List(self.store.bump.alloc(Items(items.into_bump_slice()))))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut access: A) -> Result<Ref<'a>, A::Error> {
        let Reads::Parts(parts) = self.reads else {
            return Ok(self.store.keep(Value::deserialize(MapAccessDeserializer::new(access))?));
        };
        let values = self.store.bump.alloc_slice_fill_copy(parts.fields.len(), Ref::Undefined);
        while let Some(position) = access.next_key_seed(Key(parts))? {
            match position {
                Some(at) => values[at] = access.next_value_seed(Self { reads: &parts.fields[at].1, ..self })?,
                None => _ = access.next_value::<Skip>()?,
            }
        }
        Ok(Ref::Record(self.store.bump.alloc(Fields { parts, values })))
    }
}

/// Finds a key among those that are read.
struct Key<'a>(&'a Parts);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<usize>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Option<usize>, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    #[inline]
    fn visit_str<E>(self, key: &str) -> Result<Option<usize>, E> {
        Ok(self.0.position(key))
    }
}

/// A value that is checked and not built.
struct Skip;

impl<'de> Deserialize<'de> for Skip {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(Self)
    }
}

impl<'de> Visitor<'de> for Skip {
    type Value = Self;

    scalars! {
        visit_unit() => Self;
        visit_bool(_: bool) => Self;
        visit_i64(_: i64) => Self;
        visit_u64(_: u64) => Self;
        visit_f64(_: f64) => Self;
        visit_str(_: &str) => Self;
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self, A::Error> {
        while access.next_element::<Self>()?.is_some() {}
        Ok(Self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self, A::Error> {
        while access.next_entry::<Self, Self>()?.is_some() {}
        Ok(Self)
    }
}
