//! The Rust types that rules take and return.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value as Json;

use super::output::{self, unfit};
use super::{ListData, RecordData, Ref};
use crate::error::Result;
use crate::value::{Kinds, Number, Value};

/// A Rust type that rules read in place. Derive it for your structs and enums.
///
/// It is implemented for numbers, `bool`, strings, `Option`, slices, `Vec`, maps with string keys,
/// [`Value`] and `serde_json::Value`, and for references and boxes of these. Its methods are not
/// part of the stable API, so do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "Lion cannot read a `{Self}`",
    label = "this type cannot be passed to Lion",
    note = "add `#[derive(lion::Data)]` to it, or convert it with `lion::Value::from_serde`"
)]
pub trait Data {
    /// Borrows the data.
    #[doc(hidden)]
    fn view(&self) -> Ref<'_>;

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

    /// Makes an item from data, and appends it to what `empty_list` gave.
    #[doc(hidden)]
    fn build_item(&mut self, item: Ref<'_>) -> Result<()> {
        Err(unfit("no item", item))
    }
}

/// A [`Data`] type that owns its contents, so a rule can return it and a host function can take it.
#[diagnostic::on_unimplemented(
    message = "Lion cannot produce a `{Self}`",
    label = "this type cannot be returned from Lion",
    note = "use an owned type with `#[derive(lion::Data)]`, or return `lion::Value` and call `to_serde`"
)]
pub trait Output: Data + Sized {}

/// Implements both traits from the bodies of `view` and `build`.
macro_rules! owned {
    ([$($generics:tt)*] $type:ty, |$this:pat_param| $view:expr, |$data:ident| $build:expr) => {
        impl<$($generics)*> Data for $type {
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

macro_rules! scalars {
    ($($type:ty: |$this:pat_param| $view:expr, |$data:ident| $build:expr;)*) => {$(
        owned!([] $type, |$this| $view, |$data| $build);
        #[diagnostic::do_not_recommend]
        impl Output for $type {}
    )*};
}

scalars! {
    (): |_| Ref::Null, |_data| Ok(());
    bool: |truth| Ref::Bool(*truth), |data| data.as_bool().ok_or_else(move || unfit(Kinds::BOOL, data));
    f64: |double| Ref::Number(Number::double(*double)), |data| data.as_f64().ok_or_else(move || unfit(Kinds::NUMBER, data));
    f32: |single| Ref::Number(Number::double(f64::from(*single))), |data| output::single(data);
    String: |string| Ref::Str(string), |data| output::text(data).map(str::to_owned);
    Box<str>: |string| Ref::Str(string), |data| output::text(data).map(Self::from);
    Arc<str>: |string| Ref::Str(string), |data| output::text(data).map(Self::from);
    Cow<'_, str>: |string| Ref::Str(string), |data| String::build(data).map(Cow::Owned);
    Json: |json| Ref::Json(json), |data| output::json(data);
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        scalars! {
            $type:
                |integer| match i64::try_from(*integer) {
                    Ok(integer) => Ref::Integer(integer),
                    Err(_) => Ref::Number(i128::try_from(*integer).map_or(Number::double(*integer as f64), Number::integer)),
                },
                |data| output::integer(data, stringify!($type));
        }
    )*};
}

integers!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);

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

#[diagnostic::do_not_recommend]
impl<T: Data + ?Sized> Data for &T {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        T::view(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Data + ?Sized> Data for &mut T {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        T::view(self)
    }
}

macro_rules! wrappers {
    ($($type:ty: |$this:pat_param| $view:expr, |$data:ident| $build:expr;)*) => {$(
        owned!([T: Data] $type, |$this| $view, |$data| $build);
        #[diagnostic::do_not_recommend]
        impl<T: Output> Output for $type {}
    )*};
}

wrappers! {
    Box<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new);
    Rc<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new);
    Arc<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new);
    Box<[T]>: |items| Ref::List(items), |data| output::items(data).map(Self::from);
    VecDeque<T>: |items| Ref::List(items), |data| output::items(data).map(Self::from);
    Option<T>:
        |option| match option {
            Some(inner) => inner.view(),
            None => Ref::Null,
        },
        |data| if data.kinds().overlaps(Kinds::NULL.or(Kinds::UNDEFINED)) { Ok(None) } else { T::build(data).map(Some) };
}

impl<T: Data> Data for Vec<T> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::List(self)
    }

    #[inline(always)]
    fn build(data: Ref<'_>) -> Result<Self> {
        output::items(data)
    }

    #[inline(always)]
    fn empty_list(room: usize) -> Option<Self> {
        Some(Self::with_capacity(room))
    }

    #[inline(always)]
    fn build_item(&mut self, item: Ref<'_>) -> Result<()> {
        self.push(T::build(item)?);
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Output> Output for Vec<T> {}

owned!([T: Data, const N: usize] [T; N], |items| Ref::List(items), |data| {
    output::items(data)?.try_into().map_err(|_| unfit(format_args!("an array of {N} items"), data))
});

#[diagnostic::do_not_recommend]
impl<T: Output, const N: usize> Output for [T; N] {}

#[diagnostic::do_not_recommend]
impl<T: Data> Data for &[T] {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::List(self)
    }
}

macro_rules! lists {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<T: Data, $($generics)*> ListData for $type {
            #[inline(always)]
            fn count(&self) -> usize {
                self.len()
            }

            #[inline(always)]
            fn item(&self, index: usize) -> Option<Ref<'_>> {
                Some(self.get(index)?.view())
            }
        }
    )*};
}

lists!([] &[T], [] Vec<T>, [] Box<[T]>, [] VecDeque<T>, [const N: usize] [T; N]);

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<T: Data, $($generics)*> RecordData for $type {
            #[inline(always)]
            fn field(&self, key: &str) -> Option<Ref<'_>> {
                Some(self.get(key)?.view())
            }

            #[inline(always)]
            fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
                for (key, value) in self {
                    visit(key.borrow(), value.view());
                }
            }
        }

        owned!([T: Data, $($generics)*] $type, |map| Ref::Record(map), |data| output::entries(data));
    )*};
}

maps! {
    [K: Data + Borrow<str> + Ord] BTreeMap<K, T>,
    [K: Data + Borrow<str> + Eq + Hash, S: BuildHasher + Default] HashMap<K, T, S>
}

#[diagnostic::do_not_recommend]
impl<K: Output + Borrow<str> + Ord, T: Output> Output for BTreeMap<K, T> {}

#[diagnostic::do_not_recommend]
impl<K: Output + Borrow<str> + Eq + Hash, T: Output, S: BuildHasher + Default> Output
    for HashMap<K, T, S>
{
}
