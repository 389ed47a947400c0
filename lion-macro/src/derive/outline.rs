//! The outline of a derived type, which rules are checked against during the build.

use std::collections::HashMap;

use lion_runtime::support::checking::Word;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Body, Field, FieldStyle, Model, Variant, mentions};

/// The implementations that give the type its outline.
pub(super) fn implement(model: &Model<'_>) -> TokenStream {
    let name = &model.input.ident;
    let mut outliner = Outliner {
        model,
        parts: HashMap::new(),
        lookups: TokenStream::new(),
    };
    let outline = outliner.whole();
    let lookups = outliner.lookups;
    let generics = model.bounded(&quote!(__rt::checking::Described));
    let mut with_depth = generics.clone();
    with_depth
        .params
        .push(syn::parse_quote!(__Depth: __rt::checking::Depth));
    let (parameters, arguments, clause) = generics.split_for_impl();
    let (parameters_with_depth, ..) = with_depth.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters __rt::checking::Described for #name #arguments #clause {
            type At<__Depth: __rt::checking::Depth> = Self;
        }

        #[automatically_derived]
        impl #parameters_with_depth __rt::checking::AtDepth<__Depth> for #name #arguments #clause {
            const OUTLINE: &'static __rt::checking::Outline<'static> = {
                use __rt::checking::Undescribed as _;
                #lookups
                {
                    use __rt::checking::{Absence::*, Field, Kinds, Outline, Parts, Word};
                    #outline
                }
            };
        }
    }
}

/// The member of an outline for these flattened `parts`, if there are any.
fn flattened_parts(parts: &[TokenStream]) -> TokenStream {
    if parts.is_empty() {
        return TokenStream::new();
    }
    quote!(parts: Parts::Flattened { parts: &[#(#parts),*] },)
}

fn anything() -> TokenStream {
    quote!(&__rt::checking::Outline::ANY)
}

/// What goes through serde may be anything, whatever its Rust type suggests.
fn of_part(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    let ty = field.ty;
    let anything = anything();
    let described = quote!(__rt::checking::Part::<#ty, __Depth>::OUTLINE);
    let mut parameters = model.input.generics.type_params();
    let with = &field.attributes.with;
    if with.read.is_some() {
        return quote!(&__rt::checking::Outline::NEEDED);
    } else if with.written.is_some() {
        return anything;
    } else if field.is_plain() || parameters.any(|parameter| mentions(ty, &parameter.ident)) {
        return described;
    }
    let member = quote!(__rt::convert::Member);
    // A pointer to an `Option` may be missing too.
    let has_option = mentions(ty, "Option");
    quote! {
        if #member::<#ty>::IS_IN_PLACE
            || #member::<#ty, __rt::convert::AsMap<__rt::convert::ByData>>::IS_IN_PLACE
            || #member::<#ty, __rt::convert::AsMap<__rt::convert::ByWriting>>::IS_IN_PLACE
        {
            #described
        } else if #has_option || #member::<#ty>::IS_OPTION {
            #anything
        } else {
            &__rt::checking::Outline::NEEDED
        }
    }
}

/// A field of an outline, after the hash that it is sorted by.
type HashedField = (u64, TokenStream);

struct Outliner<'m> {
    model: &'m Model<'m>,
    /// Most fields share a few types, and rustc need only look up each once.
    parts: HashMap<String, Ident>,
    /// The statements that bind those names.
    lookups: TokenStream,
}

impl Outliner<'_> {
    fn whole(&mut self) -> TokenStream {
        let attributes = &self.model.attributes;
        match &self.model.body {
            // What is written and what is read may then have nothing in common.
            _ if attributes.into.is_some() || attributes.has_source => anything(),
            Body::Enum(variants) => self.of_enum(variants),
            Body::Struct(FieldStyle::Newtype, fields) => self.part(&fields[0]),
            Body::Struct(_, fields) if attributes.is_transparent => {
                let is_content = |field: &&Field<'_>| {
                    !field.attributes.is_skipped.written && !mentions(field.ty, "PhantomData")
                };
                let content = fields.iter().find(is_content);
                content.map_or_else(anything, |field| self.part(field))
            }
            Body::Struct(FieldStyle::Unit, _) => anything(),
            Body::Struct(FieldStyle::Tuple, fields) => self.tuple(fields),
            Body::Struct(FieldStyle::Named, fields) => {
                // Serde writes a struct's tag, and does not ask for it back.
                let text = quote!(&Outline::of(Kinds::STRING));
                let tag = |key: &String| entry(key, &text, &quote!(Never), true);
                self.record(fields, attributes.tag.as_ref().map(tag))
            }
        }
    }

    fn part(&mut self, field: &Field<'_>) -> TokenStream {
        let outline = of_part(self.model, field);
        let count = self.parts.len();
        let part = self.parts.entry(outline.to_string()).or_insert_with(|| {
            let part = format_ident!("__part_{count}");
            self.lookups.extend(quote!(let #part = #outline;));
            part
        });
        quote!(#part)
    }

    fn tuple(&mut self, fields: &[Field<'_>]) -> TokenStream {
        let seen = || fields.iter().filter(|field| !field.is_hidden());
        if !seen().all(|field| is_two_way(field) && field.attributes.skip_if.is_none()) {
            return quote!(&Outline::of(Kinds::ARRAY));
        }
        let parts = seen().map(|field| self.part(field));
        quote!(&Outline { parts: Parts::Positions { parts: &[#(#parts),*] }, ..Outline::of(Kinds::ARRAY) })
    }

    fn record(&mut self, fields: &[Field<'_>], tag: Option<HashedField>) -> TokenStream {
        let mut entries = Vec::from_iter(tag);
        let mut flattened = Vec::new();
        for field in fields.iter().filter(|field| !field.is_hidden()) {
            if !field.attributes.is_flattened {
                entries.extend(self.entries(field));
            } else if is_two_way(field) {
                flattened.push(self.part(field));
            } else {
                flattened.push(anything());
            }
        }
        let parts = flattened_parts(&flattened);
        let has_skipped = fields.iter().any(Field::loses_its_value);
        self.object_with(entries, &quote!(has_skipped: #has_skipped, #parts))
    }

    /// One for each key that `field` is written or read under.
    fn entries(&mut self, field: &Field<'_>) -> Vec<HashedField> {
        let part = self.part(field);
        let attributes = &field.attributes;
        let keys = field.all_keys();
        let has_default = attributes.default.is_some()
            || self.model.attributes.default.is_some()
            || !is_two_way(field)
            || keys.len() > 1;
        let test = attributes.skip_if.as_ref();
        let of_key = |key: &str| {
            let absence = match test.and_then(|test| test.path.segments.last()) {
                _ if attributes.is_skipped.written || key != field.names.written => {
                    quote!(Sometimes)
                }
                None => quote!(Never),
                Some(test) if test.ident == "is_none" => quote!(InPlaceOfNull),
                Some(_) => quote!(Sometimes),
            };
            entry(key, &part, &absence, has_default)
        };
        keys.into_iter().map(of_key).collect()
    }

    fn object(&self, entries: Vec<HashedField>, flattened: &[TokenStream]) -> TokenStream {
        self.object_with(entries, &flattened_parts(flattened))
    }

    fn object_with(&self, mut entries: Vec<HashedField>, more: &TokenStream) -> TokenStream {
        entries.sort_by_key(|(hash, _)| *hash);
        let entries = entries.iter().map(|(_, entry)| entry);
        let name = self.model.input.ident.to_string();
        quote!(&Outline { name: #name, fields: &[#(#entries),*], is_closed: true, #more ..Outline::of(Kinds::OBJECT) })
    }

    fn of_enum(&mut self, all: &[Variant<'_>]) -> TokenStream {
        let attributes = &self.model.attributes;
        let variants: Vec<&Variant<'_>> = all
            .iter()
            .filter(|variant| !variant.attributes.is_skipped.written)
            .collect();
        // One list cannot tell the names that a rule reads from those that it may give.
        let is_listed = all.iter().all(is_symmetric);
        let listed = if is_listed { &variants[..] } else { &[] };
        let has_untagged = variants.iter().any(|variant| self.is_untagged(variant));
        match &attributes.tag {
            None if !self.model.needs_serde_to_build() => self.texts(listed),
            Some(tag) if !has_untagged => {
                let tag = required(tag, &self.texts(listed));
                let parts = variants.iter().map(|variant| {
                    let name = word(&variant.names.written);
                    let others = self.beside_tag(variant);
                    quote!((#name, #others))
                });
                let parts = quote!(parts: Parts::Tagged { parts: &[#(#parts),*] },);
                self.object_with(vec![tag], &parts)
            }
            _ if !is_listed => anything(),
            _ => {
                let (kinds, parts): (Vec<_>, Vec<_>) =
                    variants.iter().map(|variant| self.variant(variant)).unzip();
                let units = variants
                    .iter()
                    .filter(|variant| !has_untagged && !has_content(variant))
                    .map(|variant| word(&variant.names.written));
                let name = self.model.input.ident.to_string();
                quote!(&Outline {
                    name: #name,
                    variants: &[#(#units),*],
                    parts: Parts::Untagged { parts: &[#(#parts),*] },
                    ..Outline::of(Kinds::NONE #(.or(#kinds))*)
                })
            }
        }
    }

    fn is_untagged(&self, variant: &Variant<'_>) -> bool {
        self.model.attributes.is_untagged || variant.attributes.is_untagged
    }

    /// A string that names one of the `variants`, or any string if there are none.
    fn texts(&self, variants: &[&Variant<'_>]) -> TokenStream {
        let name = self.model.input.ident.to_string();
        let words = variants.iter().map(|variant| word(&variant.names.written));
        quote!(&Outline { name: #name, variants: &[#(#words),*], ..Outline::of(Kinds::STRING) })
    }

    /// The types and the outline of the values of one variant.
    fn variant(&mut self, variant: &Variant<'_>) -> (TokenStream, TokenStream) {
        let object = quote!(Kinds::OBJECT);
        if self.is_untagged(variant) {
            let null = quote!(&Outline::of(Kinds::NULL));
            let content = self.content(variant).unwrap_or(null);
            let is_record = variant.style == FieldStyle::Named;
            let kinds = if is_record {
                object
            } else {
                quote!((#content).kinds)
            };
            return (kinds, content);
        }
        let name = self.texts(&[variant]);
        if let Some(tag) = &self.model.attributes.tag {
            let others = self.beside_tag(variant);
            return (object, self.object(vec![required(tag, &name)], &[others]));
        }
        match self.content(variant) {
            Some(content) => {
                let only = required(&variant.names.written, &content);
                (object, self.object(vec![only], &[]))
            }
            None => (quote!(Kinds::STRING), name),
        }
    }

    /// An object of the keys that `variant` has besides its tag.
    fn beside_tag(&mut self, variant: &Variant<'_>) -> TokenStream {
        match (self.content(variant), &self.model.attributes.content) {
            (None, _) => self.object(Vec::new(), &[]),
            (Some(content), Some(key)) => self.object(vec![required(key, &content)], &[]),
            (Some(content), None) if variant.style == FieldStyle::Named => content,
            (Some(content), None) => self.object(Vec::new(), &[content]),
        }
    }

    fn content(&mut self, variant: &Variant<'_>) -> Option<TokenStream> {
        has_content(variant).then(|| match variant.style {
            FieldStyle::Named => self.record(&variant.fields, None),
            FieldStyle::Tuple => self.tuple(&variant.fields),
            FieldStyle::Newtype | FieldStyle::Unit => self.part(&variant.fields[0]),
        })
    }
}

fn has_content(variant: &Variant<'_>) -> bool {
    match variant.style {
        FieldStyle::Unit => false,
        FieldStyle::Newtype => !variant.fields[0].attributes.is_skipped.written,
        FieldStyle::Tuple | FieldStyle::Named => true,
    }
}

fn is_two_way(field: &Field<'_>) -> bool {
    !field.attributes.is_skipped.written && !field.attributes.is_skipped.read
}

fn is_symmetric(variant: &Variant<'_>) -> bool {
    let attributes = &variant.attributes;
    variant.names.read == variant.names.written
        && attributes.is_skipped.read == attributes.is_skipped.written
        && attributes.aliases.is_empty()
        && !attributes.is_other
}

fn required(key: &str, outline: &TokenStream) -> HashedField {
    entry(key, outline, &quote!(Never), false)
}

fn entry(
    key: &str,
    outline: &TokenStream,
    absence: &TokenStream,
    has_default: bool,
) -> HashedField {
    let hash = Word::new(key).1;
    let key = word(key);
    (
        hash,
        quote!(Field { key: #key, outline: #outline, absence: #absence, has_default: #has_default }),
    )
}

fn word(text: &str) -> TokenStream {
    let Word(text, hash) = Word::new(text);
    quote!(Word(#text, #hash))
}
