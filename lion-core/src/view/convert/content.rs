//! A second object in one Rust value, such as the fields of a variant under its name.
//!
//! A type has only one [`RecordData`]. But a `&T` is also a `&[T; 1]`, which can have another.

use crate::value::Value;
use crate::view::{RecordData, Ref};

/// The methods of [`RecordData`], for the object that [`content`] shows.
#[allow(missing_docs)]
pub trait Content {
    fn field(&self, key: &str) -> Option<Ref<'_>>;

    #[inline(always)]
    fn converted(&self, _key: &str) -> Option<Value> {
        None
    }

    #[inline(always)]
    fn snapshot(&self) -> Option<Value> {
        None
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>));
}

/// The second object in `whole`.
#[inline(always)]
pub fn content<T: Content>(whole: &T) -> &dyn RecordData {
    std::array::from_ref(whole)
}

impl<T: Content> RecordData for [T; 1] {
    #[inline(always)]
    fn field(&self, key: &str) -> Option<Ref<'_>> {
        self[0].field(key)
    }

    #[inline(always)]
    fn converted(&self, key: &str) -> Option<Value> {
        self[0].converted(key)
    }

    #[inline(always)]
    fn snapshot(&self) -> Option<Value> {
        self[0].snapshot()
    }

    fn each_field<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Ref<'a>)) {
        self[0].each_field(visit);
    }
}
