//! `#[derive(Data)]`: the type is modelled as serde sees it, and then read, built and outlined.
//!
//! The user's types and paths stand among the emitted code, so each name that it binds starts with `__`.

mod attributes;
mod borrow;
mod build;
mod expression;
mod form;
mod model;
mod outline;
mod read;

use attributes::Attributes;
use model::Model;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{DeriveInput, Result};

use crate::json::mistake;

pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let model = Model::of(input)?;
    let name = &input.ident;
    let facade = model.attributes.facade.clone().unwrap_or_else(facade);
    let implement = |bound: TokenStream, name_of_trait: TokenStream, body: TokenStream| {
        let generics = model.bounded(&bound);
        let (parameters, arguments, clause) = generics.split_for_impl();
        quote!(#[automatically_derived] impl #parameters #name_of_trait for #name #arguments #clause { #body })
    };
    let forms = form::of(&model);
    let reading = read::data(&forms);
    let build = build::body(&model);
    let data = implement(
        quote!(__rt::Data),
        quote!(__rt::Data),
        quote! {
            #reading

            #[inline(always)]
            fn build(__data: __rt::Ref<'_>) -> __rt::Result<Self> { #build }
        },
    );
    let as_any = borrow::as_any(input);
    let record = read::record(&forms).map(|record| {
        implement(
            quote!(__rt::Data),
            quote!(__rt::RecordData),
            quote!(#record #as_any),
        )
    });
    let content = read::content(&forms)
        .map(|content| implement(quote!(__rt::Data), quote!(__rt::convert::Content), content));
    let list = read::list(&forms).map(|list| {
        // The array of an enum may be only the content of a variant.
        let as_any = as_any
            .as_ref()
            .filter(|_| matches!(input.data, syn::Data::Struct(_)));
        implement(
            quote!(__rt::Data),
            quote!(__rt::convert::ListData),
            quote!(#list #as_any),
        )
    });
    let parameter = borrow::parameter(input);
    let output = if model.needs_serde_to_build() {
        // Without the binder, a bound that does not hold would be an error here.
        input.generics.params.is_empty().then(|| {
            quote!(#[automatically_derived] impl __rt::Output for #name where for<'__lion> #name: __rt::convert::Readable {})
        })
    } else {
        (!model.borrows()).then(|| {
            implement(
                quote!(__rt::Output),
                quote!(__rt::Output),
                TokenStream::new(),
            )
        })
    };
    let described = outline::implement(&model);
    Ok(quote! {
        #[allow(unused, unreachable_patterns, unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use #facade::__private as __rt;
            use __rt::convert::{Foreign as _, Unreadable as _};
            use __rt::prelude::{None as __None, Ok as __Ok, Some as __Some};
            #data #record #content #list #output #parameter #described
        };
    })
}

/// The error, and traits enough that the uses of the type add no errors of their own.
pub(crate) fn stub(input: &DeriveInput, error: &syn::Error) -> TokenStream {
    let name = &input.ident;
    let (parameters, arguments, clause) = input.generics.split_for_impl();
    let facade = Attributes::read(&input.attrs)
        .ok()
        .and_then(|read| read.facade)
        .unwrap_or_else(facade);
    let errors = crate::program::compile_errors(error);
    quote! {
        #errors
        const _: () = {
            use #facade::__private as __rt;
            impl #parameters __rt::Data for #name #arguments #clause {
                fn view(&self) -> __rt::Ref<'_> { __rt::unreachable() }
            }
            impl #parameters __rt::Output for #name #arguments #clause {}
        };
    }
}

fn unsupported(span: Span, what: &str) -> syn::Error {
    let help = "leave the derive out: as a field, a type that serde can write needs none";
    mistake(
        span,
        format!("`lion::Data` cannot follow {what}").as_str(),
        help,
    )
}

/// The name under which the crate being compiled knows `lion-lang`. A derive gets no `$crate`, but
/// cargo tells rustc with `--extern NAME=…/liblion-HASH.rlib`.
fn facade() -> TokenStream {
    let names_facade = |argument: std::ffi::OsString| {
        let (name, path) = argument.to_str()?.split_once('=')?;
        let is_facade = std::path::Path::new(path)
            .file_name()?
            .to_str()?
            .starts_with("liblion-");
        syn::parse_str::<Ident>(name).ok().filter(|_| is_facade)
    };
    let names: Vec<Ident> = std::env::args_os().filter_map(names_facade).collect();
    match names.as_slice() {
        [only] => quote!(::#only),
        _ => quote!(::lion),
    }
}
