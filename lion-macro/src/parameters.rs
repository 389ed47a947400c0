//! The parameters of a rule: the inputs that Lion sees, and the context that only natives do.

use lion_runtime::value::Text;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Lifetime, Result, Token, Type};

use crate::json::mistake;

pub(crate) struct Parameters {
    /// All of them, as Rust is to see them.
    pub(crate) written: TokenStream,
    pub(crate) inputs: Vec<Typed>,
    pub(crate) context: Option<ContextParameter>,
}

pub(crate) struct Typed {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
}

/// `&self`, or the parameter that is marked `#[context]`.
pub(crate) struct ContextParameter {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
}

struct RustParameter {
    typed: Typed,
    is_context: bool,
    written: TokenStream,
}

impl Typed {
    pub(crate) fn lion_name(&self) -> Text {
        self.name.unraw().to_string().into()
    }
}

impl ContextParameter {
    pub(crate) fn is_self(&self) -> bool {
        self.name == "self"
    }
}

impl Parameters {
    /// Reads what stands between the parentheses, and adds what is wrong with it to `mistakes`.
    pub(crate) fn read(tokens: TokenStream, mistakes: &mut Vec<Error>) -> Self {
        let listed =
            Punctuated::<RustParameter, Token![,]>::parse_terminated.parse2(tokens.clone());
        let mut parameters = Self {
            written: tokens,
            inputs: Vec::new(),
            context: None,
        };
        let Ok(listed) = listed.map_err(|error| mistakes.push(error)) else {
            return parameters;
        };
        let written = listed.iter().map(|parameter| &parameter.written);
        parameters.written = quote!(#(#written),*);
        for RustParameter {
            typed, is_context, ..
        } in listed
        {
            if is_context {
                mistakes.extend(parameters.take_context(typed).err());
            } else {
                parameters.inputs.push(typed);
            }
        }
        parameters
    }

    fn take_context(&mut self, Typed { name, ty }: Typed) -> Result<()> {
        let verdict = if self.context.is_some() {
            Err(mistake(
                name.span(),
                "a rule has one context at most",
                "put what its natives need in one struct; in a method, that is `self`",
            ))
        } else if !is_shared_reference(&ty) {
            Err(mistake(
                name.span(),
                "a context must be a shared reference",
                "write `&self` or `&Type`, and keep what natives change in a `Cell`, `RefCell` or `Mutex`",
            ))
        } else {
            Ok(())
        };
        self.context = Some(ContextParameter { name, ty });
        verdict
    }
}

fn is_shared_reference(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_shared_reference(&group.elem),
        Type::Reference(reference) => reference.mutability.is_none(),
        _ => false,
    }
}

impl Parse for RustParameter {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let help = "write each as `name: Type`; a rule takes no patterns";
        let expected = |span| mistake(span, "expected a parameter", help);
        let attributes = Attribute::parse_outer(input)?;
        let is_mark = |attribute: &Attribute| {
            attribute.path().is_ident("context") && attribute.meta.require_path_only().is_ok()
        };
        if let Some(other) = attributes.iter().find(|attribute| !is_mark(attribute)) {
            let help = "the only attribute of a parameter is #[context]";
            return Err(mistake(other.span(), "expected a parameter", help));
        }
        if receiver(&input.fork()).is_ok() {
            return receiver(input);
        }
        let name: Ident = input.parse().map_err(|error| expected(error.span()))?;
        let colon: Token![:] = input.parse()?;
        let ty: Type = input.parse()?;
        Ok(Self {
            written: quote!(#name #colon #ty),
            typed: Typed { name, ty },
            is_context: !attributes.is_empty(),
        })
    }
}

/// `self` in any of its forms.
fn receiver(input: ParseStream<'_>) -> Result<RustParameter> {
    let reference: Option<Token![&]> = input.parse()?;
    let lifetime: Option<Lifetime> = input.parse()?;
    let mutability: Option<Token![mut]> = input.parse()?;
    let name: Token![self] = input.parse()?;
    let mut written = quote!(#reference #lifetime #mutability #name);
    let ty = match input.parse::<Option<Token![:]>>()? {
        Some(colon) => {
            let ty: Type = input.parse()?;
            written.extend([colon.to_token_stream(), ty.to_token_stream()]);
            ty
        }
        None if reference.is_some() => syn::parse_quote!(&#mutability Self),
        None => syn::parse_quote!(Self),
    };
    Ok(RustParameter {
        typed: Typed {
            name: name.into(),
            ty,
        },
        is_context: true,
        written,
    })
}
