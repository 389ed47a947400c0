//! Running the nodes that read the host's data in place.
//!
//! A slot can only hold a `Value`, which owns what it has. So a variable that stands for a part of a
//! rule's input gets a loan instead: a borrow on the Rust stack, which lasts while its scope runs.

use std::cell::RefCell;

use super::node::{Home, Lent};
use super::quick::View;
use super::walk::Frame;
use lion_core::error::Result;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::limits::meter;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;

/// The level of the loan that holds the inputs of a rule, as a list.
pub(super) const INPUTS: usize = 0;
/// The number of the copy of a whole loan. Those of its parts follow.
pub(super) const WHOLE: usize = 0;
/// A string up to this long is copied again, rather than looked up.
const SHORT_TEXT_BYTES: usize = 64;

pub(super) struct Loan<'a> {
    level: usize,
    pub(super) data: Ref<'a>,
    earlier: Option<&'a Loan<'a>>,
    /// What was made from it, so that a loop does not make it again.
    made: RefCell<Vec<(Made, Value)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Made {
    /// The copy with this number.
    Copy(usize),
    /// The positions in an array of this length.
    Positions(usize),
}

impl<'a> Loan<'a> {
    #[inline(always)]
    pub(super) fn new(level: usize, data: Ref<'a>, earlier: Option<&'a Self>) -> Self {
        Self {
            level,
            data,
            earlier,
            made: RefCell::default(),
        }
    }

    #[inline(never)]
    pub(super) fn whole(&self) -> Value {
        self.copy_once(WHOLE, self.data)
    }

    fn copy_once(&self, number: usize, part: Ref<'_>) -> Value {
        if is_cheap_to_copy(part) {
            return part.to_value();
        }
        self.once(Made::Copy(number), || copy(part))
    }

    /// The array of the numbers below `length`.
    pub(super) fn positions(&self, length: usize) -> Value {
        let positions = (0..length).map(|position| position as f64);
        self.once(Made::Positions(length), || {
            meter::counting_bytes(|| Value::array(positions))
        })
    }

    fn once(&self, what: Made, make: impl FnOnce() -> Value) -> Value {
        let mut made = self.made.borrow_mut();
        if let Some((_, known)) = made.iter().find(|(own, _)| *own == what) {
            return known.clone();
        }
        let value = make();
        made.push((what, value.clone()));
        value
    }
}

#[inline(always)]
fn is_cheap_to_copy(data: Ref<'_>) -> bool {
    matches!(data, Ref::Value(_))
        || data.as_str().map_or_else(
            || !data.kinds().overlaps(Kinds::CONTAINER),
            |text| text.len() <= SHORT_TEXT_BYTES,
        )
}

/// An owned copy, which counts as steps.
#[inline]
pub(super) fn copy(data: Ref<'_>) -> Value {
    match data {
        Ref::Value(value) => value.clone(),
        _ => meter::counting_bytes(|| data.to_value()),
    }
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub(super) fn loan(&self, level: usize) -> &'a Loan<'a> {
        let mut loans = std::iter::successors(self.loans, |loan| loan.earlier);
        loans
            .find(|loan| loan.level == level)
            .expect("a loan outlasts the nodes that read it")
    }

    /// Runs `work` in this frame, with one more loan. A rule's own code never restarts.
    #[inline(always)]
    pub(super) fn lending<T>(
        &mut self,
        level: usize,
        data: Ref<'_>,
        work: impl FnOnce(&mut Frame<'_>) -> T,
    ) -> T {
        let loan = Loan::new(level, data, self.loans);
        let mut inner = Frame::new(self.context, self.this, self.slots);
        inner.is_untouched = self.is_untouched;
        inner.loans = Some(&loan);
        work(&mut inner)
    }

    #[inline(never)]
    pub(super) fn lent(&mut self, lent: &Lent) -> Result<Value> {
        let general = match lent {
            Lent::Peek(peek, general) => match peek.get(View::lent(self)) {
                Some(data) if is_cheap_to_copy(data) => return Ok(data.to_value()),
                _ => general,
            },
            Lent::Double(double, general) => match double.get(View::lent(self)) {
                Some(double) => return Ok(double.into()),
                None => general,
            },
            Lent::Truth(truth, general) => match truth.get(View::lent(self)) {
                Some(truth) => return Ok(truth.into()),
                None => general,
            },
            _ => return self.lent_in_general(lent),
        };
        self.eval(general)
    }

    /// Whether `lent` holds as a condition.
    #[inline(never)]
    pub(super) fn test_lent(&mut self, lent: &Lent) -> Result<bool> {
        let value = match lent {
            Lent::Truth(truth, general) => match truth.get_in_line(View::lent(self)) {
                Some(truth) => return Ok(truth),
                None => self.eval(general),
            },
            _ => self.lent(lent),
        };
        Ok(value?.is_truthy())
    }

    #[inline(never)]
    fn lent_in_general(&mut self, lent: &Lent) -> Result<Value> {
        match lent {
            Lent::Copy {
                from,
                route,
                number,
            } => {
                let loan = self.loan(*from);
                let spare = Spare::default();
                let part = self.follow(loan.data, route, &spare)?;
                Ok(loan.copy_once(*number, part))
            }
            Lent::Lend(level, lender, scope) => self.lend(*level, lender, scope),
            Lent::Each(lent) => {
                let seed = self.eval(&lent.each.seed)?;
                let items = self
                    .items(lent.list, lent.each.builtin, &lent.each.site)?
                    .iter();
                self.turns(&lent.each, seed, items, copy, |frame, item| {
                    frame.lending(lent.item, item, |inner| inner.eval(&lent.each.body))
                })
            }
            Lent::Pattern(target, pattern) => {
                let target = self.loan(*target).data;
                self.test_fields(target, pattern).map(Value::from)
            }
            Lent::Glance(apply) => self.glance(apply),
            Lent::Native(name, homes, site) => {
                let mut arguments = [Ref::Undefined; MAX_PARAMETERS];
                for (argument, home) in arguments.iter_mut().zip(homes) {
                    *argument = match *home {
                        Home::Lent(level) => self.loan(level).data,
                        Home::Slot(slot) => Ref::Value(&self.slots[slot]),
                        _ => unreachable!("an argument is lent, or in a slot of its own"),
                    };
                }
                let call = |()| {
                    self.context
                        .run
                        .call_native(name, &arguments[..homes.len()])
                };
                self.at(site, meter::step().and_then(call))
            }
            Lent::Peek(..) | Lent::Double(..) | Lent::Truth(..) => self.lent(lent),
        }
    }
}
