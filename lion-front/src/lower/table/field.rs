//! An output cell of a file.

use super::grid::TableCell;
use super::literal::{CellResult, Literal, refusal};
use super::numeral::{Marks, Notation, is_digits, is_grouped, number, was_rounded};
use lion_core::value::{Number, Value};

/// With a plus sign, this many digits are more likely a telephone number than an amount.
const TELEPHONE_DIGITS: usize = 7;

pub(super) enum OutputField {
    /// Without quotes, so that its type is a guess, which the rest of its column must bear out.
    Bare(Literal),
    Data(Value),
    Code(Value),
}

impl OutputField {
    pub(super) fn read(text: &str, notation: Notation) -> CellResult<Self> {
        // `{name} is late` is a text.
        let is_object = |rest: &str| rest.trim_start().starts_with(['"', '\'', '“', '}']);
        match text.chars().next() {
            None => Ok(Self::Bare(Literal::Null)),
            Some('"') => Ok(Self::Data(Literal::read(text, notation)?.into_value())),
            Some('[') => json(text, "expression", notation).map(Self::Code),
            Some('{') if is_object(&text[1..]) => json(text, "object", notation).map(Self::Data),
            Some('=') => Err(refusal(
                text,
                "is a formula: save its value, or put text in double quotes",
            )),
            Some(_) => Literal::read_field(text, notation).map(Self::Bare),
        }
    }
}

/// Whether a JSON array or object starts here, and no range.
pub(super) fn is_json(text: &str) -> bool {
    text.starts_with(['[', '{']) && text.contains('"')
}

fn json(text: &str, kind: &str, notation: Notation) -> CellResult<Value> {
    let bare = without_strings(text);
    let is_spaced = bare.contains(", ");
    for run in bare.split(|c: char| !c.is_ascii_digit() && !".,eE+-".contains(c)) {
        let run = run.trim_matches(',');
        let may_be_one_number = run.as_bytes().windows(3).any(is_comma_in_digits)
            && (notation.marks == Marks::Commas || is_spaced && has_thousands(run));
        if may_be_one_number {
            let cause = "is ambiguous: put a space after a comma between items, and write a number as in 1234.5";
            return Err(refusal(run, cause));
        }
        for item in run.split(',') {
            refuse_misread(item, notation)?;
        }
    }
    let parsed = text.parse::<Value>();
    parsed.map_err(|error| refusal(text, &format!("is no {kind}: {}", error.message())))
}

fn is_comma_in_digits(bytes: &[u8]) -> bool {
    matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9'])
}

fn has_thousands(run: &str) -> bool {
    let whole = run.trim_start_matches('-').split('.').next();
    is_grouped(whole.unwrap_or_default(), &[','])
}

/// Holds a number inside JSON to what is asked of one that has a cell to itself.
fn refuse_misread(item: &str, notation: Notation) -> CellResult<()> {
    let Some(double) = Number::parse(item) else {
        return Ok(());
    };
    if notation.is_exact && was_rounded(double, Some(item)) {
        return Err(rounding(double));
    }
    number(item, notation).map(drop)
}

/// The mistake of a number that JSON rounds, inside `decimal/begin`.
pub(super) fn rounding(double: Number) -> String {
    let fix = r#"write its digits as a string, which an output gives to "decimal/of""#;
    format!("a JSON number is rounded to {double} here: {fix}")
}

/// `json` with one quote in the place of each string.
fn without_strings(json: &str) -> String {
    let mut bare = String::new();
    let mut is_quoted = false;
    let mut is_escaped = false;
    for letter in json.chars() {
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = is_quoted && letter == '\\' && !is_escaped;
        if !is_quoted {
            bare.push(letter);
        }
    }
    bare
}

/// The first cell whose plus sign seems to belong to it: a telephone number, or one of a column of
/// dialling codes.
pub(super) fn losing_plus<'c, 's>(
    cells: &'c [TableCell<'s>],
    fields: &[OutputField],
) -> Option<&'c TableCell<'s>> {
    let mut first = None;
    let mut has_others = false;
    for (cell, field) in cells.iter().zip(fields) {
        if !matches!(field, OutputField::Bare(Literal::Number(_))) {
            continue;
        }
        match cell
            .text()?
            .strip_prefix('+')
            .filter(|rest| is_digits(rest))
        {
            Some(digits) if digits.len() >= TELEPHONE_DIGITS => return Some(cell),
            Some(_) => first = first.or(Some(cell)),
            None => has_others = true,
        }
    }
    first.filter(|_| !has_others)
}
