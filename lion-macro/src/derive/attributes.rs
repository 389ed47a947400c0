//! The `#[serde(…)]` and `#[lion(…)]` attributes that change how a type looks to Lion.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Result, Token};

use crate::json::mistake;

/// These give the JSON another shape. Ignoring one would make a rule read other data from the
/// struct than from its JSON.
const RESHAPING: [&str; 9] = [
    "flatten",
    "tag",
    "content",
    "untagged",
    "transparent",
    "into",
    "with",
    "serialize_with",
    "getter",
];

#[derive(Default)]
pub(super) struct Attributes {
    pub(super) facade: Option<TokenStream>,
    pub(super) rename: Option<String>,
    pub(super) is_skipped: bool,
    pub(super) skip_if: Option<syn::Path>,
    /// The function that gives a missing value.
    pub(super) default: Option<TokenStream>,
    case: Option<Case>,
}

#[derive(Clone, Copy)]
enum Case {
    Lower,
    Upper,
    Pascal,
    Camel,
    /// Words with this between them, in capitals or not.
    Separated(&'static str, bool),
}

impl Attributes {
    pub(super) fn read(attributes: &[Attribute], is_newtype: bool) -> Result<Self> {
        let mut read = Self::default();
        // `#[lion]` comes second, so that it has the last word.
        for tool in ["serde", "lion"] {
            for attribute in attributes
                .iter()
                .filter(|attribute| attribute.path().is_ident(tool))
            {
                attribute.parse_nested_meta(|setting| {
                    read.setting(&setting, tool == "lion", is_newtype)
                })?;
            }
        }
        Ok(read)
    }

    fn setting(
        &mut self,
        setting: &ParseNestedMeta<'_>,
        is_own: bool,
        is_newtype: bool,
    ) -> Result<()> {
        let name = setting.path.to_token_stream().to_string();
        let path = || setting.value()?.parse::<LitStr>()?.parse::<syn::Path>();
        match name.as_str() {
            "crate" if is_own => self.facade = Some(path()?.into_token_stream()),
            "rename" => {
                self.rename = serialized(setting)?
                    .map(|name| name.value())
                    .or(self.rename.take())
            }
            "rename_all" => {
                self.case = serialized(setting)?
                    .map(|name| Case::named(&name))
                    .transpose()?
                    .or(self.case)
            }
            "skip" | "skip_serializing" => self.is_skipped = true,
            "skip_serializing_if" => self.skip_if = Some(path()?),
            "default" if setting.input.peek(Token![=]) => {
                self.default = Some(path()?.into_token_stream())
            }
            "default" => self.default = Some(quote!(rt::prelude::Default::default)),
            "transparent" if is_newtype => {}
            name if RESHAPING.contains(&name) => {
                return Err(super::unsupported(
                    setting.path.span(),
                    &format!("`lion::Data` cannot follow serde's `{name}`"),
                ));
            }
            _ if is_own => {
                return Err(mistake(
                    setting.path.span(),
                    "unknown setting",
                    "`#[lion]` takes rename, rename_all, skip, default and crate",
                ));
            }
            _ => {
                while !setting.input.is_empty() && !setting.input.peek(Token![,]) {
                    setting.input.parse::<proc_macro2::TokenTree>()?;
                }
            }
        }
        Ok(())
    }

    /// Serde takes fields to be in snake_case.
    pub(super) fn field_name(&self, name: &str) -> String {
        let pascal = || {
            name.split('_')
                .map(|word| with_first(word, char::to_ascii_uppercase))
                .collect::<String>()
        };
        match self.case {
            None | Some(Case::Lower) => name.to_owned(),
            Some(Case::Upper) => name.to_ascii_uppercase(),
            Some(Case::Pascal) => pascal(),
            Some(Case::Camel) => with_first(&pascal(), char::to_ascii_lowercase),
            Some(Case::Separated(separator, true)) => {
                name.replace('_', separator).to_ascii_uppercase()
            }
            Some(Case::Separated(separator, false)) => name.replace('_', separator),
        }
    }

    /// Serde takes variants to be in PascalCase.
    pub(super) fn variant_name(&self, name: &str) -> String {
        match self.case {
            None | Some(Case::Pascal) => name.to_owned(),
            Some(Case::Lower) => name.to_ascii_lowercase(),
            Some(Case::Upper) => name.to_ascii_uppercase(),
            Some(Case::Camel) => with_first(name, char::to_ascii_lowercase),
            Some(Case::Separated(..)) => {
                let marked = name.char_indices().flat_map(|(at, letter)| {
                    (at > 0 && letter.is_uppercase())
                        .then_some('_')
                        .into_iter()
                        .chain([letter])
                });
                self.field_name(&marked.collect::<String>().to_ascii_lowercase())
            }
        }
    }
}

impl Case {
    fn named(name: &LitStr) -> Result<Self> {
        Ok(match name.value().as_str() {
            "lowercase" => Self::Lower,
            "UPPERCASE" => Self::Upper,
            "PascalCase" => Self::Pascal,
            "camelCase" => Self::Camel,
            "snake_case" => Self::Separated("_", false),
            "SCREAMING_SNAKE_CASE" => Self::Separated("_", true),
            "kebab-case" => Self::Separated("-", false),
            "SCREAMING-KEBAB-CASE" => Self::Separated("-", true),
            _ => {
                return Err(mistake(
                    name.span(),
                    "unknown case",
                    "use one of serde's, such as \"camelCase\" or \"kebab-case\"",
                ));
            }
        })
    }
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .as_ref()
        .map(change)
        .into_iter()
        .chain(letters)
        .collect()
}

/// The text in `= "…"` or in `(serialize = "…")`: Lion sees a type as serde writes it.
fn serialized(setting: &ParseNestedMeta<'_>) -> Result<Option<LitStr>> {
    if setting.input.peek(Token![=]) {
        return setting.value()?.parse().map(Some);
    }
    let mut text = None;
    setting.parse_nested_meta(|direction| {
        let given = direction.value()?.parse()?;
        if direction.path.is_ident("serialize") {
            text = Some(given);
        }
        Ok(())
    })?;
    Ok(text)
}
