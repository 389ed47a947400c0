//! Pointers, options, lists and maps as data.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::iter::once;
use std::rc::Rc;
use std::sync::Arc;

use super::{Data, Output};
use crate::error::Result;
use crate::function::borrow::{MAY_DIFFER, refuse_stand_in};
use crate::value::{Kinds, Value};
use crate::view::output::{self, unfit};
use crate::view::{ListData, RecordData, Ref};

/// The methods of a type that converts when one of its parts of type `T` does.
macro_rules! converts_with {
    (|$this:ident| $parts:expr, $convert:expr) => {
        #[inline(always)]
        fn may_convert() -> bool {
            T::may_convert()
        }

        #[inline(always)]
        fn converts(&self) -> bool {
            let $this = self;
            T::may_convert() && $parts.any(T::converts)
        }

        #[inline(always)]
        fn converted_copy(&self) -> Value {
            let $this = self;
            if self.converts() {
                $convert
            } else {
                self.view().to_value()
            }
        }
    };
    (pointee) => {
        may_be_null!(T::may_be_null());
        converts_with!(|pointer| once(&**pointer), T::converted_copy(pointer));
    };
    (content) => {
        may_be_null!(true);
        converts_with!(
            |option| option.iter(),
            option.as_ref().map(T::converted_copy).into()
        );
    };
    (items) => {
        converts_with!(
            |list| list.iter(),
            Value::array(list.iter().map(T::converted_copy))
        );
    };
    (entries) => {
        converts_with!(
            |map| map.values(),
            Value::object(
                map.iter()
                    .map(|(key, value)| (key.borrow(), value.converted_copy()))
            )
        );
    };
}

macro_rules! wrappers {
    ($($type:ty: |$this:pat_param| $view:expr, |$data:ident| $build:expr, $parts:ident;)*) => {$(
        owned!([T: Data] $type, |$this| $view, |$data| $build, $parts);
        #[diagnostic::do_not_recommend]
        impl<T: Output> Output for $type {}
    )*};
}

wrappers! {
    Box<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new), pointee;
    Rc<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new), pointee;
    Arc<T>: |inner| T::view(inner), |data| output::nested(data).map(Self::new), pointee;
    Box<[T]>: |items| Ref::List(items), |data| output::items(data).map(Self::from), items;
    VecDeque<T>: |items| Ref::List(items), |data| output::items(data).map(Self::from), items;
    Option<T>:
        |option| match option {
            Some(inner) => inner.view(),
            None => Ref::Null,
        },
        |data| if data.kinds().overlaps(Kinds::NULL.or(Kinds::UNDEFINED)) { none() } else { T::build(data).map(Some) },
        content;
}

/// What `null` becomes, though it may be the copy of a `Some`.
#[inline(always)]
fn none<T: Data>() -> Result<Option<T>> {
    if T::may_be_null() {
        refuse_stand_in::<Option<T>>(MAY_DIFFER)?;
    }
    Ok(None)
}

impl<T: Data> Data for Vec<T> {
    converts_with!(items);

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
    fn build_item(&mut self, item: Ref<'_>) -> Result<usize> {
        let index = self.len();
        self.push(T::build(item).map_err(|error| output::at_item(index, error))?);
        Ok(index + 1)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Output> Output for Vec<T> {}

owned!([T: Data, const N: usize] [T; N], |items| Ref::List(items), |data| {
    output::items(data)?.try_into().map_err(|_| unfit(format_args!("an array of {N} items"), data))
}, items);

#[diagnostic::do_not_recommend]
impl<T: Output, const N: usize> Output for [T; N] {}

#[diagnostic::do_not_recommend]
impl<T: Data> Data for &[T] {
    converts_with!(items);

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

        owned!([T: Data, $($generics)*] $type, |map| Ref::Record(map), |data| output::entries(data), entries);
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
