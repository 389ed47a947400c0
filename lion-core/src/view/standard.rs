//! Tuples, sets, characters and the rarer numbers as data.

use std::collections::{BTreeSet, HashSet};
use std::hash::{BuildHasher, Hash};
use std::num::NonZero;
use std::str::FromStr;

use serde_json::{Map, Value as Json};

use super::output::{self, unfit};
use super::{Data, ListData, Output, RecordData, Ref};
use crate::error::{Error, Result};
use crate::value::{Number, Value};

/// The double that prints as `single` does, so that `0.1_f32` equals `0.1`.
#[inline]
pub(super) fn widened(single: f32) -> f64 {
    const EXACT_INTEGERS: f32 = (1 << f32::MANTISSA_DIGITS) as f32;
    let is_small_integer = single.abs() <= EXACT_INTEGERS && single as i32 as f32 == single;
    if is_small_integer || !single.is_finite() {
        return single.into();
    }
    let digits = zmij::Buffer::new().format_finite(single).parse();
    digits.unwrap_or(single.into())
}

/// An integer as a number, if one holds it exactly.
#[inline]
fn exact(integer: impl TryInto<i128>) -> Option<Number> {
    let integer = integer.try_into().ok()?;
    let fits = (-Number::MAX_MANTISSA..=Number::MAX_MANTISSA).contains(&integer);
    fits.then(|| Number::decimal(integer, 0))
}

/// A double past 2⁵³ may have been rounded.
#[inline(always)]
fn is_rounded(data: Ref<'_>) -> bool {
    const SAFE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    data.as_plain_f64()
        .is_some_and(|double| double.abs() > SAFE)
}

/// One that no number holds is the string of its digits, which arithmetic refuses.
macro_rules! wide_integers {
    ($($type:ty: |$this:ident| $integer:expr, |$data:ident| $build:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Data for $type {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                let $this = *self;
                match i64::try_from($integer) {
                    Ok(integer) => Ref::Integer(integer),
                    Err(_) => exact($integer).map_or(Ref::Undefined, Ref::Number),
                }
            }

            #[inline(always)]
            fn may_convert() -> bool {
                true
            }

            #[inline(always)]
            fn converts(&self) -> bool {
                let $this = *self;
                $integer.abs_diff(0) > Number::MAX_MANTISSA.unsigned_abs()
            }

            #[inline]
            fn converted_copy(&self) -> Value {
                let $this = *self;
                exact($integer).map_or_else(|| self.to_string().into(), Value::from)
            }

            #[inline(always)]
            fn build($data: Ref<'_>) -> Result<Self> {
                $build
            }
        }

        #[diagnostic::do_not_recommend]
        impl Output for $type {}
    )*};
}

wide_integers! {
    i128: |integer| integer, |data| wide(data, "i128");
    u128: |integer| integer, |data| wide(data, "u128");
    NonZero<i128>: |integer| integer.get(), |data| Self::new(i128::build(data)?).ok_or_else(|| zero(data));
    NonZero<u128>: |integer| integer.get(), |data| Self::new(u128::build(data)?).ok_or_else(|| zero(data));
}

#[inline(always)]
fn wide<T: Data + FromStr + TryFrom<i64> + TryFrom<i128>>(data: Ref<'_>, name: &str) -> Result<T> {
    match data.as_str().and_then(|digits| digits.parse::<T>().ok()) {
        Some(integer) if integer.converts() => Ok(integer),
        _ if is_rounded(data) => Err(unfit(
            format_args!("an exact `{name}` (past 2^53, compute it with `decimal/…`)"),
            data,
        )),
        _ => output::integer(data, name),
    }
}

#[inline(always)]
fn zero(data: Ref<'_>) -> Error {
    unfit("a number other than 0", data)
}

macro_rules! non_zero {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Data for NonZero<$type> {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                match i64::try_from(self.get()) {
                    Ok(integer) => Ref::Integer(integer),
                    Err(_) => Ref::Number(Number::integer(self.get() as i128)),
                }
            }

            #[inline]
            fn build(data: Ref<'_>) -> Result<Self> {
                Self::new(<$type>::build(data)?).ok_or_else(|| zero(data))
            }
        }

        #[diagnostic::do_not_recommend]
        impl Output for NonZero<$type> {}
    )*};
}

non_zero!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

/// Implements both traits for types that no view can show, from the bodies of `converted_copy` and `build`.
macro_rules! converted {
    ($([$($generics:tt)*] $type:ty $(where $item:ident)?: |$this:ident| $convert:expr, |$data:ident| $build:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Data for $type {
            fn view(&self) -> Ref<'_> {
                Ref::Undefined
            }

            #[inline(always)]
            fn may_convert() -> bool {
                true
            }

            #[inline(always)]
            fn converts(&self) -> bool {
                true
            }

            fn converted_copy(&self) -> Value {
                let $this = self;
                $convert
            }

            fn build($data: Ref<'_>) -> Result<Self> {
                $build
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Output for $type $(where $item: Output)? {}
    )*};
}

converted! {
    [] char:
        |letter| Value::from(&*letter.encode_utf8(&mut [0; 4])),
        |data| output::text(data)?.parse().map_err(|_| unfit("one character", data));
    [T: Data + Ord] BTreeSet<T> where T:
        |set| Value::array(set.iter().map(T::converted_copy)),
        |data| output::items(data).map(Self::from_iter);
    [T: Data + Eq + Hash, S: BuildHasher + Default] HashSet<T, S> where T:
        |set| Value::array(set.iter().map(T::converted_copy)),
        |data| output::items(data).map(Self::from_iter);
}

macro_rules! tuples {
    ($($count:literal: ($($item:ident $index:tt),*))*) => {$(
        impl<$($item: Data),*> ListData for ($($item,)*) {
            #[inline(always)]
            fn count(&self) -> usize {
                $count
            }

            #[inline(always)]
            fn item(&self, index: usize) -> Option<Ref<'_>> {
                match index {
                    $($index => Some(self.$index.view()),)*
                    _ => None,
                }
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($item: Data),*> Data for ($($item,)*) {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                Ref::List(self)
            }

            #[inline(always)]
            fn may_convert() -> bool {
                $($item::may_convert())||*
            }

            #[inline(always)]
            fn converts(&self) -> bool {
                $(self.$index.converts())||*
            }

            fn converted_copy(&self) -> Value {
                Value::array([$(self.$index.converted_copy()),*])
            }

            fn build(data: Ref<'_>) -> Result<Self> {
                let list = data.as_list().filter(|list| list.len() == $count);
                let list = list.ok_or_else(|| unfit(concat!("an array of length ", $count), data))?;
                Ok(($(
                    output::nested(list.get($index).unwrap_or(Ref::Undefined))
                        .map_err(|error| output::at_item($index, error))?,
                )*))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($item: Output),*> Output for ($($item,)*) {}
    )*};
}

tuples! {
    1: (A 0)
    2: (A 0, B 1)
    3: (A 0, B 1, C 2)
    4: (A 0, B 1, C 2, D 3)
    5: (A 0, B 1, C 2, D 3, E 4)
    6: (A 0, B 1, C 2, D 3, E 4, F 5)
}

impl RecordData for Map<String, Json> {
    #[inline]
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        self.get(key).map(Ref::Json)
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        for (key, value) in self {
            visit(key, Ref::Json(value));
        }
    }
}

#[diagnostic::do_not_recommend]
impl Data for Map<String, Json> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Record(self)
    }

    fn build(data: Ref<'_>) -> Result<Self> {
        output::entries::<String, Json, _>(data)
    }
}

#[diagnostic::do_not_recommend]
impl Output for Map<String, Json> {}
