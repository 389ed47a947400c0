//! The core tree to Rust.
//!
//! Each expression adds statements to the present block and gives an [`Atom`]: a cheap Rust
//! expression of the narrowest type known. Where a type depends on code that is still to come (the
//! result of a recursive function, a loop variable), the emitter guesses the narrowest, and emits
//! the program again if a guess had to be widened.

mod atom;
mod branch;
mod builtin;
mod closure;
mod constant;
mod expr;
mod function;
mod loops;
mod native;
mod read;
mod scope;
mod tables;
mod tail;

use std::collections::{HashMap, HashSet};

use lion_runtime::syntax::Sources;
use lion_runtime::tree::{Expr, Kind, Module, Statement, Var, Variables};
use lion_runtime::value::Text;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::{Input, Native};
use atom::{Atom, Type};
use expr::Want;
use function::Instances;
use scope::Frame;
use tables::Tables;

/// After this many rounds, every guess is `Value`, which is always right.
const MAX_ROUNDS: usize = 8;

/// The size of a large program, in expressions.
const LARGE: usize = 1200;

pub(crate) struct Options<'a> {
    pub(crate) natives: &'a [Native],
    pub(crate) is_metered: bool,
    pub(crate) is_block: bool,
    pub(crate) returns_value: bool,
}

/// Something whose type is guessed, in the function with this number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Guess {
    Result(usize),
    /// What tail calls pass for a parameter.
    Looped(usize, Var),
    /// An assigned variable, or the total of a `reduce`.
    Variable(usize, Var),
}

pub(crate) struct Emitter<'a> {
    module: &'a Module,
    variables: &'a Variables,
    sources: &'a Sources,
    options: Options<'a>,
    /// The variables that some read takes the value of.
    moved: HashSet<Var>,
    repeated_keys: HashSet<Text>,
    /// Whether reading data is left to calls, so that the code builds quickly.
    is_large: bool,
    /// Whether the result may hold a function that depends on the run.
    exports: bool,
    guesses: HashMap<Guess, Type>,
    round: usize,
    is_settled: bool,
    instances: Instances,
    tables: Tables,
    frame: Frame,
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
        let (guesses, instances, tables, frame) = Default::default();
        Self {
            module,
            variables,
            sources,
            options,
            moved,
            repeated_keys: if is_large {
                HashSet::new()
            } else {
                read::repeated_keys(&bodies)
            },
            is_large,
            exports,
            guesses,
            round: 0,
            is_settled: false,
            instances,
            tables,
            frame,
        }
    }

    /// The whole program, as an expression that runs it within `run`.
    pub(crate) fn program(
        mut self,
        inputs: &[&Input],
        run: &TokenStream,
        support: &TokenStream,
    ) -> TokenStream {
        let result_span = support
            .clone()
            .into_iter()
            .last()
            .map_or_else(Span::call_site, |token| token.span());
        let result_span = Span::call_site().located_at(result_span);
        let main = loop {
            (self.round, self.is_settled, self.tables) = (self.round + 1, true, Tables::default());
            self.instances.start_round();
            let main = self.main(inputs, result_span);
            if self.is_settled {
                break main;
            }
        };
        let values = inputs
            .iter()
            .map(|(Input::Double(value) | Input::Bool(value) | Input::Ref(value))| value);
        let names: Vec<Ident> = (0..inputs.len())
            .map(|index| ident(&format!("lion_input_{index}")))
            .collect();
        let items = self.items();
        let [lion_run, result] = ["lion_run", "lion_result"].map(ident);
        let wrappers = self.wrappers(support);
        let arguments = names.iter().zip(inputs).map(|(name, input)| match input {
            Input::Ref(_) if self.options.is_block => quote!(#lion_run.splice(#name, &mut None)),
            _ => quote!(#name),
        });
        let call = quote_spanned!(result_span=> lion_program(#lion_run, #(#arguments),*));
        // The host's own expressions stay outside the scope of the emitted names.
        quote!(match (&#run, #(#values,)*) {
            (#lion_run, #(#names,)*) => {
                #wrappers
                #[allow(unused, unreachable_code, clippy::all, clippy::pedantic, clippy::nursery)]
                let #result = {
                    use #support::{self as rt, prelude::*};
                    #main
                    #items
                    #call
                };
                #result
            }
        })
    }

    fn main(&mut self, inputs: &[&Input], result_span: Span) -> TokenStream {
        let module = self.module;
        let mut parameters = Vec::new();
        let body = self.function_body(function::MAIN, |this| {
            if !module.globals.is_empty() {
                this.push(quote!(let link = &run.link(&GLOBALS);));
            }
            this.count_step(&module.main.site);
            for (var, input) in module.inputs.iter().zip(inputs) {
                let kind = match input {
                    Input::Double(_) => Type::Double,
                    Input::Bool(_) => Type::Bool,
                    Input::Ref(_) => Type::Ref,
                };
                let name = this.name_of(*var);
                parameters.push(quote!(#name: #kind));
                this.declare(*var, kind.atom(quote!(#name), 0));
            }
            this.expr(&module.main, Want::Answer);
        });
        quote_spanned! {result_span=>
            #[inline(always)]
            fn lion_program<T: rt::Output>(run: &Run<'_>, #(#parameters),*) -> Result<T> #body
        }
    }

    /// The present guess, widened so that it also holds `kind`.
    fn widen(&mut self, guess: Guess, kind: Type) -> Type {
        if self.round > MAX_ROUNDS {
            return Type::Value;
        }
        let guessed = self.guesses.entry(guess).or_insert(Type::Never);
        let widened = guessed.join(kind);
        self.is_settled &= widened == *guessed;
        *guessed = widened;
        widened
    }

    fn guess(&mut self, guess: Guess) -> Type {
        self.widen(guess, Type::Never)
    }

    /// `atom` as the type guessed for where it goes.
    fn convert_for(&mut self, guess: Guess, atom: Atom) -> TokenStream {
        let kind = self.widen(guess, atom.kind());
        self.convert(atom, kind)
    }
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}
