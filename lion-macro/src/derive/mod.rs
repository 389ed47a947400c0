//! `#[derive(Data)]`.

mod attributes;
mod outline;

use attributes::Attributes;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{DataEnum, DeriveInput, Fields, FieldsNamed, Generics, Result};

use crate::json::mistake;

/// The bodies of `Data::view`, `Data::build` and the outline, and of `RecordData` for a struct with names.
struct Bodies {
    view: TokenStream,
    build: TokenStream,
    record: Option<TokenStream>,
    outline: TokenStream,
}

pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let is_newtype =
        matches!(&input.data, syn::Data::Struct(data) if matches!(data.fields, Fields::Unnamed(_)));
    let attributes = Attributes::read(&input.attrs, is_newtype)?;
    let Bodies {
        view,
        build,
        record,
        outline,
    } = match &input.data {
        syn::Data::Enum(data) => variants(&input.ident, data, &attributes)?,
        syn::Data::Struct(syn::DataStruct {
            fields: Fields::Named(fields),
            ..
        }) => named(&input.ident, fields, &attributes)?,
        syn::Data::Struct(syn::DataStruct {
            fields: Fields::Unnamed(fields),
            ..
        }) if fields.unnamed.len() == 1 => Bodies {
            view: quote!(rt::Data::view(&self.0)),
            build: quote!(rt::Data::build(data).map(Self)),
            record: None,
            outline: outline::of_part(&fields.unnamed[0].ty),
        },
        _ => {
            return Err(unsupported(
                input.ident.span(),
                "Lion has no form for this type",
            ));
        }
    };
    let name = &input.ident;
    let facade = attributes.facade.unwrap_or_else(facade);
    let implement = |bound: TokenStream, name_of_trait: TokenStream, body: TokenStream| {
        let generics = bounded(&input.generics, &bound);
        let (parameters, arguments, clause) = generics.split_for_impl();
        quote!(#[automatically_derived] impl #parameters #name_of_trait for #name #arguments #clause { #body })
    };
    let data = implement(
        quote!(rt::Data),
        quote!(rt::Data),
        quote! {
            #[inline(always)]
            fn view(&self) -> rt::Ref<'_> { #view }

            #[inline(always)]
            fn build(data: rt::Ref<'_>) -> rt::Result<Self> { use rt::prelude::{None, Ok, Some}; #build }
        },
    );
    let record = record.map(|record| implement(quote!(rt::Data), quote!(rt::RecordData), record));
    let borrows = matches!(&input.data, syn::Data::Struct(data) if data.fields.iter().any(|field| has_reference(field.ty.to_token_stream())));
    let output =
        (!borrows).then(|| implement(quote!(rt::Output), quote!(rt::Output), TokenStream::new()));
    let described = outline::implement(input, &outline);
    Ok(quote! {
        #[allow(unused, unreachable_patterns, unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use #facade::__private as rt;
            #data #record #output #described
        };
    })
}

/// The error, and traits enough that the uses of the type add no errors of their own.
pub(crate) fn stub(input: &DeriveInput, error: &syn::Error) -> TokenStream {
    let name = &input.ident;
    let (parameters, arguments, clause) = input.generics.split_for_impl();
    let facade = Attributes::read(&input.attrs, true)
        .ok()
        .and_then(|read| read.facade)
        .unwrap_or_else(facade);
    let errors = crate::program::compile_errors(error);
    quote! {
        #errors
        const _: () = {
            use #facade::__private as rt;
            impl #parameters rt::Data for #name #arguments #clause {
                fn view(&self) -> rt::Ref<'_> { rt::unreachable() }
            }
            impl #parameters rt::Output for #name #arguments #clause {}
        };
    }
}

pub(super) fn unsupported(span: Span, message: &str) -> syn::Error {
    let help = "`Data` is for structs with named fields, newtypes and enums without fields; for anything else use `lion::Value::from_serde`";
    mistake(span, message, help)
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

fn bounded(generics: &Generics, bound: &TokenStream) -> Generics {
    let mut generics = generics.clone();
    generics
        .type_params_mut()
        .for_each(|parameter| parameter.bounds.push(syn::parse_quote!(#bound)));
    generics
}

fn has_reference(ty: TokenStream) -> bool {
    ty.into_iter().any(|token| match token {
        TokenTree::Punct(punct) => punct.as_char() == '&',
        TokenTree::Group(group) => has_reference(group.stream()),
        _ => false,
    })
}

fn named(own_name: &Ident, fields: &FieldsNamed, container: &Attributes) -> Result<Bodies> {
    let mut keys = Vec::new();
    let mut reads = Vec::new();
    let mut builds = Vec::new();
    let mut outlined = Vec::new();
    for field in &fields.named {
        let (attributes, Some(name)) = (Attributes::read(&field.attrs, false)?, &field.ident)
        else {
            continue;
        };
        let key = attributes
            .rename
            .unwrap_or_else(|| container.field_name(&name.unraw().to_string()));
        let ty = &field.ty;
        let default = match (&attributes.default, &container.default) {
            (Some(function), _) => Some(quote!(#function())),
            (None, Some(function)) => Some(quote!(rt::identity::<Self>(#function()).#name)),
            (None, None) => None,
        };
        if attributes.is_skipped {
            let default = default.unwrap_or_else(|| quote!({ use rt::output::{NoDefault, WithDefault}; (&rt::output::Skipped::<#ty>::NEW).value(#key)? }));
            builds.push(quote!(#name: #default));
            continue;
        }
        outlined.push(outline::Field {
            key: key.clone(),
            ty,
            skip_if: attributes.skip_if.clone(),
            has_default: default.is_some(),
        });
        let view = quote_spanned!(ty.span()=> <#ty as rt::Data>::view(&self.#name));
        reads.push(match attributes.skip_if {
            Some(is_absent) => quote!(if #is_absent(&self.#name) { None } else { Some(#view) }),
            None => quote!(Some(#view)),
        });
        // Written like the view, so that Rust complains of an unfit type only once.
        let build =
            quote_spanned!(ty.span()=> #[inline(always)] |field| <#ty as rt::Data>::build(field));
        let text = quote!(const { &rt::Text::constant(#key) });
        let default = default.into_iter();
        builds.push(quote!(#name: #(if rt::output::lacks(data, #text) { #default } else)* { rt::output::field(data, #text, #build)? }));
        keys.push(key);
    }
    let record = quote! {
        #[inline(always)]
        fn field(&self, key: &rt::str) -> rt::Option<rt::Ref<'_>> {
            use rt::prelude::{None, Some};
            match key { #(#keys => #reads,)* _ => None }
        }

        fn each_field<'lion>(&'lion self, visit: &mut dyn rt::FnMut(&'lion rt::str, rt::Ref<'lion>)) {
            rt::visit_fields(self, &[#(#keys),*], visit);
        }
    };
    Ok(Bodies {
        view: quote!(rt::Ref::Record(self)),
        build: quote!(rt::output::expect_object(data)?; Ok(Self { #(#builds),* })),
        record: Some(record),
        outline: outline::of_struct(own_name, outlined),
    })
}

fn variants(own_name: &Ident, data: &DataEnum, container: &Attributes) -> Result<Bodies> {
    let mut names = Vec::new();
    let mut texts = Vec::new();
    let mut skipped = Vec::new();
    for variant in &data.variants {
        let attributes = Attributes::read(&variant.attrs, false)?;
        if attributes.is_skipped {
            skipped.push(&variant.ident);
        } else if matches!(variant.fields, Fields::Unit) {
            texts.push(
                attributes
                    .rename
                    .unwrap_or_else(|| container.variant_name(&variant.ident.unraw().to_string())),
            );
            names.push(&variant.ident);
        } else {
            return Err(unsupported(
                variant.fields.span(),
                "Lion reads an enum as a string, so its variants cannot have fields",
            ));
        }
    }
    let expected = format!(
        "one of {}",
        texts
            .iter()
            .map(|text| format!("{text:?}"))
            .collect::<Vec<_>>()
            .join(", ")
    );
    Ok(Bodies {
        view: quote!(match *self { #(Self::#names => rt::Ref::Str(#texts),)* #(Self::#skipped { .. } => rt::Ref::Undefined,)* }),
        build: quote!(match data.as_str() { #(Some(#texts) => Ok(Self::#names),)* _ => rt::prelude::Err(rt::output::unfit(#expected, data)) }),
        record: None,
        outline: outline::of_enum(own_name, &texts),
    })
}
