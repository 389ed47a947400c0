//! `lion!` and `include_lion!`.

use lion_compiler::RustInput;
use lion_runtime::check::{World, check};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, LitStr, Result, Token};

use crate::json::{TokenReader, mistake};
use crate::program::{Program, compile_errors};
use crate::warnings::Levels;

pub(crate) fn inline(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let levels = levels(input)?;
    let env = environment(input, support)?;
    let mut reader = TokenReader::default();
    let program = reader
        .whole(input)
        .map(|syntax| Program::inline(syntax, &reader));
    input.parse::<TokenStream>()?;
    Ok(expand(program, &levels, &env, &reader.splices, support))
}

pub(crate) fn included(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let levels = levels(input)?;
    let env = environment(input, support)?;
    let help =
        r#"write include_lion!("rules/grade.json"), with a path from the crate's Cargo.toml"#;
    let path: LitStr = input.parse().map_err(|error| {
        mistake(
            error.span(),
            "expected the path of a rule file, as a string literal",
            help,
        )
    })?;
    input.parse::<Option<Token![,]>>()?;
    Ok(expand(
        Ok(Program::file(&path)),
        &levels,
        &env,
        &[],
        support,
    ))
}

/// The `#![strict]` and `#![allow(lion::name)]` that a block may start with.
fn levels(input: ParseStream<'_>) -> Result<Levels> {
    let mut levels = Levels::default();
    for attribute in Attribute::parse_inner(input)? {
        if let Some(other) = levels.read(attribute)? {
            let help = "a block takes #![strict] and #![allow(lion::name)]";
            return Err(mistake(other.pound_token.span, "unknown attribute", help));
        }
    }
    Ok(levels)
}

/// The expression in `in ENV;`, else the global environment.
fn environment(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let Some(keyword) = input.parse::<Option<Token![in]>>()? else {
        return Ok(quote!(#support::Env::global()));
    };
    let mut env = TokenStream::new();
    while input.parse::<Option<Token![;]>>()?.is_none() {
        let token = input.parse::<proc_macro2::TokenTree>();
        token
            .map_err(|_| {
                mistake(
                    keyword.span,
                    "expected `;` after the environment",
                    "write `in &env;` before the program",
                )
            })?
            .to_tokens(&mut env);
    }
    Ok(env)
}

fn expand(
    program: Result<Program>,
    levels: &Levels,
    env: &TokenStream,
    splices: &[(Span, TokenStream)],
    support: &TokenStream,
) -> TokenStream {
    // All are evaluated before a run or view exists, since those are not `Send` across an `.await`.
    let own_env = Ident::new("lion_env", Span::mixed_site());
    let name = |(index, (span, _)): (usize, &(Span, _))| {
        Ident::new(
            &format!("lion_splice_{index}"),
            Span::mixed_site().located_at(*span),
        )
    };
    let names: Vec<Ident> = splices.iter().enumerate().map(name).collect();
    let values = splices
        .iter()
        .map(|(span, value)| quote_spanned!(*span=> &(#value)));
    let view = |((span, _), name): (&(Span, _), &Ident)| {
        crate::signature::view(*span, &quote_spanned!(*span=> *#name), support)
    };
    let views: Vec<TokenStream> = splices.iter().zip(&names).map(view).collect();
    // What follows a `#` in a program that cannot be read may not be the whole expression.
    let used = if program.is_ok() {
        views.clone()
    } else {
        Vec::new()
    };
    let compiled = program.and_then(|mut program| {
        let world = World {
            is_open: true,
            ..World::default()
        };
        let warnings = levels.verdict(&program, check(&program.lowered, &world))?;
        // A run-time error names data by the Rust variable that it came from.
        for (var, (_, value)) in program.lowered.inputs.iter().zip(splices) {
            if let Ok(name) = syn::parse2::<Ident>(value.clone()) {
                program.lowered.variables[*var].name = name.unraw().to_string().into();
            }
        }
        let tracking = program.tracking(support)?;
        let inputs: Vec<RustInput> = views.iter().cloned().map(RustInput::Ref).collect();
        let code = lion_compiler::block(
            program.lowered,
            &own_env.to_token_stream(),
            &inputs,
            support,
        );
        Ok(quote!({ #tracking #warnings #code }))
    });
    let code = compiled.unwrap_or_else(|errors| {
        // The stub has the block's type and uses its variables, so that no Rust errors follow.
        let errors = compile_errors(&errors);
        quote!({ #errors let _ = (#(#used,)*); #support::Result::Ok(#support::Value::NULL) })
    });
    let spare = crate::signature::spare(support);
    quote!(match (#support::environment(#env), #(#values,)*) { (#own_env, #(#names,)*) => { #spare #code } })
}
