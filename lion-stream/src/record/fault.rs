//! Says what is wrong with a record. It looks at the text alone, so every rule gets the same answer.

use std::fmt;

use lion_runtime::syntax::read_syntax;

use super::{MAX_RECORD_NESTING, parse};
use crate::input::scan::{Among, Scanner};
use crate::input::{LONE_SURROGATE, Layout, MAX_RECORD_BYTES, Place};

/// The reader of programs names the usual slips, but builds all that it reads.
const MAX_EXPLAINED_BYTES: usize = 1 << 20;

/// A bad place in an input. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Where it is.
    pub place: Place,
    /// What is wrong.
    pub cause: String,
}

impl Fault {
    pub(crate) fn too_large(place: Place) -> Self {
        let most = MAX_RECORD_BYTES >> 20;
        Self {
            place,
            cause: format!("the record passes the size limit of {most} MiB (--array reads an array item by item)"),
        }
    }

    /// The fault of the bad record that `bytes` start with at `start`, and the record's length.
    #[cold]
    pub(super) fn find(bytes: &[u8], start: Place, layout: Layout) -> (Self, usize) {
        let opens_alone = || {
            let rest = bytes.get(1..).unwrap_or_default().iter();
            rest.copied().find(|byte| !matches!(byte, b' ' | b'\t' | b'\r')) == Some(b'\n')
        };
        let among = match layout {
            Layout::Array => Among::Items,
            Layout::Values if opens_alone() => Among::Records,
            Layout::Values => Among::Lines,
        };
        let record = &bytes[..Scanner::new(among).end(bytes).unwrap_or(bytes.len())];
        if record.len() > MAX_RECORD_BYTES {
            return (Self::too_large(start), record.len());
        }
        let (offset, mut cause) = cause(record.trim_ascii_end());
        let place = start.after(&record[..offset]);
        if place.line != start.line {
            cause += &format!(", in the record that starts on line {}", start.line);
        }
        (Self { place, cause }, record.len())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)
    }
}

fn cause(record: &[u8]) -> (usize, String) {
    let text = match str::from_utf8(record) {
        Ok(text) => text,
        Err(error) => return (error.valid_up_to(), bad_encoding(&record[error.valid_up_to()..])),
    };
    if text.starts_with(',') {
        return (0, "records are not separated by commas (--array reads the items of an array)".into());
    }
    let Some(error) = parse::refusal(text) else { return (0, "this is not JSON".into()) };
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = (line_start + error.column().saturating_sub(1)).min(text.len());
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    if message.starts_with("recursion limit") {
        return (offset, format!("arrays and objects are nested past the limit of {MAX_RECORD_NESTING}"));
    }
    match (text.len() <= MAX_EXPLAINED_BYTES).then(|| read_syntax(text, 0)) {
        Some(Err(report)) => (report.span.start as usize, report.message),
        _ => (offset, message.into()),
    }
}

fn bad_encoding(bytes: &[u8]) -> String {
    if bytes.starts_with(&LONE_SURROGATE) {
        return "half of a UTF-16 surrogate pair stands alone".into();
    }
    format!("the byte 0x{:02X} is not UTF-8; the input may be in Latin-1 or another code page", bytes[0])
}
