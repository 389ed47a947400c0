//! The outline of a derived type, which rules are checked against during the build.

use std::collections::HashMap;

use lion_runtime::support::checking::Word;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{DeriveInput, Type};

/// A field that Lion sees.
pub(super) struct Field<'f> {
    pub(super) key: String,
    pub(super) ty: &'f Type,
    pub(super) skip_if: Option<syn::Path>,
    pub(super) has_default: bool,
}

/// The implementations that give `input` this `outline`.
pub(super) fn implement(input: &DeriveInput, outline: &TokenStream) -> TokenStream {
    let name = &input.ident;
    let generics = super::bounded(&input.generics, &quote!(rt::checking::Described));
    let mut with_depth = generics.clone();
    with_depth
        .params
        .push(syn::parse_quote!(LionDepth: rt::checking::Depth));
    let (parameters, arguments, clause) = generics.split_for_impl();
    let (parameters_with_depth, ..) = with_depth.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters rt::checking::Described for #name #arguments #clause {
            type At<LionDepth: rt::checking::Depth> = Self;
        }

        #[automatically_derived]
        impl #parameters_with_depth rt::checking::AtDepth<LionDepth> for #name #arguments #clause {
            const OUTLINE: &'static rt::checking::Outline<'static> = {
                use rt::checking::Undescribed as _;
                #outline
            };
        }
    }
}

pub(super) fn of_part(ty: &Type) -> TokenStream {
    quote!(rt::checking::Part::<#ty, LionDepth>::OUTLINE)
}

pub(super) fn of_struct(name: &Ident, mut fields: Vec<Field<'_>>) -> TokenStream {
    fields.sort_by_cached_key(|field| Word::new(&field.key).1);
    // Most fields share a few types, and rustc need only look up each once.
    let mut parts = HashMap::new();
    let mut lookups = TokenStream::new();
    let mut entries = Vec::new();
    for field in &fields {
        let count = parts.len();
        let part = parts
            .entry(field.ty.to_token_stream().to_string())
            .or_insert_with(|| {
                let part = format_ident!("lion_part_{count}");
                let outline = of_part(field.ty);
                lookups.extend(quote!(let #part = #outline;));
                part
            });
        let last_name = field.skip_if.as_ref().and_then(|path| path.segments.last());
        let absence = match last_name {
            None => quote!(Never),
            Some(test) if test.ident == "is_none" => quote!(InPlaceOfNull),
            Some(_) => quote!(Sometimes),
        };
        let key = word(&field.key);
        let has_default = field.has_default;
        entries.push(quote!(Field { key: #key, outline: #part, absence: #absence, has_default: #has_default }));
    }
    let name = name.to_string();
    quote! {
        #lookups
        {
            use rt::checking::{Absence::*, Field, Kinds, Outline, Word};
            &Outline { name: #name, fields: &[#(#entries),*], is_closed: true, ..Outline::of(Kinds::OBJECT) }
        }
    }
}

pub(super) fn of_enum(name: &Ident, variants: &[String]) -> TokenStream {
    let name = name.to_string();
    let variants = variants.iter().map(|variant| word(variant));
    quote! {
        use rt::checking::{Kinds, Outline, Word};
        &Outline { name: #name, variants: &[#(#variants),*], ..Outline::of(Kinds::STRING) }
    }
}

fn word(text: &str) -> TokenStream {
    let Word(text, hash) = Word::new(text);
    quote!(Word(#text, #hash))
}
