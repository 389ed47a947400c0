//! The body of `Data::build`, which makes what serde would read.
//!
//! A name that serde only writes is taken too, so that a value can pass through a rule.

use proc_macro2::TokenStream;
use quote::quote;

use super::borrow;
use super::model::{Body, Field, FieldStyle, Model, Variant};

pub(super) fn body(model: &Model<'_>) -> TokenStream {
    let generics = &model.input.generics;
    let refusal = borrow::refusal(model);
    let needs_serde = model.needs_serde_to_build();
    let build = match &model.body {
        _ if needs_serde && generics.lifetimes().next().is_some() => {
            quote!(__rt::convert::unreadable(__data))
        }
        _ if needs_serde || (model.attributes.has_source && generics.params.is_empty()) => {
            let empty = of_empty_variants(model);
            return quote!(#empty #refusal __rt::convert::Serde::<Self>::read(__data));
        }
        Body::Enum(variants) => of_enum(variants),
        Body::Struct(FieldStyle::Newtype, fields) => {
            let part = of_part(&fields[0]);
            quote!(#part.map(Self))
        }
        Body::Struct(_, fields) => of_struct(model, fields),
    };
    quote!(#refusal #build)
}

/// Returns an externally tagged variant that has no fields, and so needs no serde.
fn of_empty_variants(model: &Model<'_>) -> Option<TokenStream> {
    let Body::Enum(variants) = &model.body else {
        return None;
    };
    let own = &model.attributes;
    if own.tag.is_some() || own.is_untagged || own.has_source || own.into.is_some() {
        return None;
    }
    let is_empty = |variant: &&Variant<'_>| {
        let own = &variant.attributes;
        let is_plain = !own.is_untagged && !own.is_skipped.read && own.with.read.is_none();
        is_plain && variant.fields.is_empty() && variant.style != FieldStyle::Named
    };
    let returns = variants.iter().filter(is_empty).map(|variant| {
        let (ident, name, aliases) = (
            variant.ident,
            &variant.names.read,
            &variant.attributes.aliases,
        );
        let given = match variant.style {
            FieldStyle::Unit => quote!(__data.as_str()),
            _ => quote!(__rt::output::empty_variant(__data)),
        };
        quote!(if let __Some(#name #(| #aliases)*) = #given { return __Ok(Self::#ident {}); })
    });
    Some(returns.collect())
}

/// Builds the value of `field` from `data`.
fn of_part(field: &Field<'_>) -> TokenStream {
    let ty = field.ty;
    let build = |read| quote!(__rt::convert::Member::<#ty>::NEW.lion_build(__data, #read));
    match &field.attributes.with.read {
        _ if field.may_borrow() => build(quote!(__rt::convert::unreadable)),
        Some(read) => quote!(__rt::convert::read_with::<#ty>(__data, |__json| #read(__json))),
        None if field.is_plain() => quote!(<#ty as __rt::Data>::build(__data)),
        None => build(quote!(__rt::convert::Serde::<#ty>::read)),
    }
}

fn of_struct(model: &Model<'_>, fields: &[Field<'_>]) -> TokenStream {
    let check = if model.attributes.denies_unknown {
        let read = fields
            .iter()
            .filter(|field| !field.attributes.is_skipped.read);
        let known = read.flat_map(Field::all_keys);
        quote!(__rt::output::expect_only(__data, &[#(#known),*]))
    } else {
        quote!(__rt::output::expect_object(__data))
    };
    let members = fields.iter().map(|field| &field.member);
    let values = fields.iter().map(|field| of_field(model, field, fields));
    quote!(#check?; __Ok(Self { #(#members: #values),* }))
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
        (None, Some(function)) => Some(quote!(__rt::identity::<Self>(#function()).#member)),
        (None, None) if attributes.is_skipped.read || attributes.is_skipped.written => {
            Some(quote!({
                use __rt::output::{NoDefault as _, WithDefault as _};
                (&__rt::output::Skipped::<#ty>::NEW).value(#name)?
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
    let read = keys.len();
    if !is_of_another(&names.written) {
        keys.push(&names.written);
    }
    let (choice, key) = match keys.as_slice() {
        [key] => (None, quote!(const { &__rt::Text::constant(#key) })),
        _ => {
            let keys = quote!(const { &[#(__rt::Text::constant(#keys)),*] });
            let choice = quote!(let __key = __rt::output::given_key(__data, #keys, #read)?;);
            (Some(choice), quote!(__key))
        }
    };
    let part = of_part(field);
    let build = quote!(__rt::output::field(__data, #key, #[inline(always)] |__data| #part)?);
    match default {
        Some(default) => {
            quote!({ #choice if __rt::output::lacks(__data, #key) { #default } else { #build } })
        }
        // Serde does not ask such a function what a missing key means.
        None if attributes.with.read.is_some() => {
            quote!({ #choice __rt::output::expect_key(__data, #key)?; #build })
        }
        None => quote!({ #choice #build }),
    }
}

fn of_enum(variants: &[Variant<'_>]) -> TokenStream {
    let mut expected = Vec::new();
    let mut read = Vec::new();
    let mut written = Vec::new();
    let mut other = None;
    let is_read = |variant: &&Variant<'_>| {
        variant.style == FieldStyle::Unit && !variant.attributes.is_skipped.read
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
        read.push(quote!(__Some(#name #(| #aliases)*) => __Ok(Self::#ident),));
        if names.written != *name {
            let name = &names.written;
            written.push(quote!(__Some(#name) => __Ok(Self::#ident),));
        }
        if attributes.is_other {
            other = Some(quote!(__Some(_) => __Ok(Self::#ident),));
        }
    }
    let expected = format!("one of {}", expected.join(", "));
    quote!(match __rt::output::unit_variant(__data) { #(#read)* #(#written)* #other _ => __rt::prelude::Err(__rt::output::unfit(#expected, __data)) })
}
