//! Mistakes found before a program runs.

use std::fmt;

use super::{Lint, Sources, Span};
use crate::error::{Error, ErrorKind, Position};
use crate::limits::Limit;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It must fail if it is reached.
    Error,
    /// It is legal, but suspect.
    Warning,
}

/// A mistake at a span, as the passes find it.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Report {
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
    pub span: Span,
    /// The kind of warning. An error has none.
    pub lint: Option<Lint>,
    kind: ErrorKind,
    limit: Option<Limit>,
}

impl Report {
    /// An error.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            help: None,
            span,
            lint: None,
            kind: ErrorKind::Syntax,
            limit: None,
        }
    }

    /// A warning.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(span, message)
        }
    }

    /// An error that came from running something, and keeps its kind.
    pub fn failure(span: Span, error: &Error) -> Self {
        Self {
            kind: error.kind(),
            limit: error.limit(),
            ..Self::error(span, error.message())
        }
    }

    /// Makes it a warning of this kind.
    #[must_use]
    pub fn lint(self, lint: Lint) -> Self {
        Self {
            severity: Severity::Warning,
            lint: Some(lint),
            ..self
        }
    }

    /// Adds a line that says how to mend it.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Whether it stops the program from being built.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether a limit was reached.
    pub fn is_limit(&self) -> bool {
        self.limit.is_some()
    }

    /// The same mistake as a run-time error.
    pub fn to_error(&self, sources: &Sources) -> Error {
        let message = self.help.as_ref().map_or_else(
            || self.message.clone(),
            |help| format!("{} ({help})", self.message),
        );
        let error = match self.limit {
            Some(limit) => Error::breach(limit, message),
            None => Error::new(self.kind, message),
        };
        error.at(|| sources.position(self.span))
    }
}

/// An error or a warning about a program. It displays as one line.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    report: Report,
    position: Option<Position>,
    pointer: Option<String>,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(report: Report, position: Option<Position>, pointer: Option<String>) -> Self {
        Self {
            report,
            position,
            pointer,
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.report.severity
    }

    /// The stable name of a warning, such as `unused_local`. An error has none.
    pub fn name(&self) -> Option<&'static str> {
        self.report.lint.map(Lint::name)
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.report.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.report.help.as_deref()
    }

    /// Where it is. `None` if the program could not be read at all.
    pub fn position(&self) -> Option<&Position> {
        self.position.as_ref()
    }

    /// Where it is in its file, as a JSON Pointer. `None` if that file is not JSON.
    pub fn pointer(&self) -> Option<&str> {
        self.pointer.as_deref()
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Error {
            "error"
        } else {
            "warning"
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position() {
            write!(f, "{position}: ")?;
        }
        write!(f, "{}: {}", self.severity(), self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}
