//! The Rust function that is being written: its blocks and its variables.

use std::collections::HashMap;

use lion_runtime::limits::stack;
use lion_runtime::tree::{Site, Var};
use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::quote;

use super::Emitter;
use super::atom::{Atom, Code};
use super::block::{Block, CodeLine};
use super::escape::{Guess, Target};
use super::failure::OnError;
use super::function::{Level, Version};
use super::read::Ahead;
use super::shape::{CALLER, Depth, FLEETING, STATIC, Shape};

#[derive(Default)]
pub(super) struct FunctionScope {
    /// The number of the function, for its guesses. A closure has one too, but gives a `Value`.
    pub(super) function: usize,
    pub(super) is_closure: bool,
    /// Whether it recurses, so that its frame must stay small.
    pub(super) is_frugal: bool,
    /// For each parameter of a loop, its variable and the Rust variable that tail calls assign.
    pub(super) looped: Vec<(Var, Ident, Shape)>,
    /// The labels by which tail calls leave the body, each with the variables that it then assigns.
    pub(super) restarts: Vec<(TokenStream, Vec<Ident>)>,
    /// The totals that are assigned after their turn, each with the label that takes its next value.
    pub(super) next_totals: Vec<(Ident, TokenStream)>,
    /// The lifted function that this is, and the level of it that its own calls go to.
    pub(super) next_level: Option<(usize, Level)>,
    /// If this is a gate, the version that it hands on to, and its arguments.
    pub(super) gate: Option<(Version, Vec<Ident>)>,
    pub(super) depth: Depth,
    pub(super) on_error: OnError,
    pub(super) turn: Repetition,
    /// The fields that have been read ahead of their uses.
    pub(super) ahead: Vec<Ahead>,
    /// The depth of each variable that owns its value.
    pub(super) homes: HashMap<Var, Depth>,
    pub(super) block: Block,
    bindings: HashMap<Var, RustBinding>,
}

/// The innermost block that may run many times: the body of a function or of a loop.
#[derive(Default)]
pub(super) struct Repetition {
    pub(super) depth: Depth,
    /// Whether it needs a `spare` for the fields of host objects.
    uses_spare: bool,
    /// The outermost depth that it has given a borrow to.
    pub(super) lent_to: Depth,
}

#[derive(Clone)]
pub(super) enum RustBinding {
    Fixed(Atom),
    Assigned(Ident),
    /// Of type `&Cell`.
    Cell(TokenStream),
}

impl Emitter<'_> {
    pub(super) fn push(&mut self, statement: TokenStream) {
        self.frame.block.push(CodeLine::Plain(statement));
    }

    /// Ends the block with `jump`, a `return`, `break` or `continue`.
    pub(super) fn leave(&mut self, jump: TokenStream) -> Atom {
        self.frame.block.push(CodeLine::Jump(jump));
        Atom::Never
    }

    /// Binds `value` to a new Rust variable.
    pub(super) fn variable(&mut self, hint: &str, value: TokenStream) -> Ident {
        let name = self.tables.name(hint);
        self.push(quote!(let #name = #value;));
        name
    }

    /// The statement that binds `name` to `value`, which has this shape.
    pub(super) fn binding_of(
        &mut self,
        name: &Ident,
        shape: &Shape,
        value: &TokenStream,
    ) -> TokenStream {
        let annotation = shape
            .needs_annotation()
            .then(|| self.rust_type(shape))
            .into_iter();
        let mutable = shape.can_grow().then(|| quote!(mut));
        quote!(let #mutable #name #(: #annotation)* = #value;)
    }

    /// Binds `value`, which has this shape, to a new Rust variable.
    pub(super) fn temporary(&mut self, shape: Shape, hint: &str, value: TokenStream) -> Atom {
        let name = self.tables.name(hint);
        let statement = self.binding_of(&name, &shape, &value);
        self.push(statement);
        Atom::new(name, shape, self.frame.depth)
    }

    /// Binds a test to a new Rust variable, which goes again if it is only the value of its block.
    pub(super) fn test(&mut self, hint: &str, value: TokenStream) -> Atom {
        let name = self.tables.name(hint);
        self.frame.block.push(CodeLine::Test(name.clone(), value));
        Atom::light(name, Shape::Bool)
    }

    pub(super) fn label(&mut self, hint: &str) -> TokenStream {
        let tick = Punct::new('\'', Spacing::Joint);
        let name = self.tables.name(hint);
        quote!(#tick #name)
    }

    pub(super) fn name_of(&mut self, var: Var) -> Ident {
        self.tables.name(&self.variables[var].name)
    }

    /// The owner of what is read from host objects here.
    pub(super) fn spare(&mut self) -> TokenStream {
        self.frame.turn.uses_spare = true;
        quote!(spare)
    }

    /// The statements that `write` adds, for a Rust block of their own.
    pub(super) fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        self.reopen(Block::default(), write)
    }

    /// `block` with the statements that `write` adds.
    pub(super) fn reopen<T>(
        &mut self,
        block: Block,
        write: impl FnOnce(&mut Self) -> T,
    ) -> (Block, T) {
        let outer = std::mem::replace(&mut self.frame.block, block);
        self.frame.depth += 1;
        let result = stack::guard(|| write(self));
        self.frame.depth -= 1;
        (std::mem::replace(&mut self.frame.block, outer), result)
    }

    /// Like [`Emitter::block`], for one that may run many times. It frees what it reads from host
    /// objects, unless a borrow outlives it.
    pub(super) fn repeated_block<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, T) {
        let turn = Repetition {
            depth: self.frame.depth + 1,
            uses_spare: false,
            lent_to: FLEETING,
        };
        let outer = std::mem::replace(&mut self.frame.turn, turn);
        let (statements, result) = self.block(write);
        let turn = std::mem::replace(&mut self.frame.turn, outer);
        let is_outlived = turn.lent_to < turn.depth;
        self.frame.turn.uses_spare |= turn.uses_spare && is_outlived;
        self.frame.turn.lent_to = self.frame.turn.lent_to.min(turn.lent_to);
        let spare = (turn.uses_spare && !is_outlived).then(new_spare);
        (quote!(#spare #statements), result)
    }

    /// The body of the function that `frame` describes.
    pub(super) fn function_body(
        &mut self,
        frame: FunctionScope,
        write: impl FnOnce(&mut Self),
    ) -> TokenStream {
        let outer = std::mem::replace(
            &mut self.frame,
            FunctionScope {
                depth: CALLER,
                ..frame
            },
        );
        let (statements, ()) = self.repeated_block(|this| {
            // A spare of its own would hide the caller's, which its result may borrow from.
            if this.takes_spare(this.frame.function) {
                this.frame.turn.lent_to = CALLER;
            }
            write(this);
        });
        let frame = std::mem::replace(&mut self.frame, outer);
        let spare = (frame.turn.uses_spare && !self.takes_spare(frame.function)).then(new_spare);
        quote!({ #spare #statements })
    }

    /// A function whose result borrows is given its caller's spare.
    pub(super) fn takes_spare(&mut self, function: usize) -> bool {
        self.guesses.shape(result_of(function)).loan() > STATIC
    }

    pub(super) fn binding(&self, var: Var) -> RustBinding {
        self.frame.bindings[&var].clone()
    }

    /// The code for `var`, if that is never assigned and no constant.
    pub(super) fn fixed(&self, var: Var) -> Option<Code> {
        match self.binding(var) {
            RustBinding::Fixed(Atom::Code(code)) => Some(code),
            _ => None,
        }
    }

    pub(super) fn rebind(&mut self, var: Var, binding: RustBinding) {
        self.frame.bindings.insert(var, binding);
    }

    /// Gives `var` its first value, which is in a Rust variable already if it needs one.
    pub(super) fn declare(&mut self, var: Var, atom: Atom) {
        let binding = if self.module.cells.contains(&var) {
            let value = self.boxed(atom);
            self.cell(var, quote!(Some(#value)))
        } else if self.variables[var].is_assigned {
            let name = self.name_of(var);
            let value = self.assigned_value(var, atom);
            self.push(quote!(let mut #name = #value;));
            RustBinding::Assigned(name)
        } else {
            let is_owner = atom.as_owned().is_some();
            self.frame
                .homes
                .extend(is_owner.then_some((var, self.frame.depth)));
            if is_owner && self.must_box(var, &atom.shape()) {
                let value = self.boxed(atom);
                RustBinding::Fixed(self.temporary(Shape::Value, &self.variables[var].name, value))
            } else {
                RustBinding::Fixed(atom)
            }
        };
        self.rebind(var, binding);
    }

    /// Whether `var` must hold a `Value` in place of this shape, because it escapes.
    pub(super) fn must_box(&self, var: Var, shape: &Shape) -> bool {
        shape.is_costly_to_box() && self.guesses.escapes(var)
    }

    /// Like [`Emitter::declare`], but gives the value a Rust variable of the same name.
    pub(super) fn define(&mut self, var: Var, atom: Atom) {
        let hint = &self.variables[var].name;
        let route = self.routes.of_variable(var);
        let unpacks = route.is_some_and(|route| self.unpacks(route));
        let atom = match atom {
            Atom::Code(Code {
                tokens,
                shape: shape @ Shape::Ref(_),
                ..
            }) if unpacks => self.temporary(shape, hint, quote!(#tokens.unpacked())),
            Atom::Code(code) if code.is_passable() && !self.variables[var].is_assigned => {
                let is_variable = code.tokens.clone().into_iter().count() == 1;
                // A large value is not moved just to be named.
                if is_variable && (hint.is_empty() || !code.shape.fits_in_ref()) {
                    Atom::Code(code)
                } else {
                    self.temporary(code.shape, hint, code.tokens)
                }
            }
            other => other,
        };
        self.declare(var, atom);
    }

    /// `atom` as the type of the assigned variable `var`. Each read copies it, so it is a number, a
    /// boolean or a `Value`.
    pub(super) fn assigned_value(&mut self, var: Var, atom: Atom) -> TokenStream {
        let target = self.assigned(var);
        let shape = atom.shape().join(&self.guesses.peek(target.guess));
        let is_scalar = matches!(
            shape,
            Shape::Never | Shape::Bool | Shape::Double | Shape::Decimal
        );
        self.guesses
            .widen(target.guess, if is_scalar { &shape } else { &Shape::Value });
        let shape = self.guesses.shape(target);
        self.convert(atom, &shape)
    }

    fn assigned(&self, var: Var) -> Target {
        Target {
            guess: Guess::Variable(self.frame.function, var),
            depth: STATIC,
        }
    }

    pub(super) fn cell(&mut self, var: Var, value: TokenStream) -> RustBinding {
        let name = self.variable(
            &self.variables[var].name,
            quote!(&rt::Cell::new(run, #value)),
        );
        RustBinding::Cell(quote!(#name))
    }

    /// Reads `var` without moving it. The result may be [`FLEETING`].
    pub(super) fn read(&mut self, var: Var, site: &Site) -> Atom {
        let hint = self.variables[var].name.as_str();
        match self.binding(var) {
            RustBinding::Fixed(atom) => match atom.as_owned() {
                Some(code) if self.moved.contains(&var) => {
                    // Reading one of its values would copy that, where a `Value` is shared.
                    if matches!(&code.shape, Shape::Map(value) if value.is_costly_to_box()) {
                        self.guesses.escape(var);
                    }
                    let fleeting = Code {
                        home: FLEETING,
                        ..code.clone()
                    };
                    Atom::Code(fleeting).shared(Some(var))
                }
                _ => atom.shared(Some(var)),
            },
            // A copy, since a later operand may assign it.
            RustBinding::Assigned(name) => match self.guesses.shape(self.assigned(var)) {
                Shape::Value => self.temporary(Shape::Value, hint, quote!(#name.clone())),
                shape => self.temporary(shape, hint, quote!(#name)),
            },
            RustBinding::Cell(cell) => {
                let value = self.attempt(quote!(#cell.get(#hint)), site);
                self.temporary(Shape::Value, hint, value)
            }
        }
    }
}

impl FunctionScope {
    /// The frame of the function with this number.
    pub(super) fn of(function: usize) -> Self {
        Self {
            function,
            ..Self::default()
        }
    }
}

/// Where the result of the function with this number goes.
pub(super) fn result_of(function: usize) -> Target {
    Target {
        guess: Guess::Result(function),
        depth: CALLER,
    }
}

fn new_spare() -> TokenStream {
    quote!(let spare = &rt::Spare::default();)
}
