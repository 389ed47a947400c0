//! One value in the text of a cell. What can be read in two ways is refused.

use std::ops::RangeInclusive;

use lion_core::value::print::excerpt;
use lion_core::value::{Number, Text, Value};
use lion_library::table::Date;

const CURRENCY_SIGNS: [char; 6] = ['$', '€', '£', '¥', '₹', '₩'];
/// What some countries put between thousands, besides points and commas.
const SPACERS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '’'];
const COMBINING_ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36F}';
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Where a cell was written, which tells what its points and commas may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// In a program, where no comma is a decimal mark.
    Inline,
    /// In a file that shows no sign of decimal commas.
    Points,
    /// In a file that may have decimal commas, and so points between thousands.
    Commas,
}

#[derive(Clone)]
pub(super) enum Literal {
    Null,
    Boolean(bool),
    Number(Number),
    Date(Date),
    Text(Text),
}

/// Why a text cannot be read, and how to mend it.
pub(super) type Reading<T> = Result<T, String>;

impl Literal {
    pub(super) fn read(text: &str, notation: Notation) -> Reading<Self> {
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
        match doubt(text) {
            Some(doubt) => Err(refusal(text, doubt) + ", or put it in double quotes if it is text"),
            None => Ok(Self::Text(Text::new(text))),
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

/// Without the spaces around it, visible or not.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn has_leading_zero(digits: &str) -> bool {
    digits.len() > 1 && digits.starts_with('0')
}

/// Whether it is digits with `marks` between the thousands.
fn is_grouped(text: &str, marks: &[char]) -> bool {
    text.split_once(marks).is_some_and(|(first, rest)| {
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        let is_start = first.len() <= 3 && is_digits(first) && !first.starts_with('0');
        is_start && rest.split(marks).all(is_group)
    })
}

/// `None` if `text` is no number.
pub(super) fn number(text: &str, notation: Notation) -> Reading<Option<Number>> {
    let percentage = text.strip_suffix('%').map(trim);
    let signed = percentage.unwrap_or(text);
    let (sign, unsigned) = match signed.strip_prefix(['-', '−']) {
        Some(unsigned) => ("-", unsigned),
        None => ("", signed.strip_prefix('+').unwrap_or(signed)),
    };
    let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i16>().ok()),
        None => (unsigned, Some(0)),
    };
    let Some(exponent) = exponent else {
        return Ok(None);
    };
    let is_doubtful = |mark| is_grouped(digits, &[mark]) && digits.matches(mark).count() == 1;
    if is_doubtful(',') || (notation == Notation::Commas && is_doubtful('.')) {
        let whole = digits.replace(['.', ','], "");
        let digits = digits.replace(',', ".");
        let cause = format!("is ambiguous: write {whole} for thousands, or {digits}0 for decimals");
        return Err(refusal(text, &cause));
    }
    let Some(digits) = with_decimal_point(digits, notation) else {
        return Ok(None);
    };
    // Moving the point in the text keeps 7% the very number 0.07.
    let json = match i32::from(exponent) - if percentage.is_some() { 2 } else { 0 } {
        0 => format!("{sign}{digits}"),
        exponent => format!("{sign}{digits}e{exponent}"),
    };
    let number = Number::parse(&json).ok_or_else(|| refusal(text, "is out of range"))?;
    Ok(Some(number))
}

/// The digits of a number with no mark but a decimal point.
fn with_decimal_point(text: &str, notation: Notation) -> Option<String> {
    let spelt = |decimal_mark: char, group_mark: char| {
        let (whole, fraction) = match text.split_once(decimal_mark) {
            Some(("", fraction)) => ("0", Some(fraction)),
            Some((whole, fraction)) => (whole, Some(fraction)),
            None => (text, None),
        };
        let is_plain = is_digits(whole) && !has_leading_zero(whole);
        // Points alone may as well be those of an address or a version.
        let may_group = group_mark == ',' || fraction.is_some() || notation == Notation::Commas;
        let is_whole = is_plain || (may_group && is_grouped(whole, &[group_mark]));
        (is_whole && fraction.is_none_or(is_digits))
            .then(|| text.replace(group_mark, "").replace(decimal_mark, "."))
    };
    spelt('.', ',').or_else(|| spelt(',', '.').filter(|_| notation != Notation::Inline))
}

/// Why a text that is no number or date may be meant as one.
fn doubt(text: &str) -> Option<&'static str> {
    let is_error = text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A");
    if is_error || (text.len() > 2 && text.bytes().all(|byte| byte == b'#')) {
        Some("is a spreadsheet's error: mend the cell")
    } else if text.starts_with(['“', '„']) {
        Some("has curly quotes: write straight ones")
    } else if text.contains(|c: char| c.is_control() && !c.is_whitespace()) {
        Some("has a control character: remove it")
    } else if text.contains(|c| COMBINING_ACCENTS.contains(&c)) {
        Some(
            "has an accent apart from its letter, and so differs from what is typed: type it again",
        )
    } else if resembles_date(text) {
        Some("is ambiguous or no date: write a day as YYYY-MM-DD, without a time")
    } else if resembles_amount(text) {
        Some("is a formatted number: write it plainly, as in -1234.5")
    } else {
        None
    }
}

fn resembles_date(text: &str) -> bool {
    let is_month = |word: &str| {
        let word = word.to_ascii_lowercase();
        word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(&word))
    };
    let is_short = |part: &str| part.len() <= 2 && is_digits(part);
    let is_year = |part: &str| part.len() == 4 && is_digits(part);
    let parts = text.split(['/', '-', '.', ' ', ',', 'T']);
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).take(3).collect();
    let [first, second, third] = parts[..] else {
        return false;
    };
    if is_year(first) {
        return is_short(second) && is_short(third);
    }
    let is_numeric = is_short(first) && is_short(second);
    let is_named = (is_short(first) && is_month(second)) || (is_month(first) && is_short(second));
    // 1.2.3 is more likely a version.
    let has_short_year =
        is_short(third) && third.len() == 2 && (is_named || text.len() == 8 || text.contains('/'));
    (is_numeric || is_named) && (is_year(third) || has_short_year)
}

fn resembles_amount(text: &str) -> bool {
    let is_mark = |c: char| ".,-−()".contains(c) || SPACERS.contains(&c);
    let is_part = |c: char| c.is_ascii_digit() || is_mark(c) || CURRENCY_SIGNS.contains(&c);
    if !text.chars().all(is_part) || !text.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let unsigned = text.trim_start_matches(['-', '−']);
    let whole = unsigned.split(['.', ',']).next().unwrap_or_default();
    let is_accounting = (text.starts_with('(') && text.ends_with(')')) || text.ends_with('-');
    text.contains(CURRENCY_SIGNS) || is_accounting || is_grouped(whole, &SPACERS)
}
