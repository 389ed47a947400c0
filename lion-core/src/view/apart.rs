//! The methods of [`Ref`], out of line, for large programs.
//!
//! Inlined at thousands of places, they would take the optimiser minutes.

use super::path::{Members, Spare};
use super::{List, Ref};
use crate::builtin::parameter::Borrowed;
use crate::value::{Kinds, Number, Text, Value};

/// A [`Ref`], or what has been found of a path so far, whose methods are calls.
pub struct Apart<T>(pub T);

macro_rules! calls {
    ($($method:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = concat!("Calls `", stringify!($method), "`.")]
        #[inline(never)]
        #[allow(clippy::wrong_self_convention)]
        pub fn $method(self, $($parameter: $type),*) -> $result {
            self.0.$method($($parameter),*)
        }
    )*};
}

impl<'a> Apart<Ref<'a>> {
    /// Calls [`Borrowed::of`].
    #[inline(never)]
    pub fn borrowed<T: Borrowed<'a>>(self) -> Option<T> {
        T::of(self.0)
    }

    calls! {
        kinds() -> Kinds;
        is_truthy() -> bool;
        as_bool() -> Option<bool>;
        as_f64() -> Option<f64>;
        as_number() -> Option<Number>;
        as_rough_number() -> Option<Number>;
        as_str() -> Option<&'a str>;
        as_list() -> Option<List<'a>>;
        is_empty_array() -> bool;
        is_empty_object() -> bool;
        to_value() -> Value;
        member(key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;
        field(key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;
    }
}

impl<'a> Apart<Option<Ref<'a>>> {
    calls! {
        member(key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;
        field(key: &Text, spare: &'a Spare) -> Option<Ref<'a>>;
        or_undefined(target: Ref<'_>) -> Option<Ref<'a>>;
    }
}
