//! Getting back the Rust type of a record, so that its fields are read without virtual calls.
//!
//! Method lookup finds [`Recognisable`] for a type that can be told from all others, and
//! [`Unrecognisable`] for the rest.

use std::any::Any;
use std::marker::PhantomData;

use super::{Data, Ref};

/// The type that is looked for.
pub struct Wanted<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Wanted<T> {
    /// The only value.
    pub const NEW: Self = Self(PhantomData);
}

/// See [the module](self).
pub trait Recognisable<T: Data + Any> {
    /// The Rust value behind `data`, if that is a `T`.
    #[inline(always)]
    fn find<'a>(&self, data: Ref<'a>) -> Option<&'a T> {
        match data {
            Ref::Record(record) => record.as_any()?.downcast_ref(),
            _ => None,
        }
    }
}

impl<T: Data + Any> Recognisable<T> for Wanted<T> {}

/// See [the module](self).
pub trait Unrecognisable {
    /// Nothing.
    #[inline(always)]
    fn find<'a>(&self, _data: Ref<'a>) -> Option<&'a ()> {
        None
    }
}

impl<T: ?Sized> Unrecognisable for &Wanted<T> {}
