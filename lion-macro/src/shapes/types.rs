//! The types of a rule's signature, as a constant inside the rule can name them.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use syn::{Generics, Type};

use super::outer;
use crate::signature;

/// Whether `ty` is `lion::Value` or `serde_json::Value`, which can hold anything.
pub(super) fn is_untyped(ty: &Type) -> bool {
    match ty {
        Type::Reference(reference) => is_untyped(&reference.elem),
        _ => signature::head(ty).is_some_and(|(name, inner)| name == "Value" && inner.is_none()),
    }
}

/// Where a type is to be named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypePosition {
    /// In an item inside the rule, which sees no generic parameter and no `Self`.
    Inside,
    /// In an item beside the rule, which sees those of the `impl` around both.
    Beside,
}

/// A type or a path with its lifetimes left to inference. `None` if it cannot be named at `place`.
pub(super) fn nameable(
    tokens: TokenStream,
    generics: &Generics,
    place: TypePosition,
) -> Option<TokenStream> {
    let mut is_lifetime = false;
    let convert = |token: TokenTree| {
        let follows_tick = is_lifetime;
        is_lifetime = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
        Some(match token {
            TokenTree::Ident(name) if follows_tick && name != "static" => {
                Ident::new("_", name.span()).into()
            }
            TokenTree::Ident(name) if is_own(&name, generics) => return None,
            TokenTree::Ident(name) if place == TypePosition::Inside && is_outer(&name) => {
                return None;
            }
            TokenTree::Group(group) => {
                let mut converted = Group::new(
                    group.delimiter(),
                    nameable(group.stream(), generics, place)?,
                );
                converted.set_span(group.span());
                converted.into()
            }
            other => other,
        })
    };
    tokens.into_iter().map(convert).collect()
}

/// Whether `name` is a generic parameter of the rule, or starts a type that may hide one.
fn is_own(name: &Ident, generics: &Generics) -> bool {
    ["impl", "for"].iter().any(|word| name == word)
        || generics.type_params().any(|own| own.ident == *name)
        || generics.const_params().any(|own| own.ident == *name)
}

/// A name like `T` always counts, since another macro may have written the `impl` around the rule.
fn is_outer(name: &Ident) -> bool {
    let text = name.to_string();
    let stem = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.len() == 1 && stem.starts_with(char::is_uppercase))
        || ["Self", "dyn"].contains(&text.as_str())
        || outer::may_be_parameter(name)
}
