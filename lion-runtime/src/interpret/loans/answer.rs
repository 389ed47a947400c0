//! Building a rule's answer from a part of its inputs, with no value in between.

use super::copies::copy;
use super::node::Source;
use crate::interpret::walk::Frame;
use lion_core::error::Result;
use lion_core::limits::{meter, stack};
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_core::view::path::Spare;

impl Frame<'_> {
    /// Gives `null` once the answer is built, or else the value to build it from.
    #[inline(never)]
    pub(super) fn answer(&self, source: &Source) -> Result<Value> {
        let spare = Spare::default();
        let part = self.source(source, &spare)?;
        if !is_from_host(part) {
            return Ok(copy(part));
        }
        let build = self.context.build.expect("only a rule has an answer");
        meter::counting_bytes(|| build(part));
        Ok(Value::NULL)
    }
}

/// False if `data` may hold what the rule has made. That must be exported, which weighs it: a value
/// that shares its parts can be far larger as a Rust type.
fn is_from_host(data: Ref<'_>) -> bool {
    match data {
        Ref::Value(value) => value.is_inline(),
        Ref::Record(record) => record.as_any().is_some(),
        Ref::List(list) => stack::guard(|| {
            (0..list.count()).all(|index| list.item(index).is_none_or(is_from_host))
        }),
        _ => true,
    }
}
