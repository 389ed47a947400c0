//! One value in the text of a cell. What can be read in two ways is refused.

use super::doubts;
use super::numeral::{Notation, has_leading_zero, is_digits, number};
use lion_core::value::print::excerpt;
use lion_core::value::{Number, Text, Value};
use lion_library::table::Date;

#[derive(Clone)]
pub(super) enum Literal {
    Null,
    Boolean(bool),
    Number(Number),
    Date(Date),
    Text(Text),
}

/// Why a text cannot be read, and how to mend it.
pub(super) type CellResult<T> = Result<T, String>;

impl Literal {
    pub(super) fn read(text: &str, notation: Notation) -> CellResult<Self> {
        if text.starts_with('"') {
            let quoted = text.parse::<Value>().ok();
            let quoted = quoted.as_ref().and_then(Value::as_str);
            let unclosed = || refusal(text, "is not one text in double quotes, as JSON has it");
            return Ok(Self::Text(Text::new(quoted.ok_or_else(unclosed)?)));
        }
        let words = [
            ("null", Self::Null),
            ("true", Self::Boolean(true)),
            ("false", Self::Boolean(false)),
        ];
        let mut words = words.into_iter();
        if let Some((_, literal)) = words.find(|(word, _)| text.eq_ignore_ascii_case(word)) {
            return Ok(literal);
        }
        if let Some(date) = Date::parse(text) {
            return Ok(Self::Date(date));
        }
        if let Some(number) = number(text, notation)? {
            return Ok(Self::Number(number));
        }
        refuse(text, doubts::of_text(text))?;
        Ok(Self::Text(Text::new(text)))
    }

    /// Like `read`, for all of a cell in a file.
    pub(super) fn read_field(text: &str, notation: Notation) -> CellResult<Self> {
        refuse(text, doubts::of_field(text))?;
        Self::read(text, notation)
    }

    /// This as an output.
    pub(super) fn into_value(self) -> Value {
        match self {
            Self::Null => Value::NULL,
            Self::Boolean(truth) => truth.into(),
            Self::Number(number) => number.into(),
            Self::Date(date) => date.to_string().into(),
            Self::Text(text) => text.into(),
        }
    }

    /// Whether it is digits with a leading zero, such as a postal code.
    pub(super) fn is_code(&self) -> bool {
        matches!(self, Self::Text(text) if has_leading_zero(text) && is_digits(text))
    }

    /// Makes text of a whole number, which stands among codes.
    pub(super) fn make_code(&mut self) {
        if let Self::Number(number) = self
            && is_digits(&number.to_string())
        {
            *self = Self::Text(number.to_string().into());
        }
    }
}

pub(super) fn refusal(text: &str, cause: &str) -> String {
    format!("{} {cause}", excerpt(text))
}

/// Fails if there is a `doubt` about `text`.
pub(super) fn refuse(text: &str, doubt: Option<&str>) -> CellResult<()> {
    match doubt {
        Some(doubt) => Err(refusal(text, doubt) + ", or put it in double quotes if it is text"),
        None => Ok(()),
    }
}

/// Without the spaces around it, visible or not.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}
