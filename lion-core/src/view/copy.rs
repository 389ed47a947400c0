//! Owned copies of borrowed containers.

use serde_json::Value as Json;

use super::{List, Record, RecordData, Ref};
use crate::limits::stack;
use crate::value::{ArrayBuilder, Number, ObjectBuilder, Text, Value};

pub(super) fn json(json: &Json) -> Value {
    match json {
        Json::Null => Value::NULL,
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => Number::from_json(number).into(),
        Json::String(text) => Text::new(text).into(),
        Json::Array(items) => list(List::Json(items)),
        Json::Object(map) => stack::guard(|| record(Record::Json(map))),
    }
}

pub(super) fn list(list: List<'_>) -> Value {
    stack::guard(|| {
        let mut copies = ArrayBuilder::with_room(list.len());
        for index in 0..list.len() {
            // By reference, the usual items go straight from the list to their places.
            match &list.get(index) {
                Some(Ref::Number(number)) => copies.put((*number).into()),
                Some(Ref::Str(text)) => copies.put(Text::new(text).into()),
                other => copies.put(other.map_or(Value::UNDEFINED, Ref::to_value)),
            }
        }
        copies.finish().into()
    })
}

pub(super) fn host_record(data: &dyn RecordData) -> Value {
    stack::guard(|| {
        data.snapshot()
            .unwrap_or_else(|| record(Record::Data(data)))
    })
}

fn record(record: Record<'_>) -> Value {
    let mut object = ObjectBuilder::with_room(record.room());
    record.each(|key, value| object.push(Text::new(key), value.to_value()));
    object.finish().into()
}
