//! The numbers in cells: what their points and commas mean, and whether all their digits are kept.

use std::net::Ipv4Addr;

use super::literal::{CellResult, refusal, trim};
use lion_core::value::Number;

/// A double keeps any number of this many digits.
const SURE_DIGITS: usize = 15;
/// Programs print a double with up to this many digits.
const PRINTED_DIGITS: usize = 17;

/// How the numbers of a table are read.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    pub(super) marks: Marks,
    /// Whether the table is inside a `decimal/begin`.
    pub(super) is_exact: bool,
}

/// Where a cell was written, which tells what its points and commas may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marks {
    /// In a program, where no comma is a decimal mark.
    Inline,
    /// In a file with decimal points.
    Points,
    /// In a file that may have decimal commas, and so points between thousands.
    Commas,
}

impl Marks {
    /// Those of a file with this `delimiter` and these `cells`. Tabs and bars say nothing of the
    /// locale, so there it takes a number to settle it.
    pub(super) fn of_file(delimiter: u8, cells: &[&str]) -> Self {
        if delimiter == b';' {
            return Self::Commas;
        }
        let mut has_points = delimiter == b',';
        for cell in cells {
            if !cell.contains(',') && (has_points || !cell.contains('.')) {
                continue;
            }
            // A text such as `version 2.5` shows nothing.
            let is_numeric = !cell.contains(char::is_alphabetic);
            for word in cell.replace("..", " ").split(|c| " <>=≤≥[]()".contains(c)) {
                let word = word.trim_end_matches(',');
                match (Self::Inline.reads(word), word.contains(',')) {
                    (false, true) if Self::Points.reads(word) => return Self::Commas,
                    (true, _) if is_numeric && word.contains('.') => {
                        has_points |= Self::Commas.reads(word);
                    }
                    _ => {}
                }
            }
        }
        if has_points {
            Self::Points
        } else {
            Self::Commas
        }
    }

    fn reads(self, word: &str) -> bool {
        word.contains(['.', ',']) && matches!(as_json(word, self), Ok(Some(_)))
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn has_leading_zero(digits: &str) -> bool {
    digits.len() > 1 && digits.starts_with('0')
}

/// Whether it is digits with `marks` between the thousands.
pub(super) fn is_grouped(text: &str, marks: &[char]) -> bool {
    text.split_once(marks).is_some_and(|(first, rest)| {
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        let is_start = first.len() <= 3 && is_digits(first) && !first.starts_with('0');
        is_start && rest.split(marks).all(is_group)
    })
}

/// `None` if `text` is no number.
pub(super) fn number(text: &str, notation: Notation) -> CellResult<Option<Number>> {
    let Some(json) = as_json(text, notation.marks)? else {
        return Ok(None);
    };
    let nearest = Number::parse(&json).ok_or_else(|| refusal(text, "is out of range"))?;
    let allowed = if notation.is_exact {
        SURE_DIGITS
    } else {
        PRINTED_DIGITS
    };
    if json.len() <= allowed || significant(&json).len() <= allowed || spells(&json, nearest) {
        return Ok(Some(nearest));
    }
    let cause = match decimal(&json) {
        Some(exact) if notation.is_exact => return Ok(Some(exact)),
        Some(_) => "would be rounded: shorten it, put the table inside `decimal/begin`",
        None => "has more digits than a number can keep: shorten it",
    };
    Err(refusal(text, cause) + ", or put it in double quotes if it is text")
}

/// Whether the JSON reader may have rounded `number`. A Rust block keeps no `spelling`.
pub(super) fn was_rounded(number: Number, spelling: Option<&str>) -> bool {
    match spelling.filter(|spelling| Number::parse(spelling).is_some()) {
        Some(spelling) => !spells(spelling, number),
        None => number.is_double() && significant(&number.to_string()).len() > SURE_DIGITS,
    }
}

/// Whether `number`, which was read from `json`, has all its digits.
fn spells(json: &str, number: Number) -> bool {
    significant(json) == significant(&number.to_string())
}

fn significant(json: &str) -> String {
    let mantissa = json.split(['e', 'E']).next().unwrap_or_default();
    mantissa.replace(['-', '.'], "").trim_matches('0').into()
}

/// The decimal that is exactly `json`.
fn decimal(json: &str) -> Option<Number> {
    let (digits, exponent) = json.split_once('e').unwrap_or((json, "0"));
    let (mantissa, scale) = Number::parse_decimal_parts(digits)?;
    let scale = scale.checked_add_signed(-exponent.parse::<i32>().ok()?)?;
    let exact = (scale <= Number::MAX_SCALE).then(|| Number::decimal(mantissa, scale))?;
    spells(json, exact).then_some(exact)
}

/// The number in `text` as JSON spells it. `None` if it is no number.
pub(super) fn as_json(text: &str, marks: Marks) -> CellResult<Option<String>> {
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
    if is_doubtful(',') || (marks == Marks::Commas && is_doubtful('.')) {
        let whole = digits.replace(['.', ','], "");
        let digits = digits.replace(',', ".");
        let cause = format!("is ambiguous: write {whole} for thousands, or {digits}0 for decimals");
        return Err(refusal(text, &cause));
    }
    let Some(digits) = with_decimal_point(digits, marks) else {
        return Ok(None);
    };
    // Moving the point in the text keeps 7% the very number 0.07.
    let json = match i32::from(exponent) - if percentage.is_some() { 2 } else { 0 } {
        0 => format!("{sign}{digits}"),
        exponent => format!("{sign}{digits}e{exponent}"),
    };
    Ok(Some(json))
}

/// The digits of a number with no mark but a decimal point.
fn with_decimal_point(text: &str, marks: Marks) -> Option<String> {
    let spelt = |decimal_mark: char, group_mark: char| {
        let (whole, fraction) = match text.split_once(decimal_mark) {
            Some(("", fraction)) => ("0", Some(fraction)),
            Some((whole, fraction)) => (whole, Some(fraction)),
            None => (text, None),
        };
        let is_plain = is_digits(whole) && !has_leading_zero(whole);
        // Points alone may as well be those of an address or a version.
        let may_group = group_mark == ','
            || fraction.is_some()
            || (marks == Marks::Commas && text.parse::<Ipv4Addr>().is_err());
        let is_whole = is_plain || (may_group && is_grouped(whole, &[group_mark]));
        (is_whole && fraction.is_none_or(is_digits))
            .then(|| text.replace(group_mark, "").replace(decimal_mark, "."))
    };
    spelt('.', ',').or_else(|| spelt(',', '.').filter(|_| marks != Marks::Inline))
}
