//! What lets a native take a derived type by reference.
//!
//! The rule only has a view of its input. Getting the Rust value back from that takes a type without
//! lifetimes, so a type with any generics is left out.

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use super::model::{Body, Field, Model, Variant};

/// The method of `RecordData` and `ListData` that gives the value back.
pub(super) fn as_any(input: &DeriveInput) -> Option<TokenStream> {
    input.generics.params.is_empty().then(|| {
        quote! {
            #[inline(always)]
            fn as_any(&self) -> __rt::Option<&dyn __rt::Any> { __Some(self) }
        }
    })
}

/// Makes a reference to the type a parameter of host functions.
pub(super) fn parameter(input: &DeriveInput) -> Option<TokenStream> {
    let name = &input.ident;
    input.generics.params.is_empty().then(|| {
        quote! {
            #[automatically_derived]
            impl __rt::HostParameter for &#name {
                type Of<'__lion> = &'__lion #name;
                type Held = #name;

                #[inline(always)]
                fn convert<'__lion>(
                    __argument: __rt::Ref<'__lion>,
                    __held: &'__lion mut __rt::Option<#name>,
                ) -> __rt::Result<&'__lion #name> {
                    __rt::borrow_or_build(__argument, __held)
                }
            }
        }
    })
}

/// The statement that keeps a copy from standing in for the original, if they may differ. The
/// types of the fields answer for themselves, and so does all that serde builds.
pub(super) fn refusal(model: &Model<'_>) -> Option<TokenStream> {
    let (fields, variants): (Vec<&Field<'_>>, &[Variant<'_>]) = match &model.body {
        Body::Struct(_, fields) => (fields.iter().collect(), &[]),
        Body::Enum(variants) => (
            variants.iter().flat_map(|one| &one.fields).collect(),
            variants,
        ),
    };
    let is_one_way = |variant: &Variant<'_>| {
        let is_skipped = variant.attributes.is_skipped;
        variant.names.read != variant.names.written || is_skipped.read != is_skipped.written
    };
    let flaw = if fields.iter().any(|field| field.loses_its_value()) {
        quote!(LACKS_FIELDS)
    } else if fields.iter().any(|field| may_change(model, field)) || variants.iter().any(is_one_way)
    {
        quote!(MAY_DIFFER)
    } else {
        return None;
    };
    Some(quote!(__rt::refuse_stand_in::<Self>(__rt::convert::#flaw)?;))
}

fn may_change(model: &Model<'_>, field: &Field<'_>) -> bool {
    let own = &field.attributes;
    let has_standard_default = match own.default {
        Some(_) => !own.has_own_default(),
        None => model.attributes.default.is_none(),
    };
    let comes_back = |test: &syn::ExprPath| {
        let is_method = test.qself.is_some() || test.path.segments.len() > 1;
        let last = test.path.segments.last();
        let is_of_default =
            last.is_some_and(|last| last.ident == "is_none" || last.ident == "is_empty");
        is_method && is_of_default && has_standard_default
    };
    own.with.written.is_some()
        || own.with.read.is_some()
        || field.names.read != field.names.written
        || !own.skip_if.as_ref().is_none_or(comes_back)
}
