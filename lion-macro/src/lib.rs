//! The procedural macros of Lion: tokens in, compiler called, tokens out.
//!
//! Depend on `lion-lang`, which documents them. Its wrappers pass `$crate;` first, so the emitted
//! code finds the runtime under any name.

mod assertion;
mod block;
mod derive;
mod item;
mod json;
mod parameters;
mod program;
mod replace;
mod rules;
mod shapes;
mod signature;
mod warnings;

use proc_macro::TokenStream;
use quote::quote;
use syn::parse::{ParseStream, Parser};

type Expand =
    fn(ParseStream<'_>, &proc_macro2::TokenStream) -> syn::Result<proc_macro2::TokenStream>;

/// Runs `expand` on what follows `$crate;`, giving it the path of the runtime's support module.
fn with_support(input: TokenStream, expand: Expand) -> syn::Result<proc_macro2::TokenStream> {
    let parse = |input: ParseStream<'_>| {
        let facade: proc_macro2::TokenTree = input.parse()?;
        input.parse::<syn::Token![;]>()?;
        expand(input, &quote!(#facade::__private))
    };
    parse.parse(input)
}

/// Behind `lion!`.
#[proc_macro]
pub fn block(input: TokenStream) -> TokenStream {
    with_support(input, block::inline)
        .unwrap_or_else(|error| program::compile_errors(&error))
        .into()
}

/// Behind `include_lion!`.
#[proc_macro]
pub fn include(input: TokenStream) -> TokenStream {
    with_support(input, block::included)
        .unwrap_or_else(|error| program::compile_errors(&error))
        .into()
}

/// Behind `rules!`.
#[proc_macro]
pub fn rules(input: TokenStream) -> TokenStream {
    with_support(input, rules::expand)
        .unwrap_or_else(|error| program::compile_errors(&error))
        .into()
}

/// Behind `assert_lion!`.
#[proc_macro]
pub fn assertion(input: TokenStream) -> TokenStream {
    with_support(input, assertion::expand)
        .unwrap_or_else(|error| program::compile_errors(&error))
        .into()
}

/// Implements `lion::Data`, and `lion::Output` if the type holds no references and can be built.
#[proc_macro_derive(Data, attributes(lion, serde))]
pub fn data(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    derive::expand(&input)
        .unwrap_or_else(|error| derive::stub(&input, &error))
        .into()
}
