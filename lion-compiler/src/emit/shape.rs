//! What compiled code knows about a value: its Rust type, and what that borrows from.

use std::rc::Rc;

use lion_runtime::builtin::parameter::Passing;
use lion_runtime::value::{Text, Value};
use lion_runtime::view::{self, Ref};

/// How many Rust blocks deep the owner of some data is. A borrow cannot leave that block.
pub(super) type Depth = usize;

/// The depth of constants.
pub(super) const STATIC: Depth = 0;

/// The depth of what a function borrows from its caller.
pub(super) const CALLER: Depth = 1;

/// The depth of a variable that will be moved, so a borrow of it must end with the present call.
pub(super) const FLEETING: Depth = Depth::MAX;

/// Anything deeper or wider is boxed. That keeps frames small, and makes guessing end.
const MAX_NESTING: usize = 5;
const MAX_ITEM_WORDS: usize = 64;
pub(super) const MAX_FIELDS: usize = 48;

/// The most keys of a constant object that is taken as a record.
const MAX_CONSTANT_FIELDS: usize = 8;

/// The Rust type of a value. Each that borrows has the depth of its owner.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// No value ever gets here.
    Never,
    Bool,
    Double,
    Decimal,
    Str(Depth),
    Ref(Depth),
    Window(Depth),
    Pair(Depth),
    Match(Depth),
    Buffer,
    Value,
    /// `Items` of this.
    List(Rc<Self>),
    /// A `Map` of this.
    Map(Rc<Self>),
    /// A struct with these fields.
    Record(Rc<[(Text, Self)]>),
    /// `Or`: a `Ref`, or this.
    Or(Depth, Rc<Self>),
}

impl Shape {
    /// A list of `item`s.
    pub(super) fn list(item: Self) -> Self {
        Self::List(Rc::new(item.as_item()))
    }

    /// A map of `value`s.
    pub(super) fn map(value: Self) -> Self {
        Self::Map(Rc::new(value.as_field()))
    }

    fn or(depth: Depth, own: Self) -> Self {
        match own {
            // A constant is cheap to box.
            Self::Value if depth == STATIC => Self::Value,
            own => Self::Or(depth, Rc::new(own)),
        }
    }

    /// The shape in which a constant joins with others.
    pub(super) fn of_constant(value: &Value) -> Self {
        let is_flat = |value: &Value| {
            value.as_array().is_none_or(<[Value]>::is_empty) && value.entries().is_none()
        };
        match (
            value.as_array(),
            value.as_object().map(|object| object.entries()),
        ) {
            (Some([]), _) => Self::list(Self::Never),
            (_, Some([])) => Self::map(Self::Never),
            (_, Some(entries))
                if entries.len() <= MAX_CONSTANT_FIELDS
                    && entries.iter().all(|(_, field)| is_flat(field)) =>
            {
                let field = |(key, field): &(Text, Value)| (key.clone(), Self::of_constant(field));
                Self::Record(entries.iter().map(field).collect())
            }
            _ => Self::of_scalar(value),
        }
    }

    /// The shape of a constant, with any array or object left as data.
    pub(super) fn of_scalar(value: &Value) -> Self {
        match Ref::Value(value).shape() {
            view::Shape::Bool(_) => Self::Bool,
            view::Shape::Str(_) => Self::Str(STATIC),
            _ if Ref::Value(value).as_plain_f64().is_some() => Self::Double,
            _ => Self::Ref(STATIC),
        }
    }

    /// The result of a builtin whose arguments borrow from `depth`.
    pub(super) fn of_result(passing: Passing, depth: Depth) -> Self {
        match passing {
            Passing::Bool => Self::Bool,
            Passing::Double => Self::Double,
            Passing::Decimal => Self::Decimal,
            Passing::Str => Self::Str(depth),
            Passing::Ref => Self::Ref(depth),
            Passing::Window => Self::Window(depth),
            Passing::Pair => Self::Pair(depth),
            Passing::Match => Self::Match(depth),
            Passing::MatchOrNull => Self::Or(STATIC, Rc::new(Self::Match(depth))),
            Passing::Substring => Self::Or(depth, Rc::new(Self::Value)),
            Passing::Buffer => Self::Buffer,
            Passing::Items(item) => Self::list(Self::of_result(*item, depth)),
            Passing::Map(value) => Self::map(Self::of_result(*value, depth)),
            _ => Self::Value,
        }
    }

    /// The shapes directly inside this.
    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::List(inner) | Self::Map(inner) | Self::Or(_, inner) => vec![inner],
            Self::Record(fields) => fields.iter().map(|(_, field)| field).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether a `Ref` can hold the value itself, and not only point at it.
    pub(super) fn fits_in_ref(&self) -> bool {
        matches!(
            self,
            Self::Bool | Self::Double | Self::Decimal | Self::Str(_) | Self::Ref(_)
        )
    }

    pub(super) fn is_copy(&self) -> bool {
        !matches!(
            self,
            Self::Buffer | Self::Value | Self::List(_) | Self::Map(_) | Self::Match(_)
        ) && self.parts().into_iter().all(Self::is_copy)
    }

    /// Whether a view of it borrows from its variable. A list of such views does so until it is
    /// dropped, so the variable can only be assigned outside the scope of any list.
    pub(super) fn lends_itself(&self) -> bool {
        !matches!(
            self,
            Self::Never | Self::Bool | Self::Double | Self::Decimal | Self::Str(_) | Self::Ref(_)
        )
    }

    /// Whether boxing it takes time that grows with its size, where a `Value` would be shared.
    pub(super) fn is_costly_to_box(&self) -> bool {
        matches!(self, Self::List(_) | Self::Map(_) | Self::Match(_))
            || self.parts().into_iter().any(Self::is_costly_to_box)
    }

    /// Whether a variable of it may be changed in place.
    pub(super) fn can_grow(&self) -> bool {
        matches!(self, Self::Buffer | Self::List(_) | Self::Map(_))
    }

    /// Whether Rust may be unable to infer it from a value, which need not show every part.
    pub(super) fn needs_annotation(&self) -> bool {
        matches!(self, Self::List(_) | Self::Map(_) | Self::Or(..))
            || self.parts().into_iter().any(Self::needs_annotation)
    }

    /// The deepest owner that it borrows from.
    pub(super) fn loan(&self) -> Depth {
        let own = match self {
            Self::Str(depth)
            | Self::Ref(depth)
            | Self::Window(depth)
            | Self::Pair(depth)
            | Self::Match(depth)
            | Self::Or(depth, _) => *depth,
            _ => STATIC,
        };
        self.parts()
            .into_iter()
            .map(Self::loan)
            .fold(own, Depth::max)
    }

    /// The same Rust type, with each depth changed.
    pub(super) fn with_depths(&self, change: &dyn Fn(Depth) -> Depth) -> Self {
        match self {
            Self::Str(depth) => Self::Str(change(*depth)),
            Self::Ref(depth) => Self::Ref(change(*depth)),
            Self::Window(depth) => Self::Window(change(*depth)),
            Self::Pair(depth) => Self::Pair(change(*depth)),
            Self::Match(depth) => Self::Match(change(*depth)),
            Self::Or(depth, own) => Self::Or(change(*depth), Rc::new(own.with_depths(change))),
            _ => self.with_parts(|part| part.with_depths(change)),
        }
    }

    fn with_parts(&self, change: impl Fn(&Self) -> Self) -> Self {
        match self {
            Self::List(item) => Self::list(change(item)),
            Self::Map(value) => Self::map(change(value)),
            Self::Record(fields) => Self::Record(
                fields
                    .iter()
                    .map(|(key, field)| (key.clone(), change(field)))
                    .collect(),
            ),
            _ => self.clone(),
        }
    }

    /// Whether the two differ at most in their depths.
    pub(super) fn is_same_type(&self, other: &Self) -> bool {
        self.with_depths(&|_| STATIC) == other.with_depths(&|_| STATIC)
    }

    /// The nearest shape that may live on at `depth`: what is borrowed from deeper becomes owned.
    pub(super) fn within(&self, depth: Depth) -> Self {
        match self {
            _ if self.loan() <= depth => self.clone(),
            Self::Str(_) => Self::Buffer,
            Self::List(_) | Self::Map(_) | Self::Record(_) => {
                self.with_parts(|part| part.within(depth))
            }
            Self::Or(borrowed, own) if *borrowed <= depth => Self::or(*borrowed, own.within(depth)),
            _ => Self::Value,
        }
    }

    /// This, if it is small enough to be the item of a list or the field of a record.
    pub(super) fn as_item(&self) -> Self {
        if self.words() <= MAX_ITEM_WORDS {
            self.as_field()
        } else {
            Self::Value
        }
    }

    /// This, if it is shallow enough to be the field of a record.
    pub(super) fn as_field(&self) -> Self {
        if self.nesting() < MAX_NESTING {
            self.clone()
        } else {
            Self::Value
        }
    }

    fn nesting(&self) -> usize {
        self.parts()
            .into_iter()
            .map(|part| 1 + part.nesting())
            .max()
            .unwrap_or(0)
    }

    /// About how large the Rust value is.
    fn words(&self) -> usize {
        match self {
            Self::List(item) => 12 * item.words(),
            Self::Record(fields) => fields.iter().map(|(_, field)| field.words()).sum(),
            Self::Or(_, own) => 1 + own.words().max(3),
            Self::Buffer | Self::Match(_) => 12,
            Self::Window(_) | Self::Pair(_) | Self::Map(_) => 7,
            Self::Never | Self::Bool | Self::Double => 1,
            Self::Decimal | Self::Str(_) | Self::Ref(_) | Self::Value => 3,
        }
    }

    /// The narrowest shape that holds both, without copying what is borrowed.
    pub(super) fn join(&self, other: &Self) -> Self {
        let loan = self.loan().max(other.loan());
        match (self, other) {
            (Self::Never, only) | (only, Self::Never) => only.clone(),
            (Self::Str(_), Self::Buffer) | (Self::Buffer, Self::Str(_)) => Self::Buffer,
            (Self::List(a), Self::List(b)) => Self::list(a.join(b)),
            (Self::List(item), Self::Pair(depth)) | (Self::Pair(depth), Self::List(item)) => {
                Self::list(item.join(&Self::Ref(*depth)))
            }
            (Self::Map(value), object @ (Self::Map(_) | Self::Record(_)))
            | (object @ Self::Record(_), Self::Map(value)) => {
                let join = |all: Self, part: &Self| all.join(part);
                Self::map(object.parts().into_iter().fold(Self::clone(value), join))
            }
            (Self::Record(a), Self::Record(b))
                if a.iter()
                    .map(|(key, _)| key)
                    .eq(b.iter().map(|(key, _)| key)) =>
            {
                let field = |((key, a), (_, b)): (&(Text, Self), &(Text, Self))| {
                    (key.clone(), a.join(b).as_field())
                };
                Self::Record(a.iter().zip(b.iter()).map(field).collect())
            }
            (Self::Or(one, a), Self::Or(another, b)) => Self::or(*one.max(another), a.join(b)),
            (Self::Or(depth, own), new) | (new, Self::Or(depth, own)) => {
                if new.fits_in_ref() {
                    Self::or(new.loan().max(*depth), Self::clone(own))
                } else {
                    Self::or(*depth, own.join(new))
                }
            }
            _ if self.is_same_type(other) => self.with_depths(&|_| loan),
            _ if self.fits_in_ref() && other.fits_in_ref() => Self::Ref(loan),
            (light, own) | (own, light) if light.fits_in_ref() => {
                Self::or(light.loan(), own.clone())
            }
            _ => Self::Value,
        }
    }

    /// A word for it, in the name of a function.
    pub(super) fn word(&self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Never | Self::Double => "f64",
            Self::Decimal => "decimal",
            Self::Str(_) | Self::Buffer => "text",
            Self::Ref(_) | Self::Or(..) => "ref",
            Self::Window(_) | Self::Pair(_) | Self::List(_) => "list",
            Self::Map(_) | Self::Match(_) | Self::Record(_) => "record",
            Self::Value => "value",
        }
    }
}
