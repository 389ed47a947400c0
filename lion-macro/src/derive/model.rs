//! A type with its attributes read and its names spelt.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{DeriveInput, Fields, GenericArgument, Generics, Member, PathArguments, Result, Type};

use super::attributes::{Attributes, Both, Case};
use super::unsupported;

pub(super) struct Model<'i> {
    pub(super) input: &'i DeriveInput,
    pub(super) attributes: Attributes,
    pub(super) body: Body<'i>,
}

pub(super) enum Body<'i> {
    Struct(FieldStyle, Vec<Field<'i>>),
    Enum(Vec<Variant<'i>>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldStyle {
    Unit,
    Newtype,
    Tuple,
    Named,
}

pub(super) struct Variant<'i> {
    pub(super) ident: &'i Ident,
    pub(super) names: Both<String>,
    pub(super) attributes: Attributes,
    pub(super) style: FieldStyle,
    pub(super) fields: Vec<Field<'i>>,
}

pub(super) struct Field<'i> {
    pub(super) member: Member,
    /// Empty in a tuple.
    pub(super) names: Both<String>,
    pub(super) attributes: Attributes,
    pub(super) ty: &'i Type,
}

impl<'i> Model<'i> {
    pub(super) fn of(input: &'i DeriveInput) -> Result<Self> {
        let attributes = Attributes::read(&input.attrs)?;
        let body = match &input.data {
            syn::Data::Struct(data) => {
                Body::Struct(style(&data.fields), fields(&data.fields, attributes.case)?)
            }
            syn::Data::Enum(data) => {
                let variants = data.variants.iter().map(|one| variant(one, &attributes));
                Body::Enum(variants.collect::<Result<_>>()?)
            }
            syn::Data::Union(_) => return Err(unsupported(input.ident.span(), "a union")),
        };
        Ok(Self {
            input,
            attributes,
            body,
        })
    }

    /// Whether this is other than a plain struct, a newtype or an enum of strings.
    pub(super) fn needs_serde_to_build(&self) -> bool {
        let attributes = &self.attributes;
        if attributes.into.is_some() || attributes.tag.is_some() || attributes.is_untagged {
            return true;
        }
        match &self.body {
            Body::Struct(FieldStyle::Newtype, _) => false,
            Body::Struct(FieldStyle::Unit | FieldStyle::Tuple, _) => true,
            Body::Struct(FieldStyle::Named, fields) => {
                let is_flattened =
                    |field: &Field<'_>| field.attributes.is_flattened && !field.is_hidden();
                attributes.is_transparent || fields.iter().any(is_flattened)
            }
            Body::Enum(variants) => variants
                .iter()
                .filter(|variant| !variant.attributes.is_skipped.written)
                .any(|variant| variant.style != FieldStyle::Unit || variant.attributes.is_untagged),
        }
    }

    /// Whether this is a struct that holds a reference.
    pub(super) fn borrows(&self) -> bool {
        matches!(&self.body, Body::Struct(_, fields) if fields.iter().any(|field| has_mark(field.ty, '&')))
    }

    /// The generics, with `bound` on each type parameter that Lion sees.
    pub(super) fn bounded(&self, bound: &TokenStream) -> Generics {
        let fields: Vec<&Field<'_>> = match &self.body {
            Body::Struct(FieldStyle::Newtype, fields) => fields.iter().collect(),
            Body::Struct(_, fields) => fields.iter().filter(|field| !field.is_hidden()).collect(),
            Body::Enum(variants) => variants
                .iter()
                .filter(|variant| !variant.attributes.is_skipped.written)
                .flat_map(|variant| &variant.fields)
                .filter(|field| !field.is_hidden())
                .collect(),
        };
        let mut generics = self.input.generics.clone();
        for parameter in generics.type_params_mut() {
            if fields
                .iter()
                .any(|field| mentions(field.ty, &parameter.ident))
            {
                parameter.bounds.push(syn::parse_quote!(#bound));
            }
        }
        generics
    }
}

impl Field<'_> {
    /// Whether it is neither written nor read.
    pub(super) fn is_hidden(&self) -> bool {
        self.attributes.is_skipped.written && self.attributes.is_skipped.read
    }

    /// Whether it comes back as its default when its struct is read and built again.
    pub(super) fn loses_its_value(&self) -> bool {
        let is_marker =
            crate::signature::head(self.ty).is_some_and(|(name, _)| name == "PhantomData");
        (self.attributes.is_skipped.written || self.attributes.is_skipped.read) && !is_marker
    }

    /// Whether it is surely read in place, so that rustc need not be asked.
    pub(super) fn is_plain(&self) -> bool {
        self.attributes.with.written.is_none() && is_plain(self.ty)
    }

    /// Whether its type has a lifetime.
    pub(super) fn may_borrow(&self) -> bool {
        has_mark(self.ty, '&') || has_mark(self.ty, '\'')
    }

    /// The keys that serde reads it from.
    pub(super) fn read_keys(&self) -> Vec<&str> {
        let aliases = self.attributes.aliases.iter().map(String::as_str);
        let aliases = aliases.filter(|alias| *alias != self.names.read);
        [self.names.read.as_str()]
            .into_iter()
            .chain(aliases)
            .collect()
    }

    /// The keys that serde reads it from, and then the one that it writes.
    pub(super) fn all_keys(&self) -> Vec<&str> {
        let mut keys = self.read_keys();
        if !keys.contains(&self.names.written.as_str()) {
            keys.push(&self.names.written);
        }
        keys
    }
}

fn style(fields: &Fields) -> FieldStyle {
    match fields {
        Fields::Unit => FieldStyle::Unit,
        Fields::Unnamed(_) if fields.len() == 1 => FieldStyle::Newtype,
        Fields::Unnamed(_) => FieldStyle::Tuple,
        Fields::Named(_) => FieldStyle::Named,
    }
}

fn fields(fields: &Fields, case: Both<Option<Case>>) -> Result<Vec<Field<'_>>> {
    let mut all = Vec::new();
    for (field, member) in fields.iter().zip(fields.members()) {
        let attributes = Attributes::read(&field.attrs)?;
        let names = match &field.ident {
            Some(ident) => attributes.names(ident, case, Case::field_name),
            None => Both::default(),
        };
        all.push(Field {
            member,
            names,
            attributes,
            ty: &field.ty,
        });
    }
    Ok(all)
}

fn variant<'i>(variant: &'i syn::Variant, container: &Attributes) -> Result<Variant<'i>> {
    let ident = &variant.ident;
    let attributes = Attributes::read(&variant.attrs)?;
    if attributes.with.written.is_some() {
        return Err(unsupported(
            ident.span(),
            "a function that writes a whole variant",
        ));
    }
    let case = Both {
        written: attributes.case.written.or(container.fields_case.written),
        read: attributes.case.read.or(container.fields_case.read),
    };
    Ok(Variant {
        ident,
        names: attributes.names(ident, container.case, Case::variant_name),
        style: style(&variant.fields),
        fields: fields(&variant.fields, case)?,
        attributes,
    })
}

fn is_plain(ty: &Type) -> bool {
    const SCALARS: [&str; 14] = [
        "bool", "f32", "f64", "i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64",
        "usize", "String",
    ];
    let Type::Path(path) = ty else { return false };
    let Some(only) = path
        .path
        .segments
        .first()
        .filter(|_| path.path.segments.len() == 1)
    else {
        return false;
    };
    match &only.arguments {
        PathArguments::None => SCALARS.iter().any(|scalar| only.ident == scalar),
        PathArguments::AngleBracketed(inner) if only.ident == "Option" || only.ident == "Vec" => {
            matches!(inner.args.first(), Some(GenericArgument::Type(item)) if is_plain(item))
        }
        _ => false,
    }
}

pub(super) fn mentions(ty: &Type, name: &(impl ToString + ?Sized)) -> bool {
    let name = name.to_string();
    has_token(
        ty.to_token_stream(),
        &|token| matches!(token, TokenTree::Ident(ident) if *ident == name),
    )
}

fn has_mark(ty: &Type, mark: char) -> bool {
    has_token(
        ty.to_token_stream(),
        &|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark),
    )
}

fn has_token(tokens: TokenStream, is_wanted: &dyn Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_token(group.stream(), is_wanted),
        other => is_wanted(&other),
    })
}
