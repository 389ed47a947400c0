//! Calling a builtin on borrowed data, for an interpreter that reads a rule's inputs in place.

use super::Builtin;
use super::parameter::Borrowed;
use crate::error::Result;
use crate::unboxed::Window;
use crate::value::Value;
use crate::view::path::Spare;
use crate::view::{Data, Ref};

/// The most parameters that a builtin with a [`Borrowing`] of its own may have.
pub const MAX_BORROWED: usize = 3;

/// Calls a builtin that makes a new value.
pub type Computing = fn(BorrowedArguments<'_>) -> Result<Value>;

/// Calls a builtin whose result borrows from its arguments, and shows that result to a function.
pub type Picking = fn(BorrowedArguments<'_>, &mut dyn FnMut(Ref<'_>)) -> Result<()>;

/// How a builtin is called on borrowed arguments.
#[derive(Clone, Copy)]
pub enum Borrowing {
    /// It makes a new value.
    Computes(Computing),
    /// It gives parts of its first argument, or its default.
    Picks(Picking),
    /// It gives parts of all its arguments, and so may show one part several times.
    Joins(Picking),
}

/// The arguments of a call, which are as many as the builtin accepts.
pub struct BorrowedArguments<'a> {
    /// What is called.
    pub builtin: &'a Builtin,
    /// All the arguments.
    pub all: &'a [Ref<'a>],
    spare: &'a Spare,
    taken: usize,
}

impl<'a> BorrowedArguments<'a> {
    /// `all` the arguments of a call of `builtin`.
    #[inline(always)]
    pub fn new(builtin: &'a Builtin, all: &'a [Ref<'a>], spare: &'a Spare) -> Self {
        Self {
            builtin,
            all,
            spare,
            taken: 0,
        }
    }
}

/// A type of parameter that needs no owned value.
pub trait BorrowedArgument<'a>: Sized {
    /// Takes it from the front of `arguments`.
    fn take(arguments: &mut BorrowedArguments<'a>) -> Result<Self>;
}

impl<'a, T: Borrowed<'a>> BorrowedArgument<'a> for T {
    #[inline(always)]
    fn take(arguments: &mut BorrowedArguments<'a>) -> Result<Self> {
        let index = arguments.taken;
        arguments.taken += 1;
        T::of(arguments.all[index])
            .ok_or_else(|| arguments.builtin.mismatch(index, arguments.all[index]))
    }
}

impl<'a, T: Borrowed<'a>> BorrowedArgument<'a> for Option<T> {
    #[inline(always)]
    fn take(arguments: &mut BorrowedArguments<'a>) -> Result<Self> {
        let is_given = arguments.taken < arguments.all.len();
        is_given.then(|| T::take(arguments)).transpose()
    }
}

impl<'a> BorrowedArgument<'a> for &'a Spare {
    #[inline(always)]
    fn take(arguments: &mut BorrowedArguments<'a>) -> Result<Self> {
        Ok(arguments.spare)
    }
}

/// What a builtin that picks or joins can return.
pub trait Picked {
    /// Shows this to `viewer`, unless it is an error.
    fn show(self, viewer: &mut dyn FnMut(Ref<'_>)) -> Result<()>;
}

impl<T: Data> Picked for Result<T> {
    #[inline(always)]
    fn show(self, viewer: &mut dyn FnMut(Ref<'_>)) -> Result<()> {
        viewer(self?.view());
        Ok(())
    }
}

impl Picked for Window<'_> {
    #[inline(always)]
    fn show(self, viewer: &mut dyn FnMut(Ref<'_>)) -> Result<()> {
        Ok(self).show(viewer)
    }
}
