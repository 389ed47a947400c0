//! The methods through which a rule reads a derived type.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::form::{Arm, Entry, Form, Part};

/// The reading methods of `Data`.
pub(super) fn data(arms: &[Arm<'_>]) -> TokenStream {
    let view = by_arm(arms, |form| match form {
        Form::Object(_) => quote!(rt::Ref::Record(self)),
        _ => form.sure_view().unwrap_or_else(|| {
            let view = form.view();
            quote!(match #view { Some(view) => view, None => rt::Ref::Undefined })
        }),
    });
    let view = quote!(#[inline(always)] fn view(&self) -> rt::Ref<'_> { #view });
    let has_view = |form: &Form<'_>| matches!(form, Form::Object(_)) || form.sure_view().is_some();
    if arms.iter().all(|arm| has_view(&arm.form)) {
        return view;
    }
    let converts = by_arm(arms, |form| {
        if has_view(form) {
            quote!(false)
        } else {
            form.converts()
        }
    });
    let convert = by_arm(arms, Form::value);
    quote! {
        #view

        #[inline(always)]
        fn may_convert() -> rt::prelude::bool { true }

        #[inline(always)]
        fn converts(&self) -> rt::prelude::bool { #converts }

        #[inline]
        fn converted_copy(&self) -> rt::Value { #convert }
    }
}

/// The methods of `RecordData`, if the type can be an object.
pub(super) fn record(arms: &[Arm<'_>]) -> Option<TokenStream> {
    arms.iter()
        .find(|arm| matches!(arm.form, Form::Object(_)))?;
    let field = by_arm(arms, |form| lookup(form.entries().iter(), Entry::view));
    let keys = by_arm(arms, |form| {
        let keys = form.entries().iter().filter_map(Entry::key);
        quote!(&[#(#keys),*])
    });
    let mut methods = quote! {
        #[inline(always)]
        fn field(&self, key: &rt::str) -> rt::Option<rt::Ref<'_>> { #field }

        fn each_field<'lion>(&'lion self, visit: &mut dyn rt::FnMut(&'lion rt::str, rt::Ref<'lion>)) {
            rt::visit_fields(self, #keys, visit);
        }
    };
    if arms
        .iter()
        .any(|arm| arm.form.doubtful_entries().next().is_some())
    {
        let converted = by_arm(arms, |form| {
            lookup(form.doubtful_entries(), Entry::converted)
        });
        let snapshot = by_arm(arms, |form| {
            let tests: Vec<_> = form.doubtful_entries().map(Entry::converts).collect();
            if tests.is_empty() {
                return quote!(None);
            }
            let value = form.value();
            quote!(if #(#tests)||* { Some(#value) } else { None })
        });
        methods.extend(quote! {
            #[inline(always)]
            fn converted(&self, key: &rt::str) -> rt::Option<rt::Value> { #converted }

            #[inline]
            fn snapshot(&self) -> rt::Option<rt::Value> { #snapshot }
        });
    }
    Some(methods)
}

fn by_arm<'m>(arms: &[Arm<'m>], body: impl Fn(&Form<'m>) -> TokenStream) -> TokenStream {
    let patterns = arms.iter().map(|arm| &arm.pattern);
    let bodies = arms.iter().map(|arm| body(&arm.form));
    quote!({ use rt::prelude::{None, Some}; match *self { #(#patterns => #bodies,)* } })
}

/// Finds `key` among `entries`, and else in the flattened ones.
fn lookup<'e, 'm: 'e>(
    entries: impl Iterator<Item = &'e Entry<'m>>,
    read: fn(&Entry<'m>) -> TokenStream,
) -> TokenStream {
    let mut keyed = Vec::new();
    let mut flattened = Vec::new();
    for entry in entries {
        let found = read(entry);
        match entry.key() {
            Some(key) => keyed.push(quote!(#key => #found)),
            None => flattened.push(quote!(if let Some(found) = (#found) { return Some(found); })),
        }
    }
    quote!(match key { #(#keyed,)* _ => { #(#flattened)* None } })
}

impl<'m> Form<'m> {
    fn entries(&self) -> &[Entry<'m>] {
        match self {
            Self::Object(entries) => entries,
            _ => &[],
        }
    }

    /// The entries that may have to be converted.
    fn doubtful_entries(&self) -> impl Iterator<Item = &Entry<'m>> {
        self.entries().iter().filter(|entry| match entry {
            Entry::Keyed(_, form) => form.sure_view().is_none(),
            Entry::Field(part) => !part.field.is_plain(),
            Entry::Flattened(_) => true,
        })
    }

    /// A `Ref`, if there always is one.
    fn sure_view(&self) -> Option<TokenStream> {
        match self {
            Self::Undefined => Some(quote!(rt::Ref::Undefined)),
            Self::Null => Some(quote!(rt::Ref::Null)),
            Self::Text(text) => Some(quote!(rt::Ref::Str(#text))),
            Self::Part(Part { field, place }) if field.is_plain() => {
                Some(quote!(rt::Data::view(#place)))
            }
            _ => None,
        }
    }

    /// An `Option<Ref>`. An array or object inside a variant is no Rust value that one could borrow.
    fn view(&self) -> TokenStream {
        match (self.sure_view(), self) {
            (Some(view), _) => quote!(Some(#view)),
            (None, Self::Part(part)) => part.view(),
            _ => quote!(None::<rt::Ref<'_>>),
        }
    }

    fn converts(&self) -> TokenStream {
        let view = self.view();
        quote!(#view.is_none())
    }

    /// A `Value`.
    fn value(&self) -> TokenStream {
        match self {
            Self::Undefined => quote!(rt::Value::UNDEFINED),
            Self::Null => quote!(rt::Value::NULL),
            Self::Text(text) => quote!(rt::text(#text)),
            Self::Part(part) => part.value(),
            Self::Into(ty) => quote! {
                rt::convert::Member::<#ty>::value(&::core::convert::Into::into(rt::prelude::Clone::clone(self)))
            },
            Self::Array(parts) => {
                let pushes = parts.iter().map(|part| {
                    let value = part.value();
                    part.unless_skipped(quote!(items.push(#value)), quote!(()))
                });
                quote!({ let mut items = rt::Vec::<rt::Value>::new(); #(#pushes;)* rt::Value::array(items) })
            }
            Self::Object(entries) => {
                let additions = entries.iter().map(Entry::addition);
                quote!({ let mut entries = <rt::convert::Entries as rt::prelude::Default>::default(); #(#additions;)* entries.finish() })
            }
        }
    }
}

impl Entry<'_> {
    fn key(&self) -> Option<&str> {
        match self {
            Self::Keyed(key, _) => Some(key),
            Self::Field(part) => Some(&part.field.names.written),
            Self::Flattened(_) => None,
        }
    }

    fn view(&self) -> TokenStream {
        match self {
            Self::Keyed(_, form) => form.view(),
            Self::Field(part) => part.unless_skipped(part.view(), quote!(None)),
            Self::Flattened(part) => {
                let view = part.view();
                part.unless_skipped(
                    quote!(rt::convert::flattened_field(#view, key)),
                    quote!(None),
                )
            }
        }
    }

    /// Whether `each_field` may miss something of it.
    fn converts(&self) -> TokenStream {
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
    fn converted(&self) -> TokenStream {
        let converts = self.converts();
        let if_it_converts = |value| quote!(if #converts { Some(#value) } else { None });
        match self {
            Self::Keyed(_, form) => if_it_converts(form.value()),
            Self::Field(part) => part.unless_skipped(if_it_converts(part.value()), quote!(None)),
            Self::Flattened(part) => {
                let view = part.view();
                let value = part.value();
                let found = quote!(rt::convert::flattened_converted(#view, || #value, key));
                part.unless_skipped(found, quote!(None))
            }
        }
    }

    /// Adds it to `entries`.
    fn addition(&self) -> TokenStream {
        let key = self.key();
        match self {
            Self::Keyed(_, form) => {
                let value = form.value();
                quote!(entries.add(#key, #value))
            }
            Self::Field(part) => {
                let value = part.value();
                part.unless_skipped(quote!(entries.add(#key, #value)), quote!(()))
            }
            Self::Flattened(part) => {
                let value = part.value();
                part.unless_skipped(quote!(entries.flatten(&#value)), quote!(()))
            }
        }
    }
}

impl Part<'_> {
    /// An `Option<Ref>`.
    fn view(&self) -> TokenStream {
        let Self { field, place } = self;
        let ty = field.ty;
        if field.is_plain() {
            quote!(Some(rt::Data::view(#place)))
        } else if field.attributes.with.written.is_some() {
            quote!(None::<rt::Ref<'_>>)
        } else {
            quote!(rt::convert::Member::<#ty>::view(#place))
        }
    }

    /// A `Value`.
    fn value(&self) -> TokenStream {
        let Self { field, place } = self;
        let ty = field.ty;
        if let Some(write) = &field.attributes.with.written {
            return quote!(rt::convert::written(|lion_writer| #write(#place, lion_writer)));
        }
        // The whole call is put at the type, so that Rust complains of an unfit one there.
        quote_spanned!(ty.span()=> match #place { lion_part => rt::convert::Member::<#ty>::value(lion_part) })
    }

    fn unless_skipped(&self, present: TokenStream, absent: TokenStream) -> TokenStream {
        let place = &self.place;
        match &self.field.attributes.skip_if {
            Some(is_absent) => quote!(if #is_absent(#place) { #absent } else { #present }),
            None => present,
        }
    }
}
