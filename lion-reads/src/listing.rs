//! A read set written out, for people and for emitted code.

use lion_core::value::Value;

use crate::Reads;

impl Reads {
    /// The paths to all that is read, such as `items[].price`. The record itself is `.`.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        self.list("", &mut paths);
        paths
    }

    fn list(&self, path: &str, paths: &mut Vec<String>) {
        let parts = match self {
            Self::Parts(parts) if *self != Self::SURFACE => parts,
            _ => return paths.push(if path.is_empty() { "." } else { path }.into()),
        };
        let dot = if path.is_empty() { "" } else { "." };
        for (key, reads) in &parts.fields {
            reads.list(&format!("{path}{dot}{}", spelled(key)), paths);
        }
        if let Some(items) = &parts.items {
            items.list(&format!("{path}[]"), paths);
        }
    }

    /// The opposite of [`Reads::from_value`].
    pub fn to_value(&self) -> Value {
        let Self::Parts(parts) = self else {
            return true.into();
        };
        let fields = parts
            .fields
            .iter()
            .map(|(key, reads)| (&**key, reads.to_value()));
        let items = parts.items.as_deref().map(Self::to_value);
        Value::array([Value::object(fields)].into_iter().chain(items))
    }
}

/// `key`, in quotes if it could be mistaken for a path.
fn spelled(key: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-$@".contains(character);
    if !key.is_empty() && key.chars().all(is_plain) {
        key.into()
    } else {
        Value::from(key).to_string()
    }
}
