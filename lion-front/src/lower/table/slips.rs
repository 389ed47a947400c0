//! Input cells and headings that can be read, but hardly mean what their author meant.

use std::collections::HashSet;

use super::MAX_REPORTS;
use super::condition::Condition;
use super::doubts::is_among;
use super::grid::TableCell;
use super::literal::{Literal, trim};
use crate::syntax::{Report, Span};
use lion_core::source::Lint;
use lion_core::value::Text;
use lion_core::value::print::excerpt;
use lion_library::Relation;

const UNITS: &str = "kg g t lb lbs km m cm mm EUR USD GBP CHF";

/// The warning about a heading such as `order.weight (kg)`, whose last key the data hardly has.
pub(super) fn in_heading(path: &str, span: Span) -> Option<Report> {
    let is_odd = |key: &&str| {
        let is_plain = |c: char| c.is_alphanumeric() || " _-'".contains(c);
        // `first name` may well be a key.
        let has_remark = key.rsplit_once(char::is_whitespace);
        key.is_empty()
            || trim(key) != *key
            || key.contains(['(', '['])
            || has_remark
                .is_some_and(|(_, last)| is_among(last, UNITS) || !key.chars().all(is_plain))
    };
    let key = excerpt(path.split('.').skip(1).find(is_odd)?);
    let message = format!(
        "this heading reads the key {key}, and finds nothing unless the data has just that"
    );
    let help = "write only a path, as in `order.items.0.weight`; a unit or a remark belongs in a title or a `#` column";
    Some(
        Report::warning(span, message)
            .lint(Lint::UnknownKey)
            .help(help),
    )
}

/// The warnings about the `cells` of a column that names these `texts`.
pub(super) fn among(
    cells: &[TableCell<'_>],
    conditions: &[Option<Condition>],
    texts: &[(Text, Span)],
) -> Vec<Report> {
    let named: HashSet<&str> = texts.iter().map(|(text, _)| text.as_str()).collect();
    let slip = |(cell, condition): (&TableCell<'_>, &Option<Condition>)| {
        let (text, condition) = cell.text().zip(condition.as_ref())?;
        let (cause, help) = wildcard(text)
            .or_else(|| bare_not(text, &named))
            .or_else(|| joined(text, &named))
            .or_else(|| range_as_list(condition))?;
        let message = cell.locate(format_args!("{} {cause}", excerpt(text)));
        Some(
            Report::warning(cell.span, message)
                .lint(Lint::SuspectCell)
                .help(help),
        )
    };
    let slips = cells.iter().zip(conditions).filter_map(slip);
    slips.take(MAX_REPORTS).collect()
}

/// What a cell does, and what to write.
type Slip = (&'static str, String);

fn wildcard(text: &str) -> Option<Slip> {
    let help = "for any value, write `-`; if the text is meant, put it in double quotes";
    (text == "*" || text.eq_ignore_ascii_case("else") || text.eq_ignore_ascii_case("otherwise"))
        .then(|| ("matches only that very text", help.into()))
}

fn bare_not(text: &str, named: &HashSet<&str>) -> Option<Slip> {
    let (word, rest) = text.split_once(char::is_whitespace)?;
    let rest = trim(rest);
    let first = trim(rest.split(',').next()?);
    // `not started` and `NOT FOUND` are ordinary texts, unless the column has their opposites.
    let is_negation = word.eq_ignore_ascii_case("not")
        && ((word != "NOT" && is_code(first)) || named.contains(first));
    is_negation.then(|| {
        let help = format!("for any other value, write `not({rest})`; if the text is meant, put it in double quotes");
        ("is read as text, and negates nothing", help)
    })
}

/// Alternatives without their commas, as in `DE or FR` and `DE/FR`.
fn joined(text: &str, named: &HashSet<&str>) -> Option<Slip> {
    if !named.contains(text) || !text.contains([' ', '&', '/', '|']) {
        return None;
    }
    let joints = [" or ", " OR ", " oder ", " ou ", " and ", "&", "/", "|"];
    let joint = joints.into_iter().find(|joint| text.contains(joint))?;
    let parts: Vec<&str> = text.split(joint).map(trim).collect();
    // `N/A`, `HIT OR MISS` and `Trinidad and Tobago` are ordinary texts.
    let is_item = |part: &&str| named.contains(part) || (joint.starts_with(" o") && is_code(part));
    let is_list = parts.iter().all(is_item)
        || (joint == " or " && parts.iter().any(|part| named.contains(part)));
    is_list.then(|| {
        let list = parts.join(", ");
        let help = format!(
            "for any of them, write `{list}`; if the text is meant, put it in double quotes"
        );
        ("is read as one text", help)
    })
}

fn is_code(text: &str) -> bool {
    text.chars().all(|c| c.is_uppercase() || c.is_ascii_digit())
}

/// A lower and an upper bound that overlap, so that one or the other always holds.
fn range_as_list(condition: &Condition) -> Option<Slip> {
    let bound = |open: Relation, closed: Relation| {
        condition
            .tests
            .iter()
            .find_map(|test| match test.as_slice() {
                [(relation, end)] if [open, closed].contains(relation) => {
                    Some((end, *relation == closed))
                }
                _ => None,
            })
    };
    let (low, has_low) = bound(Relation::Greater, Relation::AtLeast)?;
    let (high, has_high) = bound(Relation::Less, Relation::AtMost)?;
    let ends = match (low, high) {
        (Literal::Number(low), Literal::Number(high)) if low < high => {
            format!("{low}..{high}")
        }
        (Literal::Date(low), Literal::Date(high)) if low.key() < high.key() => {
            format!("{low}..{high}")
        }
        _ => return None,
    };
    let start = if has_low { '[' } else { '(' };
    let end = if has_high { ']' } else { ')' };
    let help = format!("a comma means `or`; for the values between, write `{start}{ends}{end}`");
    Some(("lists two bounds, of which one always holds", help))
}
