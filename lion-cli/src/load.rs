//! Reading a rule, and showing its mistakes.

use std::io::IsTerminal;
use std::path::Path;

use lion_compiler::render::render;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::{Report, Sources};
use lion_stream::messages;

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
