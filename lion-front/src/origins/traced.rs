//! Values that know where they came from.

use std::cell::Cell;

use super::code::{Lambda, Var};
use lion_core::value::{Kinds, Text};
use lion_core::view::{Ref, Shape};
use lion_library::Builtin;

#[derive(Clone, Copy)]
pub(super) enum Traced<'a> {
    /// It depends on the host, or on a branch that may or may not have been taken.
    Unknown,
    /// Whatever the host gave has an origin. The rest holds no function and no host object.
    Data(Ref<'a>, Option<&'a Origin<'a>>),
    /// An array that the program put together.
    Array(&'a [Traced<'a>]),
    /// Such an object.
    Object(&'a [Text], &'a [Traced<'a>]),
    Lambda(&'a Lambda, TracedScope<'a>),
    Builtin(&'static Builtin),
    /// A callee and then its first arguments.
    Partial(&'a [Traced<'a>]),
    /// A Rust function.
    Native,
}

#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    /// An input, whose name is empty until a parameter gives it one.
    Input(&'a str),
    /// A part of something with that origin.
    Part(&'a Origin<'a>, TracedKey<'a>),
    /// A key that this does not have.
    Missing(Traced<'a>, TracedKey<'a>),
    /// What a builtin made of a text that it could not read.
    Unread(&'static Builtin, Traced<'a>),
}

#[derive(Clone, Copy)]
pub(super) enum TracedKey<'a> {
    Name(&'a str),
    Index(usize),
}

/// The innermost variable.
pub(super) type TracedScope<'a> = Option<&'a TracedBinding<'a>>;

pub(super) struct TracedBinding<'a> {
    pub(super) var: Var,
    pub(super) value: Cell<Traced<'a>>,
    pub(super) outer: TracedScope<'a>,
}

impl<'a> Traced<'a> {
    pub(super) fn plain(data: Ref<'a>) -> Self {
        Self::Data(data, None)
    }

    pub(super) fn kinds(self) -> Option<Kinds> {
        Some(match self {
            Self::Unknown => return None,
            Self::Data(data, _) => data.kinds(),
            Self::Array(_) => Kinds::ARRAY,
            Self::Object(..) => Kinds::OBJECT,
            Self::Lambda(..) | Self::Builtin(_) | Self::Partial(_) | Self::Native => {
                Kinds::FUNCTION
            }
        })
    }

    pub(super) fn data(self) -> Option<Ref<'a>> {
        match self {
            Self::Data(data, _) => Some(data),
            _ => None,
        }
    }

    pub(super) fn origin(self) -> Option<&'a Origin<'a>> {
        match self {
            Self::Data(_, origin) => origin,
            _ => None,
        }
    }

    /// Whether it holds as a condition.
    pub(super) fn truth(self) -> Option<bool> {
        self.kinds().map(|_| self.data().is_none_or(Ref::is_truthy))
    }

    pub(super) fn is_host_object(self) -> bool {
        matches!(self.data().map(Ref::shape), Some(Shape::Host(_)))
    }

    /// How many items it has, if it is an array.
    pub(super) fn length(self) -> Option<usize> {
        match self {
            Self::Array(items) => Some(items.len()),
            _ => Some(self.data()?.as_list()?.len()),
        }
    }
}
