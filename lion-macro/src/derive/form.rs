//! What serde writes for a struct, or for each variant of an enum.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::model::{Body, Field, FieldStyle, Model, Variant, mentions};

/// The form of the values that match `pattern`.
pub(super) struct FormArm<'m> {
    pub(super) pattern: TokenStream,
    pub(super) form: SerdeForm<'m>,
}

pub(super) enum SerdeForm<'m> {
    /// A variant that serde refuses to write.
    Undefined,
    Null,
    Text(String),
    Part(BorrowedField<'m>),
    /// The whole value as another type.
    Into(&'m syn::Type),
    Array(Vec<BorrowedField<'m>>),
    Object(Vec<FormEntry<'m>>),
}

pub(super) enum FormEntry<'m> {
    Keyed(String, SerdeForm<'m>),
    Field(BorrowedField<'m>),
    Flattened(BorrowedField<'m>),
}

/// A field, and the expression that borrows it.
pub(super) struct BorrowedField<'m> {
    pub(super) field: &'m Field<'m>,
    pub(super) place: TokenStream,
}

pub(super) fn of<'m>(model: &'m Model<'m>) -> Vec<FormArm<'m>> {
    let form = match (&model.attributes.into, &model.body) {
        (Some(other), _) => SerdeForm::Into(other),
        (None, Body::Struct(style, fields)) => of_struct(model, *style, fields),
        (None, Body::Enum(variants)) => {
            return variants
                .iter()
                .map(|variant| of_variant(model, variant))
                .collect();
        }
    };
    vec![FormArm {
        pattern: quote!(_),
        form,
    }]
}

fn of_struct<'m>(model: &Model<'_>, style: FieldStyle, fields: &'m [Field<'m>]) -> SerdeForm<'m> {
    let attributes = &model.attributes;
    let mut parts: Vec<BorrowedField<'m>> = fields
        .iter()
        .filter(|field| style == FieldStyle::Newtype || !field.attributes.is_skipped.written)
        .map(|field| {
            let member = &field.member;
            BorrowedField {
                field,
                place: quote!(&self.#member),
            }
        })
        .collect();
    if attributes.is_transparent && style != FieldStyle::Newtype {
        parts.retain(|part| !mentions(part.field.ty, "PhantomData"));
        return content(FieldStyle::Newtype, parts);
    }
    match (&attributes.tag, content(style, parts)) {
        (Some(tag), content @ SerdeForm::Object(_)) => {
            let name = attributes.rename.written.clone();
            tagged(
                tag,
                name.unwrap_or_else(|| model.input.ident.to_string()),
                content,
            )
        }
        (_, content) => content,
    }
}

fn of_variant<'m>(model: &Model<'_>, variant: &'m Variant<'m>) -> FormArm<'m> {
    let ident = variant.ident;
    let mut bindings = Vec::new();
    let mut parts = Vec::new();
    for (index, field) in variant.fields.iter().enumerate() {
        if !field.attributes.is_skipped.written {
            let member = &field.member;
            let binding = format_ident!("__field_{index}");
            bindings.push(quote!(#member: ref #binding));
            parts.push(BorrowedField {
                field,
                place: quote!(#binding),
            });
        }
    }
    let content = content(variant.style, parts);
    let name = variant.names.written.clone();
    let attributes = &model.attributes;
    let form = match (&attributes.tag, &attributes.content, content) {
        _ if variant.attributes.is_skipped.written => SerdeForm::Undefined,
        (_, _, content) if attributes.is_untagged || variant.attributes.is_untagged => content,
        (None, _, SerdeForm::Null) => SerdeForm::Text(name),
        (None, _, content) => SerdeForm::Object(vec![FormEntry::Keyed(name, content)]),
        (Some(tag), None, content) | (Some(tag), _, content @ SerdeForm::Null) => {
            tagged(tag, name, content)
        }
        (Some(tag), Some(key), content) => tagged(
            tag,
            name,
            SerdeForm::Object(vec![FormEntry::Keyed(key.clone(), content)]),
        ),
    };
    FormArm {
        pattern: quote!(Self::#ident { #(#bindings,)* .. }),
        form,
    }
}

fn content(style: FieldStyle, mut parts: Vec<BorrowedField<'_>>) -> SerdeForm<'_> {
    let entry = |part| match part {
        BorrowedField { field, .. } if field.attributes.is_flattened => FormEntry::Flattened(part),
        _ => FormEntry::Field(part),
    };
    match style {
        FieldStyle::Unit | FieldStyle::Newtype => {
            parts.pop().map_or(SerdeForm::Null, SerdeForm::Part)
        }
        FieldStyle::Tuple => SerdeForm::Array(parts),
        FieldStyle::Named => SerdeForm::Object(parts.into_iter().map(entry).collect()),
    }
}

/// An object with `name` under `tag`, and then the entries of `content`.
fn tagged<'m>(tag: &str, name: String, content: SerdeForm<'m>) -> SerdeForm<'m> {
    let mut entries = vec![FormEntry::Keyed(tag.to_owned(), SerdeForm::Text(name))];
    match content {
        SerdeForm::Object(own) => entries.extend(own),
        SerdeForm::Part(part) => entries.push(FormEntry::Flattened(part)),
        _ => {}
    }
    SerdeForm::Object(entries)
}
