//! The outlines of Rust types.
//!
//! A constant cannot contain itself, so a recursive type has no one outline. Each type has one for
//! every [`Depth`] instead: a derived type's parts are a level less deep, and the last says nothing.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::marker::PhantomData;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

use super::{Absence, Field, Outline, Parts, Word};
use crate::value::{Kinds, Value};

type Constant = &'static Outline<'static>;

/// A type that has an outline at every depth.
pub trait Described {
    /// A type with the same outline. A bound cannot say `Self: AtDepth<D>` for every `D`, but this can.
    type At<D: Depth>: AtDepth<D> + ?Sized;
}

/// The outline of a type, down to `D` levels of derived types.
pub trait AtDepth<D> {
    /// The outline.
    const OUTLINE: Constant;
}

/// How many levels of derived types an outline shows.
pub trait Depth {
    /// One level less.
    type Less: Depth;
    /// `T` as a part of a derived type at this depth.
    type Part<T: Described + ?Sized>: AtDepth<Self::Less> + ?Sized;
}

/// The depth at which the parts of a derived type may be anything.
pub struct Last;

/// One level more than `D`.
pub struct Deeper<D>(PhantomData<D>);

impl Depth for Last {
    type Less = Self;
    type Part<T: Described + ?Sized> = Value;
}

impl<D: Depth> Depth for Deeper<D> {
    type Less = D;
    type Part<T: Described + ?Sized> = T::At<D>;
}

/// `Of::<T, D>::OUTLINE` is the outline of any `T`: rustc takes the inherent constant if `T` is
/// [`Described`], and else that of [`Undescribed`].
pub struct Of<T: ?Sized, D>(PhantomData<(D, T)>);

impl<T: Described + ?Sized, D: Depth> Of<T, D> {
    /// The outline.
    pub const OUTLINE: Constant = <T::At<D> as AtDepth<D>>::OUTLINE;
}

/// Like [`Of`], for a part of a derived type whose own depth is `D`.
pub struct Part<T: ?Sized, D>(PhantomData<(D, T)>);

impl<T: Described + ?Sized, D: Depth> Part<T, D> {
    /// The outline.
    pub const OUTLINE: Constant = <D::Part<T> as AtDepth<D::Less>>::OUTLINE;
}

/// See [`Of`].
pub trait Undescribed {
    /// The outline that says nothing.
    const OUTLINE: Constant = &Outline::ANY;
}

impl<T: ?Sized, D> Undescribed for Of<T, D> {}
impl<T: ?Sized, D> Undescribed for Part<T, D> {}

/// Gives each type the outline after its `=>`.
macro_rules! described {
    ($([$($generics:tt)*] $type:ty => $outline:expr;)*) => {$(
        impl<$($generics)*> Described for $type {
            type At<D: Depth> = Self;
        }

        impl<D: Depth, $($generics)*> AtDepth<D> for $type {
            const OUTLINE: Constant = $outline;
        }
    )*};
}

/// Gives each type the outline of the one after its `=>`.
macro_rules! alike {
    ($([$($generics:tt)*] $type:ty => $other:ty;)*) => {$(
        impl<$($generics)*> Described for $type {
            type At<D: Depth> = <$other as Described>::At<D>;
        }
    )*};
}

described! {
    [] Value => &Outline::ANY;
    [] bool => &Outline::of(Kinds::BOOL);
    [] f64 => &Outline::of(Kinds::NUMBER);
    [] i64 => &Outline { is_whole: true, ..Outline::of(Kinds::NUMBER) };
    [] u128 => &Outline { is_whole: true, ..Outline::of(Kinds::NUMBER.or(Kinds::STRING)) };
    [] str => &Outline::of(Kinds::STRING);
    [T: Described + ?Sized] &T => &Outline {
        is_borrowed: true,
        ..*Of::<T, D>::OUTLINE
    };
    [T: Described] Option<T> => &Outline {
        kinds: Of::<T, D>::OUTLINE.kinds.or(Kinds::NULL),
        is_needed: false,
        ..*Of::<T, D>::OUTLINE
    };
    [T: Described] Vec<T> => &Outline {
        items: Some(Of::<T, D>::OUTLINE),
        ..Outline::of(Kinds::ARRAY)
    };
    [K, T: Described] BTreeMap<K, T> => &Outline {
        items: Some(Of::<T, D>::OUTLINE),
        ..Outline::of(Kinds::OBJECT)
    };
}

alike! {
    [] () => Value;
    [] serde_json::Value => Value;
    [] String => str;
    [] Cow<'_, str> => str;
    [] char => str;
    [] serde_json::Map<String, serde_json::Value> => BTreeMap<String, Value>;
    [] f32 => f64;
    [] i128 => u128; [] NonZero<i128> => u128; [] NonZero<u128> => u128;
    [] i8 => i64; [] i16 => i64; [] i32 => i64; [] isize => i64;
    [] u8 => i64; [] u16 => i64; [] u32 => i64; [] u64 => i64; [] usize => i64;
    [] NonZero<i8> => i64; [] NonZero<i16> => i64; [] NonZero<i32> => i64; [] NonZero<i64> => i64; [] NonZero<isize> => i64;
    [] NonZero<u8> => i64; [] NonZero<u16> => i64; [] NonZero<u32> => i64; [] NonZero<u64> => i64; [] NonZero<usize> => i64;
    [T: Described + ?Sized] &mut T => T;
    [T: Described + ?Sized] Box<T> => T;
    [T: Described + ?Sized] Rc<T> => T;
    [T: Described + ?Sized] Arc<T> => T;
    [T: Described, E] Result<T, E> => T;
    [T: Described] [T] => Vec<T>;
    [T: Described, const N: usize] [T; N] => Vec<T>;
    [T: Described] VecDeque<T> => Vec<T>;
    [T: Described] BTreeSet<T> => Vec<T>;
    [T: Described, S] HashSet<T, S> => Vec<T>;
    [K, T: Described, S] HashMap<K, T, S> => BTreeMap<K, T>;
}

#[cfg(feature = "decimal")]
alike! {
    [] rust_decimal::Decimal => f64;
}

macro_rules! tuples {
    ($(($($item:ident),*))*) => {$(
        described! {
            [$($item: Described),*] ($($item,)*) => &Outline {
                parts: Parts::Positions { parts: &[$(Of::<$item, D>::OUTLINE),*] },
                ..Outline::of(Kinds::ARRAY)
            };
        }
    )*};
}

tuples! {
    (T1)
    (T1, T2)
    (T1, T2, T3)
    (T1, T2, T3, T4)
    (T1, T2, T3, T4, T5)
    (T1, T2, T3, T4, T5, T6)
}

/// A host function is described as an object with its parameters under the keys `1` to `8`. Its
/// result stands in for the items.
macro_rules! signatures {
    ($(($($parameter:ident $key:literal),*))*) => {$(
        described! {
            [Out: Described, $($parameter: Described),*] fn($($parameter),*) -> Out => &Outline {
                fields: &[$(Field {
                    key: Word::parameter($key),
                    outline: Of::<$parameter, D>::OUTLINE,
                    absence: Absence::Never,
                    has_default: false,
                }),*],
                items: Some(Of::<Out, D>::OUTLINE),
                ..Outline::of(Kinds::OBJECT)
            };
        }
    )*};
}

signatures! {
    ()
    (P1 1)
    (P1 1, P2 2)
    (P1 1, P2 2, P3 3)
    (P1 1, P2 2, P3 3, P4 4)
    (P1 1, P2 2, P3 3, P4 4, P5 5)
    (P1 1, P2 2, P3 3, P4 4, P5 5, P6 6)
    (P1 1, P2 2, P3 3, P4 4, P5 5, P6 6, P7 7)
    (P1 1, P2 2, P3 3, P4 4, P5 5, P6 6, P7 7, P8 8)
}

impl Word<'static> {
    /// The key of a host function's parameter, which counts from 1.
    #[inline]
    pub const fn parameter(number: u64) -> Self {
        Self("", number)
    }
}
