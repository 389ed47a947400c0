//! The constants with which rustc holds a rule's demands against its Rust types.
//!
//! A large rule makes thousands of demands, so their tables are written as text and parsed at once,
//! which is many times faster than making each token.

use std::fmt::Write;

use lion_shapes::{Need, Plan};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::tables::DemandTables;
use super::{Teller, verdicts};
use crate::program::Program;
use crate::warnings;

/// Newtypes take a level too, and so does comparing one type with another.
const SPARE_DEPTH: usize = 3;
const MAX_DEPTH: usize = 10;

pub(super) fn write(
    plan: &Plan,
    tellers: &[Teller],
    program: &Program,
    is_strict: bool,
    support: &TokenStream,
) -> TokenStream {
    if plan.needs.is_empty() {
        return TokenStream::new();
    }
    let tables = DemandTables::new(plan);
    let checking = quote!(#support::checking);
    let depth = (0..MAX_DEPTH.min(tables.longest_route() + SPARE_DEPTH)).fold(
        quote!(#checking::Last),
        |less, _| quote!(#checking::Deeper<#less>),
    );
    let roots = tables.roots().map(|root| match &tellers[root] {
        Teller::Type(ty) => quote!(#checking::Of::<#ty, #depth>::OUTLINE),
        Teller::Native(path) => quote! {
            #checking::outline_of::<#depth, _>(&|| (&(&#checking::type_of(&#path)).lion_signature()).lion_described())
        },
        Teller::Schema(_) => quote!(&#checking::Outline::ANY),
    });
    let verdicts = if is_strict {
        errors(&tables.needs, tables.routes.len(), program)
    } else {
        verdicts::warnings(&tables.needs, tables.routes.len(), program)
    };
    let text = parsed(&tables.text());
    let body = quote! {
        const LION_ROOTS: &[&#checking::Outline<'static>] = {
            use #checking::{Undescribed as _, WithNeither as _, WithOutline as _, WithSignature as _};
            &[#(#roots),*]
        };
        {
            use #checking::{Check, Kinds, Met, Nth, Plan, Step::*, Test::*, Unmet, Word, first_unmet, verdicts};
            #text
            #verdicts
        }
    };
    let item = warnings::shown(&body, program);
    quote!(#[allow(long_running_const_eval)] #item)
}

pub(super) fn parsed(text: &str) -> TokenStream {
    let tokens: proc_macro::TokenStream = text.parse().expect("the tables are valid tokens");
    tokens.into()
}

/// Fails the constant with all that is unmet, at the token of the first.
fn errors(needs: &[&Need], routes: usize, program: &Program) -> TokenStream {
    let mut text = String::new();
    let mut cuts = String::from("0usize,");
    for Need { report, .. } in needs {
        let name = report.lint.map_or("", |lint| lint.name());
        let place = program.place(report.span);
        let _ = write!(text, "{} (`lion::{name}`){place}", report.message);
        let middle = text.len();
        text += report.help.as_deref().unwrap_or_default();
        let _ = write!(cuts, "{middle}usize, {}usize,", text.len());
    }
    let failure = parsed(&format!("PLAN.failure::<{routes}>({text:?}, &[{cuts}])"));
    let own = Span::call_site();
    let mut end = 0;
    let token = |need: &Need| (!program.is_in_file(need.report.span)).then_some(need.report.span);
    let arms = needs.chunk_by(|a, b| token(a) == token(b)).map(|same| {
        let first = Literal::usize_unsuffixed(end);
        end += same.len();
        let last = Literal::usize_unsuffixed(end - 1);
        let span = program
            .span_of(same[0].report.span)
            .resolved_at(program.span);
        let raise = quote_spanned!(span=> lion_failure.raise());
        quote_spanned!(own=> #first..=#last => #raise,)
    });
    let name = Ident::new("lion_failure", program.span);
    quote!(let #name = #failure; match #name.first { #(#arms)* _ => {} })
}
