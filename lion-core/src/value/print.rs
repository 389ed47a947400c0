//! Values as JSON text, printed as `JSON.stringify` would.

use std::fmt::{self, Write};

use super::{Number, Repr, Value};
use crate::error::{Error, Result};
use crate::limits::{MAX_VALUE_BYTES, meter, stack};
use crate::view::path::Spare;
use crate::view::{List, Record, Ref, Shape};

/// Host objects may refer to each other in a circle. Past this depth one prints as `null`.
pub(crate) const MAX_HOST_NESTING: usize = 8;

/// How to lay JSON out. The default is compact, with every key.
#[derive(Default)]
pub struct Style<'a> {
    /// One level of indentation.
    pub indent: &'a str,
    /// If given, the only keys shown, in this order.
    pub keys: Option<&'a [&'a str]>,
}

/// Prints within the limits in force.
pub fn stringify(value: Ref<'_>, style: &Style<'_>) -> Result<String> {
    // Room for a small object, so that most text is allocated once.
    let mut json = String::with_capacity(128);
    append(&mut json, value, style)?;
    Ok(json)
}

/// Prints to the end of `json`, within the limits in force. Tells whether all numbers were finite.
pub fn append(json: &mut String, value: Ref<'_>, style: &Style<'_>) -> Result<bool> {
    let free_until = if meter::is_limited() {
        0
    } else {
        json.len() + MAX_VALUE_BYTES
    };
    let out = Metered {
        start: json.len(),
        free_until,
        json: std::mem::take(json),
        breach: None,
    };
    let mut printer = Printer::new(out, style);
    // Only `Metered` can fail, and it keeps the reason.
    let _ = printer.value(value);
    *json = printer.out.json;
    printer.out.breach.map_or(Ok(printer.finite), Err)
}

struct Metered {
    json: String,
    start: usize,
    /// The length below which no limit can be reached.
    free_until: usize,
    breach: Option<Error>,
}

impl Metered {
    #[cold]
    #[inline(never)]
    fn ask(&mut self, more: usize) -> fmt::Result {
        let total = self.json.len() - self.start + more;
        self.breach = meter::reserve(total, total)
            .and_then(|()| meter::work(1 + more / 64))
            .err();
        if self.breach.is_some() {
            Err(fmt::Error)
        } else {
            Ok(())
        }
    }
}

impl Write for Metered {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.json.len() + text.len() >= self.free_until {
            self.ask(text.len())?;
        }
        self.json.push_str(text);
        Ok(())
    }
}

struct Printer<'a, W> {
    out: W,
    style: &'a Style<'a>,
    depth: usize,
    hosts: usize,
    finite: bool,
}

impl<'a, W: Write> Printer<'a, W> {
    fn new(out: W, style: &'a Style<'a>) -> Self {
        Self {
            out,
            style,
            depth: 0,
            hosts: 0,
            finite: true,
        }
    }

    /// Most members are numbers and strings, which need neither a call nor more stack.
    #[inline(always)]
    fn value(&mut self, value: Ref<'_>) -> fmt::Result {
        match value {
            Ref::Value(Value(Repr::Number(number))) => self.number(*number),
            Ref::Value(Value(Repr::Text(text))) => quote(&mut self.out, text),
            Ref::Str(text) => quote(&mut self.out, text),
            Ref::Integer(integer) => self.out.write_str(itoa::Buffer::new().format(integer)),
            _ => stack::guard(|| self.any(value)),
        }
    }

    fn number(&mut self, number: Number) -> fmt::Result {
        if number.to_f64().is_finite() {
            return number.write(&mut self.out);
        }
        self.finite = false;
        self.out.write_str("null")
    }

    fn any(&mut self, value: Ref<'_>) -> fmt::Result {
        let spare = Spare::default();
        match value.whole(&spare).shape() {
            Shape::Bool(truth) => self.out.write_str(if truth { "true" } else { "false" }),
            Shape::Number(number) => self.number(number),
            Shape::Str(text) => quote(&mut self.out, text),
            Shape::List(list) => self.list(list),
            Shape::Record(record) => self.record(record),
            Shape::Host(host) if self.hosts < MAX_HOST_NESTING => {
                self.hosts += 1;
                self.record(Record::Object(&host.snapshot()))?;
                self.hosts -= 1;
                Ok(())
            }
            Shape::Null | Shape::Undefined | Shape::Function(_) | Shape::Host(_) => {
                self.out.write_str("null")
            }
        }
    }

    fn list(&mut self, list: List<'_>) -> fmt::Result {
        self.open("[")?;
        for (index, item) in list.iter().enumerate() {
            self.start_member(index > 0)?;
            self.value(item)?;
        }
        self.close("]", !list.is_empty())
    }

    fn record(&mut self, record: Record<'_>) -> fmt::Result {
        self.open("{")?;
        let mut has_members = false;
        let mut outcome = Ok(());
        let shown = self.style.keys;
        let mut print = |key: &str, value: Ref<'_>| {
            outcome = outcome.and_then(|()| self.member(&mut has_members, key, value));
        };
        match shown {
            None => record.each(print),
            Some(keys) => {
                for key in keys {
                    print(key, record.get(key).unwrap_or(Ref::Undefined));
                }
            }
        }
        outcome?;
        self.close("}", has_members)
    }

    fn member(&mut self, has_members: &mut bool, key: &str, value: Ref<'_>) -> fmt::Result {
        if !value.has_json_form() {
            // A member that is left out still takes time, which the limits must see.
            return self.out.write_str("");
        }
        self.start_member(std::mem::replace(has_members, true))?;
        quote(&mut self.out, key)?;
        self.out.write_str(":")?;
        if !self.style.indent.is_empty() {
            self.out.write_str(" ")?;
        }
        self.value(value)
    }

    #[inline(always)]
    fn open(&mut self, bracket: &str) -> fmt::Result {
        self.depth += 1;
        self.out.write_str(bracket)
    }

    #[inline(always)]
    fn start_member(&mut self, follows_another: bool) -> fmt::Result {
        if follows_another {
            self.out.write_str(",")?;
        }
        self.new_line()
    }

    #[inline(always)]
    fn close(&mut self, bracket: &str, has_members: bool) -> fmt::Result {
        self.depth -= 1;
        if has_members {
            self.new_line()?;
        }
        self.out.write_str(bracket)
    }

    #[inline(always)]
    fn new_line(&mut self) -> fmt::Result {
        if self.style.indent.is_empty() {
            return Ok(());
        }
        self.out.write_str("\n")?;
        (0..self.depth).try_for_each(|_| self.out.write_str(self.style.indent))
    }
}

/// Writes `text` as a JSON string.
#[inline(always)]
pub fn quote(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_str("\"")?;
    if has_escapes(text.as_bytes()) {
        escape(out, text)
    } else {
        out.write_str(text)
    }?;
    out.write_str("\"")
}

/// Tests eight bytes at once. Without an early exit, the loop over a long text is vectorised too.
#[inline(always)]
fn has_escapes(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    const HIGH_BITS: u64 = ONES << 7;

    // Subtracting sets the high bit of the first byte that is less, which did not have it before.
    let any_below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    let any_equal = |word: u64, byte: u8| any_below(word ^ (ONES * u64::from(byte)), 1);
    let marks = |chunk: &[u8; 8]| {
        let word = u64::from_le_bytes(*chunk);
        any_below(word, b' ') | any_equal(word, b'"') | any_equal(word, b'\\')
    };
    let Some(last) = bytes.last_chunk() else {
        return bytes.iter().any(|byte| needs_escape(*byte));
    };
    let (chunks, _) = bytes.as_chunks();
    chunks
        .iter()
        .fold(marks(last), |all, chunk| all | marks(chunk))
        & HIGH_BITS
        != 0
}

#[inline(always)]
fn needs_escape(byte: u8) -> bool {
    matches!(byte, b'"' | b'\\' | ..b' ')
}

#[inline(never)]
fn escape(out: &mut impl Write, mut text: &str) -> fmt::Result {
    while let Some(at) = text.bytes().position(needs_escape) {
        out.write_str(&text[..at])?;
        match text.as_bytes()[at] {
            b'"' => out.write_str("\\\""),
            b'\\' => out.write_str("\\\\"),
            b'\n' => out.write_str("\\n"),
            b'\r' => out.write_str("\\r"),
            b'\t' => out.write_str("\\t"),
            0x08 => out.write_str("\\b"),
            0x0C => out.write_str("\\f"),
            control => write!(out, "\\u{control:04x}"),
        }?;
        text = &text[at + 1..];
    }
    out.write_str(text)
}

/// Names a value in a message, as in `the string "abc"`. It never looks inside a container, so a
/// message stays short and does not depend on fields that a rule did not read.
pub fn describe(value: Ref<'_>) -> String {
    match value.shape() {
        Shape::Bool(truth) => format!("the boolean {truth}"),
        Shape::Number(number) => format!("the number {number}"),
        Shape::Str(text) => format!("the string {}", excerpt(text)),
        _ => value.kinds().to_string(),
    }
}

/// The start of `text`, quoted, for a message.
pub fn excerpt(text: &str) -> String {
    let cut = text.char_indices().nth(60).map(|(at, _)| at);
    let mut quoted = String::new();
    // Writing to a `String` cannot fail.
    let _ = quote(&mut quoted, &text[..cut.unwrap_or(text.len())]);
    quoted + if cut.is_some() { "…" } else { "" }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let style = Style {
            indent: if f.alternate() { "  " } else { "" },
            keys: None,
        };
        Printer::new(f, &style).value(Ref::Value(self))
    }
}

/// Like `Display`, but names a value that JSON would show as `null`.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Ref::Value(self).shape() {
            Shape::Undefined => f.write_str("undefined"),
            Shape::Number(number) => write!(f, "{number}"),
            Shape::Function(_) => f.write_str("<function>"),
            _ => fmt::Display::fmt(self, f),
        }
    }
}

#[test]
fn an_escape_is_found_at_every_place() {
    for length in 1..20 {
        for (place, byte) in (0..length).flat_map(|place| (0..=255).map(move |byte| (place, byte)))
        {
            for filler in [b' ', b'#', b']', 0x80, 0xFF] {
                let mut bytes = vec![filler; length];
                bytes[place] = byte;
                assert_eq!(has_escapes(&bytes), needs_escape(byte), "{bytes:?}");
            }
        }
    }
}
