//! Generated types, as schemas, as outlines and as values.

use lion::Value;
use lion_runtime::support::checking::{Absence, Field, Outline, Word};
use lion_runtime::value::Kinds;

use super::Dice;

const KEYS: [&str; 8] = [
    "amount", "country", "weight", "status", "owner", "lines", "rating", "parent",
];
const VARIANTS: [&str; 5] = ["gold", "silver", "bronze", "basic", "trial"];

pub(super) enum Type {
    Number,
    Text,
    Bool,
    Enum(&'static [&'static str]),
    Optional(Box<Type>),
    List(Box<Type>),
    Record(Vec<(&'static str, Type)>),
}

impl Type {
    pub(super) fn record(dice: &mut Dice, depth: usize) -> Self {
        let first = dice.below(KEYS.len() - 3);
        let keys = &KEYS[first..first + 2 + dice.below(3)];
        Self::Record(
            keys.iter()
                .map(|key| (*key, Self::field(dice, depth)))
                .collect(),
        )
    }

    fn field(dice: &mut Dice, depth: usize) -> Self {
        let plain = match dice.below(if depth == 0 { 4 } else { 8 }) {
            0 => Self::Number,
            1 => Self::Text,
            2 => Self::Bool,
            3 => Self::Enum(&VARIANTS[..2 + dice.below(4)]),
            4 | 5 => Self::List(Box::new(Self::field(dice, depth - 1))),
            _ => Self::record(dice, depth - 1),
        };
        match dice.below(4) {
            0 => Self::Optional(Box::new(plain)),
            _ => plain,
        }
    }

    /// With single quotes, and without `additionalProperties`, as generators write it.
    pub(super) fn schema(&self) -> String {
        match self {
            Self::Number => "{'type': 'number'}".into(),
            Self::Text => "{'type': 'string'}".into(),
            Self::Bool => "{'type': 'boolean'}".into(),
            Self::Enum(variants) => format!("{{'type': 'string', 'enum': {variants:?}}}"),
            Self::Optional(inner) => {
                format!("{{'anyOf': [{}, {{'type': 'null'}}]}}", inner.schema())
            }
            Self::List(item) => format!("{{'type': 'array', 'items': {}}}", item.schema()),
            Self::Record(fields) => {
                let keys: Vec<&str> = fields.iter().map(|(key, _)| *key).collect();
                let properties: Vec<String> = fields
                    .iter()
                    .map(|(key, ty)| format!("'{key}': {}", ty.schema()))
                    .collect();
                format!(
                    "{{'type': 'object', 'required': {keys:?}, 'properties': {{{}}}}}",
                    properties.join(", ")
                )
            }
        }
    }

    pub(super) fn outline(&self) -> &'static Outline<'static> {
        Box::leak(Box::new(match self {
            Self::Number => Outline::of(Kinds::NUMBER),
            Self::Text => Outline::of(Kinds::STRING),
            Self::Bool => Outline::of(Kinds::BOOL),
            Self::Enum(variants) => Outline {
                variants: variants
                    .iter()
                    .map(|variant| Word::new(variant))
                    .collect::<Vec<_>>()
                    .leak(),
                ..Outline::of(Kinds::STRING)
            },
            Self::Optional(inner) => {
                let inner = inner.outline();
                Outline {
                    kinds: inner.kinds.or(Kinds::NULL),
                    ..*inner
                }
            }
            Self::List(item) => Outline {
                items: Some(item.outline()),
                ..Outline::of(Kinds::ARRAY)
            },
            Self::Record(fields) => {
                let field = |(key, ty): &(&'static str, Self)| Field {
                    key: Word::new(key),
                    outline: ty.outline(),
                    absence: Absence::Never,
                    has_default: false,
                };
                let fields = fields.iter().map(field).collect::<Vec<_>>().leak();
                fields.sort_by_key(|field| field.key.1);
                Outline {
                    fields,
                    is_closed: true,
                    ..Outline::of(Kinds::OBJECT)
                }
            }
        }))
    }

    pub(super) fn value(&self, dice: &mut Dice) -> Value {
        match self {
            Self::Number => dice.below(10).into(),
            Self::Text => "abc"[..dice.below(4)].into(),
            Self::Bool => (dice.below(2) == 0).into(),
            Self::Enum(variants) => variants[dice.below(variants.len())].into(),
            Self::Optional(_) if dice.below(2) == 0 => Value::NULL,
            Self::Optional(inner) => inner.value(dice),
            Self::List(item) => Value::array((0..dice.below(3)).map(|_| item.value(dice))),
            Self::Record(fields) => {
                Value::object(fields.iter().map(|(key, ty)| (key, ty.value(dice))))
            }
        }
    }
}
