//! A value that some branches borrow and others make.

use crate::value::Value;
use crate::view::{Data, Ref};

/// Borrowed data, or a `T`. It spares the borrowed side a copy.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Or<'a, T> {
    Ref(Ref<'a>),
    Own(T),
}

#[diagnostic::do_not_recommend]
impl<T: Data> Data for Or<'_, T> {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        match self {
            Self::Ref(data) => *data,
            Self::Own(own) => own.view(),
        }
    }
}

#[doc(hidden)]
impl<T: Into<Self>> From<Or<'_, T>> for Value {
    #[inline]
    fn from(either: Or<'_, T>) -> Self {
        match either {
            Or::Ref(data) => data.to_value(),
            Or::Own(own) => own.into(),
        }
    }
}

#[doc(hidden)]
impl From<Ref<'_>> for Value {
    #[inline(always)]
    fn from(data: Ref<'_>) -> Self {
        data.to_value()
    }
}
