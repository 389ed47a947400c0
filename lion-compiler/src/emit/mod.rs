//! The core tree to Rust.
//!
//! Each expression adds statements to the present block and gives an [`Atom`]: a cheap Rust
//! expression of the narrowest [`Shape`] known. [`escape`] tells how shapes are found where values
//! meet, and when a borrow must become a copy.

mod atom;
mod block;
mod branch;
mod build;
mod builtin;
mod calls;
mod closure;
mod collect;
mod compare;
mod constant;
mod convert;
mod escape;
mod expr;
mod failure;
mod function;
mod groups;
mod index;
mod loops;
mod maps;
mod native;
mod read;
mod recognise;
mod routes;
mod scope;
mod shape;
mod source;
mod tables;
mod tail;

use std::collections::{HashMap, HashSet};

use lion_runtime::syntax::Sources;
use lion_runtime::tree::{Expr, Kind, Module, Statement, Var, Variables};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::{Native, RustInput, origins};
use atom::Atom;
use escape::Escapes;
use expr::Want;
use function::Instances;
use recognise::Expected;
use routes::Routes;
use scope::FunctionScope;
use shape::{CALLER, Shape};
use tables::ConstantTables;

/// The size of a large program, in expressions.
const LARGE: usize = 1200;

pub(crate) struct Options<'a> {
    pub(crate) natives: &'a [Native],
    /// Whether the natives borrow from the rule's call, and so are reached through the run.
    pub(crate) has_context: bool,
    pub(crate) is_metered: bool,
    pub(crate) is_block: bool,
    pub(crate) returns_value: bool,
    /// For each input, the Rust type that its records may have.
    pub(crate) record_types: Vec<Option<TokenStream>>,
    /// What names the data at fault in an error, if that is to be done here.
    pub(crate) script: Option<TokenStream>,
}

pub(crate) struct Emitter<'a> {
    module: &'a Module,
    variables: &'a Variables,
    sources: &'a Sources,
    options: Options<'a>,
    /// The variables that some read takes the value of.
    moved: HashSet<Var>,
    routes: Routes,
    /// Whether reading data is left to calls, so that the code builds quickly.
    is_large: bool,
    /// Whether the result may hold a function that depends on the run.
    exports: bool,
    /// The type that each recursive function has a version for.
    expected: HashMap<usize, Expected>,
    guesses: Escapes,
    instances: Instances,
    tables: ConstantTables,
    frame: FunctionScope,
}

impl<'a> Emitter<'a> {
    pub(crate) fn new(
        module: &'a Module,
        variables: &'a Variables,
        sources: &'a Sources,
        options: Options<'a>,
    ) -> Self {
        let mut moved = HashSet::new();
        let mut exports = options.is_metered || !module.globals.is_empty();
        let bodies: Vec<&Expr> = module
            .functions
            .iter()
            .map(|function| &function.lambda.body)
            .chain([&module.main])
            .collect();
        for body in &bodies {
            body.walk(&mut |expr| {
                moved.extend(if let Kind::Move(var) = expr.kind {
                    Some(var)
                } else {
                    None
                });
                exports |= expr
                    .own_statements()
                    .any(|statement| matches!(statement, Statement::Functions(_)));
            });
        }
        let is_large = bodies.iter().map(|body| body.size()).sum::<usize>() > LARGE;
        Self {
            module,
            variables,
            sources,
            options,
            moved,
            routes: Routes::of(&bodies, variables),
            is_large,
            exports,
            expected: HashMap::new(),
            guesses: Escapes::default(),
            instances: Instances::default(),
            tables: ConstantTables::default(),
            frame: FunctionScope::default(),
        }
    }

    /// The whole program, as an expression that runs it within `run`.
    pub(crate) fn program(
        mut self,
        inputs: &[&RustInput],
        run: &TokenStream,
        support: &TokenStream,
    ) -> TokenStream {
        let result_span = support
            .clone()
            .into_iter()
            .last()
            .map_or_else(Span::call_site, |token| token.span());
        let result_span = Span::call_site().located_at(result_span);
        let mut main = TokenStream::new();
        while self.guesses.next_round() {
            self.tables = ConstantTables::default();
            self.instances.start_round();
            main = self.main(inputs, result_span);
        }
        let values = inputs.iter().map(
            |(RustInput::Double(value) | RustInput::Bool(value) | RustInput::Ref(value))| value,
        );
        let names: Vec<Ident> = (0..inputs.len())
            .map(|index| ident(&format!("lion_input_{index}")))
            .collect();
        let items = self.items();
        let [lion_run, result] = ["lion_run", "lion_result"].map(ident);
        let wrappers = self.wrappers(support);
        let finders = self.finders(support);
        let arguments = names.iter().zip(inputs).map(|(name, input)| match input {
            RustInput::Ref(_) if self.options.is_block => {
                quote!(#lion_run.splice(#name, &mut None))
            }
            _ => quote!(#name),
        });
        let call = quote_spanned!(result_span=> lion_program(#lion_run, #(#arguments),*));
        let call = match &self.options.script {
            Some(script) => {
                let named = inputs
                    .iter()
                    .zip(&names)
                    .map(|(input, name)| input.renamed(name));
                origins::around_rule(&call, script, &named.collect::<Vec<_>>())
            }
            None => call,
        };
        // The host's own expressions stay outside the scope of the emitted names.
        quote!({
            let (#lion_run, #(#names,)*) = (&#run, #(#values,)*);
            #wrappers
            #finders
            #[allow(unused, unreachable_code, non_local_definitions, clippy::all, clippy::pedantic, clippy::nursery)]
            let #result = {
                use #support::{self as rt, prelude::*};
                #main
                #items
                #call
            };
            #result
        })
    }

    fn main(&mut self, inputs: &[&RustInput], result_span: Span) -> TokenStream {
        let module = self.module;
        let mut parameters = Vec::new();
        let body = self.function_body(FunctionScope::of(function::MAIN), |this| {
            if !module.globals.is_empty() {
                this.push(quote!(let link = &run.link(&GLOBALS);));
            }
            this.count_step(&module.main.site);
            for (var, input) in module.inputs.iter().zip(inputs) {
                let shape = match input {
                    RustInput::Double(_) => Shape::Double,
                    RustInput::Bool(_) => Shape::Bool,
                    RustInput::Ref(_) => Shape::Ref(CALLER),
                };
                let name = this.name_of(*var);
                let rust_type = this.rust_type(&shape);
                parameters.push(quote!(#name: #rust_type));
                this.declare(*var, Atom::light(name, shape));
            }
            this.expr(&module.main, Want::Answer);
        });
        quote_spanned! {result_span=>
            #[inline(always)]
            fn lion_program<T: rt::Output>(run: &Run<'_>, #(#parameters),*) -> Result<T> #body
        }
    }
}

impl RustInput {
    /// The same input, once it is in the variable `name`.
    fn renamed(&self, name: &Ident) -> Self {
        match self {
            Self::Double(_) => Self::Double(quote!(#name)),
            Self::Bool(_) => Self::Bool(quote!(#name)),
            Self::Ref(_) => Self::Ref(quote!(#name)),
        }
    }
}

/// Tells an expression from all others, since the tree does not change while it is written.
fn address(expr: &Expr) -> usize {
    std::ptr::from_ref(expr).addr()
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}
