//! Shortcuts that give a number.

use super::truth::choose;
use super::{Cursor, Peek, Truth, View};
use crate::interpret::walk::Frame;
use lion_core::limits::meter;
use lion_core::value::Value;
use lion_library::index;

pub(in crate::interpret) const MAX_LOOKUP_SUBJECTS: usize = 8;

#[repr(u8)]
pub enum Double {
    Const(f64),
    Total,
    Peek(Peek),
    Arithmetic(fn(f64, f64) -> f64, Box<[Double; 2]>),
    /// `Arithmetic` on the first operand and each of the others in turn.
    Fold(fn(f64, f64) -> f64, Box<Double>, Vec<Double>),
    Unary(fn(f64) -> f64, Box<Double>),
    Length(Peek),
    /// The answer of an index for these subjects.
    Lookup(Peek, Vec<Peek>),
    Cond(Vec<(Truth, Double)>, Box<Double>),
    /// The list, the initial value and the callback's body.
    Reduce(Peek, Box<[Double; 2]>),
}

// The out-of-line functions take a view in parts, which stay in registers.
impl Double {
    /// Integers past 2⁵³ are left to the general node, which compares them exactly.
    #[inline(always)]
    pub fn get<'v, C: Cursor<'v>>(&'v self, view: View<'v, '_, C>) -> Option<f64> {
        match self {
            Self::Const(double) => Some(*double),
            Self::Total => Some(view.total),
            Self::Peek(peek) => peek.get(view)?.data().as_plain_f64(),
            Self::Arithmetic(operation, both) => {
                calculate::<C>(*operation, both, view.frame, view.focus, view.total)
            }
            _ => self.compute::<C>(view.frame, view.focus, view.total),
        }
    }

    fn compute<'v, C: Cursor<'v>>(
        &'v self,
        frame: &'v Frame<'v>,
        focus: C::Focus<'_>,
        total: f64,
    ) -> Option<f64> {
        let view = View::<C> {
            frame,
            focus,
            total,
        };
        match self {
            Self::Lookup(index, subjects) => {
                let mut found = [C::of(const { &Value::UNDEFINED }); MAX_LOOKUP_SUBJECTS];
                for (found, subject) in found.iter_mut().zip(subjects) {
                    *found = subject.get(view)?;
                }
                let found = found[..subjects.len()].iter().copied().map(C::data);
                Some(index::sum(index.get(view)?.data(), found))
            }
            Self::Fold(operation, first, rest) => {
                rest.iter().try_fold(first.get(view)?, |total, next| {
                    Some(operation(total, next.get(view)?))
                })
            }
            Self::Unary(operation, operand) => Some(operation(operand.get(view)?)),
            Self::Length(list) => Some(list.get(view)?.items()?.0 as f64),
            Self::Cond(branches, otherwise) => choose(branches, otherwise, view)?.get(view),
            Self::Reduce(list, both) => {
                let [seed, body] = &**both;
                let (length, item_at) = list.get(view)?.items()?;
                let mut total = seed.get(view)?;
                for index in 0..length {
                    meter::step().ok()?;
                    let item = item_at(index);
                    let view = View::<C> {
                        frame,
                        focus: item.as_ref()?.focus(),
                        total,
                    };
                    total = match body {
                        Self::Arithmetic(operation, both) => {
                            operation(both[0].get(view)?, both[1].get(view)?)
                        }
                        _ => body.get(view)?,
                    };
                }
                Some(total)
            }
            _ => self.get(view),
        }
    }
}

/// Apart from [`Double::compute`], whose frame is large.
#[inline(never)]
fn calculate<'v, C: Cursor<'v>>(
    operation: fn(f64, f64) -> f64,
    both: &'v [Double; 2],
    frame: &'v Frame<'v>,
    focus: C::Focus<'_>,
    total: f64,
) -> Option<f64> {
    let view = View::<C> {
        frame,
        focus,
        total,
    };
    Some(operation(both[0].get(view)?, both[1].get(view)?))
}
