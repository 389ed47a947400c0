//! The Rust function that is being written: its blocks, its variables, and where errors go.

use std::collections::HashMap;

use lion_runtime::limits::stack;
use lion_runtime::tree::{Site, Var};
use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::quote;

use super::atom::{Atom, Depth, FLEETING, Type};
use super::read::Reads;
use super::{Emitter, Guess};

#[derive(Default)]
pub(super) struct Frame {
    /// The number of the function, for its guesses.
    pub(super) function: usize,
    /// For each parameter of a loop, its variable and the Rust variable that tail calls assign.
    pub(super) looped: Vec<(Var, Ident, Type)>,
    /// The lifted function that this is, and the level of it that its own calls go to.
    pub(super) next_level: Option<(usize, u32)>,
    pub(super) depth: Depth,
    pub(super) on_error: OnError,
    statements: Vec<TokenStream>,
    bindings: HashMap<Var, Binding>,
    pub(super) reads: Reads,
}

#[derive(Clone)]
pub(super) enum Binding {
    Fixed(Atom),
    Assigned(Ident),
    /// Of type `&Cell`.
    Cell(TokenStream),
}

#[derive(Clone, Default)]
pub(super) enum OnError {
    #[default]
    Return,
    /// Leave this block with `false`, as in a `match` predicate.
    Deny(TokenStream),
    /// Keep the error in this variable and leave this block, as in a fused loop.
    Defer(Ident, TokenStream),
}

impl Emitter<'_> {
    pub(super) fn push(&mut self, statement: TokenStream) {
        self.frame.statements.push(statement);
    }

    /// Binds `value` to a new Rust variable.
    pub(super) fn variable(&mut self, hint: &str, value: TokenStream) -> Ident {
        let name = self.tables.name(hint);
        self.push(quote!(let #name = #value;));
        name
    }

    /// Binds `value`, which borrows nothing, to a new Rust variable.
    pub(super) fn temporary(&mut self, kind: Type, hint: &str, value: TokenStream) -> Atom {
        let name = self.variable(hint, value);
        kind.atom(quote!(#name), self.frame.depth)
    }

    /// Binds a `Ref` that borrows from `depth` to a new Rust variable.
    pub(super) fn borrowed(&mut self, hint: &str, value: TokenStream, depth: Depth) -> Atom {
        let name = self.variable(hint, value);
        self.settle(Atom::Ref(quote!(#name), depth))
    }

    pub(super) fn label(&mut self, hint: &str) -> TokenStream {
        let tick = Punct::new('\'', Spacing::Joint);
        let name = self.tables.name(hint);
        quote!(#tick #name)
    }

    pub(super) fn name_of(&mut self, var: Var) -> Ident {
        self.tables.name(&self.variables[var].name)
    }

    /// The statements that `write` adds, for a Rust block of their own.
    pub(super) fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let outer = std::mem::take(&mut self.frame.statements);
        self.frame.depth += 1;
        let result = stack::guard(|| write(self));
        self.frame.depth -= 1;
        (
            std::mem::replace(&mut self.frame.statements, outer)
                .into_iter()
                .collect(),
            result,
        )
    }

    /// Like [`Emitter::block`], for one that may run many times.
    pub(super) fn repeated_block<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, T) {
        let outer = std::mem::replace(&mut self.frame.reads, Reads::at(self.frame.depth + 1));
        let (statements, result) = self.block(write);
        let declarations = std::mem::replace(&mut self.frame.reads, outer).declarations;
        (quote!(#(#declarations)* #statements), result)
    }

    /// The body of the function with the number `function`.
    pub(super) fn function_body(
        &mut self,
        function: usize,
        write: impl FnOnce(&mut Self),
    ) -> TokenStream {
        let outer = std::mem::replace(
            &mut self.frame,
            Frame {
                function,
                ..Frame::default()
            },
        );
        let (statements, ()) = self.repeated_block(write);
        self.frame = outer;
        quote!({ #statements })
    }

    pub(super) fn handling<T>(
        &mut self,
        on_error: OnError,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.frame.on_error, on_error);
        let result = write(self);
        self.frame.on_error = outer;
        result
    }

    /// Leaves with `error`, which is located already and is no limit.
    pub(super) fn fail(&self, error: TokenStream) -> TokenStream {
        match &self.frame.on_error {
            OnError::Return => quote!(return Err(#error)),
            OnError::Deny(label) => quote!(break #label false),
            OnError::Defer(pending, label) => quote!({ #pending = Some(#error); break #label }),
        }
    }

    /// The value in `result`, whose error is located already.
    pub(super) fn unwrap(&self, result: TokenStream) -> TokenStream {
        let leave = match &self.frame.on_error {
            OnError::Return => return quote!(#result?),
            OnError::Deny(label) => quote!(break #label rt::swallow(error)?),
            OnError::Defer(..) => self.fail(quote!(error)),
        };
        quote!(match #result { Ok(value) => value, Err(error) => #leave })
    }

    /// The value in `result`, whose error belongs to `site`.
    pub(super) fn attempt(&mut self, result: TokenStream, site: &Site) -> TokenStream {
        let site = self.site(site);
        self.unwrap(quote!(#site.at(#result)))
    }

    /// Runs `check`, which can only fail with a limit, and so always ends the function.
    pub(super) fn limited(&mut self, check: TokenStream, site: &Site) {
        let site = self.site(site);
        self.push(quote!(#site.at(#check)?;));
    }

    pub(super) fn count_step(&mut self, site: &Site) {
        if self.options.is_metered {
            self.limited(quote!(rt::step()), site);
        }
    }

    pub(super) fn binding(&self, var: Var) -> Binding {
        self.frame.bindings[&var].clone()
    }

    pub(super) fn rebind(&mut self, var: Var, binding: Binding) {
        self.frame.bindings.insert(var, binding);
    }

    /// Gives `var` its first value, which is in a Rust variable already if it needs one.
    pub(super) fn declare(&mut self, var: Var, atom: Atom) {
        let binding = if self.module.cells.contains(&var) {
            let value = self.own(atom);
            self.cell(var, quote!(Some(#value)))
        } else if self.variables[var].is_assigned {
            let name = self.name_of(var);
            let value = self.convert_for(Guess::Variable(self.frame.function, var), atom);
            self.push(quote!(let mut #name = #value;));
            Binding::Assigned(name)
        } else {
            Binding::Fixed(atom)
        };
        self.rebind(var, binding);
    }

    /// Like [`Emitter::declare`], but gives the value a Rust variable of the same name.
    pub(super) fn define(&mut self, var: Var, atom: Atom) {
        let kind = atom.kind();
        let hint = &self.variables[var].name;
        let is_named =
            |code: &TokenStream| hint.is_empty() && code.clone().into_iter().count() == 1;
        let atom = match atom {
            _ if self.variables[var].is_assigned => atom,
            Atom::Double(code) | Atom::Bool(code) if !is_named(&code) => {
                self.temporary(kind, hint, code)
            }
            Atom::Owned(code, _) => self.temporary(kind, hint, code),
            other => other,
        };
        self.declare(var, atom);
    }

    pub(super) fn cell(&mut self, var: Var, value: TokenStream) -> Binding {
        let name = self.variable(
            &self.variables[var].name,
            quote!(&rt::Cell::new(run, #value)),
        );
        Binding::Cell(quote!(#name))
    }

    /// Reads `var` without moving it. The result may be [`FLEETING`].
    pub(super) fn read(&mut self, var: Var, site: &Site) -> Atom {
        let hint = self.variables[var].name.as_str();
        match self.binding(var) {
            Binding::Fixed(owned @ Atom::Owned(..)) if self.moved.contains(&var) => {
                owned.confined(FLEETING)
            }
            Binding::Fixed(atom) => atom.shared(),
            // A copy, since a later operand may assign it.
            Binding::Assigned(name) => {
                match self.guess(Guess::Variable(self.frame.function, var)) {
                    Type::Value => self.temporary(Type::Value, hint, quote!(#name.clone())),
                    kind => self.temporary(kind, hint, quote!(#name)),
                }
            }
            Binding::Cell(cell) => {
                let value = self.attempt(quote!(#cell.get(#hint)), site);
                self.temporary(Type::Value, hint, value)
            }
        }
    }
}
