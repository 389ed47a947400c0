//! Choosing how to read a field, by the traits of its type.
//!
//! Each way dereferences to the next, so method lookup finds the first whose bounds hold. The
//! methods have a prefix because a trait of the user's could be found too.

use std::marker::PhantomData;
use std::ops::Deref;

use serde_core::Serialize;

use super::keys::{ByData, BySerde, ByWriting, Spelling};
use super::maps::{self, Keyed};
use super::marking::Marked;
use super::{Writable, survives_serde, written};
use crate::error::Result;
use crate::value::Value;
use crate::view::{Data, Ref, output};

/// A part of type `T`, read in some way.
pub struct Member<T, Way = AsData>(PhantomData<(T, Way)>);

/// In place.
pub struct AsData;

/// In place, as a map whose keys `S` spells.
pub struct AsMap<S>(S);

/// As a copy of what serde writes.
pub struct AsSerde;

/// As a copy of a map of another crate, whose items are not known to have serde's traits.
pub struct AsPairs;

/// Not in place. It comes last, so that its bound makes the message about an unfit type.
pub struct AsCopy;

macro_rules! ways {
    ($($way:ty => $next:ty;)*) => {$(
        impl<T> Deref for Member<T, $way> {
            type Target = Member<T, $next>;

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &Member(PhantomData)
            }
        }
    )*};
}

ways! {
    AsData => AsMap<ByData>;
    AsMap<ByData> => AsMap<BySerde>;
    AsMap<BySerde> => AsMap<ByWriting>;
    AsMap<ByWriting> => AsSerde;
    AsSerde => AsPairs;
    AsPairs => AsCopy;
}

impl<T> Member<T> {
    /// The first way.
    pub const NEW: Self = Self(PhantomData);
}

impl<T> Member<Option<T>> {
    /// Whether the type is an `Option`, under whatever name.
    pub const IS_OPTION: bool = true;
}

/// The constants of a [`Member`] for which no inherent one holds.
#[allow(missing_docs)]
pub trait Foreign {
    const IS_IN_PLACE: bool = false;
    const IS_OPTION: bool = false;
}

impl<T, Way> Foreign for Member<T, Way> {}

impl<T: Data> Member<T> {
    /// Whether this way reads a `T`.
    pub const IS_IN_PLACE: bool = true;

    /// The part in place, if it can be read so.
    #[inline(always)]
    pub fn lion_view<'a>(&self, part: &'a T) -> Option<Ref<'a>> {
        if part.converts() {
            None
        } else {
            Some(part.view())
        }
    }

    /// The part as a value.
    #[inline]
    pub fn lion_value(&self, part: &T) -> Value {
        part.converted_copy()
    }

    /// Makes the part from data, or has serde `read` it.
    #[inline(always)]
    pub fn lion_build(&self, data: Ref<'_>, _read: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        T::build(data)
    }

    /// See [`Data::may_be_null`].
    #[inline(always)]
    pub fn lion_may_be_null(&self) -> bool {
        T::may_be_null()
    }
}

#[allow(missing_docs)]
impl<T: Keyed<S>, S> Member<T, AsMap<S>> {
    pub const IS_IN_PLACE: bool = true;

    #[inline(always)]
    pub fn lion_view<'a>(&self, part: &'a T) -> Option<Ref<'a>> {
        Some(part.view())
    }

    pub fn lion_value(&self, part: &T) -> Value {
        part.view().to_value()
    }

    pub fn lion_build(&self, data: Ref<'_>, _read: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        T::build(data)
    }
}

#[allow(missing_docs)]
impl<T: Serialize> Member<T, AsSerde> {
    pub fn lion_value(&self, part: &T) -> Value {
        written(|writer| Marked(part).serialize(writer.0))
    }

    pub fn lion_build(&self, data: Ref<'_>, read: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        read(data)
    }
}

#[allow(missing_docs)]
impl<M, K: Data, T: Data> Member<M, AsPairs>
where
    M: IntoIterator<Item = (K, T)> + Default + Extend<(K, T)>,
    for<'a> &'a M: IntoIterator<Item = (&'a K, &'a T)>,
{
    pub fn lion_value(&self, part: &M) -> Value {
        maps::copy::<ByData, K, T>(part.into_iter())
    }

    pub fn lion_build(&self, data: Ref<'_>, _read: impl FnOnce(Ref<'_>) -> Result<M>) -> Result<M> {
        output::entries_by(data, ByData::parse)
    }
}

#[allow(missing_docs)]
impl<T> Member<T, AsCopy> {
    #[inline(always)]
    pub fn lion_view<'a>(&self, _part: &'a T) -> Option<Ref<'a>> {
        None
    }

    pub fn lion_value(&self, part: &T) -> Value
    where
        T: Writable,
    {
        Member::<T, AsSerde>(PhantomData).lion_value(part)
    }

    pub fn lion_build(&self, data: Ref<'_>, read: impl FnOnce(Ref<'_>) -> Result<T>) -> Result<T> {
        read(data)
    }

    #[inline]
    pub fn lion_may_be_null(&self) -> bool {
        !survives_serde::<T>()
    }
}
