//! A program in a macro call, inline or in a file, and its mistakes as compile errors.

use std::path::PathBuf;

use lion_compiler::render::render;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::{Report, Source, Syntax};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Error, LitStr, Result};

use crate::json::Reader;

pub(crate) struct Program {
    pub(crate) lowered: Lowered,
    /// The span of each token of an inline program.
    tokens: Vec<Span>,
    /// Where to show a mistake that is in a file.
    pub(crate) span: Span,
}

/// Cargo runs rustc in the workspace's root, so the working directory is not the crate's.
fn crate_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .unwrap_or_default()
        .into()
}

impl Program {
    pub(crate) fn inline(syntax: Syntax, reader: &Reader) -> Self {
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

    /// Fails with all the errors among `reports`. Warnings never fail a build.
    pub(crate) fn verdict(&self, reports: &[Report]) -> Result<()> {
        let errors = reports
            .iter()
            .filter(|report| report.is_error())
            .map(|report| self.error(report));
        errors.reduce(joined).map_or(Ok(()), Err)
    }

    fn error(&self, report: &Report) -> Error {
        if self
            .lowered
            .sources
            .of(report.span)
            .is_some_and(|source| source.text.is_some())
        {
            return Error::new(
                self.span,
                render(report, &self.lowered.sources, false).trim_start_matches("error: "),
            );
        }
        let token = self
            .tokens
            .get(report.span.start as usize)
            .filter(|_| report.span.file == 0);
        let help = report
            .help
            .as_ref()
            .map(|help| format!("\nhelp: {help}"))
            .unwrap_or_default();
        Error::new(
            token.copied().unwrap_or(self.span),
            format!("{}{help}", report.message),
        )
    }

    /// Items that make cargo rebuild when any file of the program changes.
    pub(crate) fn tracking(&self, support: &TokenStream) -> Result<TokenStream> {
        let track = |path: &PathBuf| {
            let path = std::path::absolute(path)
                .ok()
                .and_then(|path| path.into_os_string().into_string().ok());
            let path = path.ok_or_else(|| {
                Error::new(
                    self.span,
                    "rustc cannot track a file whose path is not Unicode",
                )
            })?;
            Ok(quote!(const _: &[#support::u8] = #support::include_bytes!(#path);))
        };
        self.lowered
            .sources
            .0
            .iter()
            .filter_map(|source| source.path.as_ref())
            .map(track)
            .collect()
    }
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
