//! Shortcuts that give a boolean.

use super::{Cursor, Double, Fields, Peek, TaggedKey, View};
use crate::interpret::walk::Frame;
use lion_core::builtin::Relation;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::compare::{equal, order_text};
use lion_library::index;

#[repr(u8)]
pub enum Truth {
    Const(bool),
    Fields(Fields),
    /// Whether a computed number is within these bounds.
    Between(Double, f64, f64),
    Compare(Relation, Box<[Double; 2]>),
    Logic(fn(bool, bool) -> bool, Box<[Truth; 2]>),
    Not(Box<Truth>),
    /// Whether it is an array or an object of no host.
    IsPlain(Peek),
    Relate(Pairing, Box<[Peek; 2]>),
    Cond(Vec<(Truth, Truth)>, Box<Truth>),
    /// Whether a field passes a test. It is false if there is no such field.
    Member(Peek, TaggedKey, Box<Truth>),
    /// This answer if all give it, else the other.
    All(bool, Vec<Truth>),
    /// Like `All`, for one test of each item of a list.
    Items(bool, Peek, Box<Truth>),
}

/// A test of two values that are not numbers.
#[derive(Clone, Copy)]
pub enum Pairing {
    Equal,
    /// Whether the first is an item of the second.
    Among,
    TextOrder(Relation),
    TextTest(fn(&str, &str) -> Result<bool>),
}

impl Pairing {
    fn holds<'v, C: Cursor<'v>>(self, a: C, b: C) -> Option<bool> {
        match self {
            Self::Equal => equal(a.data(), b.data()).ok(),
            Self::Among => {
                let (length, item_at) = b.items()?;
                let differs = |index: usize| {
                    meter::step().ok()?;
                    Some(!equal(item_at(index)?.data(), a.data()).ok()?)
                };
                Some(!all(true, (0..length).map(differs))?)
            }
            Self::TextOrder(relation) => {
                Some(relation.holds(order_text(a.data().as_str()?, b.data().as_str()?).ok()?))
            }
            Self::TextTest(test) => test(a.data().as_str()?, b.data().as_str()?).ok(),
        }
    }
}

impl Truth {
    #[inline(always)]
    pub fn get<'v, C: Cursor<'v>>(&'v self, view: View<'v, '_, C>) -> Option<bool> {
        match self {
            Self::Fields(_) => self.decide::<C>(view.frame, view.focus),
            _ => self.decide_other::<C>(view.frame, view.focus, view.total),
        }
    }

    #[inline(never)]
    fn decide<'v, C: Cursor<'v>>(
        &'v self,
        frame: &'v Frame<'v>,
        focus: C::Focus<'_>,
    ) -> Option<bool> {
        self.get_in_line(View::<C>::at(frame, focus))
    }

    /// Like [`Truth::get`], but makes no call for the most common tests. It is for loops over many.
    #[inline(always)]
    pub fn get_in_line<'v, C: Cursor<'v>>(&'v self, view: View<'v, '_, C>) -> Option<bool> {
        match self {
            Self::Fields(fields) => fields.get(view),
            _ => self.decide_other::<C>(view.frame, view.focus, view.total),
        }
    }

    #[inline(never)]
    fn decide_other<'v, C: Cursor<'v>>(
        &'v self,
        frame: &'v Frame<'v>,
        focus: C::Focus<'_>,
        total: f64,
    ) -> Option<bool> {
        let view = View::<C> {
            frame,
            focus,
            total,
        };
        match self {
            Self::Const(truth) => Some(*truth),
            Self::Between(number, least, most) => {
                let number = number.get(view)?;
                Some((*least <= number) & (number <= *most))
            }
            Self::Compare(relation, both) => {
                let order = both[0].get(view)?.partial_cmp(&both[1].get(view)?);
                Some(order.is_some_and(|order| relation.holds(order)))
            }
            Self::Cond(branches, otherwise) => choose(branches, otherwise, view)?.get(view),
            Self::Logic(operation, both) => Some(operation(both[0].get(view)?, both[1].get(view)?)),
            Self::Not(truth) => Some(!truth.get(view)?),
            Self::IsPlain(peek) => Some(index::is_plain(peek.get(view)?.data())),
            Self::Relate(pairing, both) => pairing.holds(both[0].get(view)?, both[1].get(view)?),
            Self::All(wanted, tests) => all(*wanted, tests.iter().map(|test| test.get(view))),
            Self::Items(wanted, list, test) => {
                let (length, item_at) = list.get(view)?.items()?;
                let passes = |index: usize| {
                    meter::step().ok()?;
                    test.get(view.with_focus(item_at(index).as_ref()?.focus()))
                };
                all(*wanted, (0..length).map(passes))
            }
            Self::Member(target, key, test) => match target.get(view)?.under(key)? {
                Some(field) => test.get(view.with_focus(field.focus())),
                None => Some(false),
            },
            Self::Fields(_) => self.get(view),
        }
    }
}

#[inline(always)]
pub(super) fn choose<'v, T, C: Cursor<'v>>(
    branches: &'v [(Truth, T)],
    otherwise: &'v T,
    view: View<'v, '_, C>,
) -> Option<&'v T> {
    for (test, then) in branches {
        if test.get_in_line(view)? {
            return Some(then);
        }
    }
    Some(otherwise)
}

#[inline(always)]
fn all(wanted: bool, answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    for answer in answers {
        if answer? != wanted {
            return Some(!wanted);
        }
    }
    Some(wanted)
}
