//! Values in the code that is being written: Rust expressions that are cheap and have no effects.

use lion_runtime::tree::Var;
use lion_runtime::value::Value;
use proc_macro2::TokenStream;
use quote::ToTokens;

use super::shape::{Depth, STATIC, Shape};

#[derive(Clone)]
pub(super) enum Atom {
    /// The code never gets here.
    Never,
    Const(Value),
    Code(Code),
}

/// A Rust expression. Unless its shape [fits in a `Ref`](Shape::fits_in_ref), it is a variable or
/// a part of one.
#[derive(Clone)]
pub(super) struct Code {
    pub(super) tokens: TokenStream,
    pub(super) shape: Shape,
    /// The depth of the variable.
    pub(super) home: Depth,
    pub(super) access: Access,
}

/// What may be done with a variable whose type is not `Copy`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// It may be moved or changed, since nothing reads it afterwards.
    Take,
    /// It may only be borrowed. The Lion variable that owns it is given, if there is one.
    Share(Option<Var>),
}

impl Atom {
    /// What an expression gives that only runs for its effects.
    pub(super) const NOTHING: Self = Self::Const(Value::NULL);

    /// A value that may be moved.
    pub(super) fn new(tokens: impl ToTokens, shape: Shape, home: Depth) -> Self {
        match shape {
            Shape::Never => Self::Never,
            shape => Self::Code(Code {
                tokens: tokens.into_token_stream(),
                shape,
                home,
                access: Access::Take,
            }),
        }
    }

    /// A value whose shape fits in a `Ref`, so that it needs no variable.
    pub(super) fn light(tokens: impl ToTokens, shape: Shape) -> Self {
        Self::new(tokens, shape, STATIC)
    }

    /// The value behind `reference`, a `&Value` whose owner is at `home`.
    pub(super) fn behind(reference: impl ToTokens, home: Depth) -> Self {
        Self::new(quote::quote!((*#reference)), Shape::Value, home).shared(None)
    }

    pub(super) fn shape(&self) -> Shape {
        match self {
            Self::Never => Shape::Never,
            Self::Const(value) => Shape::of_constant(value),
            Self::Code(code) => code.shape.clone(),
        }
    }

    /// The depth of what a `Ref` to this would borrow from.
    pub(super) fn depth(&self) -> Depth {
        match self {
            Self::Code(code) if code.shape.fits_in_ref() => code.shape.loan(),
            Self::Code(code) => code.shape.loan().max(code.home),
            Self::Never | Self::Const(_) => STATIC,
        }
    }

    /// This without the right to move it, which stays with `owner`.
    pub(super) fn shared(&self, owner: Option<Var>) -> Self {
        match self {
            Self::Code(code) if code.access == Access::Take => Self::Code(Code {
                access: Access::Share(owner),
                ..code.clone()
            }),
            other => other.clone(),
        }
    }

    /// The code, if this is not `Copy` and may be moved.
    pub(super) fn as_owned(&self) -> Option<&Code> {
        match self {
            Self::Code(code) if code.access == Access::Take && !code.shape.is_copy() => Some(code),
            _ => None,
        }
    }

    /// Whether this is just the Rust variable `name`.
    pub(super) fn is_variable(&self, name: &impl ToString) -> bool {
        matches!(self, Self::Code(code) if code.tokens.to_string() == name.to_string())
    }
}

impl Code {
    /// Whether it can be passed by value as it is.
    pub(super) fn is_passable(&self) -> bool {
        self.access == Access::Take || self.shape.is_copy()
    }

    /// A field or an item of this.
    pub(super) fn part(&self, tokens: TokenStream, shape: &Shape) -> Atom {
        match shape {
            Shape::Never => Atom::Never,
            shape => Atom::Code(Self {
                tokens,
                shape: shape.clone(),
                ..*self
            }),
        }
    }
}
