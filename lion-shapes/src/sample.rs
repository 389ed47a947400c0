//! A schema that is inferred from records.

use std::collections::BTreeMap;

use crate::Schema;
use lion_core::shape::MISSING;
use lion_core::value::{Kinds, Value};
use lion_core::view::{Ref, Shape};

/// What is nested deeper than this may be anything.
const MAX_DEPTH: usize = 16;
/// An object with more different keys than this is taken for a map.
const MAX_KEYS: usize = 2_000;
/// So is one with this many keys that differ in every record, such as ids or dates.
const MIN_MAP_KEYS: usize = 8;

/// What some records have in common.
pub struct Sample {
    kinds: Kinds,
    /// How many values were seen here, and how many of them were objects.
    values: usize,
    objects: usize,
    fields: BTreeMap<String, Sample>,
    items: Option<Box<Sample>>,
}

impl Default for Sample {
    fn default() -> Self {
        Self {
            kinds: Kinds::NONE,
            values: 0,
            objects: 0,
            fields: BTreeMap::new(),
            items: None,
        }
    }
}

impl Sample {
    /// Takes in one more record.
    pub fn add(&mut self, record: Ref<'_>) {
        self.add_at(record, 0);
    }

    fn add_at(&mut self, value: Ref<'_>, depth: usize) {
        self.values += 1;
        if depth == MAX_DEPTH {
            return;
        }
        self.kinds = self.kinds.or(value.kinds());
        match value.shape() {
            Shape::List(items) => {
                for item in items.iter() {
                    self.items.get_or_insert_default().add_at(item, depth + 1);
                }
            }
            Shape::Record(record) => {
                self.objects += 1;
                for (key, value) in record.entries() {
                    if let Some(field) = self.fields.get_mut(key) {
                        field.add_at(value, depth + 1);
                    } else if self.fields.len() <= MAX_KEYS {
                        self.fields
                            .entry(key.into())
                            .or_default()
                            .add_at(value, depth + 1);
                    }
                }
            }
            _ => {}
        }
    }

    /// The schema of all the records. A key that some lack is optional, and one that none has is unknown.
    pub fn finish(self) -> Schema {
        Schema::inferred(self.to_schema())
    }

    fn to_schema(&self) -> Value {
        // A field that was always `null` says nothing of its type.
        if self.kinds.without(MISSING) == Kinds::NONE {
            return true.into();
        }
        let types = crate::schema::TYPES
            .iter()
            .filter(|(_, kinds)| self.kinds.overlaps(*kinds));
        let mut keywords = vec![("type", Value::array(types.map(|(name, _)| *name)))];
        keywords.extend(
            self.items
                .as_ref()
                .map(|items| ("items", items.to_schema())),
        );
        if !self.is_map() {
            let properties = self
                .fields
                .iter()
                .map(|(key, field)| (key, field.to_schema()));
            let required = self
                .fields
                .iter()
                .filter(|(_, field)| field.values == self.objects);
            keywords.extend([
                ("properties", Value::object(properties)),
                (
                    "required",
                    Value::array(required.map(|(key, _)| key.as_str())),
                ),
                ("additionalProperties", false.into()),
            ]);
        }
        Value::object(keywords)
    }

    fn is_map(&self) -> bool {
        let keys = self.fields.len();
        let never_repeat = self.objects > 1 && self.fields.values().all(|field| field.values == 1);
        keys == 0 || keys > MAX_KEYS || (keys >= MIN_MAP_KEYS && never_repeat)
    }
}
