//! Finds an integer that a rule reads, and that changes when it becomes a double.

use std::ops::Range;

use lion_runtime::syntax::{Form, Syntax, read_syntax};

use crate::Reads;

/// Where the first such integer is in `record`, among the parts that `reads` names.
#[cold]
pub(super) fn find(record: &str, reads: &Reads) -> Option<Range<usize>> {
    search(&read_syntax(record, 0).ok()?, record, reads)
}

fn search(syntax: &Syntax, record: &str, reads: &Reads) -> Option<Range<usize>> {
    match &syntax.form {
        Form::List(items) => items
            .iter()
            .find_map(|item| search(item, record, reads.of_items())),
        Form::Object(members) => members
            .iter()
            .find_map(|member| search(&member.value, record, reads.of_field(&member.key)?)),
        _ => {
            let range = syntax.span.start as usize..syntax.span.end as usize;
            is_rounded(&record[range.clone()]).then_some(range)
        }
    }
}

fn is_rounded(scalar: &str) -> bool {
    let is_integer = scalar
        .bytes()
        .all(|byte| matches!(byte, b'-' | b'0'..=b'9'));
    let fits_64_bits = scalar.parse::<i64>().is_ok() || scalar.parse::<u64>().is_ok();
    // Nothing is lost if the double is this very integer, or prints as it.
    let changes = |double: f64| format!("{double:.0}") != scalar && double.to_string() != scalar;
    is_integer && !fits_64_bits && scalar.parse().is_ok_and(changes)
}
