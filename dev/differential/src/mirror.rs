//! A value as host data that is no `Value`, as a derived struct is.

use lion_runtime::value::Value;
use lion_runtime::view::{Data, RecordData, Ref};

/// The same data as a value, with every array, object and string in a form of its own.
pub(crate) enum Mirror {
    Text(String),
    List(Vec<Mirror>),
    Record(Fields),
    Other(Value),
}

pub(crate) struct Fields(Vec<(String, Mirror)>);

impl Mirror {
    pub(crate) fn of(value: &Value) -> Self {
        if let Some(text) = value.as_str() {
            Self::Text(text.to_owned())
        } else if let Some(items) = value.as_array() {
            Self::List(items.iter().map(Self::of).collect())
        } else if let Some(entries) = value.entries() {
            let fields = entries.map(|(key, value)| (key.to_owned(), Self::of(value)));
            Self::Record(Fields(fields.collect()))
        } else {
            Self::Other(value.clone())
        }
    }
}

impl Data for Mirror {
    fn view(&self) -> Ref<'_> {
        match self {
            Self::Text(text) => Ref::Str(text),
            Self::List(items) => Ref::List(items),
            Self::Record(fields) => Ref::Record(fields),
            Self::Other(value) => value
                .view()
                .as_number()
                .map_or(Ref::Value(value), Ref::Number),
        }
    }
}

impl RecordData for Fields {
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        let (_, found) = self.0.iter().find(|(own, _)| own == key)?;
        Some(found.view())
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        for (key, field) in &self.0 {
            visit(key, field.view());
        }
    }
}
