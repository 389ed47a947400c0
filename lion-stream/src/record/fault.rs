//! Says what is wrong with a record. It looks at the text alone, so every rule gets the same answer.

use std::fmt;

use lion_runtime::syntax::{read_syntax, read_value};
use lion_runtime::value::Value;

use super::foreign::looks_like;
use crate::input::scan::is_space;
use crate::input::{LONE_SURROGATE, Location, MAX_RECORD_BYTES};

/// Reading with positions takes several times the memory of reading values.
const MAX_EXPLAINED_BYTES: usize = 1 << 20;

/// A bad place in an input. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Where it is.
    pub location: Location,
    /// What is wrong.
    pub cause: String,
}

impl Fault {
    pub(crate) fn too_large(location: Location) -> Self {
        let most = MAX_RECORD_BYTES >> 20;
        Self {
            location,
            cause: format!(
                "the record passes the size limit of {most} MiB (--array reads an array item by item)"
            ),
        }
    }

    pub(super) fn cut_number(location: Location) -> Self {
        let cause = "this number may be cut off, since no line feed follows it".into();
        Self { location, cause }
    }

    pub(super) fn rounded(integer: &str, location: Location) -> Self {
        let double = Value::from(integer.parse::<f64>().unwrap_or_default());
        let cause = format!(
            "the integer {integer} passes 64 bits and is rounded to {double}; a string would keep its digits"
        );
        Self { location, cause }
    }

    /// The fault of the bad `lines` at `location`, if the first is in a format that is known.
    pub(super) fn of_other_format(lines: &[u8], location: Location) -> Option<Self> {
        let format = looks_like(lines.split(|byte| *byte == b'\n').next()?)?;
        let cause = format!("this looks like {format}, not JSON");
        Some(Self { location, cause })
    }

    /// The fault of the bad `value` that begins at `start`.
    #[cold]
    pub(super) fn in_value(value: &[u8], start: Location) -> Self {
        let last = value.iter().rposition(|byte| !is_space(*byte));
        let value = &value[..last.map_or(0, |last| last + 1)];
        if value.len() > MAX_RECORD_BYTES {
            return Self::too_large(start);
        }
        let (offset, mut cause) = cause(value);
        let location = start.after(&value[..offset.min(value.len())]);
        if location.line != start.line {
            cause += &format!(", in the record that starts on line {}", start.line);
        }
        Self { location, cause }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.cause)
    }
}

fn cause(record: &[u8]) -> (usize, String) {
    let text = match str::from_utf8(record) {
        Ok(text) => text,
        Err(error) => {
            return (
                error.valid_up_to(),
                bad_encoding(&record[error.valid_up_to()..]),
            );
        }
    };
    if text.starts_with(',') {
        return (
            0,
            "records are not separated by commas (--array reads the items of an array)".into(),
        );
    }
    let cause = if text.len() <= MAX_EXPLAINED_BYTES {
        read_syntax(text, 0)
            .err()
            .map(|report| (report.span.start as usize, report.message))
    } else {
        read_value(text)
            .err()
            .map(|error| (0, format!("counting from here, {error}")))
    };
    cause.unwrap_or((0, "this is not JSON".into()))
}

fn bad_encoding(bytes: &[u8]) -> String {
    if bytes.starts_with(&LONE_SURROGATE) {
        return "half of a UTF-16 surrogate pair stands alone".into();
    }
    format!(
        "the byte 0x{:02X} is not UTF-8; the input may be in Latin-1 or another code page",
        bytes[0]
    )
}
