//! Rust values that Lion uses like objects.

use std::any::Any;
use std::sync::Arc;

use super::{Object, Text, Value};

/// A Rust value with fields and methods that Lion can use. Wrap it with [`Value::host`].
///
/// Its constructor, for `object/new`, is any host function that returns it.
pub trait HostObject: Any + Send + Sync {
    /// The field `name`, for `object/get`, paths and patterns.
    fn field(&self, name: &str) -> Option<Value> {
        let _ = name;
        None
    }

    /// The fields that `object/keys` lists and that printing shows.
    fn field_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// The method `name`, as a [`Value::function`] that has captured `self`.
    fn method(self: Arc<Self>, name: &str) -> Option<Value> {
        let _ = name;
        None
    }
}

impl dyn HostObject {
    /// The listed fields as a plain object.
    pub(crate) fn snapshot(&self) -> Object {
        let names = self.field_names();
        names
            .iter()
            .filter_map(|name| Some((Text::new(name), self.field(name)?)))
            .collect()
    }
}
