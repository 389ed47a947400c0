//! Rows of a decision table that are never reached, inputs that no row matches, texts that are
//! spelt in two ways, and other slips in cells.

use std::collections::HashMap;

use lion_core::source::Lint;
use lion_core::value::print::excerpt;
use lion_front::lower::Lowered;
use lion_front::lower::table::{Doubt, Example, InputColumn, MAX_REPORTS, Policy, RowPlace, Table};
use lion_front::syntax::Report;

pub(super) fn warnings(lowered: &Lowered) -> Vec<Report> {
    let mut reports = Vec::new();
    for table in &lowered.tables {
        for (input, _) in table.inputs() {
            reports.extend(input.odd_heading.clone());
            reports.extend(respellings(input));
            reports.extend_from_slice(&input.slips);
        }
    }
    // Every matching row of a `table/all` counts, and it may well have none.
    for table in lowered
        .tables
        .iter()
        .filter(|table| table.policy != Policy::All)
    {
        let survey = table.survey();
        let unreached = survey.unreached.iter();
        reports
            .extend(unreached.map(|(row, example)| unreached_row(table, *row, example.as_ref())));
        // The part that could not be read may keep an input from the table.
        let must_match = !table.has_otherwise && !lowered.is_incomplete;
        if let Some(input) = survey.gap.as_ref().filter(|_| must_match) {
            reports.push(gap(table, input));
        }
        if survey.gave_up {
            let message = "the check of this table gave up, as its rows cross in too many ways";
            reports.push(
                Report::warning(table.span, message)
                    .lint(Lint::UncheckedTable)
                    .help("it may have mistakes that were not found; put columns with few `-` first, or split it"),
            );
        }
    }
    reports
}

/// The warning that no row of `table` matches `input`.
pub fn gap(table: &Table, input: &str) -> Report {
    let mut gaps = table.gaps().unwrap_or_default().iter();
    let help = if gaps.any(|gap| gap.input == input && gap.has(Doubt::Fraction)) {
        "let the ranges meet, as `< 18` and `[18..65)` do, or add a row or an `otherwise`, which may be null"
    } else {
        "add a row, or an `otherwise` after the rows, which may be null"
    };
    Report::warning(table.span, format!("no row matches {input}"))
        .lint(Lint::TableGap)
        .help(help)
}

fn unreached_row(table: &Table, row: usize, example: Option<&Example>) -> Report {
    let RowPlace { number, span } = table.rows[row];
    let cause = match example {
        Some(Example { input, row, .. }) => {
            format!("row {} comes first for {input}", table.rows[*row].number)
        }
        None => "no input matches it".into(),
    };
    Report::warning(span, format!("row {number} is never reached: {cause}"))
        .lint(Lint::UnreachableRow)
        .help("move it above the rows that cover it, change it or remove it")
}

/// The texts of a column that a person would take for an earlier one, though no input matches both.
fn respellings(input: &InputColumn) -> impl Iterator<Item = Report> {
    let mut spellings = HashMap::new();
    let respelt = input.texts.iter().filter_map(move |(text, span)| {
        let first = *spellings.entry(folded(text)).or_insert(text);
        (first != text).then(|| {
            let [text, first] = [text, first].map(|text| excerpt(text));
            Report::warning(*span, format!("this column has both {first} and {text}"))
                .lint(Lint::NearName)
                .help("an input must match letter for letter, so spell them alike")
        })
    });
    respelt.take(MAX_REPORTS)
}

/// `text` in small, narrow letters, with plain single spaces, and without a full stop at its end.
fn folded(text: &str) -> String {
    const WIDE_OFFSET: u32 = 'Ａ' as u32 - 'A' as u32;
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from_u32(u32::from(letter) - WIDE_OFFSET).unwrap_or(letter),
        _ => letter,
    };
    let words = text.strip_suffix('.').unwrap_or(text).split_whitespace();
    let spaced = Vec::from_iter(words).join(" ");
    String::from_iter(spaced.chars().map(narrow)).to_lowercase()
}
