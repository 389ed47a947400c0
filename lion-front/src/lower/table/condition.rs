//! The text of an input cell: one of DMN's simple tests.

use super::doubts;
use super::literal::{CellResult, Literal, refusal, refuse, trim};
use super::numeral::{Notation, as_json};
use lion_library::Relation;

const OPERATORS: [(&str, Relation); 6] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("≤", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

/// What a cell asks of its input, unless it takes any.
pub(super) struct Condition {
    pub(super) is_negated: bool,
    /// One of these must hold.
    pub(super) tests: Vec<CellTest>,
}

/// Comparisons that must all hold: two for a range, and else one.
pub(super) type CellTest = Vec<(Relation, Literal)>;

impl Condition {
    pub(super) fn equal_to(literal: Literal) -> Self {
        Self {
            is_negated: false,
            tests: vec![vec![(Relation::Equal, literal)]],
        }
    }

    /// `None` for any value.
    pub(super) fn read(text: &str, notation: Notation) -> CellResult<Option<Self>> {
        if means_any(text) {
            return Ok(None);
        }
        let negated = after_not(text).and_then(|rest| rest.strip_suffix(')'));
        let mut tests = Vec::new();
        for item in items(negated.unwrap_or(text)) {
            if is_tight_list(item, notation)? {
                for part in item.split(',') {
                    tests.push(test(part, notation)?);
                }
            } else {
                tests.push(test(item, notation)?);
            }
        }
        Ok(Some(Self {
            is_negated: negated.is_some(),
            tests,
        }))
    }
}

fn means_any(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—")
}

/// What follows `not(`.
fn after_not(text: &str) -> Option<&str> {
    let (word, rest) = text.split_once('(')?;
    trim(word).eq_ignore_ascii_case("not").then_some(rest)
}

/// Splits at the commas that are neither in quotes nor between digits.
fn items(list: &str) -> Vec<&str> {
    let bytes = list.as_bytes();
    let is_digit = |at: Option<usize>| {
        at.and_then(|at| bytes.get(at))
            .is_some_and(u8::is_ascii_digit)
    };
    let mut items = Vec::new();
    let mut start = 0;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (at, byte) in bytes.iter().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = is_quoted,
            b'"' => is_quoted = !is_quoted,
            b',' if is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)) => {}
            b',' if !is_quoted => {
                items.push(trim(&list[start..at]));
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(trim(&list[start..]));
    items
}

/// Whether `item` is a list without spaces, such as `1,2,3`.
fn is_tight_list(item: &str, notation: Notation) -> CellResult<bool> {
    if !item.contains(',') || !item.starts_with(|c: char| c.is_alphanumeric() || "+-−".contains(c))
    {
        return Ok(false);
    }
    if matches!(as_json(item, notation.marks), Ok(None)) {
        return Ok(true);
    }
    let cause =
        "is ambiguous: put a space after each comma of a list, and write a number as in 1234.5";
    Err(refusal(item, cause))
}

fn test(text: &str, notation: Notation) -> CellResult<CellTest> {
    let bound = |written: &str| match Literal::read(trim(written), notation)? {
        literal @ (Literal::Number(_) | Literal::Date(_)) => Ok(literal),
        literal if literal.is_code() => Err(refusal(
            text,
            "compares with digits that a leading zero makes text: list the codes with commas, or drop the zeros and give the table a number",
        )),
        _ => Err(refusal(text, "compares with what is no number and no date")),
    };
    for (operator, relation) in OPERATORS {
        if let Some(rest) = text.strip_prefix(operator) {
            return Ok(vec![(relation, bound(rest)?)]);
        }
    }
    if let Some([(above, low), (below, high)]) = range(text) {
        return Ok(vec![(above, bound(low)?), (below, bound(high)?)]);
    }
    if means_any(text) {
        return Err("an item of this list is empty".into());
    }
    let is_test_gone_wrong = text.starts_with(['[', ']', '(', '=', '!', '≠'])
        || text.contains(['<', '>', ';', '\n'])
        || text.contains("..")
        || after_not(text).is_some();
    if is_test_gone_wrong && !text.starts_with('"') {
        let cause =
            "is no test: write `5`, `< 5`, `[1..5)`, `a, b` or `not(a)`, or text in double quotes";
        return Err(refusal(text, cause));
    }
    let literal = Literal::read(text, notation)?;
    if matches!(literal, Literal::Text(_)) && !text.starts_with('"') {
        refuse(text, doubts::of_test(text))?;
    }
    Ok(vec![(Relation::Equal, literal)])
}

/// The ends of a range. DMN also marks an open end with a square bracket that faces outwards.
fn range(text: &str) -> Option<[(Relation, &str); 2]> {
    let (low, high) = text.split_once("..")?;
    let low = match low.strip_prefix('[') {
        Some(low) => (Relation::AtLeast, low),
        None => (Relation::Greater, low.strip_prefix(['(', ']'])?),
    };
    let high = match high.strip_suffix(']') {
        Some(high) => (Relation::AtMost, high),
        None => (Relation::Less, high.strip_suffix([')', '['])?),
    };
    // In `[1...5]` the third point could be a decimal point.
    (!high.1.starts_with('.')).then_some([low, high])
}
