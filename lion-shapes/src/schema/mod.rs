//! JSON Schemas, of drafts 7 to 2020-12. A keyword that is not understood allows anything.

mod numbers;
mod read;
mod summary;
mod tables;

use std::path::Path;

use lion_core::json::{decode, read_value};
use lion_core::value::{Kinds, Value};
use numbers::Numbers;
pub(crate) use read::{SchemaReader, TermId};
pub(crate) use summary::{Keys, Summary};
pub(crate) use tables::Uses;

/// The values of the keyword `type`.
pub(crate) const TYPES: [(&str, Kinds); 7] = [
    ("null", Kinds::NULL),
    ("boolean", Kinds::BOOL),
    ("number", Kinds::NUMBER),
    ("integer", Kinds::NUMBER),
    ("string", Kinds::STRING),
    ("array", Kinds::ARRAY),
    ("object", Kinds::OBJECT),
];

/// A description of some JSON data.
pub struct Schema {
    document: Value,
    /// How many arrays the data has around what the document describes.
    arrays: usize,
    /// Whether it only tells what some records were like.
    is_inferred: bool,
}

impl Schema {
    fn new(document: Value) -> Self {
        Self {
            document,
            arrays: 0,
            is_inferred: false,
        }
    }

    pub(crate) fn inferred(document: Value) -> Self {
        Self {
            is_inferred: true,
            ..Self::new(document)
        }
    }

    /// Reads a schema from a file. Nothing else is fetched.
    ///
    /// # Errors
    /// A text with the path and the cause, if the file cannot be read or holds no schema.
    pub fn read(path: &Path) -> Result<Self, String> {
        let refusal = |cause: String| format!("cannot read the schema {}: {cause}", path.display());
        let bytes = std::fs::read(path).map_err(|error| refusal(error.to_string()))?;
        match decode(&bytes) {
            (text, None) => Self::parse(&text).map_err(refusal),
            (_, Some((_, cause))) => Err(refusal(cause)),
        }
    }

    /// Reads a schema from JSON text.
    ///
    /// # Errors
    /// The cause, if the text is not JSON or is neither an object nor a boolean.
    pub fn parse(text: &str) -> Result<Self, String> {
        let document = read_value(text).map_err(|error| error.to_string())?;
        if document.as_object().is_none() && document.as_bool().is_none() {
            return Err("a JSON Schema is an object".into());
        }
        Ok(Self::new(document))
    }

    /// The schema of any value of these types.
    pub fn of_kinds(kinds: Kinds) -> Self {
        let types = TYPES.iter().filter(|(_, own)| kinds.overlaps(*own));
        Self::new(Value::object([(
            "type",
            Value::array(types.map(|(name, _)| *name)),
        )]))
    }

    /// The schema of an array of such data.
    #[must_use]
    pub fn of_array(self) -> Self {
        Self {
            arrays: self.arrays + 1,
            ..self
        }
    }
}
