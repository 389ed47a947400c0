//! A JSON reader that keeps positions and names the usual slips, which serde_json cannot do.

mod decode;

pub use decode::decode;

use crate::error::{Error, Result};
use crate::limits::{Limit, MAX_NESTING, meter, stack};
use crate::source::{Report, Source, Sources, Span};
use crate::value::{Array, Number, Object, Text, Value};

type JsonResult<T> = std::result::Result<T, Box<Report>>;

/// Reads `text`, which is the source numbered `file`, as any kind of tree.
pub fn read<T: Tree>(text: &str, file: u32) -> std::result::Result<T, Report> {
    Reader {
        text,
        at: 0,
        file,
        trusted: false,
    }
    .document()
    .map_err(|report| *report)
}

/// Reads data, within the limits in force.
pub fn read_value(text: &str) -> Result<Value> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    Reader {
        text,
        at: 0,
        file: 0,
        trusted: false,
    }
    .document()
    .map_err(|report| {
        let before = text.get(..report.span.start as usize).unwrap_or_default();
        let error = report.to_error(&Sources::default());
        match Source::text("", None, before.to_owned()).position(report.span.start) {
            Some(at) => error.about(format_args!(
                "bad JSON at line {}, column {}",
                at.line, at.column
            )),
            None => error,
        }
    })
}

/// Reads a constant that the compiler wrote: JSON with `undefined`, `NaN`, `Infinity` and exact
/// decimals such as `0.5d`, and no limits.
pub fn read_constant(text: &str) -> Value {
    Reader {
        text,
        at: 0,
        file: 0,
        trusted: true,
    }
    .document()
    .expect("the compiler writes valid constants")
}

/// What the reader makes: syntax or plain values.
pub trait Tree: Sized {
    /// `null`, a boolean or a number.
    fn scalar(value: Value, span: Span) -> Self;
    /// A string.
    fn text(text: Text, span: Span) -> Self;
    /// An array.
    fn list(items: Vec<Self>, span: Span) -> Self;
    /// An object, from each key with its place and value.
    fn object(members: Vec<(Text, Span, Self)>, span: Span) -> Self;
}

impl Tree for Value {
    fn scalar(value: Value, _: Span) -> Self {
        value
    }

    fn text(text: Text, _: Span) -> Self {
        text.into()
    }

    fn list(items: Vec<Self>, _: Span) -> Self {
        Array::new(items).into()
    }

    fn object(members: Vec<(Text, Span, Self)>, _: Span) -> Self {
        members
            .into_iter()
            .map(|(key, _, value)| (key, value))
            .collect::<Object>()
            .into()
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    file: u32,
    trusted: bool,
}

impl Reader<'_> {
    fn document<T: Tree>(mut self) -> JsonResult<T> {
        let tree = self.value(0)?;
        match self.peek() {
            None => Ok(tree),
            Some(_) => Err(self.unexpected(
                "the end of the text",
                Some(r#"to run several expressions, write ["begin", first, second]"#),
            )),
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.at += self
            .rest()
            .bytes()
            .take_while(|byte| b" \t\r\n".contains(byte))
            .count();
        self.rest().bytes().next()
    }

    fn since(&self, start: usize) -> Span {
        Span {
            file: self.file,
            start: start as u32,
            end: self.at as u32,
        }
    }

    fn fault(&self, start: usize, message: impl Into<String>, help: &str) -> Box<Report> {
        let width = self.text[start..].chars().next().map_or(0, char::len_utf8);
        let span = Span {
            end: self.at.max(start + width) as u32,
            ..self.since(start)
        };
        let report = Report::error(span, message);
        Box::new(if help.is_empty() {
            report
        } else {
            report.help(help)
        })
    }

    fn unexpected(&self, expected: &str, help: Option<&str>) -> Box<Report> {
        let (message, help) = match self.rest().chars().next() {
            Some('/' | '#' | ';') => (
                "JSON has no comments".into(),
                r#"remove it; a definition can be documented: ["define", name, "text", value]"#,
            ),
            Some('\'') => (
                "JSON has no single quotes".into(),
                "put strings in double quotes",
            ),
            Some('“' | '”' | '‘' | '’' | '„') => (
                "JSON has no typographic quotes".into(),
                "put strings in plain double quotes",
            ),
            Some(found) if found.is_ascii_graphic() => (
                format!("expected {expected}, found `{found}`"),
                help.unwrap_or_default(),
            ),
            Some(found) => (
                format!(
                    "expected {expected}, found the character U+{:04X}",
                    u32::from(found)
                ),
                "",
            ),
            None => (
                format!("expected {expected}, found the end of the text"),
                "",
            ),
        };
        self.fault(self.at, message, help)
    }

    fn value<T: Tree>(&mut self, depth: usize) -> JsonResult<T> {
        let next = self.peek();
        let start = self.at;
        if matches!(next, Some(b'[' | b'{')) && depth >= MAX_NESTING && !self.trusted {
            let error = Error::breach(
                Limit::Size,
                format!("arrays and objects are nested past the limit of {MAX_NESTING}"),
            );
            return Err(Box::new(Report::failure(
                Span {
                    end: start as u32 + 1,
                    ..self.since(start)
                },
                &error,
            )));
        }
        Ok(match next {
            Some(b'"') => T::text(self.string()?, self.since(start)),
            Some(b'[') => T::list(
                stack::guard(|| self.sequence(b']', |this| this.value(depth + 1)))?,
                self.since(start),
            ),
            Some(b'{') => T::object(
                stack::guard(|| self.sequence(b'}', |this| this.member(depth + 1)))?,
                self.since(start),
            ),
            Some(first) if first.is_ascii_alphanumeric() || b"+-.".contains(&first) => {
                T::scalar(self.word()?, self.since(start))
            }
            _ => return Err(self.unexpected("a value", None)),
        })
    }

    fn sequence<T>(
        &mut self,
        close: u8,
        item: impl Fn(&mut Self) -> JsonResult<T>,
    ) -> JsonResult<Vec<T>> {
        let open = self.at;
        let mut items = Vec::new();
        self.at += 1;
        while self.peek() != Some(close) {
            if self.rest().is_empty() {
                self.at = open;
                return Err(self.fault(
                    open,
                    "this bracket is never closed",
                    &format!("add a `{}`", char::from(close)),
                ));
            }
            if !items.is_empty() {
                self.comma(close)?;
            }
            if !self.trusted {
                let bytes = items.len() * size_of::<T>();
                meter::step()
                    .and_then(|()| meter::reserve(bytes, bytes))
                    .map_err(|error| Report::failure(self.since(open), &error))?;
            }
            items.push(item(self)?);
        }
        self.at += 1;
        Ok(items)
    }

    fn comma(&mut self, close: u8) -> JsonResult<()> {
        if self.peek() != Some(b',') {
            return Err(self.unexpected(
                &format!("`,` or `{}`", char::from(close)),
                Some("a comma or a bracket may be missing before this"),
            ));
        }
        let comma = self.at;
        self.at += 1;
        if self.peek() == Some(close) {
            self.at = comma;
            return Err(self.fault(comma, "JSON allows no trailing comma", "remove this comma"));
        }
        Ok(())
    }

    fn member<T: Tree>(&mut self, depth: usize) -> JsonResult<(Text, Span, T)> {
        if self.peek() != Some(b'"') {
            return Err(self.unexpected("a key", Some("put keys in double quotes")));
        }
        let start = self.at;
        let key = self.string()?;
        let span = self.since(start);
        if self.peek() != Some(b':') {
            return Err(self.unexpected("`:`", None));
        }
        self.at += 1;
        Ok((key, span, self.value(depth)?))
    }

    /// Reads a whole word before judging it, so that a message can show all of it.
    fn word(&mut self) -> JsonResult<Value> {
        let start = self.at;
        self.at += self
            .rest()
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(byte))
            .count();
        let word = &self.text[start..self.at];
        let shown = &word[..word.len().min(40)];
        match word {
            "null" => Ok(Value::NULL),
            "true" | "false" => Ok((word == "true").into()),
            "undefined" if self.trusted => Ok(Value::UNDEFINED),
            "NaN" | "Infinity" | "-Infinity" if self.trusted => {
                Ok(word.parse::<f64>().unwrap_or(f64::NAN).into())
            }
            _ if self.trusted && word.ends_with('d') => {
                let parts = Number::parse_decimal_parts(word.trim_end_matches('d'));
                let (mantissa, scale) =
                    parts.ok_or_else(|| self.fault(start, "bad decimal", ""))?;
                Ok(Number::decimal(mantissa, scale).into())
            }
            _ if is_number(word) => Number::parse(word).map(Value::from).ok_or_else(|| {
                self.fault(
                    start,
                    format!("the number {shown} is out of range"),
                    "the largest double is about 1.8e308",
                )
            }),
            _ if word.starts_with(char::is_alphabetic) => Err(self.fault(
                start,
                format!("`{shown}` is not JSON"),
                "put names and text in double quotes; only true, false and null stand bare",
            )),
            _ => Err(self.fault(
                start,
                format!("`{shown}` is not a JSON number"),
                "write numbers like 7, -0.5 or 1e6",
            )),
        }
    }

    fn string(&mut self) -> JsonResult<Text> {
        let start = self.at;
        let mut unescaped = String::new();
        self.at += 1;
        loop {
            let plain = self
                .rest()
                .bytes()
                .take_while(|byte| !matches!(byte, b'"' | b'\\' | ..b' '))
                .count();
            let part = &self.text[self.at..self.at + plain];
            self.at += plain;
            match self.rest().bytes().next() {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(if unescaped.is_empty() {
                        Text::new(part)
                    } else {
                        (unescaped + part).into()
                    });
                }
                Some(b'\\') => {
                    unescaped.push_str(part);
                    unescaped.push(self.escape()?);
                }
                None | Some(b'\n' | b'\r') => {
                    return Err(self.fault(
                        start,
                        "this string is not closed on its line",
                        r#"end it with `"`, or write a line break as \n"#,
                    ));
                }
                Some(control) => {
                    return Err(self.fault(
                        self.at,
                        "a control character stands in a string",
                        &format!("write it as \\u{control:04x}"),
                    ));
                }
            }
        }
    }

    fn escape(&mut self) -> JsonResult<char> {
        let start = self.at;
        let letter = self.rest().as_bytes().get(1).copied();
        if let Some(index) = br#""\/bfnrt"#.iter().position(|known| Some(*known) == letter) {
            self.at += 2;
            return Ok(char::from(b"\"\\/\x08\x0C\n\r\t"[index]));
        }
        let Some(first) = self.unit() else {
            return Err(self.fault(
                start,
                "JSON has no such escape",
                r"write a backslash as \\, and any character as \u and four hex digits",
            ));
        };
        let second = if (0xD800..0xDC00).contains(&first) {
            self.unit()
        } else {
            None
        };
        let decoded = char::decode_utf16([first].into_iter().chain(second))
            .next()
            .and_then(std::result::Result::ok);
        decoded.ok_or_else(|| {
            self.fault(
                start,
                "half of a surrogate pair stands alone",
                "write the character itself",
            )
        })
    }

    fn unit(&mut self) -> Option<u16> {
        let digits = self
            .rest()
            .strip_prefix("\\u")?
            .get(..4)
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        let unit = u16::from_str_radix(digits, 16).ok()?;
        self.at += 6;
        Some(unit)
    }
}

fn is_number(word: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    digits(whole)
        && digits(fraction)
        && digits(exponent)
        && (whole == "0" || !whole.starts_with('0'))
}
