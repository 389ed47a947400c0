//! `assert_lion!`: runs a program during the build and compares its value.

use lion_runtime::check::{World, check};
use lion_runtime::env::Env;
use lion_runtime::interpret::Unit;
use lion_runtime::limits::Limits;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;
use lion_runtime::{console, optimize};
use proc_macro2::{Span, TokenStream};
use syn::parse::ParseStream;
use syn::{Error, LitStr, Result, Token};

use crate::json::{TokenReader, mistake};
use crate::program::Program;

const MAX_STEPS: u64 = 20_000_000;
const MAX_MEMORY: usize = 256 << 20;

syn::custom_keyword!(file);

pub(crate) fn expand(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let (program, arguments) = if input.peek(file) {
        from_file(input)?
    } else {
        (inline(input)?, None)
    };
    input.parse::<Token![,]>().map_err(|error| {
        mistake(
            error.span(),
            "expected `,` and the expected value",
            "write assert_lion!(program, expected)",
        )
    })?;
    let expected_at = input
        .cursor()
        .token_tree()
        .map_or(input.span(), |(token, _)| token.span());
    let expected = data(input)?;
    input.parse::<Option<Token![,]>>()?;
    let kinds = |arguments: &Vec<Value>| {
        arguments
            .iter()
            .map(|argument| Ref::Value(argument).kinds())
            .collect()
    };
    let world = World {
        arguments: arguments.as_ref().map(kinds),
        ..World::default()
    };
    program.verdict(&check(&program.lowered, &world))?;

    let tracking = program.tracking(support)?;
    let span = program.span;
    let lowered = program.lowered;
    let unit = Unit::new(
        optimize::plain(lowered.main, Vec::new(), &lowered.variables),
        &lowered.variables,
        lowered.sources,
    );
    let run = || {
        let value = unit.run(Some(&Env::new()), &mut [])?;
        arguments.map_or(Ok(value.clone()), |arguments: Vec<Value>| {
            value.call(&arguments)
        })
    };
    let (result, _logs) = console::capture(|| {
        Limits::new()
            .max_steps(MAX_STEPS)
            .max_memory(MAX_MEMORY)
            .run(run)
    });
    match result {
        Ok(found) if found == expected => Ok(tracking),
        Ok(found) => Err(Error::new(
            expected_at,
            format!(
                "the program does not give the expected value\nexpected: {expected:?}\n   found: {found:?}"
            ),
        )),
        Err(error) => Err(Error::new(span, format!("the program failed: {error}"))),
    }
}

/// `file("path", argument…)`. With arguments, the file's value is called.
fn from_file(input: ParseStream<'_>) -> Result<(Program, Option<Vec<Value>>)> {
    let inside;
    input.parse::<file>()?;
    syn::parenthesized!(inside in input);
    let path: LitStr = inside.parse()?;
    inside.parse::<Option<Token![,]>>()?;
    let arguments: Vec<Value> = inside
        .parse_terminated(data, Token![,])?
        .into_iter()
        .collect();
    Ok((
        Program::file(&path),
        Some(arguments).filter(|arguments| !arguments.is_empty()),
    ))
}

fn inline(input: ParseStream<'_>) -> Result<Program> {
    let mut reader = TokenReader::default();
    let syntax = reader.value(input)?;
    refuse_splices(&reader.splices).map(|()| Program::inline(syntax, &reader))
}

fn data(input: ParseStream<'_>) -> Result<Value> {
    let mut reader = TokenReader::default();
    let syntax = reader.value(input)?;
    refuse_splices(&reader.splices).map(|()| syntax.to_data())
}

fn refuse_splices(splices: &[(Span, TokenStream)]) -> Result<()> {
    splices.first().map_or(Ok(()), |(span, _)| {
        Err(mistake(
            *span,
            "Rust values do not exist yet during the build",
            "write the value as JSON",
        ))
    })
}
