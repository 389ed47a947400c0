//! `rules!`: programs as typed Rust functions.

use lion_compiler::{Role, Rule, RuleParameter, RustInput};
use lion_runtime::check::{World, examine, miscount};
use lion_runtime::tree::takes_arguments;
use lion_runtime::value::{Kinds, Text};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::spanned::Spanned;
use syn::{Error, Result, ReturnType, Type};

use crate::item::{Item, skip_item};
use crate::json::mistake;
use crate::parameters::Typed;
use crate::program::{Program, compile_errors, joined};
use crate::shapes::TypePosition;
use crate::signature;

pub(crate) fn expand(input: ParseStream<'_>, support: &TokenStream) -> Result<TokenStream> {
    let mut functions = TokenStream::new();
    while !input.is_empty() {
        let ahead = input.fork();
        match ahead.parse::<Item>() {
            Ok(item) => {
                input.advance_to(&ahead);
                functions.extend(item.expand(support));
            }
            Err(error) => {
                skip_item(input)?;
                functions.extend(compile_errors(&error));
            }
        }
    }
    Ok(functions)
}

impl Item {
    fn expand(self, support: &TokenStream) -> TokenStream {
        let Self {
            attributes,
            visibility,
            name,
            generics,
            result,
            ..
        } = &self;
        let parameters = &self.written_parameters;
        let clause = &generics.where_clause;
        let result = match result {
            ReturnType::Default => quote!(-> #support::Result<#support::Value>),
            written => quote!(#written),
        };
        let head =
            quote!(#(#attributes)* #visibility fn #name #generics (#parameters) #result #clause);
        let inputs: Vec<RustInput> = self
            .parameters
            .iter()
            .map(|typed| signature::input(&typed.name, &typed.ty, support))
            .collect();
        let values = inputs.iter().map(
            |(RustInput::Double(value) | RustInput::Bool(value) | RustInput::Ref(value))| value,
        );
        let paths = self.natives.iter().map(|native| &native.path);
        // What the signature names is used even so, or Rust would warn about it.
        let stub = quote!(let _ = (#(#values,)* #(#paths,)*); #support::unreachable());
        let context = self.context().map(|name| quote!(let _ = &#name;));
        let handle = self.declare_handle(support);
        let body = self
            .compile(inputs, support)
            .unwrap_or_else(|errors| compile_errors(&errors).into_iter().chain(stub).collect());
        let spare = signature::spare(support);
        quote!(#handle #head { #spare #context #body })
    }

    fn compile(self, inputs: Vec<RustInput>, support: &TokenStream) -> Result<TokenStream> {
        let program = self.program.as_ref().map_err(Error::clone)?;
        let ReturnType::Type(_, result) = &self.result else {
            return Err(mistake(
                self.name.span(),
                "a rule needs a return type",
                "write `-> Result<lion::Value, lion::Error>`, or another type for `Value`",
            ));
        };
        let names: Vec<Text> = self.parameters.iter().map(Typed::lion_name).collect();
        let calls = takes_arguments(&program.lowered.main, &names);
        let mut world = World::default();
        world.bindings.extend(
            self.natives
                .iter()
                .map(|native| (native.name.clone(), Kinds::FUNCTION)),
        );
        let typed = self
            .parameters
            .iter()
            .map(|typed| (typed.lion_name(), signature::kinds(&typed.ty)));
        if calls {
            world.arguments = Some(typed.map(|(_, kinds)| kinds).collect());
        } else {
            world.bindings.extend(typed);
        }
        let mut findings = examine(&program.lowered, &world);
        let output = signature::output(result);
        let returns = output.map_or(Ok(()), |output| self.returns(output, findings.result));
        let shapes = self.check_shapes(program, &world, &mut findings.reports, support);
        let warnings = self.levels.verdict(program, findings.reports);
        let mut checks = TokenStream::new();
        let verdicts = [
            self.fits(program),
            returns,
            warnings.map(|items| checks.extend(items)),
            shapes.map(|items| checks.extend(items)),
        ];
        verdicts
            .into_iter()
            .filter_map(Result::err)
            .reduce(joined)
            .map_or(Ok(()), Err)?;

        let role = if calls { Role::Argument } else { Role::Binding };
        let tracking = program.tracking(support)?;
        let diversion = self.divert(&inputs, result, support);
        let rule = Rule {
            context: self.context(),
            parameters: self
                .parameters
                .iter()
                .zip(inputs)
                .map(|(typed, input)| RuleParameter {
                    name: typed.lion_name(),
                    role,
                    input,
                    record_type: signature::record_type(&typed.ty)
                        .and_then(|ty| self.nameable_type(ty, TypePosition::Inside)),
                })
                .collect(),
            calls,
            natives: self.natives,
            is_metered: self.is_metered,
            returns_value: output
                .and_then(signature::head)
                .is_some_and(|(name, _)| name == "Value"),
        };
        let support = &lion_compiler::located(support, output.map_or(result.span(), Spanned::span));
        let code = lion_compiler::rule(self.program?.lowered, &rule, support);
        let finish = quote_spanned!(result.span()=> finish::<#result, _>);
        Ok(quote!(#tracking #checks #diversion #support::#finish(#code)))
    }

    /// The context, as an expression.
    pub(crate) fn context(&self) -> Option<TokenStream> {
        let name = &self.context.as_ref()?.name;
        Some(quote!(#name))
    }

    fn returns(&self, output: &Type, found: Kinds) -> Result<()> {
        let wanted = signature::kinds(output);
        if wanted.overlaps(found) {
            return Ok(());
        }
        let message = format!(
            "`{}` returns {wanted}, but its program gives {found}",
            self.name
        );
        Err(mistake(
            output.span(),
            &message,
            "change one of them; `lion::Value` holds any result",
        ))
    }

    fn fits(&self, program: &Program) -> Result<()> {
        let name = self.name.to_string();
        miscount(&program.lowered, &name, self.parameters.len()).map_or(Ok(()), |report| {
            let help = report.help.unwrap_or_default();
            Err(mistake(
                self.parentheses.span.join(),
                &report.message,
                &help,
            ))
        })
    }
}
