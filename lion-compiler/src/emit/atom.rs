//! Rust expressions that are cheap and have no effects, and conversions between their types.

use lion_runtime::value::Value;
use lion_runtime::view::Ref;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;

/// How many Rust blocks deep the owner of borrowed data is. A borrow cannot leave that block.
pub(super) type Depth = usize;

/// The depth of a variable that will be moved, so a borrow of it must end with the present call.
pub(super) const FLEETING: Depth = Depth::MAX;

#[derive(Clone)]
pub(super) enum Atom {
    /// The code never gets here.
    Never,
    Const(Value),
    /// Of type `f64`.
    Double(TokenStream),
    /// Of type `bool`.
    Bool(TokenStream),
    /// Of type `Ref`.
    Ref(TokenStream, Depth),
    /// Of type `&Value`.
    Shared(TokenStream, Depth),
    /// A variable of type `Value`, which may be moved.
    Owned(TokenStream, Depth),
}

/// The Rust type of a variable, a parameter or a result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Never,
    Double,
    Bool,
    Ref,
    Value,
}

impl Type {
    /// The narrowest type that holds both and borrows nothing.
    pub(super) fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Ref, _) | (_, Self::Ref) => Self::Value,
            (Self::Never, kind) | (kind, Self::Never) => kind,
            _ if self == other => self,
            _ => Self::Value,
        }
    }

    /// The variable `name` of this type as an atom.
    pub(super) fn atom(self, name: TokenStream, depth: Depth) -> Atom {
        match self {
            Self::Never => Atom::Never,
            Self::Double => Atom::Double(name),
            Self::Bool => Atom::Bool(name),
            Self::Ref => Atom::Ref(name, depth),
            Self::Value => Atom::Owned(name, depth),
        }
    }
}

impl ToTokens for Type {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Never => quote!(()),
            Self::Double => quote!(f64),
            Self::Bool => quote!(bool),
            Self::Ref => quote!(Ref<'_>),
            Self::Value => quote!(Value),
        });
    }
}

impl Atom {
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Never => Type::Never,
            Self::Const(value) if Ref::Value(value).as_plain_f64().is_some() => Type::Double,
            Self::Const(value) if value.as_bool().is_some() => Type::Bool,
            Self::Double(_) => Type::Double,
            Self::Bool(_) => Type::Bool,
            Self::Const(_) | Self::Ref(..) | Self::Shared(..) => Type::Ref,
            Self::Owned(..) => Type::Value,
        }
    }

    /// The depth of what a borrow of this would borrow from.
    pub(super) fn depth(&self) -> Depth {
        match self {
            Self::Ref(_, depth) | Self::Shared(_, depth) | Self::Owned(_, depth) => *depth,
            _ => 0,
        }
    }

    /// This without the right to move it.
    pub(super) fn shared(&self) -> Self {
        match self {
            Self::Owned(name, depth) => Self::Shared(quote!(&#name), *depth),
            other => other.clone(),
        }
    }

    /// This, borrowed for no longer than the block at `depth`.
    pub(super) fn confined(&self, depth: Depth) -> Self {
        match self.shared() {
            Self::Ref(code, _) => Self::Ref(code, depth),
            Self::Shared(code, _) => Self::Shared(code, depth),
            other => other,
        }
    }
}

pub(super) fn receiver(data: &TokenStream, is_large: bool) -> TokenStream {
    if is_large {
        quote!(rt::Apart(#data))
    } else {
        data.clone()
    }
}

impl Emitter<'_> {
    /// `atom` as an expression of type `kind`, which must hold it. In a round whose guesses turn out
    /// wrong it may not, but that round's code is thrown away.
    pub(super) fn convert(&mut self, atom: Atom, kind: Type) -> TokenStream {
        match (kind, atom) {
            (Type::Never, _) => quote!(()),
            (Type::Ref, atom) => self.borrow(&atom),
            (Type::Value, atom) => self.own(atom),
            (Type::Bool, atom) => self.truth(&atom),
            (Type::Double, Atom::Double(code)) => code,
            (Type::Double, Atom::Const(value)) => {
                super::constant::double(value.as_f64().unwrap_or_default())
            }
            (Type::Double, _) => quote!(0.0_f64),
        }
    }

    /// `data`, a `Ref` or an `Option` of one, ready for one of the methods that [`Apart`] has.
    ///
    /// [`Apart`]: lion_runtime::view::Apart
    pub(super) fn receiver(&self, data: &TokenStream) -> TokenStream {
        receiver(data, self.is_large)
    }

    /// `atom` as a `Ref`.
    pub(super) fn borrow(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Never => quote!(Ref::Undefined),
            Atom::Const(value) => self.borrow_constant(value),
            Atom::Double(code) => quote!(Ref::Number(Number::double(#code))),
            Atom::Bool(code) => quote!(Ref::Bool(#code)),
            Atom::Ref(code, _) => code.clone(),
            Atom::Shared(code, _) => quote!(Ref::Value(#code)),
            Atom::Owned(name, _) => quote!(Ref::Value(&#name)),
        }
    }

    /// `atom` as a `Value`, moved if it may be.
    pub(super) fn own(&mut self, atom: Atom) -> TokenStream {
        match atom {
            Atom::Never => quote!(Value::UNDEFINED),
            Atom::Const(value) => self.own_constant(&value),
            Atom::Double(code) | Atom::Bool(code) => quote!(Value::from(#code)),
            Atom::Ref(code, _) => {
                let data = self.receiver(&code);
                quote!(#data.to_value())
            }
            Atom::Shared(code, _) => quote!(Value::clone(#code)),
            Atom::Owned(name, _) => name,
        }
    }

    /// Whether `atom` holds as a condition.
    pub(super) fn truth(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Bool(code) => code.clone(),
            Atom::Const(value) => value.is_truthy().to_token_stream(),
            other => {
                let value = self.borrow(other);
                let value = self.receiver(&value);
                quote!(#value.is_truthy())
            }
        }
    }

    /// `atom`, copied if it borrows from a variable that will be moved.
    pub(super) fn settle(&mut self, atom: Atom) -> Atom {
        if atom.depth() != FLEETING {
            return atom;
        }
        let value = self.own(atom);
        self.temporary(Type::Value, "value", value)
    }
}
