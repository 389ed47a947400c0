//! Lays out a rule file, and changes nothing but its white space.
//!
//! What fits on a line stays on one. A longer form keeps its head on the first line and indents the
//! rest, and closing brackets gather at the end, as in Lisp:
//!
//! ```json
//! ["define", ["age-loading", "age"],
//!   ["cond",
//!     [["number/lessThan", "age", 25], 1.8],
//!     ["else", 1]]]
//! ```
//!
//! It serves the `lion` command, and may change in any release.

mod forms;
mod node;
mod page;

use lion_front::syntax::{Report, read_syntax};

use node::JsonNode;

/// `text`, laid out. Its byte-order mark and its kind of line ending stay.
///
/// # Errors
/// If it is not JSON. The report's span is in source 0, counted from after the byte-order mark.
pub fn format(text: &str) -> Result<String, Report> {
    let json = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let mark = &text[..text.len() - json.len()];
    let program = JsonNode::program(&read_syntax(json, 0)?, json);
    let lines = page::lay_out(&program);
    // No string holds a line feed as it is, so each one here ends a line.
    let first_line = json.split_inclusive('\n').next().unwrap_or_default();
    Ok(if first_line.ends_with("\r\n") {
        format!("{mark}{}", lines.replace('\n', "\r\n"))
    } else {
        format!("{mark}{lines}")
    })
}
