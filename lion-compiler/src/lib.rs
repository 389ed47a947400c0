//! Compiles Lion to Rust. The macros and the `lion` command call this; it is no stable API.
//!
//! It takes a program that [`lion_runtime::lower`] has read and the checker has passed.

mod emit;
mod lookups;
mod natives;
mod optional;
pub mod origins;
mod pipelines;
pub mod render;
mod scripts;
mod split;

use lion_runtime::lower::Lowered;
use lion_runtime::optimize::{self, Optimized};
use lion_runtime::origins::Given;
use lion_runtime::syntax::Sources;
use lion_runtime::tree::{self, Var, Variables};
use lion_runtime::value::Text;
use proc_macro2::TokenStream;
use quote::quote;

pub use natives::{Native, dispatch};

/// Compiled code gains from an index that stands for this many tests. Fewer are quicker as code.
const FEWEST_TESTS_COMPILED: usize = 48;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);

/// What the emitted code for a rule is given and may call.
#[derive(Default)]
pub struct Rule {
    /// Its inputs.
    pub parameters: Vec<RuleParameter>,
    /// Whether the program's value, if it is a function, is called with the [`Role::Argument`]s.
    pub calls: bool,
    /// The Rust functions that it may call.
    pub natives: Vec<Native>,
    /// A Rust expression for the reference that natives may take as their first parameter.
    pub context: Option<TokenStream>,
    /// Whether its loops and calls count against the limits in force.
    pub is_metered: bool,
    /// Whether its result is known to be a `Value`, so that nothing is gained by not building one.
    pub returns_value: bool,
}

impl Rule {
    fn given(&self) -> Given {
        let input = |parameter: &RuleParameter| match parameter.role {
            Role::Argument => lion_runtime::origins::Input::Argument,
            Role::Binding => lion_runtime::origins::Input::Binding(parameter.name.clone()),
        };
        let names = self.natives.iter().map(|native| native.name.clone());
        Given {
            inputs: self.parameters.iter().map(input).collect(),
            calls: self.calls,
            natives: names.collect(),
        }
    }
}

/// An input of a rule.
pub struct RuleParameter {
    /// Its name.
    pub name: Text,
    /// How the program sees it.
    pub role: Role,
    /// A Rust expression for it.
    pub input: RustInput,
    /// The Rust type that it or its items have, if that may be a derived one.
    pub record_type: Option<TokenStream>,
}

/// How a program sees a [`RuleParameter`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// As an argument of the function that it ends in.
    Argument,
    /// As a global.
    Binding,
}

/// A Rust expression that emitted code starts from.
pub enum RustInput {
    /// Of type `f64`.
    Double(TokenStream),
    /// Of type `bool`.
    Bool(TokenStream),
    /// Of type [`lion_runtime::view::Ref`].
    Ref(TokenStream),
}

/// A Rust block of type `Result<T, Error>`, for any output type `T`, that runs the program as a
/// fresh run. `support` is the path of [`lion_runtime::support`], and its span is where Rust
/// complains about `T`.
pub fn rule(program: Lowered, rule: &Rule, support: &TokenStream) -> TokenStream {
    let script = origins::script(&program, rule, &quote!(rt));
    compile_rule(program, rule, Some(script), support)
}

/// Like [`rule`], but it is left to the caller to name the data at fault in an error.
pub fn rule_without_notes(program: Lowered, rule: &Rule, support: &TokenStream) -> TokenStream {
    compile_rule(program, rule, None, support)
}

fn compile_rule(
    program: Lowered,
    rule: &Rule,
    script: Option<TokenStream>,
    support: &TokenStream,
) -> TokenStream {
    let Lowered {
        main,
        mut variables,
        sources,
        ..
    } = program;
    let (optimized, inputs) = optimize::rule(main, &rule.given(), &mut variables);
    for (var, parameter) in inputs.iter().zip(&rule.parameters) {
        variables[*var].name = parameter.name.clone();
    }
    let optimized = optimized.indexed(FEWEST_TESTS_COMPILED, &mut variables);
    let module = finish(optimized, inputs, &sources, &mut variables);
    let options = emit::Options {
        natives: &rule.natives,
        has_context: rule.context.is_some(),
        is_metered: rule.is_metered,
        is_block: false,
        returns_value: rule.returns_value,
        record_types: rule
            .parameters
            .iter()
            .map(|parameter| parameter.record_type.clone())
            .collect(),
        script,
    };
    let inputs: Vec<&RustInput> = rule
        .parameters
        .iter()
        .map(|parameter| &parameter.input)
        .collect();
    let emitter = emit::Emitter::new(&module, &variables, &sources, options);
    if rule.context.is_none() {
        return emitter.program(&inputs, &quote!(#support::fresh_run()), support);
    }
    let natives = dispatch(&rule.natives, rule.context.as_ref(), support);
    let run = quote!(#support::Run::with_natives(&lion_natives));
    let code = emitter.program(&inputs, &run, support);
    quote!({ let lion_natives = #natives; #code })
}

/// A Rust expression of type `Result<Value, Error>` that runs the program in `env`, an `&Env`.
pub fn block(
    program: Lowered,
    env: &TokenStream,
    splices: &[RustInput],
    support: &TokenStream,
) -> TokenStream {
    let script = origins::script(&program, &Rule::default(), support);
    let Lowered {
        main,
        mut variables,
        sources,
        inputs,
        ..
    } = program;
    let optimized = optimize::open(main, &mut variables);
    let module = finish(optimized, inputs, &sources, &mut variables);
    let options = emit::Options {
        natives: &[],
        has_context: false,
        is_metered: true,
        is_block: true,
        returns_value: true,
        record_types: Vec::new(),
        script: None,
    };
    let inputs: Vec<&RustInput> = splices.iter().collect();
    let run = quote!(#support::Run::within(#env));
    let result =
        emit::Emitter::new(&module, &variables, &sources, options).program(&inputs, &run, support);
    origins::around_block(&result, &script, env, splices, support)
}

/// `path` with its meaning kept, but shown at `span` in Rust's own errors.
pub fn located(path: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    let place = |mut token: proc_macro2::TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    path.clone().into_iter().map(place).collect()
}

fn finish(
    mut optimized: Optimized,
    inputs: Vec<Var>,
    sources: &Sources,
    variables: &mut Variables,
) -> tree::Module {
    scripts::write(&mut optimized.main, sources);
    pipelines::join(&mut optimized.main, variables);
    lookups::unroll(&mut optimized.main, variables);
    optional::join(&mut optimized.main, variables);
    split::split(&mut optimized.main, variables);
    optimized.finish(inputs, variables)
}
