//! What serde writes for a struct, or for each variant of an enum.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::model::{Body, Field, Model, Style, Variant, mentions};

/// The form of the values that match `pattern`.
pub(super) struct Arm<'m> {
    pub(super) pattern: TokenStream,
    pub(super) form: Form<'m>,
}

pub(super) enum Form<'m> {
    /// A variant that serde refuses to write.
    Undefined,
    Null,
    Text(String),
    Part(Part<'m>),
    /// The whole value as another type.
    Into(&'m syn::Type),
    Array(Vec<Part<'m>>),
    Object(Vec<Entry<'m>>),
}

pub(super) enum Entry<'m> {
    Keyed(String, Form<'m>),
    Field(Part<'m>),
    Flattened(Part<'m>),
}

/// A field, and the expression that borrows it.
pub(super) struct Part<'m> {
    pub(super) field: &'m Field<'m>,
    pub(super) place: TokenStream,
}

pub(super) fn of<'m>(model: &'m Model<'m>) -> Vec<Arm<'m>> {
    let form = match (&model.attributes.into, &model.body) {
        (Some(other), _) => Form::Into(other),
        (None, Body::Struct(style, fields)) => of_struct(model, *style, fields),
        (None, Body::Enum(variants)) => {
            return variants
                .iter()
                .map(|variant| of_variant(model, variant))
                .collect();
        }
    };
    vec![Arm {
        pattern: quote!(_),
        form,
    }]
}

fn of_struct<'m>(model: &Model<'_>, style: Style, fields: &'m [Field<'m>]) -> Form<'m> {
    let attributes = &model.attributes;
    let mut parts: Vec<Part<'m>> = fields
        .iter()
        .filter(|field| style == Style::Newtype || !field.attributes.is_skipped.written)
        .map(|field| {
            let member = &field.member;
            Part {
                field,
                place: quote!(&self.#member),
            }
        })
        .collect();
    if attributes.is_transparent && style != Style::Newtype {
        parts.retain(|part| !mentions(part.field.ty, "PhantomData"));
        return content(Style::Newtype, parts);
    }
    match (&attributes.tag, content(style, parts)) {
        (Some(tag), content @ Form::Object(_)) => {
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

fn of_variant<'m>(model: &Model<'_>, variant: &'m Variant<'m>) -> Arm<'m> {
    let ident = variant.ident;
    let mut bindings = Vec::new();
    let mut parts = Vec::new();
    for (index, field) in variant.fields.iter().enumerate() {
        if !field.attributes.is_skipped.written {
            let member = &field.member;
            let binding = format_ident!("__field_{index}");
            bindings.push(quote!(#member: ref #binding));
            parts.push(Part {
                field,
                place: quote!(#binding),
            });
        }
    }
    let content = content(variant.style, parts);
    let name = variant.names.written.clone();
    let attributes = &model.attributes;
    let form = match (&attributes.tag, &attributes.content, content) {
        _ if variant.attributes.is_skipped.written => Form::Undefined,
        (_, _, content) if attributes.is_untagged || variant.attributes.is_untagged => content,
        (None, _, Form::Null) => Form::Text(name),
        (None, _, content) => Form::Object(vec![Entry::Keyed(name, content)]),
        (Some(tag), None, content) | (Some(tag), _, content @ Form::Null) => {
            tagged(tag, name, content)
        }
        (Some(tag), Some(key), content) => tagged(
            tag,
            name,
            Form::Object(vec![Entry::Keyed(key.clone(), content)]),
        ),
    };
    Arm {
        pattern: quote!(Self::#ident { #(#bindings,)* .. }),
        form,
    }
}

fn content(style: Style, mut parts: Vec<Part<'_>>) -> Form<'_> {
    let entry = |part| match part {
        Part { field, .. } if field.attributes.is_flattened => Entry::Flattened(part),
        _ => Entry::Field(part),
    };
    match style {
        Style::Unit | Style::Newtype => parts.pop().map_or(Form::Null, Form::Part),
        Style::Tuple => Form::Array(parts),
        Style::Named => Form::Object(parts.into_iter().map(entry).collect()),
    }
}

/// An object with `name` under `tag`, and then the entries of `content`.
fn tagged<'m>(tag: &str, name: String, content: Form<'m>) -> Form<'m> {
    let mut entries = vec![Entry::Keyed(tag.to_owned(), Form::Text(name))];
    match content {
        Form::Object(own) => entries.extend(own),
        Form::Part(part) => entries.push(Entry::Flattened(part)),
        _ => {}
    }
    Form::Object(entries)
}
