//! What lets a native take a derived type by reference.
//!
//! The rule only has a view of its input. Getting the Rust value back from that takes a type without
//! lifetimes, so a type with any generics is left out.

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

/// The method of `RecordData` that gives the value back.
pub(super) fn as_any(input: &DeriveInput) -> Option<TokenStream> {
    input.generics.params.is_empty().then(|| {
        quote! {
            #[inline(always)]
            fn as_any(&self) -> rt::Option<&dyn rt::Any> { rt::prelude::Some(self) }
        }
    })
}

/// Makes a reference to the type a parameter of host functions.
pub(super) fn parameter(input: &DeriveInput) -> Option<TokenStream> {
    let name = &input.ident;
    input.generics.params.is_empty().then(|| {
        quote! {
            #[automatically_derived]
            impl rt::HostParameter for &#name {
                type Of<'lion> = &'lion #name;
                type Held = #name;

                #[inline(always)]
                fn convert<'lion>(
                    argument: rt::Ref<'lion>,
                    held: &'lion mut rt::Option<#name>,
                ) -> rt::Result<&'lion #name> {
                    rt::borrow_or_build(argument, held)
                }
            }
        }
    })
}
