//! Structural equality and the total order, within limits.

use std::cmp::Ordering;

use super::{Repr, Value};
use crate::error::Result;
use crate::limits::{meter, stack};
use crate::view::path::Spare;
use crate::view::{Record, Ref, Shape, aside};

/// Whether `a` and `b` are the same data. Functions and host objects equal only themselves.
#[inline(always)]
pub fn equal(a: Ref<'_>, b: Ref<'_>) -> Result<bool> {
    match (a, b) {
        (Ref::Value(Value(Repr::Text(a))), Ref::Value(Value(Repr::Text(b)))) if a.is_inline() => {
            Ok(a == b)
        }
        _ => {
            if let (Some(a), Some(b)) = (a.as_str(), b.as_str()) {
                equal_text(a, b)
            } else if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
                Ok(a == b)
            } else {
                aside(move || equal_counting(a, b, meter::work))
            }
        }
    }
}

/// Whether two strings are the same, within the limits in force.
#[inline(always)]
pub fn equal_text(a: &str, b: &str) -> Result<bool> {
    Ok(a.len() == b.len() && meter::scan(a.len()).map(|()| a == b)?)
}

fn equal_counting(a: Ref<'_>, b: Ref<'_>, count: fn(usize) -> Result<()>) -> Result<bool> {
    let all = |pairs: &mut dyn Iterator<Item = (Ref<'_>, Option<Ref<'_>>)>| {
        for (a, b) in pairs {
            count(1)?;
            let Some(b) = b else { return Ok(false) };
            if !stack::guard(|| equal_counting(a, b, count))? {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let spare = Spare::default();
    Ok(match (a.whole(&spare).shape(), b.whole(&spare).shape()) {
        (Shape::Undefined, Shape::Undefined) | (Shape::Null, Shape::Null) => true,
        (Shape::Bool(a), Shape::Bool(b)) => a == b,
        (Shape::Number(a), Shape::Number(b)) => a == b,
        (Shape::Str(a), Shape::Str(b)) => {
            a.len() == b.len() && count(a.len() / 64).map(|()| a == b)?
        }
        (Shape::List(a), Shape::List(b)) => {
            a.len() == b.len() && all(&mut a.iter().zip(b.iter().map(Some)))?
        }
        (Shape::Record(a), Shape::Record(b)) => {
            a.len() == b.len() && {
                count(a.entries().map(|(key, _)| 1 + key.len() / 64).sum())?;
                all(&mut a.entries().map(|(key, a)| (a, b.get(key))))?
            }
        }
        (Shape::Function(a), Shape::Function(b)) => a.is(b),
        (Shape::Host(a), Shape::Host(b)) => std::sync::Arc::ptr_eq(a, b),
        _ => false,
    })
}

/// `==` cannot report a limit, so it counts nothing.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        matches!(
            equal_counting(Ref::Value(self), Ref::Value(other), |_| Ok(())),
            Ok(true)
        )
    }
}

/// The order of `value/compare`. It is total, which sorting needs: NaN comes after all other
/// numbers, and functions and host objects come last and tie.
pub fn order(a: Ref<'_>, b: Ref<'_>) -> Result<Ordering> {
    meter::step()?;
    let spare = Spare::default();
    Ok(match (a.whole(&spare).shape(), b.whole(&spare).shape()) {
        (Shape::Str(a), Shape::Str(b)) => order_text(a, b)?,
        (Shape::List(a), Shape::List(b)) => {
            order_all(&mut a.iter().zip(b.iter()))?.then(a.len().cmp(&b.len()))
        }
        (Shape::Record(a), Shape::Record(b)) => {
            order_all(&mut sorted(a)?.zip(sorted(b)?))?.then(a.len().cmp(&b.len()))
        }
        (a, b) => order_scalars(a, b),
    })
}

/// [`order`], if at most one side is an array or an object.
#[inline]
pub fn order_scalars(a: Shape<'_>, b: Shape<'_>) -> Ordering {
    match (a, b) {
        (Shape::Bool(a), Shape::Bool(b)) => a.cmp(&b),
        (Shape::Number(a), Shape::Number(b)) => a
            .partial_cmp(&b)
            .unwrap_or_else(|| a.to_f64().is_nan().cmp(&b.to_f64().is_nan())),
        (Shape::Str(a), Shape::Str(b)) => order_units(a, b),
        _ => rank(a).cmp(&rank(b)),
    }
}

fn order_all<'a>(pairs: &mut dyn Iterator<Item = (Ref<'a>, Ref<'a>)>) -> Result<Ordering> {
    for (a, b) in pairs {
        let order = stack::guard(|| order(a, b))?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

/// Keys and values in turn, by key, so that the written order does not matter.
fn sorted(record: Record<'_>) -> Result<impl Iterator<Item = Ref<'_>>> {
    let mut entries: Vec<_> = record.entries().collect();
    meter::work(entries.iter().map(|(key, _)| 1 + key.len() / 64).sum())?;
    entries.sort_unstable_by(|(a, _), (b, _)| order_units(a, b));
    Ok(entries
        .into_iter()
        .flat_map(|(key, value)| [Ref::Str(key), value]))
}

/// Orders by UTF-16 units, as JavaScript does.
#[inline]
pub fn order_text(a: &str, b: &str) -> Result<Ordering> {
    meter::scan(a.len().min(b.len()))?;
    Ok(order_units(a, b))
}

/// [`order_text`], without counting.
#[inline]
pub fn order_units(a: &str, b: &str) -> Ordering {
    const SHORT_TEXT: usize = 32;

    // Short texts tend to differ early, so a call of `memcmp` would cost more than it saves.
    if b.len() > SHORT_TEXT && b.is_ascii() {
        return a.cmp(b);
    }
    match a.bytes().zip(b.bytes()).find(|(a, b)| a != b) {
        // UTF-16 puts the four-byte characters before U+E000, which starts with 0xEE.
        Some((0xEE..=0xEF, 0xF0..)) => Ordering::Greater,
        Some((0xF0.., 0xEE..=0xEF)) => Ordering::Less,
        Some((a, b)) => a.cmp(&b),
        None => a.len().cmp(&b.len()),
    }
}

/// `a == b`, without a call of `memcmp` for text as short as keys are.
#[inline(always)]
pub(crate) fn is_same_key(a: &str, b: &str) -> bool {
    /// The first and the last `N` bytes cover a text of up to twice as many.
    #[inline(always)]
    fn have_same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }

    let a = a.as_bytes();
    let b = b.as_bytes();
    a.len() == b.len()
        && match a.len() {
            2..4 => have_same_ends::<2>(a, b),
            4..8 => have_same_ends::<4>(a, b),
            8..=16 => have_same_ends::<8>(a, b),
            _ => a == b,
        }
}

fn rank(shape: Shape<'_>) -> u8 {
    match shape {
        Shape::Undefined => 0,
        Shape::Null => 1,
        Shape::Bool(_) => 2,
        Shape::Number(_) => 3,
        Shape::Str(_) => 4,
        Shape::List(_) => 5,
        Shape::Record(_) => 6,
        Shape::Function(_) | Shape::Host(_) => 7,
    }
}

#[test]
fn keys_differ_at_every_place_of_every_length() {
    for length in 0..20 {
        let key = "k".repeat(length);
        assert!(is_same_key(&key, &key.clone()));
        assert!(!is_same_key(&key, &"k".repeat(length + 1)));
        for place in 0..length {
            let mut other = key.clone();
            other.replace_range(place..=place, "x");
            assert!(!is_same_key(&key, &other));
        }
    }
}
