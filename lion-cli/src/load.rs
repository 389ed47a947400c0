//! Reading rules and records, and showing a rule's mistakes.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result};
use lion_compiler::render::render;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::{Report, Sources};
use lion_stream::{Fault, Layout, Reads, Record, messages, read_records};

/// A file with a mistake in every line should not bury the first.
const MAX_SHOWN: usize = 50;

pub(crate) fn file(path: &Path) -> Lowered {
    lower(
        Root::File {
            name: path.display().to_string(),
            path: path.into(),
        },
        &Imports::From(".".into()),
    )
}

pub(crate) fn text(name: &str, text: String) -> Lowered {
    lower(
        Root::Text {
            name: name.into(),
            text,
        },
        &Imports::From(".".into()),
    )
}

/// Visits the whole records of the file at `path`, or of standard input for `-`.
pub(crate) fn records(
    path: &Path,
    layout: Layout,
    visit: impl FnMut(Result<Record<'_>, Fault>) -> ControlFlow<()>,
) -> Result<()> {
    let unreadable = || format!("cannot read {}", path.display());
    let source: Box<dyn Read + Send> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).with_context(unreadable)?)
    };
    read_records(source, layout, &Reads::Whole, visit).with_context(unreadable)
}

/// Whether standard error should be in colour.
pub(crate) fn has_color() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty())
}

/// Draws `reports` on standard error.
pub(crate) fn show(sources: &Sources, reports: &[Report]) {
    let in_color = has_color();
    for report in reports.iter().take(MAX_SHOWN) {
        messages::say(render(report, sources, in_color) + "\n");
    }
    if reports.len() > MAX_SHOWN {
        messages::say(format_args!(
            "and {} more; `lion check --format json` lists all",
            reports.len() - MAX_SHOWN
        ));
    }
}
