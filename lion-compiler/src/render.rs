//! Mistakes in files, drawn as rustc draws them.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use lion_runtime::syntax::{Report, Sources};

/// How much of a long line is shown on each side of a mistake.
const CONTEXT_BYTES: usize = 60;

/// The message, `path:line:column`, the source line with a caret, and the help.
pub fn render(report: &Report, sources: &Sources, in_color: bool) -> String {
    let level = if report.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group = annotate_snippets::Group::with_title(level.primary_title(&report.message));
    if let Some(source) = sources.of(report.span)
        && let Some(text) = &source.text
    {
        let start = report.span.start as usize;
        // One line is enough to show where a long form starts.
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
        let mut end = (report.span.end as usize).min(line_end).min(start + 2 * CONTEXT_BYTES);
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        let path = if source.name.is_empty() { "<text>" } else { &source.name };
        group = group.element(Snippet::source(text).path(path).annotation(AnnotationKind::Primary.span(start..end)));
    }
    if let Some(help) = &report.help {
        group = group.element(Level::HELP.message(help));
    }
    if in_color { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}
