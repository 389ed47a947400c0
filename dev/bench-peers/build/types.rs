//! The Rust types that a person would declare for some JSON.

use std::fmt;

use serde_json::Value as Json;

/// For `null`, and for the items of an array that is empty or mixed.
const ANY: &str = "lion::Value";

/// The fields of each struct so far, as Rust. It displays as their declarations.
#[derive(Default)]
pub struct Structs(Vec<String>);

impl Structs {
    pub fn type_of(&mut self, data: &Json) -> String {
        match data {
            Json::Null => ANY.into(),
            Json::Bool(_) => "bool".into(),
            Json::Number(_) => "f64".into(),
            Json::String(_) => "String".into(),
            Json::Array(items) => {
                let mut types = Vec::from_iter(items.iter().map(|item| self.type_of(item)));
                types.dedup();
                match types.as_slice() {
                    [only] => format!("Vec<{only}>"),
                    _ => format!("Vec<{ANY}>"),
                }
            }
            Json::Object(members) => {
                let fields = members.iter().enumerate().map(|(index, (key, value))| {
                    format!(
                        "#[lion(rename = {key:?})] field_{index}: {},",
                        self.type_of(value)
                    )
                });
                let fields: String = fields.collect();
                let known = self.0.iter().position(|own| *own == fields);
                let number = known.unwrap_or_else(|| {
                    self.0.push(fields);
                    self.0.len() - 1
                });
                format!("Struct{number}")
            }
        }
    }
}

impl fmt::Display for Structs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, fields) in self.0.iter().enumerate() {
            write!(
                f,
                "#[derive(lion::Data)] struct Struct{number} {{ {fields} }}"
            )?;
        }
        Ok(())
    }
}
