//! The outline of a derived type, which rules are checked against during the build.

use std::collections::HashMap;

use lion_runtime::support::checking::Word;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Body, Field, Model, Style, Variant, mentions};

/// The implementations that give the type its outline.
pub(super) fn implement(model: &Model<'_>) -> TokenStream {
    let name = &model.input.ident;
    let outline = match &model.body {
        _ if model.needs_serde_to_build() || model.attributes.has_source => anything(),
        Body::Enum(variants) => of_enum(name, variants),
        Body::Struct(Style::Newtype, fields) => of_part(model, &fields[0]),
        Body::Struct(_, fields) => of_struct(model, fields),
    };
    let generics = model.bounded(&quote!(rt::checking::Described));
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

fn anything() -> TokenStream {
    quote!(&rt::checking::Outline::ANY)
}

/// What goes through serde may be anything, whatever its Rust type suggests.
fn of_part(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    let ty = field.ty;
    let anything = anything();
    let described = quote!(rt::checking::Part::<#ty, LionDepth>::OUTLINE);
    let mut parameters = model.input.generics.type_params();
    let with = &field.attributes.with;
    if with.written.is_some() || with.read.is_some() {
        anything
    } else if field.is_plain() || parameters.any(|parameter| mentions(ty, &parameter.ident)) {
        described
    } else {
        quote!(if rt::convert::Member::<#ty>::IS_DATA { #described } else { #anything })
    }
}

fn of_struct(model: &Model<'_>, fields: &[Field<'_>]) -> TokenStream {
    // Most fields share a few types, and rustc need only look up each once.
    let mut parts = HashMap::new();
    let mut lookups = TokenStream::new();
    let mut entries = Vec::new();
    for field in fields.iter().filter(|field| !field.is_hidden()) {
        let outline = of_part(model, field);
        let count = parts.len();
        let part = parts.entry(outline.to_string()).or_insert_with(|| {
            let part = format_ident!("lion_part_{count}");
            lookups.extend(quote!(let #part = #outline;));
            part
        });
        let attributes = &field.attributes;
        let keys = field.all_keys();
        let has_default = attributes.default.is_some()
            || model.attributes.default.is_some()
            || attributes.is_skipped.written
            || attributes.is_skipped.read
            || keys.len() > 1;
        let test = attributes.skip_if.as_ref();
        for key in keys {
            let absence = match test.and_then(|test| test.path.segments.last()) {
                _ if attributes.is_skipped.written || key != field.names.written => {
                    quote!(Sometimes)
                }
                None => quote!(Never),
                Some(test) if test.ident == "is_none" => quote!(InPlaceOfNull),
                Some(_) => quote!(Sometimes),
            };
            let hash = Word::new(key).1;
            let key = word(key);
            entries.push((hash, quote!(Field { key: #key, outline: #part, absence: #absence, has_default: #has_default })));
        }
    }
    entries.sort_by_key(|(hash, _)| *hash);
    let entries = entries.iter().map(|(_, entry)| entry);
    let name = model.input.ident.to_string();
    quote! {
        #lookups
        {
            use rt::checking::{Absence::*, Field, Kinds, Outline, Word};
            &Outline { name: #name, fields: &[#(#entries),*], is_closed: true, ..Outline::of(Kinds::OBJECT) }
        }
    }
}

fn of_enum(name: &Ident, variants: &[Variant<'_>]) -> TokenStream {
    let name = name.to_string();
    // One list cannot tell the strings that a rule reads from those that it may give.
    let is_symmetric = |variant: &Variant<'_>| {
        let attributes = &variant.attributes;
        variant.names.read == variant.names.written
            && attributes.is_skipped.read == attributes.is_skipped.written
            && attributes.aliases.is_empty()
            && !attributes.is_other
    };
    let is_listed = variants.iter().all(is_symmetric);
    let variants = variants
        .iter()
        .filter(|variant| is_listed && !variant.attributes.is_skipped.written)
        .map(|variant| word(&variant.names.written));
    quote! {
        use rt::checking::{Kinds, Outline, Word};
        &Outline { name: #name, variants: &[#(#variants),*], ..Outline::of(Kinds::STRING) }
    }
}

fn word(text: &str) -> TokenStream {
    let Word(text, hash) = Word::new(text);
    quote!(Word(#text, #hash))
}
