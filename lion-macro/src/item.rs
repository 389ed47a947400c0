//! The grammar of one function in `rules!`.
//!
//! A mistake that leaves the signature readable is kept in place of the program, so that the
//! function still exists for its callers.

use lion_compiler::Native;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Generics, LitStr, Result, ReturnType, Token, Visibility};

use crate::json::{TokenReader, mistake};
use crate::parameters::{ContextParameter, Parameters, Typed};
use crate::program::{Program, joined};
use crate::warnings::Levels;

pub(crate) struct Item {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) natives: Vec<Native>,
    pub(crate) is_metered: bool,
    /// The constant through which it is replaced.
    pub(crate) handle: Option<syn::Path>,
    pub(crate) levels: Levels,
    /// Parameters, and the paths of their JSON Schemas.
    pub(crate) schemas: Vec<(Ident, LitStr)>,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
    pub(crate) generics: Generics,
    pub(crate) parentheses: syn::token::Paren,
    /// The parameters as Rust is to see them.
    pub(crate) written_parameters: TokenStream,
    /// The parameters that Lion sees.
    pub(crate) parameters: Vec<Typed>,
    pub(crate) context: Option<ContextParameter>,
    pub(crate) result: ReturnType,
    pub(crate) program: Result<Program>,
}

/// `"lion-name" = path`, or a path whose last part is the name.
fn native(input: ParseStream<'_>) -> Result<Native> {
    let name: Option<LitStr> = input.parse()?;
    if name.is_some() {
        input.parse::<Token![=]>()?;
    }
    let path: syn::Path = input.parse()?;
    let name = name
        .map(|name| name.value())
        .or_else(|| Some(path.segments.last()?.ident.unraw().to_string()));
    Ok(Native {
        name: name.unwrap_or_default().into(),
        path: path.into_token_stream(),
    })
}

fn natives_in(attribute: &Attribute) -> Result<Punctuated<Native, Token![,]>> {
    let help = r#"write #[natives(path, "lion-name" = path)]"#;
    attribute
        .parse_args_with(|input: ParseStream<'_>| input.parse_terminated(native, Token![,]))
        .map_err(|error| mistake(error.span(), "malformed `natives`", help))
}

fn schemas_in(attribute: &Attribute) -> Result<Punctuated<(Ident, LitStr), Token![,]>> {
    fn schema(input: ParseStream<'_>) -> Result<(Ident, LitStr)> {
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        Ok((name, input.parse()?))
    }
    let help = r#"write #[schema(parameter = "path.schema.json")]"#;
    attribute
        .parse_args_with(|input: ParseStream<'_>| input.parse_terminated(schema, Token![,]))
        .map_err(|error| mistake(error.span(), "malformed `schema`", help))
}

fn handle_in(attribute: &Attribute) -> Result<syn::Path> {
    let help =
        "write #[replaceable(NAME)], which declares the constant `NAME` to replace it through";
    let malformed = |span| mistake(span, "malformed `replaceable`", help);
    let path: syn::Path = attribute
        .parse_args()
        .map_err(|error| malformed(error.span()))?;
    let is_associated = path.segments.len() == 2 && path.segments[0].ident == "Self";
    if path.get_ident().is_none() && !is_associated {
        return Err(malformed(path.span()));
    }
    if !cfg!(feature = "replace") {
        return Err(mistake(
            attribute.path().span(),
            "`replaceable` needs the cargo feature `replace`",
            r#"add `features = ["replace"]` to the dependency on `lion-lang`"#,
        ));
    }
    Ok(path)
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut attributes = Vec::new();
        let mut natives = Vec::new();
        let mut is_metered = false;
        let mut handle = None;
        let mut levels = Levels::default();
        let mut schemas = Vec::new();
        let mut mistakes = Vec::new();
        for attribute in Attribute::parse_outer(input)? {
            if attribute.path().is_ident("natives") {
                mistakes.extend(
                    natives_in(&attribute)
                        .map(|named| natives.extend(named))
                        .err(),
                );
            } else if attribute.path().is_ident("limits") {
                let help =
                    "write #[limits], and set them where the rule is called, with `lion::Limits`";
                let error = attribute.meta.require_path_only().err();
                mistakes.extend(
                    error.map(|error| mistake(error.span(), "`limits` takes no settings", help)),
                );
                is_metered = true;
            } else if attribute.path().is_ident("replaceable") {
                mistakes.extend(handle_in(&attribute).map(|path| handle = Some(path)).err());
            } else if attribute.path().is_ident("schema") {
                mistakes.extend(
                    schemas_in(&attribute)
                        .map(|named| schemas.extend(named))
                        .err(),
                );
            } else {
                mistakes.extend(
                    levels
                        .read(attribute)
                        .map(|left| attributes.extend(left))
                        .err(),
                );
            }
        }
        let visibility = input.parse()?;
        let help =
            "write `fn name(parameter: Type) -> Result<Type, lion::Error>`, then its program";
        input
            .parse::<Token![fn]>()
            .map_err(|error| mistake(error.span(), "expected a rule", help))?;
        let name = input.parse()?;
        let mut generics: Generics = input.parse()?;
        let list;
        let parentheses = syn::parenthesized!(list in input);
        let Parameters {
            written: written_parameters,
            inputs: parameters,
            context,
        } = Parameters::read(list.parse()?, &mut mistakes);
        let result = input.parse()?;
        generics.where_clause = input.parse()?;
        let program = match (mistakes.into_iter().reduce(joined), body(input)?) {
            (None, program) => program,
            (Some(mistakes), program) => Err(program.err().into_iter().fold(mistakes, joined)),
        };
        Ok(Self {
            attributes,
            natives,
            is_metered,
            handle,
            levels,
            schemas,
            visibility,
            name,
            generics,
            parentheses,
            written_parameters,
            parameters,
            context,
            result,
            program,
        })
    }
}

/// `= "path";` or `{ program }`.
fn body(input: ParseStream<'_>) -> Result<Result<Program>> {
    if input.peek(Token![=]) && input.peek2(LitStr) {
        let _ = input.parse::<Token![=]>()?;
        let path = input.parse()?;
        return Ok(input.parse::<Token![;]>().map(|_| Program::file(&path)));
    }
    if !input.peek(syn::token::Brace) {
        let help = r#"write `= "path.json";` or `{ program }` after the signature"#;
        let error = mistake(input.span(), "expected the rule's program", help);
        return skip_item(input).map(|()| Err(error));
    }
    let inside;
    syn::braced!(inside in input);
    let mut reader = TokenReader::default();
    let program = reader
        .whole(&inside)
        .and_then(|syntax| match reader.splices.first() {
            Some((span, _)) => Err(mistake(
                *span,
                "a rule cannot splice Rust values",
                "make it a parameter, and write its name as a string",
            )),
            None => Ok(Program::inline(syntax, &reader)),
        });
    inside.parse::<TokenStream>()?;
    Ok(program)
}

/// Passes the `;` or the braces that end an item.
pub(crate) fn skip_item(input: ParseStream<'_>) -> Result<()> {
    while !input.is_empty() {
        match input.parse()? {
            TokenTree::Punct(punct) if punct.as_char() == ';' => break,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => break,
            _ => {}
        }
    }
    Ok(())
}
