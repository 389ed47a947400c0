//! The Rust types that rules take and return.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value as Json;

use super::Ref;
use super::output::{self, unfit};
use super::standard::widened;
use crate::error::Result;
use crate::function::borrow::{MAY_DIFFER, refuse_stand_in};
use crate::value::{Kinds, Number, Repr, Value};

/// A Rust type that rules read in place. Derive it for your structs and enums.
///
/// It is implemented for numbers, `bool`, strings, `Option`, slices, `Vec`, tuples, sets, maps with
/// string keys, [`Value`] and `serde_json::Value`, and for references and boxes of these. A field
/// of a derived type may also have any type that serde can write. The trait's methods are not
/// part of the stable API, so do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "Lion cannot read a `{Self}`",
    label = "this type cannot be passed to Lion",
    note = "a type of your own needs `#[derive(lion::Data)]`, and each of its type arguments must be readable too",
    note = "a type of another crate, such as a `Uuid`, works in a newtype or a field of a struct that has the derive, or through `lion::Value::from_serde`",
    note = "a parameter that is only for the rule's natives, such as a `&Db`, is marked `#[context]`"
)]
pub trait Data {
    /// Borrows the data, unless it `converts`.
    #[doc(hidden)]
    fn view(&self) -> Ref<'_>;

    /// False if no value of this type `converts`, so that a list need not ask its items.
    #[doc(hidden)]
    #[inline(always)]
    fn may_convert() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether a value may read as `null`, so that an `Option` of it cannot be told from `None`.
    #[doc(hidden)]
    #[inline(always)]
    fn may_be_null() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Whether no view can show this, so that it must be read through `converted_copy`.
    #[doc(hidden)]
    #[inline(always)]
    fn converts(&self) -> bool {
        false
    }

    /// An owned copy.
    #[doc(hidden)]
    #[inline(always)]
    fn converted_copy(&self) -> Value {
        self.view().to_value()
    }

    /// Makes one from data. Types that borrow cannot, and are no [`Output`].
    #[doc(hidden)]
    fn build(data: Ref<'_>) -> Result<Self>
    where
        Self: Sized,
    {
        Err(unfit("a Rust type that owns its data", data))
    }

    /// Like `build`, but may keep the value.
    #[doc(hidden)]
    #[inline]
    fn build_owned(value: Value) -> Result<Self>
    where
        Self: Sized,
    {
        Self::build(Ref::Value(&value))
    }

    /// An empty one, if this is a list that `build_item` can fill.
    #[doc(hidden)]
    #[inline(always)]
    fn empty_list(_room: usize) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// Makes an item from data, appends it to what `empty_list` gave, and tells how many there are.
    #[doc(hidden)]
    fn build_item(&mut self, item: Ref<'_>) -> Result<usize> {
        Err(unfit("no item", item))
    }
}

/// A [`Data`] type that owns its contents, so a rule can return it and a host function can take it.
#[diagnostic::on_unimplemented(
    message = "Lion cannot produce a `{Self}`",
    label = "this type cannot be returned from Lion",
    note = "use an owned type with `#[derive(lion::Data)]`, or return `lion::Value` and call `to_serde`",
    note = "a type of another crate, such as a `Uuid`, works in a newtype or a field of a struct that has the derive",
    note = "an enum with fields, a tuple struct, and a struct with `flatten`, `tag` or `transparent` must derive `Deserialize` too"
)]
pub trait Output: Data + Sized {}

/// Implements [`Data`] from the bodies of `view` and `build`, and the kind of parts that it has.
macro_rules! owned {
    ([$($generics:tt)*] $type:ty, |$this:pat_param| $view:expr, |$data:ident| $build:expr $(, $parts:ident)?) => {
        impl<$($generics)*> Data for $type {
            $(converts_with!($parts);)?

            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                let $this = self;
                $view
            }

            #[inline(always)]
            fn build($data: Ref<'_>) -> Result<Self> {
                $build
            }
        }
    };
}

macro_rules! may_be_null {
    ($answer:expr) => {
        #[inline(always)]
        fn may_be_null() -> bool {
            $answer
        }
    };
}

macro_rules! scalars {
    ($($type:ty: |$this:pat_param| $view:expr, |$data:ident| $build:expr;)*) => {$(
        owned!([] $type, |$this| $view, |$data| $build);
        #[diagnostic::do_not_recommend]
        impl Output for $type {}
    )*};
}

scalars! {
    bool: |truth| Ref::Bool(*truth), |data| data.as_bool().ok_or_else(move || unfit(Kinds::BOOL, data));
    f64: |double| Ref::Number(Number::double(*double)), |data| data.as_f64().ok_or_else(move || unfit(Kinds::NUMBER, data));
    f32: |single| Ref::Number(Number::double(widened(*single))), |data| output::single(data);
    Box<str>: |string| Ref::Str(string), |data| output::text(data).map(Self::from);
    Arc<str>: |string| Ref::Str(string), |data| output::text(data).map(Self::from);
    Cow<'_, str>: |string| Ref::Str(string), |data| String::build(data).map(Cow::Owned);
}

impl Data for () {
    may_be_null!(true);

    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Null
    }

    #[inline(always)]
    fn build(_data: Ref<'_>) -> Result<Self> {
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl Output for () {}

impl Data for Json {
    may_be_null!(true);

    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Json(self)
    }

    #[inline(always)]
    fn build(data: Ref<'_>) -> Result<Self> {
        // `1.0` comes back as `1`.
        refuse_stand_in::<Self>(MAY_DIFFER)?;
        output::json(data)
    }
}

#[diagnostic::do_not_recommend]
impl Output for Json {}

macro_rules! integers {
    ($($type:ty),*) => {$(
        scalars! {
            $type:
                |integer| match i64::try_from(*integer) {
                    Ok(integer) => Ref::Integer(integer),
                    Err(_) => Ref::Number(Number::integer(*integer as i128)),
                },
                |data| output::integer(data, stringify!($type));
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl Data for String {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Str(self)
    }

    #[inline(always)]
    fn build(data: Ref<'_>) -> Result<Self> {
        output::text(data).map(str::to_owned)
    }

    #[inline]
    fn build_owned(value: Value) -> Result<Self> {
        match value {
            Value(Repr::Text(text)) => Ok(text.into_string()),
            other => Self::build(Ref::Value(&other)),
        }
    }
}

#[diagnostic::do_not_recommend]
impl Output for String {}

impl Data for str {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Str(self)
    }
}

impl Data for Ref<'_> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        *self
    }
}

impl Data for Value {
    may_be_null!(true);

    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Value(self)
    }

    #[inline(always)]
    fn build(data: Ref<'_>) -> Result<Self> {
        Ok(data.to_value())
    }

    #[inline(always)]
    fn build_owned(value: Value) -> Result<Self> {
        Ok(value)
    }
}

#[diagnostic::do_not_recommend]
impl Output for Value {}

macro_rules! references {
    ($($type:ty),*) => {$(
        impl<T: Data + ?Sized> Data for $type {
            #[inline(always)]
            fn view(&self) -> Ref<'_> {
                T::view(self)
            }

            /// A type that may be unsized cannot be asked.
            #[inline(always)]
            fn may_convert() -> bool {
                true
            }

            #[inline(always)]
            fn converts(&self) -> bool {
                T::converts(self)
            }

            #[inline(always)]
            fn converted_copy(&self) -> Value {
                T::converted_copy(self)
            }
        }
    )*};
}

references!(&T, &mut T);

// Declared last, so that it can use `owned!`.
mod containers;
