//! What the interpreter needs to read a rule's inputs in place. `lion-replace` makes the loans, and
//! the nodes that read them.
//!
//! A slot can only hold a `Value`, which owns what it has. So a variable that stands for a part of a
//! rule's input gets a loan instead: a borrow on the Rust stack, which lasts while its scope runs.

use std::cell::{OnceCell, RefCell};

use super::walk::Frame;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;

/// The number of the copy of a whole loan. The others follow.
pub const WHOLE: usize = 0;
/// A string up to this long is copied again, rather than looked up.
const SHORT_TEXT_BYTES: usize = 64;

/// A node that reads loans.
pub trait Lent: Send + Sync {
    /// Its value.
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value>;

    /// Whether it holds as a condition.
    fn test(&self, frame: &mut Frame<'_>) -> Result<bool> {
        Ok(self.eval(frame)?.is_truthy())
    }

    /// Its value, if that is a number which a shortcut has.
    fn double(&self, _: &Frame<'_>) -> Option<f64> {
        None
    }
}

/// Borrowed data that stands for a variable.
pub struct Loan<'a> {
    /// The number by which nodes find it. It hides an earlier loan of the same level.
    pub level: usize,
    /// It stays where it was written, since a processor stalls at copying that at once.
    pub data: &'a Ref<'a>,
    /// The loan that was opened before it.
    pub earlier: Option<&'a Loan<'a>>,
    /// What has been copied from it.
    pub copies: &'a Copies,
}

impl<'a> Frame<'a> {
    /// The loan at `level`.
    #[inline(always)]
    pub fn loan(&self, level: usize) -> &'a Loan<'a> {
        let mut loans = std::iter::successors(self.loans, |loan| loan.earlier);
        loans
            .find(|loan| loan.level == level)
            .expect("a loan outlasts the nodes that read it")
    }
}

impl Loan<'_> {
    #[inline(never)]
    pub(super) fn whole(&self) -> Value {
        let data = *self.data;
        if is_cheap_to_copy(data) {
            return data.to_value();
        }
        self.copies.once(WHOLE, &|| copy(data))
    }
}

/// What was copied from some data, by number, so that a loop does not copy it again.
#[derive(Default)]
pub struct Copies {
    /// Mostly there is no other, and then nothing is allocated.
    first: OnceCell<(usize, Value)>,
    later: RefCell<Vec<(usize, Value)>>,
}

impl Copies {
    /// The copy with this `number`, which `make` gives the first time.
    pub fn once(&self, number: usize, make: &dyn Fn() -> Value) -> Value {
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

/// Whether copying `data` takes no longer than finding an earlier copy.
#[inline(always)]
pub fn is_cheap_to_copy(data: Ref<'_>) -> bool {
    matches!(data, Ref::Value(_))
        || data.as_str().map_or_else(
            || !data.kinds().overlaps(Kinds::CONTAINER),
            |text| text.len() <= SHORT_TEXT_BYTES,
        )
}

/// An owned copy, which counts as steps.
#[inline]
pub fn copy(data: Ref<'_>) -> Value {
    match data {
        Ref::Value(value) => value.clone(),
        _ => meter::counting_bytes(|| data.to_value()),
    }
}
