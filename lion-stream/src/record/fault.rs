//! Says what is wrong with a record. It looks at the text alone, so every rule gets the same answer.

use std::fmt;

use lion_runtime::syntax::{read_syntax, read_value};

use crate::input::scan::{self, Among};
use crate::input::{LONE_SURROGATE, Layout, Location, MAX_RECORD_BYTES};

/// Reading with positions takes several times the memory of reading values.
const MAX_EXPLAINED_BYTES: usize = 1 << 20;

/// A bad location in an input. It displays as `line:column: cause`.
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

    /// The fault of the bad record that `bytes` start with at `start`, and the record's length.
    #[cold]
    pub(super) fn find(bytes: &[u8], start: Location, layout: Layout) -> (Self, usize) {
        let opens_alone = || {
            let rest = bytes.get(1..).unwrap_or_default().iter();
            rest.copied()
                .find(|byte| !matches!(byte, b' ' | b'\t' | b'\r'))
                == Some(b'\n')
        };
        let among = match layout {
            Layout::Array => Among::Items,
            Layout::Values if opens_alone() => Among::Records,
            Layout::Values => Among::Lines,
        };
        let record = &bytes[..scan::length(bytes, among)];
        if record.len() > MAX_RECORD_BYTES {
            return (Self::too_large(start), record.len());
        }
        let (offset, mut cause) = cause(
            &record[..record
                .iter()
                .rposition(|byte| !scan::is_space(*byte))
                .map_or(0, |last| last + 1)],
        );
        let location = start.after(&record[..offset.min(record.len())]);
        if location.line != start.line {
            cause += &format!(", in the record that starts on line {}", start.line);
        }
        (Self { location, cause }, record.len())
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
