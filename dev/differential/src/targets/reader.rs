//! The JSON reader.

use lion_runtime::error::ErrorKind;
use lion_runtime::syntax::{read_syntax, read_value};
use lion_runtime::value::Value;
use serde_json::Value as Json;

/// Data and programs are read alike, and as serde_json reads them. What is printed reads back.
pub fn reader(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let value = read_value(&text);
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
    let syntax = read_syntax(text, 0).map(|syntax| syntax.to_data());
    assert_eq!(
        value.as_ref().ok(),
        syntax.as_ref().ok(),
        "{text:?} as data and as a program"
    );
    match (value, serde_json::from_str::<Json>(text)) {
        (Ok(value), Ok(json)) => {
            assert_eq!(value, Value::from_data(&json), "{text:?}");
            assert_eq!(
                read_value(&value.to_string())
                    .map(|again| again.to_string())
                    .ok(),
                Some(value.to_string())
            );
        }
        // Its limit on nesting is lower.
        (Ok(_), Err(error)) => {
            assert!(
                error.to_string().starts_with("recursion limit"),
                "{text:?} is no JSON: {error}"
            )
        }
        (Err(error), json) => assert!(
            json.is_err() || error.kind() == ErrorKind::Limit,
            "{text:?} is JSON: {error}"
        ),
    }
}
