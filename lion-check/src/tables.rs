//! Rows of a decision table that are never reached, and inputs that no row matches.

use lion_core::source::Lint;
use lion_front::lower::Lowered;
use lion_front::lower::table::{Example, Place, Policy, Table};
use lion_front::syntax::Report;

pub(super) fn warnings(lowered: &Lowered) -> Vec<Report> {
    let mut reports = Vec::new();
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
        if let Some(input) = survey.gap.as_ref().filter(|_| !table.has_otherwise) {
            reports.push(
                Report::warning(table.span, format!("no row matches {input}"))
                    .lint(Lint::TableGap)
                    .help("add a row, or an `otherwise` after the rows, which may be null"),
            );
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

fn unreached_row(table: &Table, row: usize, example: Option<&Example>) -> Report {
    let Place { number, span } = table.rows[row];
    let cause = match example {
        Some(Example { input, row }) => {
            format!("row {} comes first for {input}", table.rows[*row].number)
        }
        None => "no input matches it".into(),
    };
    Report::warning(span, format!("row {number} is never reached: {cause}"))
        .lint(Lint::UnreachableRow)
        .help("move it above the rows that cover it, change it or remove it")
}
