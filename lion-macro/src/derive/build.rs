//! The body of `Data::build`, which makes what serde would read.
//!
//! A name that serde only writes is taken too, so that a value can pass through a rule.

use proc_macro2::TokenStream;
use quote::quote;

use super::model::{Body, Field, Model, Style, Variant};

pub(super) fn body(model: &Model<'_>) -> TokenStream {
    let skips = |fields: &[Field<'_>]| fields.iter().any(Field::loses_its_value);
    let loses_fields = match &model.body {
        Body::Struct(_, fields) => skips(fields),
        Body::Enum(variants) => variants.iter().any(|variant| skips(&variant.fields)),
    };
    let refusal = loses_fields.then(|| quote!(rt::refuse_stand_in::<Self>()?;));
    let build = of_whole(model);
    quote!(#refusal #build)
}

fn of_whole(model: &Model<'_>) -> TokenStream {
    let generics = &model.input.generics;
    let needs_serde = model.needs_serde_to_build();
    match &model.body {
        _ if needs_serde && generics.lifetimes().next().is_some() => {
            quote!(rt::convert::unreadable(data))
        }
        _ if needs_serde || (model.attributes.has_source && generics.params.is_empty()) => {
            quote!(rt::convert::Serde::<Self>::read(data))
        }
        Body::Enum(variants) => of_enum(variants),
        Body::Struct(Style::Newtype, fields) => {
            let part = of_part(&fields[0]);
            quote!(#part.map(Self))
        }
        Body::Struct(_, fields) => of_struct(model, fields),
    }
}

/// Builds the value of `field` from `data`.
fn of_part(field: &Field<'_>) -> TokenStream {
    let ty = field.ty;
    match &field.attributes.with.read {
        _ if field.may_borrow() => {
            quote!(rt::convert::Member::<#ty>::build(data, rt::convert::unreadable))
        }
        Some(read) => quote!(rt::convert::read_with::<#ty>(data, |lion_json| #read(lion_json))),
        None if field.is_plain() => quote!(<#ty as rt::Data>::build(data)),
        None => quote!(rt::convert::Member::<#ty>::build(data, rt::convert::Serde::<#ty>::read)),
    }
}

fn of_struct(model: &Model<'_>, fields: &[Field<'_>]) -> TokenStream {
    let check = if model.attributes.denies_unknown {
        let seen = fields.iter().filter(|field| !field.is_hidden());
        let known = seen.flat_map(Field::all_keys);
        quote!(rt::output::expect_only(data, &[#(#known),*]))
    } else {
        quote!(rt::output::expect_object(data))
    };
    let members = fields.iter().map(|field| &field.member);
    let values = fields.iter().map(|field| of_field(model, field, fields));
    quote!(#check?; Ok(Self { #(#members: #values),* }))
}

fn of_field(model: &Model<'_>, field: &Field<'_>, all: &[Field<'_>]) -> TokenStream {
    let Field {
        member,
        names,
        attributes,
        ty,
    } = field;
    let name = &names.read;
    let default = match (&attributes.default, &model.attributes.default) {
        (Some(function), _) => Some(quote!(#function())),
        (None, Some(function)) => Some(quote!(rt::identity::<Self>(#function()).#member)),
        (None, None) if attributes.is_skipped.read || attributes.is_skipped.written => {
            Some(quote!({
                use rt::output::{NoDefault, WithDefault};
                (&rt::output::Skipped::<#ty>::NEW).value(#name)?
            }))
        }
        (None, None) => None,
    };
    if attributes.is_skipped.read {
        return quote!(#default);
    }
    let is_of_another = |key: &str| {
        all.iter()
            .any(|other| !other.is_hidden() && other.read_keys().contains(&key))
    };
    let mut keys = field.read_keys();
    if !is_of_another(&names.written) {
        keys.push(&names.written);
    }
    let key = match keys.as_slice() {
        [key] => quote!(const { &rt::Text::constant(#key) }),
        _ => quote!(rt::output::given_key(data, const { &[#(rt::Text::constant(#keys)),*] })),
    };
    let part = of_part(field);
    let default = default.into_iter();
    quote!(#(if rt::output::lacks(data, #key) { #default } else)* { rt::output::field(data, #key, #[inline(always)] |data| #part)? })
}

fn of_enum(variants: &[Variant<'_>]) -> TokenStream {
    let mut expected = Vec::new();
    let mut read = Vec::new();
    let mut written = Vec::new();
    let mut other = None;
    let is_read = |variant: &&Variant<'_>| {
        variant.style == Style::Unit && !variant.attributes.is_skipped.read
    };
    for Variant {
        ident,
        names,
        attributes,
        ..
    } in variants.iter().filter(is_read)
    {
        let name = &names.read;
        let aliases = &attributes.aliases;
        expected.push(format!("{name:?}"));
        read.push(quote!(Some(#name #(| #aliases)*) => Ok(Self::#ident),));
        if names.written != *name {
            let name = &names.written;
            written.push(quote!(Some(#name) => Ok(Self::#ident),));
        }
        if attributes.is_other {
            other = Some(quote!(Some(_) => Ok(Self::#ident),));
        }
    }
    let expected = format!("one of {}", expected.join(", "));
    quote!(match data.as_str() { #(#read)* #(#written)* #other _ => rt::prelude::Err(rt::output::unfit(#expected, data)) })
}
