//! Lion's warnings as rustc's.
//!
//! A macro on stable Rust cannot warn, but it can use an item that it has marked as deprecated, and
//! rustc then shows the item's note. The items are deprecated "in future", a lint of its own, so
//! that a crate that denies or forbids `deprecated` still builds.

use lion_runtime::check::Lint;
use lion_runtime::syntax::{Report, Severity};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Meta, Result, Token};

use crate::json::mistake;
use crate::program::Program;

/// A file with a slip in every line should not bury the first.
const MAX_SHOWN: usize = 50;

/// What comes of a program's warnings.
#[derive(Default)]
pub(crate) struct Levels {
    pub(crate) is_strict: bool,
    pub(crate) allowed: Vec<Lint>,
}

impl Levels {
    /// Takes in `strict` and `allow(lion::name)`, and gives what is left of `attribute` for Rust.
    pub(crate) fn read(&mut self, attribute: Attribute) -> Result<Option<Attribute>> {
        if attribute.path().is_ident("strict") {
            let help = "write #[strict], and #[allow(lion::name)] for a warning that is meant";
            let path = attribute.meta.require_path_only();
            path.map_err(|error| mistake(error.span(), "`strict` takes no settings", help))?;
            self.is_strict = true;
            return Ok(None);
        }
        let listed = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
        let Some(listed) = listed.ok().filter(|_| attribute.path().is_ident("allow")) else {
            return Ok(Some(attribute));
        };
        let is_own = |meta: &Meta| {
            meta.path().segments.len() == 2 && meta.path().segments[0].ident == "lion"
        };
        let (own, others): (Vec<Meta>, Vec<Meta>) = listed.into_iter().partition(is_own);
        if own.is_empty() {
            return Ok(Some(attribute));
        }
        for meta in own {
            self.allowed.push(named(&meta.path().segments[1].ident)?);
        }
        let has_lints = others.iter().any(|meta| matches!(meta, Meta::Path(_)));
        Ok(has_lints.then(|| syn::parse_quote_spanned!(attribute.span()=> #[allow(#(#others),*)])))
    }

    pub(crate) fn allows(&self, report: &Report) -> bool {
        report.lint.is_some_and(|lint| self.allowed.contains(&lint))
    }

    /// Fails with the errors among `reports`, or gives the items that show the warnings.
    pub(crate) fn verdict(
        &self,
        program: &Program,
        mut reports: Vec<Report>,
    ) -> Result<TokenStream> {
        reports.retain(|report| !self.allows(report));
        if self.is_strict {
            reports
                .iter_mut()
                .for_each(|report| report.severity = Severity::Error);
        }
        program.verdict(&reports)?;
        let warning = |report: &Report| {
            let span = program.span_of(report.span);
            let name = report.lint.map_or("warning", Lint::name);
            let defined = Ident::new(name, Span::call_site());
            let used = Ident::new(name, span).into_token_stream();
            let note = note(program, report);
            let call = quote_spanned!(span=> #used());
            let item = quote!(#[deprecated(since = "TBD", note = #note)] const fn #defined() {});
            shown(&quote!(#item #call), program)
        };
        Ok(reports.iter().take(MAX_SHOWN).map(warning).collect())
    }
}

fn named(name: &Ident) -> Result<Lint> {
    Lint::named(&name.to_string()).ok_or_else(|| {
        let names: Vec<&str> = Lint::ALL.iter().map(|lint| lint.name()).collect();
        let help = format!("the names are {}", names.join(", "));
        mistake(name.span(), &format!("Lion has no warning `{name}`"), &help)
    })
}

/// An item in which `body` can warn, and in which no warning is an error, even under `-D warnings`.
pub(crate) fn shown(body: &TokenStream, program: &Program) -> TokenStream {
    // Rustc shows where the lint was turned on, which would otherwise be the whole macro call.
    let lint = Ident::new("deprecated_in_future", program.span);
    quote! {
        #[allow(forbidden_lint_groups)]
        #[warn(warnings, #lint)]
        const _: () = { #body };
    }
}

/// The text of a warning.
pub(crate) fn note(program: &Program, report: &Report) -> String {
    let mut note = report.message.clone();
    if program.is_in_file(report.span) {
        note += &program.place(report.span);
    }
    if let Some(help) = &report.help {
        note += "\nhelp: ";
        note += help;
    }
    if let Some(lint) = report.lint {
        note += "\nnote: this is Lion's warning `lion::";
        note += lint.name();
        note += "`; nothing is deprecated";
    }
    note
}
