//! The one analysis of shape, ownership and escape.
//!
//! A value stays in the narrowest Rust type that holds it, and stays borrowed, until it flows
//! somewhere that outlives its owner or that other values flow to as well. Each such place (a
//! result, a loop variable, the items of a list) has a *guess* of its shape. A value that does not
//! fit widens the guess, and if code was written for the narrower one, the program is written again.
//!
//! ```text
//! ["array/map", "items", ["lambda", ["i"], {"sku": ["get", "i.sku"], "net": ["*", …]}]]
//!     Items<Record<Ref<'_>, f64>>    the SKU stays in the input, and nothing is allocated
//! ```

use std::collections::{HashMap, HashSet};

use lion_runtime::tree::Var;
use proc_macro2::TokenStream;
use quote::quote;

use super::atom::{Access, Atom, Code};
use super::expr::Want;
use super::shape::{Depth, FLEETING, STATIC, Shape};
use super::{Emitter, constant};

/// After this many rounds everything is boxed, which is always right.
const MAX_ROUNDS: usize = 12;

/// A place that values flow to, in the function with this number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Guess {
    Result(usize),
    /// What tail calls pass for a parameter.
    Looped(usize, Var),
    /// An assigned variable, or the result so far of a loop.
    Variable(usize, Var),
    /// The items of the list that the expression at this address makes.
    Items(usize, usize),
}

/// A guess, and the depth at which its values live.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) guess: Guess,
    pub(super) depth: Depth,
}

/// What the rounds so far have found out.
#[derive(Default)]
pub(super) struct Escapes {
    shapes: HashMap<Guess, Shape>,
    /// The variables that would be copied again and again, and so are boxed once where they are bound.
    escaping: HashSet<Var>,
    /// The guesses that code of this round depends on.
    used: HashSet<Guess>,
    round: usize,
    is_settled: bool,
}

impl Escapes {
    /// Starts another round, unless the last one needed no guess to change.
    pub(super) fn next_round(&mut self) -> bool {
        self.round += 1;
        self.used.clear();
        !std::mem::replace(&mut self.is_settled, true)
    }

    fn has_given_up(&self) -> bool {
        self.round > MAX_ROUNDS
    }

    /// The present guess, without depending on it.
    pub(super) fn peek(&self, guess: Guess) -> Shape {
        match self.shapes.get(&guess) {
            _ if self.has_given_up() => Shape::Value,
            shape => shape.cloned().unwrap_or(Shape::Never),
        }
    }

    /// Widens the guess so that it also holds `shape`.
    pub(super) fn widen(&mut self, guess: Guess, shape: &Shape) {
        let old = self.peek(guess);
        let new = match guess {
            _ if self.has_given_up() => return,
            Guess::Items(..) => old.join(shape).as_item(),
            _ => old.join(shape),
        };
        // Boxing a part that has grown too large must not let the guess swing back and forth.
        let new = old.join(&new);
        self.is_settled &= new == old || !self.used.contains(&guess);
        self.shapes.insert(guess, new);
    }

    /// The shape of `target`, for code that depends on it.
    pub(super) fn shape(&mut self, target: Target) -> Shape {
        self.used.insert(target.guess);
        // An earlier round may have had more blocks around this place.
        self.peek(target.guess)
            .with_depths(&|depth| depth.min(target.depth))
    }

    /// Has `var` boxed where it is bound.
    pub(super) fn escape(&mut self, var: Var) {
        self.is_settled &= !self.escaping.insert(var);
    }

    pub(super) fn escapes(&self, var: Var) -> bool {
        self.has_given_up() || self.escaping.contains(&var)
    }
}

impl Emitter<'_> {
    /// What to ask of an expression whose value goes to `guess`.
    pub(super) fn want_for(&self, guess: Guess) -> Want<'static> {
        if self.guesses.peek(guess) == Shape::Value {
            Want::Boxed
        } else {
            Want::Any
        }
    }

    /// `atom` as the shape of `target`, which is widened to hold it.
    pub(super) fn store(&mut self, target: Target, atom: Atom) -> TokenStream {
        let atom = self.offer(target, atom);
        let shape = self.guesses.shape(target);
        self.convert(atom, &shape)
    }

    /// Widens `target` to hold `atom`, and gives that ready to be converted.
    pub(super) fn offer(&mut self, target: Target, atom: Atom) -> Atom {
        let atom = self.detach(atom, target.depth);
        let shape = shape_beside(&atom, &self.guesses.peek(target.guess));
        self.guesses.widen(target.guess, &shape);
        atom
    }

    /// `atom` in a form that can be passed by value, and may live on at `depth`.
    pub(super) fn detach(&mut self, atom: Atom, depth: Depth) -> Atom {
        let Atom::Code(code) = &atom else { return atom };
        let atom = if code.is_passable() {
            atom
        } else {
            self.lend(&atom, depth)
        };
        let shape = atom.shape().within(depth);
        if shape.loan() > STATIC {
            self.frame.turn.lent_to = self.frame.turn.lent_to.min(depth);
        }
        if shape == atom.shape() {
            return atom;
        }
        let value = self.convert(atom, &shape);
        self.temporary(shape, "kept", value)
    }

    /// A borrow of `atom`, which cannot be moved, or else a copy.
    fn lend(&mut self, atom: &Atom, depth: Depth) -> Atom {
        if atom.depth() <= depth {
            return self.view(atom);
        }
        if let Atom::Code(Code {
            tokens,
            shape: Shape::Buffer,
            ..
        }) = atom
        {
            return self.temporary(Shape::Buffer, "copy", quote!(#tokens.clone()));
        }
        let value = self.boxed(atom.clone());
        self.temporary(Shape::Value, "copy", value)
    }

    /// A borrow of `atom`.
    pub(super) fn view(&mut self, atom: &Atom) -> Atom {
        Atom::light(self.borrow(atom), Shape::Ref(atom.depth()))
    }

    /// The depth that the parts of a list or record at `depth` may borrow from.
    ///
    /// Under limits they own everything: boxing many borrows of one large value would take memory
    /// that nothing had asked for.
    pub(super) fn part_depth(&self, depth: Depth) -> Depth {
        if self.options.is_metered {
            STATIC
        } else {
            depth
        }
    }

    /// Like [`Emitter::detach`], for a part of a list or a record.
    pub(super) fn detach_part(&mut self, atom: Atom, depth: Depth) -> Atom {
        if let Atom::Code(code) = &atom {
            self.note_copy(code);
        }
        self.detach(atom, self.part_depth(depth))
    }

    /// Notes that `code` is or may be copied here. If that happens in a loop, its variable escapes.
    pub(super) fn note_copy(&mut self, code: &Code) {
        let Access::Share(Some(var)) = code.access else {
            return;
        };
        let home = self.frame.homes.get(&var);
        let is_repeated = home.is_some_and(|home| *home < self.frame.turn.depth);
        // A map that will be moved is likely to be a total, which each turn would copy.
        let may_be_total = code.home == FLEETING && matches!(code.shape, Shape::Map(_));
        if code.shape.is_costly_to_box() && (is_repeated || may_be_total) {
            self.guesses.escape(var);
        }
    }

    /// `atom`, copied if it is or borrows from a variable that will be moved.
    pub(super) fn settle(&mut self, atom: Atom) -> Atom {
        let Atom::Code(code) = &atom else { return atom };
        if code.home != FLEETING && code.shape.loan() != FLEETING {
            return atom;
        }
        match self.detach(atom, self.frame.depth) {
            Atom::Code(part) if part.home == FLEETING => {
                self.temporary(part.shape, "part", part.tokens)
            }
            settled => settled,
        }
    }
}

/// The shape in which `atom` joins `other`. A constant array or object stays data if `other` can
/// point at it, and a constant number is a decimal beside one.
pub(super) fn shape_beside(atom: &Atom, other: &Shape) -> Shape {
    match (atom, other) {
        (Atom::Const(value), Shape::Ref(_) | Shape::Or(..) | Shape::Window(_)) => {
            Shape::of_scalar(value)
        }
        (Atom::Const(value), Shape::Decimal) if constant::decimal(value).is_some() => {
            Shape::Decimal
        }
        _ => atom.shape(),
    }
}
