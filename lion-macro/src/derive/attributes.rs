//! The `#[serde(…)]` and `#[lion(…)]` attributes that change how a type looks to Lion.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Result, Token};

use crate::json::mistake;

/// A setting that may differ between writing and reading.
#[derive(Default, Clone, Copy)]
pub(super) struct Both<T> {
    pub(super) written: T,
    pub(super) read: T,
}

#[derive(Default)]
pub(super) struct Attributes {
    pub(super) facade: Option<TokenStream>,
    pub(super) rename: Both<Option<String>>,
    pub(super) aliases: Vec<String>,
    pub(super) case: Both<Option<Case>>,
    /// The case of the fields of an enum's variants.
    pub(super) fields_case: Both<Option<Case>>,
    pub(super) is_skipped: Both<bool>,
    pub(super) skip_if: Option<syn::ExprPath>,
    /// The function that gives a missing value.
    pub(super) default: Option<TokenStream>,
    /// The functions that take the place of `Serialize` and `Deserialize`.
    pub(super) with: Both<Option<TokenStream>>,
    pub(super) tag: Option<String>,
    pub(super) content: Option<String>,
    pub(super) into: Option<syn::Type>,
    /// Whether serde reads another type, and converts that.
    pub(super) has_source: bool,
    pub(super) is_flattened: bool,
    pub(super) is_untagged: bool,
    pub(super) is_transparent: bool,
    pub(super) is_other: bool,
    pub(super) denies_unknown: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Case {
    Lower,
    Upper,
    Pascal,
    Camel,
    /// Words with this between them, in capitals or not.
    Separated(&'static str, bool),
}

impl Attributes {
    pub(super) fn read(attributes: &[Attribute]) -> Result<Self> {
        let mut read = Self::default();
        // `#[lion]` comes second, so that it has the last word.
        for tool in ["serde", "lion"] {
            for attribute in attributes
                .iter()
                .filter(|attribute| attribute.path().is_ident(tool))
            {
                attribute.parse_nested_meta(|setting| read.setting(&setting, tool == "lion"))?;
            }
        }
        Ok(read)
    }

    fn setting(&mut self, setting: &ParseNestedMeta<'_>, is_own: bool) -> Result<()> {
        let name = setting.path.to_token_stream().to_string();
        let text = || setting.value()?.parse::<LitStr>();
        let path = || text()?.parse::<syn::ExprPath>();
        match name.as_str() {
            "crate" if is_own => self.facade = Some(path()?.into_token_stream()),
            "rename" => self.rename.set(setting, |name| Ok(name.value()))?,
            "rename_all" => self.case.set(setting, Case::named)?,
            "skip" => {
                self.is_skipped = Both {
                    written: true,
                    read: true,
                }
            }
            "skip_serializing" => self.is_skipped.written = true,
            "skip_serializing_if" => self.skip_if = Some(path()?),
            "default" if setting.input.peek(Token![=]) => {
                self.default = Some(path()?.into_token_stream())
            }
            "default" => self.default = Some(standard_default()),
            "transparent" => self.is_transparent = true,
            _ if is_own => {
                return Err(mistake(
                    setting.path.span(),
                    "unknown setting",
                    "`#[lion]` takes rename, rename_all, skip, default and crate",
                ));
            }
            "alias" => self.aliases.push(text()?.value()),
            "rename_all_fields" => self.fields_case.set(setting, Case::named)?,
            "skip_deserializing" => self.is_skipped.read = true,
            "serialize_with" => self.with.written = Some(path()?.into_token_stream()),
            "deserialize_with" => self.with.read = Some(path()?.into_token_stream()),
            "with" => {
                let module = path()?;
                self.with.written = Some(quote!(#module::serialize));
                self.with.read = Some(quote!(#module::deserialize));
            }
            "tag" => self.tag = Some(text()?.value()),
            "content" => self.content = Some(text()?.value()),
            "into" => self.into = Some(text()?.parse()?),
            "from" | "try_from" => self.has_source = text().is_ok(),
            "flatten" => self.is_flattened = true,
            "untagged" => self.is_untagged = true,
            "other" => self.is_other = true,
            "deny_unknown_fields" => self.denies_unknown = true,
            "getter" => return Err(super::unsupported(setting.path.span(), "serde's `getter`")),
            _ => {
                while !setting.input.is_empty() && !setting.input.peek(Token![,]) {
                    setting.input.parse::<proc_macro2::TokenTree>()?;
                }
            }
        }
        Ok(())
    }

    /// Whether a missing value is given by a function other than the type's `Default`.
    pub(super) fn has_own_default(&self) -> bool {
        let is_standard = |path: &TokenStream| path.to_string() == standard_default().to_string();
        self.default.as_ref().is_some_and(|path| !is_standard(path))
    }

    /// The names of the field or variant `ident`, which `spell` puts in a case.
    pub(super) fn names(
        &self,
        ident: &Ident,
        case: Both<Option<Case>>,
        spell: fn(Option<Case>, &str) -> String,
    ) -> Both<String> {
        let own = ident.unraw().to_string();
        let name =
            |given: &Option<String>, case| given.clone().unwrap_or_else(|| spell(case, &own));
        Both {
            written: name(&self.rename.written, case.written),
            read: name(&self.rename.read, case.read),
        }
    }
}

impl<T> Both<Option<T>> {
    /// Takes the text in `= "…"`, or those in `(serialize = "…", deserialize = "…")`.
    fn set(
        &mut self,
        setting: &ParseNestedMeta<'_>,
        parse: fn(&LitStr) -> Result<T>,
    ) -> Result<()> {
        if setting.input.peek(Token![=]) {
            let text = setting.value()?.parse()?;
            self.written = Some(parse(&text)?);
            self.read = Some(parse(&text)?);
            return Ok(());
        }
        setting.parse_nested_meta(|direction| {
            let given = Some(parse(&direction.value()?.parse()?)?);
            if direction.path.is_ident("serialize") {
                self.written = given;
            } else {
                self.read = given;
            }
            Ok(())
        })
    }
}

impl Case {
    /// Serde takes fields to be in snake_case.
    pub(super) fn field_name(case: Option<Self>, name: &str) -> String {
        let pascal = || {
            name.split('_')
                .map(|word| with_first(word, char::to_ascii_uppercase))
                .collect::<String>()
        };
        match case {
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
    pub(super) fn variant_name(case: Option<Self>, name: &str) -> String {
        match case {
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
                Self::field_name(case, &marked.collect::<String>().to_ascii_lowercase())
            }
        }
    }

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

fn standard_default() -> TokenStream {
    quote!(__rt::prelude::Default::default)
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
