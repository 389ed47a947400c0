//! The methods through which a rule reads a derived type.

use proc_macro2::TokenStream;
use quote::quote;

use super::expression::only_if;
use super::form::{FormArm, FormEntry, SerdeForm};

/// The reading methods of `Data`.
pub(super) fn data(arms: &[FormArm<'_>]) -> TokenStream {
    let view = by_arm(arms, |form| match form {
        SerdeForm::Object(_) => quote!(__rt::Ref::Record(self)),
        _ => form.sure_view().unwrap_or_else(|| {
            let view = form.view();
            quote!(#view.unwrap_or(__rt::Ref::Undefined))
        }),
    });
    let may_be_null = may_be_null(arms);
    let view = quote!(#[inline(always)] fn view(&self) -> __rt::Ref<'_> { #view } #may_be_null);
    if arms.iter().all(|arm| arm.form.sure_view().is_some()) {
        return view;
    }
    let converts = by_arm(arms, |form| match form.sure_view() {
        Some(_) => quote!(false),
        None => form.converts(),
    });
    let convert = by_arm(arms, SerdeForm::value);
    quote! {
        #view

        #[inline(always)]
        fn may_convert() -> __rt::prelude::bool { true }

        #[inline(always)]
        fn converts(&self) -> __rt::prelude::bool { #converts }

        #[inline]
        fn converted_copy(&self) -> __rt::Value { #convert }
    }
}

fn may_be_null(arms: &[FormArm<'_>]) -> Option<TokenStream> {
    let is_doubtful = |arm: &FormArm<'_>| {
        !matches!(
            arm.form,
            SerdeForm::Text(_) | SerdeForm::Array(_) | SerdeForm::Object(_)
        )
    };
    let answer = match arms {
        [
            FormArm {
                form: SerdeForm::Part(part),
                ..
            },
        ] if part.field.attributes.with.written.is_none() => {
            let ty = part.field.ty;
            quote!(__rt::convert::Member::<#ty>::NEW.lion_may_be_null())
        }
        _ => arms.iter().any(is_doubtful).then(|| quote!(true))?,
    };
    Some(quote!(#[inline(always)] fn may_be_null() -> __rt::prelude::bool { #answer }))
}

/// The methods of `RecordData`, if the type can be an object.
pub(super) fn record(arms: &[FormArm<'_>]) -> Option<TokenStream> {
    object(arms, |form| form, &quote!(self))
}

/// The methods of `Content`, if a variant has an object under a key.
pub(super) fn content(arms: &[FormArm<'_>]) -> Option<TokenStream> {
    object(arms, under_key, &quote!(__rt::convert::content(self)))
}

/// The methods of `ListData`, if the type or the content of a variant can be an array.
pub(super) fn list(arms: &[FormArm<'_>]) -> Option<TokenStream> {
    fn views(form: &SerdeForm<'_>) -> Option<Vec<TokenStream>> {
        let parts = form.items().or(under_key(form).items())?;
        Some(parts.iter().map(|part| part.view()).collect())
    }
    arms.iter().find_map(|arm| views(&arm.form))?;
    let count = by_arm(arms, |form| {
        let count = views(form).unwrap_or_default().len();
        quote!(#count)
    });
    let item = by_arm(arms, |form| {
        let views = views(form).unwrap_or_default();
        let indexes = 0..views.len();
        quote!(match __index { #(#indexes => #views,)* _ => __None })
    });
    Some(quote! {
        #[inline(always)]
        fn count(&self) -> __rt::usize { #count }

        #[inline(always)]
        fn item(&self, __index: __rt::usize) -> __rt::Option<__rt::Ref<'_>> { #item }
    })
}

/// The content of an externally or adjacently tagged variant.
fn under_key<'f, 'm>(form: &'f SerdeForm<'m>) -> &'f SerdeForm<'m> {
    match form.entries().last() {
        Some(FormEntry::Keyed(_, content)) => content,
        _ => &SerdeForm::Undefined,
    }
}

/// The methods that read the object which `pick` finds in each form, and which `record` borrows.
fn object<'m>(
    arms: &[FormArm<'m>],
    pick: for<'f> fn(&'f SerdeForm<'m>) -> &'f SerdeForm<'m>,
    record: &TokenStream,
) -> Option<TokenStream> {
    let mut forms = arms.iter().map(|arm| pick(&arm.form));
    forms
        .clone()
        .find(|form| matches!(form, SerdeForm::Object(_)))?;
    let field = by_arm(arms, |form| {
        lookup(pick(form).entries().iter(), FormEntry::view)
    });
    let keys = by_arm(arms, |form| {
        let keys = pick(form).entries().iter().filter_map(FormEntry::key);
        quote!(&[#(#keys),*])
    });
    let mut methods = quote! {
        #[inline(always)]
        fn field(&self, __key: &__rt::str) -> __rt::Option<__rt::Ref<'_>> { #field }

        fn each_field<'__lion>(&'__lion self, __visit: &mut dyn __rt::FnMut(&'__lion __rt::str, __rt::Ref<'__lion>)) {
            __rt::visit_fields(#record, #keys, __visit);
        }
    };
    if forms.any(|form| form.doubtful_entries().next().is_some()) {
        let converted = by_arm(arms, |form| {
            lookup(pick(form).doubtful_entries(), FormEntry::converted)
        });
        let snapshot = by_arm(arms, |form| {
            let tests: Vec<_> = pick(form)
                .doubtful_entries()
                .map(FormEntry::converts)
                .collect();
            if tests.is_empty() {
                return quote!(__None);
            }
            let value = pick(form).value();
            quote!(if #(#tests)||* { __Some(#value) } else { __None })
        });
        methods.extend(quote! {
            #[inline(always)]
            fn converted(&self, __key: &__rt::str) -> __rt::Option<__rt::Value> { #converted }

            #[inline]
            fn snapshot(&self) -> __rt::Option<__rt::Value> { #snapshot }
        });
    }
    Some(methods)
}

fn by_arm<'m>(arms: &[FormArm<'m>], body: impl Fn(&SerdeForm<'m>) -> TokenStream) -> TokenStream {
    let patterns = arms.iter().map(|arm| &arm.pattern);
    let bodies = arms.iter().map(|arm| body(&arm.form));
    quote!(match *self { #(#patterns => #bodies,)* })
}

/// Finds the key among the `entries` that serde writes, and else in the flattened ones.
fn lookup<'e, 'm: 'e>(
    entries: impl Iterator<Item = &'e FormEntry<'m>>,
    read: fn(&FormEntry<'m>) -> TokenStream,
) -> TokenStream {
    let mut keyed = Vec::new();
    let mut flattened = Vec::new();
    for entry in entries {
        let found = read(entry);
        let is_written = entry.is_written();
        if let Some(key) = entry.key() {
            let guard = is_written.into_iter();
            keyed.push(quote!(#key #(if #guard)* => #found));
        } else {
            let exit = quote!(if let __Some(__found) = (#found) { return __Some(__found); });
            flattened.push(only_if(is_written, &exit));
        }
    }
    quote!(match __key { #(#keyed,)* _ => { #(#flattened)* __None } })
}
