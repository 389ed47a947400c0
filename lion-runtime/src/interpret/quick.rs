//! Shortcuts for the reads, arithmetic and tests that most rules consist of.
//!
//! A shortcut borrows instead of cloning and keeps numbers and booleans unboxed. It has no effects,
//! so at anything unusual it gives `None`, and the general node runs instead and reports any error.

use super::walk::Frame;
use lion_core::builtin::Relation;
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::compare::{equal, order_text};
use lion_core::value::{Kinds, Repr, Text, Value};
use lion_core::view::Ref;

/// What a shortcut can read.
#[derive(Clone, Copy)]
pub(super) struct View<'v> {
    frame: &'v Frame<'v>,
    /// The field or item that the innermost pattern or loop is at.
    focus: &'v Value,
    /// The total of the innermost `reduce`.
    total: f64,
}

impl<'v> View<'v> {
    #[inline(always)]
    pub(super) fn of(frame: &'v Frame<'v>) -> Self {
        Self {
            frame,
            focus: const { &Value::UNDEFINED },
            total: 0.0,
        }
    }
}

/// A key, and its tag.
pub(super) struct Key(Text, u8);

impl Key {
    pub(super) fn new(key: &Text) -> Self {
        Self(key.clone(), key.tag())
    }

    /// `None` for anything but a plain object.
    #[inline(always)]
    fn find_in<'v>(&self, value: &'v Value) -> Option<Option<&'v Value>> {
        let object = value.as_object()?;
        Some(
            object
                .get_at_once(&self.0, self.1)
                .unwrap_or_else(|| object.search(&self.0)),
        )
    }
}

/// A string of the program: quoted, or itself for as long as the global at this index is unbound.
pub(super) struct Literal {
    pub(super) text: Value,
    pub(super) global: Option<usize>,
    /// Whether it is inside a fast path, which has checked the globals on entry.
    pub(super) is_guarded: bool,
}

impl Literal {
    #[inline(always)]
    fn get(&self, frame: &Frame<'_>) -> Option<&Value> {
        let is_text = (self.is_guarded && frame.is_untouched)
            || self.global.is_none_or(|global| frame.is_unbound(global));
        is_text.then_some(&self.text)
    }
}

/// A value that is already somewhere.
#[repr(u8)]
pub(super) enum Peek {
    Const(Value),
    Slot(usize),
    Focus,
    Text(Literal),
    Captured(usize),
    /// Keys of plain objects from a slot, or else from the focus, and whether a missing one gives `undefined`.
    Path(Option<usize>, Vec<Key>, bool),
    /// Like `Path`, from any other value.
    Below(Box<Peek>, Vec<Key>, bool),
    /// The item of an array at this index, which counts from the end if it is negative.
    Item(Box<Peek>, isize),
}

#[repr(u8)]
pub(super) enum Double {
    Const(f64),
    Total,
    Peek(Peek),
    Arithmetic(fn(f64, f64) -> f64, Box<[Double; 2]>),
    /// `Arithmetic` on the first operand and each of the others in turn.
    Fold(fn(f64, f64) -> f64, Box<Double>, Vec<Double>),
    Unary(fn(f64) -> f64, Box<Double>),
    Length(Peek),
    Cond(Vec<(Truth, Double)>, Box<Double>),
    /// The list, the initial value and the callback's body.
    Reduce(Peek, Box<[Double; 2]>),
}

#[repr(u8)]
pub(super) enum Truth {
    Const(bool),
    /// A boolean.
    Peek(Peek),
    /// Whether any value holds as a condition.
    Holds(Peek),
    /// Whether a number is within these bounds.
    Between(Double, f64, f64),
    Compare(Relation, Box<[Double; 2]>),
    Logic(fn(bool, bool) -> bool, Box<[Truth; 2]>),
    Not(Box<Truth>),
    Is(Kinds, Peek),
    Relate(Pairing, Box<[Peek; 2]>),
    Cond(Vec<(Truth, Truth)>, Box<Truth>),
    /// Whether a string is this short one.
    IsText(Peek, Literal),
    /// Whether a value is one of these short strings.
    AnyText(Peek, Vec<Text>),
    /// Whether a field passes a test. It is false if there is no such field.
    Member(Peek, Key, Box<Truth>),
    /// This answer if all give it, else the other.
    All(bool, Vec<Truth>),
    /// Like `All`, for one test of each item of a list.
    Items(bool, Peek, Box<Truth>),
}

/// A test of two values that are not numbers.
#[derive(Clone, Copy)]
pub(super) enum Pairing {
    Equal,
    /// Whether the first is an item of the second.
    Among,
    TextOrder(Relation),
    TextTest(fn(&str, &str) -> Result<bool>),
}

impl Pairing {
    fn holds(self, a: &Value, b: &Value) -> Option<bool> {
        match self {
            Self::Equal => equal(Ref::Value(a), Ref::Value(b)).ok(),
            Self::Among => {
                let differs = |item| {
                    meter::step().ok()?;
                    Some(!equal(Ref::Value(item), Ref::Value(a)).ok()?)
                };
                Some(!all(true, b.as_array()?.iter().map(differs))?)
            }
            Self::TextOrder(relation) => {
                Some(relation.holds(order_text(a.as_str()?, b.as_str()?).ok()?))
            }
            Self::TextTest(test) => test(a.as_str()?, b.as_str()?).ok(),
        }
    }
}

impl Peek {
    #[inline(always)]
    pub(super) fn get<'v>(&'v self, view: View<'v>) -> Option<&'v Value> {
        match self {
            Self::Focus => Some(view.focus),
            Self::Slot(slot) => view.frame.slots.get(*slot),
            Self::Path(slot, keys, is_optional) => follow(
                slot.map_or(Some(view.focus), |slot| view.frame.slots.get(slot))?,
                keys,
                *is_optional,
            ),
            _ => self.get_further(view.frame, view.focus),
        }
    }

    fn get_further<'v>(&'v self, frame: &'v Frame<'v>, focus: &'v Value) -> Option<&'v Value> {
        match self {
            Self::Const(value) => Some(value),
            Self::Text(literal) => literal.get(frame),
            Self::Captured(index) => Some(frame.this?.captured(*index)),
            Self::Below(target, keys, is_optional) => follow(
                target.get(View {
                    frame,
                    focus,
                    total: 0.0,
                })?,
                keys,
                *is_optional,
            ),
            Self::Item(list, index) => {
                let items = list
                    .get(View {
                        frame,
                        focus,
                        total: 0.0,
                    })?
                    .as_array()?;
                items.get(if *index < 0 { items.len() } else { 0 }.checked_add_signed(*index)?)
            }
            _ => None,
        }
    }
}

/// It calls nothing while the keys are found at once, and so needs no stack frame.
#[inline(never)]
fn follow<'v>(mut value: &'v Value, mut keys: &[Key], is_optional: bool) -> Option<&'v Value> {
    while let [Key(key, tag), rest @ ..] = keys {
        let Some(Some(field)) = value.as_object()?.get_at_once(key, *tag) else {
            return search(value, keys, is_optional);
        };
        (value, keys) = (field, rest);
    }
    Some(value)
}

#[inline(never)]
fn search<'v>(mut value: &'v Value, keys: &[Key], is_optional: bool) -> Option<&'v Value> {
    for key in keys {
        value = match key.find_in(value)? {
            Some(field) => field,
            None => return is_optional.then_some(const { &Value::UNDEFINED }),
        };
    }
    Some(value)
}

// The out-of-line functions take a view in parts, which stay in registers.
impl Double {
    /// Integers past 2⁵³ are left to the general node, which compares them exactly.
    #[inline(always)]
    pub(super) fn get(&self, view: View<'_>) -> Option<f64> {
        match self {
            Self::Const(double) => Some(*double),
            Self::Total => Some(view.total),
            Self::Peek(peek) => Ref::Value(peek.get(view)?).as_plain_f64(),
            _ => self.compute(view.frame, view.focus, view.total),
        }
    }

    fn compute(&self, frame: &Frame<'_>, focus: &Value, total: f64) -> Option<f64> {
        let view = View {
            frame,
            focus,
            total,
        };
        match self {
            Self::Arithmetic(operation, both) => {
                Some(operation(both[0].get(view)?, both[1].get(view)?))
            }
            Self::Fold(operation, first, rest) => {
                rest.iter().try_fold(first.get(view)?, |total, next| {
                    Some(operation(total, next.get(view)?))
                })
            }
            Self::Unary(operation, operand) => Some(operation(operand.get(view)?)),
            Self::Length(list) => Some(list.get(view)?.as_array()?.len() as f64),
            Self::Cond(branches, otherwise) => choose(branches, otherwise, view)?.get(view),
            Self::Reduce(list, both) => {
                list.get(view)?
                    .as_array()?
                    .iter()
                    .try_fold(both[0].get(view)?, |total, item| {
                        meter::step()
                            .ok()
                            .and_then(|()| both[1].compute(frame, item, total))
                    })
            }
            _ => self.get(view),
        }
    }
}

impl Truth {
    #[inline(always)]
    pub(super) fn get(&self, view: View<'_>) -> Option<bool> {
        match self {
            Self::Member(..) | Self::IsText(..) => self.decide(view.frame, view.focus, view.total),
            _ => self.decide_other(view.frame, view.focus, view.total),
        }
    }

    #[inline(never)]
    fn decide(&self, frame: &Frame<'_>, focus: &Value, total: f64) -> Option<bool> {
        self.get_in_line(View {
            frame,
            focus,
            total,
        })
    }

    /// Like [`Truth::get`], but makes no call for the most common tests. It is for loops over many.
    #[inline(always)]
    pub(super) fn get_in_line<'v>(&'v self, mut view: View<'v>) -> Option<bool> {
        let mut truth = self;
        let View { frame, total, .. } = view;
        while let Self::Member(target, key, test) = truth {
            let Some(field) = key.find_in(target.get(view)?)? else {
                return Some(false);
            };
            (truth, view.focus) = (test, field);
        }
        let Self::IsText(peek, literal) = truth else {
            return truth.decide_other(frame, view.focus, total);
        };
        match (&peek.get(view)?.0, &literal.get(frame)?.0) {
            (Repr::Text(text), Repr::Text(literal)) => Some(text.is_same_short(literal)),
            _ => None,
        }
    }

    #[inline(never)]
    fn decide_other(&self, frame: &Frame<'_>, focus: &Value, total: f64) -> Option<bool> {
        let view = View {
            frame,
            focus,
            total,
        };
        match self {
            Self::AnyText(peek, texts) => Some(match &peek.get(view)?.0 {
                Repr::Text(text) => texts.iter().any(|other| other.is_same_short(text)),
                _ => false,
            }),
            Self::Const(truth) => Some(*truth),
            Self::Peek(peek) => peek.get(view)?.as_bool(),
            Self::Holds(peek) => Some(peek.get(view)?.is_truthy()),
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
            Self::Is(kinds, peek) => Some(Ref::Value(peek.get(view)?).kinds().overlaps(*kinds)),
            Self::Relate(pairing, both) => pairing.holds(both[0].get(view)?, both[1].get(view)?),
            Self::All(wanted, tests) => {
                all(*wanted, tests.iter().map(|test| test.get_in_line(view)))
            }
            Self::Items(wanted, list, test) => {
                let items = list.get(view)?.as_array()?.iter();
                all(
                    *wanted,
                    items.map(|item| {
                        meter::step().ok().and_then(|()| {
                            test.get(View {
                                focus: item,
                                ..view
                            })
                        })
                    }),
                )
            }
            Self::Member(..) | Self::IsText(..) => self.get(view),
        }
    }
}

#[inline(always)]
fn choose<'b, T>(branches: &'b [(Truth, T)], otherwise: &'b T, view: View<'_>) -> Option<&'b T> {
    for (test, then) in branches {
        if test.get(view)? {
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
