//! Input cells that can be read, but hardly mean what their author meant.

use std::collections::HashSet;

use super::MAX_REPORTS;
use super::condition::Condition;
use super::grid::Cell;
use super::literal::{Literal, trim};
use crate::syntax::{Report, Span};
use lion_core::source::Lint;
use lion_core::value::Text;
use lion_core::value::print::excerpt;
use lion_library::Relation;

/// The warnings about the `cells` of a column that names these `texts`.
pub(super) fn among(
    cells: &[Cell<'_>],
    conditions: &[Option<Condition>],
    texts: &[(Text, Span)],
) -> Vec<Report> {
    let named: HashSet<&str> = texts.iter().map(|(text, _)| text.as_str()).collect();
    let slip = |(cell, condition): (&Cell<'_>, &Option<Condition>)| {
        let (text, condition) = cell.text().zip(condition.as_ref())?;
        let (cause, help) = wildcard(text)
            .or_else(|| bare_not(text, &named))
            .or_else(|| range_as_list(condition))?;
        let message = format!("{} {cause}", excerpt(text));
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
    (text == "*").then(|| ("matches only that very text", help.into()))
}

fn bare_not(text: &str, named: &HashSet<&str>) -> Option<Slip> {
    let (word, rest) = text.split_once(char::is_whitespace)?;
    let rest = trim(rest);
    let first = trim(rest.split(',').next()?);
    // `not started` and `NOT FOUND` are ordinary texts, unless the column has their opposites.
    let is_code = word != "NOT"
        && first
            .chars()
            .all(|c| c.is_uppercase() || c.is_ascii_digit());
    let is_negation = word.eq_ignore_ascii_case("not") && (is_code || named.contains(first));
    is_negation.then(|| {
        let help = format!("for any other value, write `not({rest})`; if the text is meant, put it in double quotes");
        ("is read as text, and negates nothing", help)
    })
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
        (Literal::Number(low), Literal::Number(high)) if low.to_f64() < high.to_f64() => {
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
