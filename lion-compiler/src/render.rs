//! Mistakes in files, drawn as rustc draws them.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use lion_runtime::syntax::{Report, Sources};

/// The start of a long form is enough to show where it is.
const MAX_UNDERLINE: usize = 120;

/// The message, `path:line:column`, the source line with a caret, and the help.
pub fn render(report: &Report, sources: &Sources, in_color: bool) -> String {
    let level = if report.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = annotate_snippets::Group::with_title(level.primary_title(&report.message));
    if let Some(source) = sources.of(report.span)
        && let Some(text) = &source.text
    {
        // Only the line is handed over, so that a report costs no more in a longer file.
        let (before, rest) = text
            .split_at_checked(report.span.start as usize)
            .unwrap_or((text, ""));
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = &text[line_start..before.len() + rest.find(['\r', '\n']).unwrap_or(rest.len())];
        let start = before.len() - line_start;
        let mut end = (start + report.span.end.saturating_sub(report.span.start) as usize)
            .min(line.len())
            .min(start + MAX_UNDERLINE);
        while !line.is_char_boundary(end) {
            end -= 1;
        }
        let number = sources
            .position(report.span)
            .map_or(1, |position| position.line() as usize);
        let path = if source.name.is_empty() {
            "<text>"
        } else {
            &source.name
        };
        group = group.element(
            Snippet::source(line)
                .line_start(number)
                .fold(false)
                .path(path)
                .annotation(AnnotationKind::Primary.span(start..end)),
        );
    }
    if let Some(help) = &report.help {
        group = group.element(Level::HELP.message(help));
    }
    if let Some(lint) = report.lint {
        let note = format!("this warning is named `{}`", lint.name());
        group = group.element(Level::NOTE.message(note));
    }
    if in_color {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
    .render(&[group])
}
