//! Copying lent data that is used as a value.

use std::cell::{OnceCell, RefCell};

use super::Loan;
use lion_core::limits::meter;
use lion_core::value::{Kinds, Value};
use lion_core::view::{Copier, Ref};

/// The number of the copy of a whole loan. The others follow.
pub(in crate::interpret) const WHOLE: usize = 0;
/// A string up to this long is copied again, rather than looked up.
const SHORT_TEXT_BYTES: usize = 64;

/// How to copy a loan or a part of one.
#[derive(Clone)]
pub(in crate::interpret) struct Copying {
    /// The copies of one loan that have the same number are the same. One without is not needed
    /// again, so its owner can change it in place.
    pub(in crate::interpret) number: Option<usize>,
    /// Without it, all of the data is copied.
    pub(in crate::interpret) copier: Option<Copier>,
}

/// What was copied from some data, by number, so that a loop does not copy it again.
#[derive(Default)]
pub(super) struct Copies {
    /// Mostly there is no other, and then nothing is allocated.
    first: OnceCell<(usize, Value)>,
    later: RefCell<Vec<(usize, Value)>>,
}

impl Copies {
    fn once(&self, number: usize, make: impl Fn() -> Value) -> Value {
        let (first_number, first) = self.first.get_or_init(|| (number, make()));
        if *first_number == number {
            return first.clone();
        }
        let mut later = self.later.borrow_mut();
        if let Some((_, known)) = later.iter().find(|(own, _)| *own == number) {
            return known.clone();
        }
        let value = make();
        later.push((number, value.clone()));
        value
    }
}

impl Loan<'_> {
    #[inline(never)]
    pub(in crate::interpret) fn whole(&self) -> Value {
        let copying = Copying {
            number: Some(WHOLE),
            copier: None,
        };
        self.copy_once(&copying, *self.data)
    }

    pub(super) fn copy_once(&self, copying: &Copying, part: Ref<'_>) -> Value {
        if is_cheap_to_copy(part) {
            return part.to_value();
        }
        let make = || match &copying.copier {
            Some(copier) => meter::counting_bytes(|| copier(part)),
            None => copy(part),
        };
        match copying.number {
            Some(number) => self.copies.once(number, make),
            None => make(),
        }
    }
}

#[inline(always)]
pub(super) fn is_cheap_to_copy(data: Ref<'_>) -> bool {
    matches!(data, Ref::Value(_))
        || data.as_str().map_or_else(
            || !data.kinds().overlaps(Kinds::CONTAINER),
            |text| text.len() <= SHORT_TEXT_BYTES,
        )
}

/// An owned copy, which counts as steps.
#[inline]
pub(in crate::interpret) fn copy(data: Ref<'_>) -> Value {
    match data {
        Ref::Value(value) => value.clone(),
        _ => meter::counting_bytes(|| data.to_value()),
    }
}
