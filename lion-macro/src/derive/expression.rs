//! The expressions that read a form, an entry or a part.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::form::{BorrowedField, FormEntry, SerdeForm};

impl<'m> SerdeForm<'m> {
    pub(super) fn entries(&self) -> &[FormEntry<'m>] {
        match self {
            Self::Object(entries) => entries,
            _ => &[],
        }
    }

    /// The entries that may have to be converted.
    pub(super) fn doubtful_entries(&self) -> impl Iterator<Item = &FormEntry<'m>> {
        self.entries().iter().filter(|entry| match entry {
            FormEntry::Keyed(_, form) => form.sure_view().is_none(),
            FormEntry::Field(part) => !part.field.is_plain(),
            FormEntry::Flattened(_) => true,
        })
    }

    /// A `Ref`, if there always is one. An object is taken to be the content of a variant.
    pub(super) fn sure_view(&self) -> Option<TokenStream> {
        match self {
            Self::Undefined => Some(quote!(__rt::Ref::Undefined)),
            Self::Null => Some(quote!(__rt::Ref::Null)),
            Self::Text(text) => Some(quote!(__rt::Ref::Str(#text))),
            Self::Part(BorrowedField { field, place }) if field.is_plain() => {
                Some(quote!(__rt::Data::view(#place)))
            }
            Self::Object(_) => Some(quote!(__rt::Ref::Record(__rt::convert::content(self)))),
            Self::Array(_) if self.items()?.iter().all(|part| part.field.is_plain()) => {
                Some(quote!(__rt::Ref::List(self)))
            }
            _ => None,
        }
    }

    /// The items of an array that each value has in the same places.
    pub(super) fn items(&self) -> Option<&[BorrowedField<'m>]> {
        let is_there = |part: &BorrowedField<'_>| part.field.attributes.skip_if.is_none();
        match self {
            Self::Array(parts) if parts.iter().all(is_there) => Some(parts),
            _ => None,
        }
    }

    /// An `Option<Ref>`. A list has no way to convert single items.
    pub(super) fn view(&self) -> TokenStream {
        match (self.sure_view(), self.items(), self) {
            (Some(view), ..) => quote!(__Some(#view)),
            (_, Some(parts), _) => {
                let views = parts.iter().map(BorrowedField::view);
                quote!((if #(#views.is_some())&&* { __Some(__rt::Ref::List(self)) } else { __None }))
            }
            (.., Self::Part(part)) => part.view(),
            _ => quote!(__None::<__rt::Ref<'_>>),
        }
    }

    pub(super) fn converts(&self) -> TokenStream {
        let view = self.view();
        quote!(#view.is_none())
    }

    /// A `Value`.
    pub(super) fn value(&self) -> TokenStream {
        match self {
            Self::Undefined => quote!(__rt::Value::UNDEFINED),
            Self::Null => quote!(__rt::Value::NULL),
            Self::Text(text) => quote!(__rt::text(#text)),
            Self::Part(part) => part.value(),
            Self::Into(ty) => quote! {
                __rt::convert::Member::<#ty>::NEW.lion_value(&::core::convert::Into::into(__rt::prelude::Clone::clone(self)))
            },
            Self::Array(parts) => {
                let pushes = parts.iter().map(|part| {
                    let value = part.value();
                    only_if(part.is_written(), &quote!(__items.push(#value);))
                });
                quote!({ let mut __items = __rt::Vec::<__rt::Value>::new(); #(#pushes)* __rt::Value::array(__items) })
            }
            Self::Object(entries) => {
                let additions = entries.iter().map(FormEntry::addition);
                quote!({ let mut __entries = <__rt::convert::Entries as __rt::prelude::Default>::default(); #(#additions)* __entries.finish() })
            }
        }
    }
}

impl FormEntry<'_> {
    pub(super) fn key(&self) -> Option<&str> {
        match self {
            Self::Keyed(key, _) => Some(key),
            Self::Field(part) => Some(&part.field.names.written),
            Self::Flattened(_) => None,
        }
    }

    /// Whether serde writes it, if it may not. The methods below take that for granted.
    pub(super) fn is_written(&self) -> Option<TokenStream> {
        match self {
            Self::Keyed(..) => None,
            Self::Field(part) | Self::Flattened(part) => part.is_written(),
        }
    }

    /// An `Option<Ref>`.
    pub(super) fn view(&self) -> TokenStream {
        match self {
            Self::Keyed(_, form) => form.view(),
            Self::Field(part) => part.view(),
            Self::Flattened(part) => {
                let view = part.view();
                quote!(__rt::convert::flattened_field(#view, __key))
            }
        }
    }

    /// Whether `each_field` may miss something of it.
    pub(super) fn converts(&self) -> TokenStream {
        match self {
            Self::Keyed(_, form) => form.converts(),
            Self::Field(part) => {
                let view = part.view();
                quote!(#view.is_none())
            }
            Self::Flattened(_) => quote!(true),
        }
    }

    /// An `Option<Value>`.
    pub(super) fn converted(&self) -> TokenStream {
        let converts = self.converts();
        let if_it_converts = |value| quote!(if #converts { __Some(#value) } else { __None });
        match self {
            Self::Keyed(_, form) => if_it_converts(form.value()),
            Self::Field(part) => if_it_converts(part.value()),
            Self::Flattened(part) => {
                let view = part.view();
                let value = part.value();
                quote!(__rt::convert::flattened_converted(#view, || #value, __key))
            }
        }
    }

    /// The statement that adds it to `__entries`.
    fn addition(&self) -> TokenStream {
        let value = match self {
            Self::Keyed(_, form) => form.value(),
            Self::Field(part) | Self::Flattened(part) => part.value(),
        };
        let addition = match self.key() {
            Some(key) => quote!(__entries.add(#key, #value);),
            None => quote!(__entries.flatten(&#value);),
        };
        only_if(self.is_written(), &addition)
    }
}

/// Runs `statement` unless there is a `test` that fails.
pub(super) fn only_if(test: Option<TokenStream>, statement: &TokenStream) -> TokenStream {
    let test = test.into_iter();
    quote!(#(if #test)* { #statement })
}

impl BorrowedField<'_> {
    /// An `Option<Ref>`.
    pub(super) fn view(&self) -> TokenStream {
        let Self { field, place } = self;
        let ty = field.ty;
        if field.is_plain() {
            quote!(__Some(__rt::Data::view(#place)))
        } else if field.attributes.with.written.is_some() {
            quote!(__None::<__rt::Ref<'_>>)
        } else {
            quote!(__rt::convert::Member::<#ty>::NEW.lion_view(#place))
        }
    }

    /// A `Value`.
    pub(super) fn value(&self) -> TokenStream {
        let Self { field, place } = self;
        let ty = field.ty;
        if let Some(write) = &field.attributes.with.written {
            return quote!(__rt::convert::written(|__writer| #write(#place, __writer)));
        }
        // The whole call is put at the type, so that Rust complains of an unfit one there.
        quote_spanned!(ty.span()=> match #place { __part => __rt::convert::Member::<#ty>::NEW.lion_value(__part) })
    }

    pub(super) fn is_written(&self) -> Option<TokenStream> {
        let place = &self.place;
        let is_absent = self.field.attributes.skip_if.as_ref()?;
        Some(quote!(!#is_absent(#place)))
    }
}
