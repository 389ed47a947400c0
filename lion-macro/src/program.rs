//! A program in a macro call, inline or in a file, and its mistakes as compile errors.

use std::path::{Path, PathBuf};

use lion_compiler::render::render;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::{self, Report, Source, Syntax};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Error, LitStr, Result};

use crate::json::TokenReader;

pub(crate) struct Program {
    pub(crate) lowered: Lowered,
    /// The span of each token of an inline program.
    tokens: Vec<Span>,
    /// Where to show a mistake that is in a file.
    pub(crate) span: Span,
}

/// Cargo runs rustc in the workspace's root, so the working directory is not the crate's.
pub(crate) fn crate_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .unwrap_or_default()
        .into()
}

impl Program {
    pub(crate) fn inline(syntax: Syntax, reader: &TokenReader) -> Self {
        let span = reader
            .spans
            .first()
            .copied()
            .unwrap_or_else(Span::call_site);
        let places = reader
            .spans
            .iter()
            .map(|span| (span.unwrap().line() as u32, span.unwrap().column() as u32));
        let root = Root::Tokens {
            source: Source::tokens(&span.unwrap().file(), places),
            syntax,
            splices: reader.splices.len(),
        };
        Self {
            lowered: lower(root, &Imports::From(crate_root())),
            tokens: reader.spans.clone(),
            span,
        }
    }

    pub(crate) fn file(path: &LitStr) -> Self {
        let root = Root::File {
            name: path.value(),
            path: crate_root().join(path.value()),
        };
        let mut lowered = lower(root, &Imports::From(crate_root()));
        if lowered.sources.0.is_empty() {
            for help in lowered
                .reports
                .iter_mut()
                .filter_map(|report| report.help.as_mut())
            {
                help.push_str("; the path starts from the folder of the crate's Cargo.toml");
            }
        }
        Self {
            lowered,
            tokens: Vec::new(),
            span: path.span(),
        }
    }

    /// Fails with all the errors among `reports`.
    pub(crate) fn verdict(&self, reports: &[Report]) -> Result<()> {
        let errors = reports
            .iter()
            .filter(|report| report.is_error())
            .map(|report| self.error(report));
        errors.reduce(joined).map_or(Ok(()), Err)
    }

    /// Whether `span` is in a file, rather than among the macro's tokens.
    pub(crate) fn is_in_file(&self, span: syntax::Span) -> bool {
        let source = self.lowered.sources.of(span);
        source.is_some_and(|source| source.text.is_some())
    }

    /// The token at `span`, or else the one that stands for the program.
    pub(crate) fn span_of(&self, span: syntax::Span) -> Span {
        let token = self.tokens.get(span.start as usize);
        *token.filter(|_| span.file == 0).unwrap_or(&self.span)
    }

    /// A line with the file, line and column of `span`.
    pub(crate) fn place(&self, span: syntax::Span) -> String {
        let position = self.lowered.sources.position(span);
        position.map_or_else(String::new, |position| format!("\n  --> {position}"))
    }

    fn error(&self, report: &Report) -> Error {
        if self.is_in_file(report.span) {
            let drawn = render(report, &self.lowered.sources, false);
            return Error::new(self.span, drawn.trim_start_matches("error: "));
        }
        let mut text = report.message.clone();
        text.extend(
            report
                .lint
                .map(|lint| format!(" (`lion::{}`)", lint.name())),
        );
        text.extend(report.help.iter().map(|help| format!("\nhelp: {help}")));
        Error::new(self.span_of(report.span), text)
    }

    /// Items that make cargo rebuild when any file of the program changes.
    pub(crate) fn tracking(&self, support: &TokenStream) -> Result<TokenStream> {
        let sources = self.lowered.sources.0.iter();
        let paths = sources.filter_map(|source| source.path.as_ref());
        paths
            .map(|path| tracking(path, self.span, support))
            .collect()
    }
}

/// An item that makes cargo rebuild when the file at `path` changes.
pub(crate) fn tracking(path: &Path, span: Span, support: &TokenStream) -> Result<TokenStream> {
    let bytes = included(path, span, support)?;
    Ok(quote!(const _: &[#support::u8] = #bytes;))
}

/// An expression for the bytes of the file at `path`.
pub(crate) fn included(path: &Path, span: Span, support: &TokenStream) -> Result<TokenStream> {
    let path = std::path::absolute(path)
        .ok()
        .and_then(|path| path.into_os_string().into_string().ok())
        .ok_or_else(|| Error::new(span, "rustc cannot track a file whose path is not Unicode"))?;
    Ok(quote!(#support::include_bytes!(#path)))
}

pub(crate) fn joined(mut all: Error, next: Error) -> Error {
    all.combine(next);
    all
}

/// The errors as items or statements, each at its own span.
pub(crate) fn compile_errors(errors: &Error) -> TokenStream {
    let each = errors.into_iter().map(|error| {
        let message = error.to_string();
        quote_spanned!(error.span()=> ::core::compile_error! { #message })
    });
    each.collect()
}
