//! What the checker knows about a value.

use lion_core::function::Signature;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_front::tree::{Expr, Kind, Var};
use lion_library::Builtin;

/// Every value that an expression may give fits its type.
#[derive(Clone, Copy)]
pub(super) struct Type<'p> {
    pub(super) kinds: Kinds,
    /// The function that it is, if it is one at all.
    pub(super) callee: Option<Callee<'p>>,
    /// The string that it always is.
    pub(super) text: Option<&'p str>,
    pub(super) source: Maker<'p>,
}

/// What made a value, where a warning depends on that.
#[derive(Clone, Copy)]
pub(super) enum Maker<'p> {
    Other,
    /// It is written out in the program.
    Literal,
    /// This read, which has no default, and its key if that is known.
    Read(&'p Expr, Option<&'p str>),
    /// Exact arithmetic, on the value or on each of its items.
    Decimal,
    /// A multiplication of doubles.
    Product,
}

/// What a lambda may give.
#[derive(Clone, Copy)]
pub(super) struct Returned<'p> {
    pub(super) kinds: Kinds,
    pub(super) source: Maker<'p>,
}

impl Returned<'_> {
    pub(super) const ANY: Self = Self {
        kinds: Kinds::ANY,
        source: Maker::Other,
    };
}

#[derive(Clone, Copy)]
pub(super) enum Callee<'p> {
    Builtin(&'static Builtin),
    Lambda(&'p Signature, Returned<'p>),
}

impl<'p> Type<'p> {
    pub(super) const ANY: Self = Self::of(Kinds::ANY);

    pub(super) const fn of(kinds: Kinds) -> Self {
        Self {
            kinds,
            callee: None,
            text: None,
            source: Maker::Other,
        }
    }

    pub(super) fn constant(value: &'p Value) -> Self {
        Self {
            text: value.as_str(),
            source: Maker::Literal,
            ..Self::of(Ref::Value(value).kinds())
        }
    }

    pub(super) fn text(text: &'p str) -> Self {
        Self {
            text: Some(text),
            ..Self::of(Kinds::STRING)
        }
    }

    pub(super) fn function(callee: Callee<'p>) -> Self {
        Self {
            callee: Some(callee),
            ..Self::of(Kinds::FUNCTION)
        }
    }

    pub(super) fn made_by(self, source: Maker<'p>) -> Self {
        Self { source, ..self }
    }

    pub(super) fn may_be(self, kinds: Kinds) -> bool {
        self.kinds.overlaps(kinds)
    }

    /// The type of a value that has either type.
    pub(super) fn or(self, other: Self) -> Self {
        let callee = match (self.may_be(Kinds::FUNCTION), other.may_be(Kinds::FUNCTION)) {
            (true, true) => None,
            _ => self.callee.or(other.callee),
        };
        let source = match (self.source, other.source) {
            (Maker::Decimal, _) | (_, Maker::Decimal) => Maker::Decimal,
            (Maker::Product, _) | (_, Maker::Product) => Maker::Product,
            _ => Maker::Other,
        };
        Self {
            callee,
            source,
            ..Self::of(self.kinds.or(other.kinds))
        }
    }
}

/// Something that holds a value: a variable, or a global by its key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder<'p> {
    Local(Var),
    Global(&'p str),
}

impl<'p> Holder<'p> {
    /// The holder that `expr` reads, if that is all it does.
    pub(super) fn read_by(expr: &'p Expr) -> Option<Self> {
        match &expr.kind {
            Kind::Local(var) => Some(Self::Local(*var)),
            Kind::Global(name) => Some(Self::Global(&name.key)),
            _ => None,
        }
    }
}
