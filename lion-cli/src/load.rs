//! Reading a rule, and showing its mistakes.

use std::io::IsTerminal;
use std::path::Path;

use anyhow::{Result, ensure};
use lion_compiler::render::render;
use lion_runtime::check::check;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::Report;
use lion_stream::{Names, messages};

use crate::counted;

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

/// Draws `reports` on standard error.
pub(crate) fn show(program: &Lowered, reports: &[Report]) {
    let in_color = std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
    for report in reports.iter().take(MAX_SHOWN) {
        messages::say(render(report, &program.sources, in_color) + "\n");
    }
    if reports.len() > MAX_SHOWN {
        messages::say(format_args!(
            "and {} more; `lion check --format json` lists all",
            reports.len() - MAX_SHOWN
        ));
    }
}

/// Shows the errors of a program that is about to run, and fails if it has any. Gives its warnings.
pub(crate) fn verify(program: &Lowered, names: &Names) -> Result<Vec<Report>> {
    let (errors, warnings): (Vec<_>, _) = check(program, &names.world())
        .into_iter()
        .partition(Report::is_error);
    show(program, &errors);
    ensure!(
        errors.is_empty(),
        "the rule has {}",
        counted(errors.len(), "error")
    );
    Ok(warnings)
}
