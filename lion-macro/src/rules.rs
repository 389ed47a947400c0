//! `rules!`: programs as typed Rust functions.

use lion_compiler::{Input, Native, Parameter, Role, Rule};
use lion_runtime::check::{World, check};
use lion_runtime::tree::{Ending, ending};
use lion_runtime::value::{Kinds, Text};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Generics, LitStr, Result, ReturnType, Token, Type, Visibility};

use crate::json::{Reader, mistake};
use crate::program::{Program, compile_errors, joined};
use crate::signature;

/// One function of a `rules!`.
struct Item {
    attributes: Vec<Attribute>,
    natives: Vec<Native>,
    is_metered: bool,
    visibility: Visibility,
    name: Ident,
    generics: Generics,
    parentheses: syn::token::Paren,
    parameters: Punctuated<Typed, Token![,]>,
    result: ReturnType,
    program: Result<Program>,
}

struct Typed {
    name: Ident,
    ty: Type,
}

impl Parse for Typed {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let name = input.parse().map_err(|error| {
            mistake(
                error.span(),
                "expected a parameter",
                "write each as `name: Type`; a rule takes no `self` and no patterns",
            )
        })?;
        input.parse::<Token![:]>()?;
        Ok(Self { name, ty: input.parse()? })
    }
}

/// `"lion-name" = path`, or a path whose last part is the name.
fn native(input: ParseStream<'_>) -> Result<Native> {
    let name: Option<LitStr> = input.parse()?;
    if name.is_some() {
        input.parse::<Token![=]>()?;
    }
    let path: syn::Path = input.parse()?;
    let name = name.map(|name| name.value()).or_else(|| Some(path.segments.last()?.ident.unraw().to_string()));
    Ok(Native { name: name.unwrap_or_default().into(), path: path.into_token_stream() })
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (mut attributes, mut natives, mut is_metered) = (Vec::new(), Vec::new(), false);
        for attribute in Attribute::parse_outer(input)? {
            if attribute.path().is_ident("natives") {
                natives.extend(
                    attribute.parse_args_with(|input: ParseStream<'_>| input.parse_terminated(native, Token![,]))?,
                );
            } else if attribute.path().is_ident("limits") {
                is_metered = attribute.meta.require_path_only().map(|_| true)?;
            } else {
                attributes.push(attribute);
            }
        }
        let (visibility, _, name) = (input.parse()?, input.parse::<Token![fn]>()?, input.parse()?);
        let (mut generics, list): (Generics, _);
        generics = input.parse()?;
        let parentheses = syn::parenthesized!(list in input);
        let (parameters, result) = (list.parse_terminated(Typed::parse, Token![,])?, input.parse()?);
        generics.where_clause = input.parse()?;
        Ok(Self {
            attributes,
            natives,
            is_metered,
            visibility,
            name,
            generics,
            parentheses,
            parameters,
            result,
            program: body(input)?,
        })
    }
}

/// `= "path";` or `{ program }`. A mistake inside the braces does not stop the other rules being read.
fn body(input: ParseStream<'_>) -> Result<Result<Program>> {
    if input.parse::<Option<Token![=]>>()?.is_some() {
        let path: LitStr = input.parse()?;
        input.parse::<Token![;]>()?;
        return Ok(Ok(Program::file(&path)));
    }
    if !input.peek(syn::token::Brace) {
        return Err(mistake(
            input.span(),
            "expected the rule's program",
            r#"write `= "path.json";` or `{ program }` after the signature"#,
        ));
    }
    let (inside, mut reader);
    syn::braced!(inside in input);
    reader = Reader::default();
    let program = reader.whole(&inside).and_then(|syntax| match reader.splices.first() {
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

pub(crate) fn expand(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let mut functions = TokenStream::new();
    while !input.is_empty() {
        functions.extend(input.parse::<Item>()?.expand(support));
    }
    Ok(functions)
}

impl Item {
    fn expand(self, support: &TokenStream) -> TokenStream {
        let Self { attributes, visibility, name, generics, result, .. } = &self;
        let parameters = self.parameters.iter().map(|Typed { name, ty }| quote!(#name: #ty));
        let clause = &generics.where_clause;
        let head = quote!(#(#attributes)* #visibility fn #name #generics (#(#parameters),*) #result #clause);
        let inputs: Vec<Input> =
            self.parameters.iter().map(|typed| signature::input(&typed.name, &typed.ty, support)).collect();
        let values = inputs.iter().map(|(Input::Double(value) | Input::Bool(value) | Input::Ref(value))| value);
        let paths = self.natives.iter().map(|native| &native.path);
        // What the signature names is used even so, or Rust would warn about it.
        let stub = quote!(let _ = (#(#values,)* #(#paths,)*); #support::unreachable());
        let body = self
            .compile(inputs, support)
            .unwrap_or_else(|errors| compile_errors(&errors).into_iter().chain(stub).collect());
        quote!(#head { #body })
    }

    fn compile(self, inputs: Vec<Input>, support: &TokenStream) -> Result<TokenStream> {
        let program = self.program.as_ref().map_err(Error::clone)?;
        let ReturnType::Type(_, result) = &self.result else {
            return Err(mistake(
                self.name.span(),
                "a rule needs a return type",
                "write `-> Result<lion::Value, lion::Error>`, or another type for `Value`",
            ));
        };
        let name = |typed: &Typed| Text::from(typed.name.unraw().to_string());
        let calls = self.calls(program, &name);
        let mut world = World::default();
        world.bindings.extend(self.natives.iter().map(|native| (native.name.clone(), Kinds::FUNCTION)));
        let typed = self.parameters.iter().map(|typed| (name(typed), signature::kinds(&typed.ty)));
        if calls {
            world.arguments = Some(typed.map(|(_, kinds)| kinds).collect());
        } else {
            world.bindings.extend(typed);
        }
        let verdicts = [self.fits(program), program.verdict(&check(&program.lowered, &world))];
        verdicts.into_iter().filter_map(Result::err).reduce(joined).map_or(Ok(()), Err)?;

        let (role, tracking) = (if calls { Role::Argument } else { Role::Binding }, program.tracking(support)?);
        let output = signature::head(result).and_then(|(_, output)| signature::head(output?));
        let rule = Rule {
            parameters: self
                .parameters
                .iter()
                .zip(inputs)
                .map(|(typed, input)| Parameter { name: name(typed), role, input })
                .collect(),
            calls,
            natives: self.natives,
            is_metered: self.is_metered,
            returns_value: output.is_some_and(|(name, _)| name == "Value"),
        };
        let code = lion_compiler::rule(self.program?.lowered, &rule, support);
        let finish = quote_spanned!(result.span()=> finish::<#result, _>);
        Ok(quote!(#tracking #support::#finish(#code)))
    }

    /// Whether the parameters are arguments for the program's value, rather than bindings.
    fn calls(&self, program: &Program, name: &dyn Fn(&Typed) -> Text) -> bool {
        let main = &program.lowered.main;
        let is_read =
            |typed: &Typed| main.any(&mut |expr| expr.own_global().is_some_and(|global| global.key == name(typed)));
        match ending(main) {
            Ending::Lambda(_) => true,
            Ending::Computed => !self.parameters.is_empty() && !self.parameters.iter().any(is_read),
            Ending::Other => false,
        }
    }

    fn fits(&self, program: &Program) -> Result<()> {
        let Ending::Lambda(lambda) = ending(&program.lowered.main) else { return Ok(()) };
        let (given, wanted) = (self.parameters.len(), lambda.signature.required);
        if given == wanted || (given > wanted && lambda.signature.rest.is_some()) {
            return Ok(());
        }
        let names: Vec<&str> =
            lambda.parameters.iter().map(|var| program.lowered.variables[*var].name.as_str()).collect();
        let count = |count: usize| format!("{count} parameter{}", if count == 1 { "" } else { "s" });
        let message =
            format!("`{}` has {}, but its program ends in a function of {}", self.name, count(given), count(wanted));
        Err(mistake(
            self.parentheses.span.join(),
            &message,
            &format!("they are passed in order, as: ({})", names.join(", ")),
        ))
    }
}
