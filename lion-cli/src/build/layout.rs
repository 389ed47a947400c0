//! Emitted Rust, laid out for people.

use std::thread;

use anyhow::{Context, Result};
use lion_runtime::limits::MAX_NESTING;
use proc_macro2::TokenStream;

/// syn and prettyplease recurse once for each level of nesting, without a guard.
const STACK_BYTES: usize = MAX_NESTING << 20;

pub(super) fn formatted(code: TokenStream) -> Result<String> {
    let code = code.to_string();
    let format = move || {
        let file = syn::parse_file(&code).map_err(|error| error.to_string())?;
        Ok::<_, String>(spaced(&prettyplease::unparse(&file)))
    };
    let formatter = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(format)?;
    let formatted = formatter
        .join()
        .ok()
        .context("cannot format the emitted code")?;
    formatted.map_err(anyhow::Error::msg)
}

/// `code` with a blank line before each function, and before each run of constants and statics.
fn spaced(code: &str) -> String {
    let mut spaced = String::new();
    let mut previous = "";
    // The indentation of the constant or static that the last lines belong to.
    let mut table_margin = None;
    for line in code.lines() {
        let text = line.trim_start();
        let margin = line.len() - text.len();
        let is_table = text.starts_with("const ") || text.starts_with("static ");
        let is_in_tables = table_margin.is_some_and(|table| {
            margin > table
                || (margin == table && (is_table || text.starts_with([']', ')', '}', '>'])))
        });
        let starts_item = ["fn ", "#[", "///"]
            .iter()
            .any(|start| text.starts_with(start));
        let is_set_off = !is_in_tables && (is_table || starts_item || table_margin.is_some());
        if is_set_off && previous.ends_with([';', '}']) && !text.starts_with('}') {
            spaced.push('\n');
        }
        if !is_in_tables {
            table_margin = is_table.then_some(margin);
        }
        spaced.extend([line, "\n"]);
        previous = line;
    }
    spaced
}
