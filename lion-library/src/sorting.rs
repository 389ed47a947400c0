//! A merge sort, because the standard sorts cannot stop on an error, and may panic when a
//! comparison contradicts itself.

use std::cmp::Ordering;

use lion_core::error::Result;
use lion_core::limits::{Charge, meter};
use lion_core::unboxed::Items;
use lion_core::value::compare::{order, order_units};
use lion_core::view::{List, Ref, aside};

/// Comparing longer text takes more than one step.
const SHORT_TEXT: usize = 256;

/// Up to this many items, inserting each in its place is the quickest sort.
const FEW: usize = 20;

const MAX_UNWATCHED: usize = 4096;

/// The places `0..count`, with `a` ahead of `b` where `is_before(a, b)`. Ties keep their order.
pub fn sorted_places(
    count: usize,
    is_before: impl FnMut(usize, usize) -> Result<bool>,
) -> Result<Items<usize>> {
    let mut sorted = Items::new();
    sort_places(&mut sorted, count, is_before).map(|()| sorted)
}

/// Like [`sorted_places`], into `sorted`, which must be empty.
#[inline(always)]
pub fn sort_places(
    sorted: &mut Items<usize>,
    count: usize,
    mut is_before: impl FnMut(usize, usize) -> Result<bool>,
) -> Result<()> {
    sorted.fill(0..count)?;
    let mut scratch = Items::new();
    scratch.fill(std::iter::repeat_n(0, count.next_power_of_two() / 2))?;
    let places: &mut [usize] = sorted;
    let waiting: &mut [usize] = &mut scratch;
    for pair in places.chunks_exact_mut(2) {
        if is_before(pair[1], pair[0])? {
            pair.swap(0, 1);
        }
    }
    let mut width = 2;
    while width < count {
        let mut start = 0;
        while start + width < count {
            // The left run steps aside, and both are merged into the room that it leaves.
            let mut right = start + width;
            let end = count.min(right + width);
            let mut left = 0;
            let mut next = start;
            waiting[..width].copy_from_slice(&places[start..right]);
            while left < width {
                let takes_right = right < end && is_before(places[right], waiting[left])?;
                places[next] = if takes_right {
                    places[right]
                } else {
                    waiting[left]
                };
                right += usize::from(takes_right);
                left += usize::from(!takes_right);
                next += 1;
            }
            start = end;
        }
        width *= 2;
    }
    Ok(())
}

/// Fills `sorted` with the items of `list`, by `value/compare` of the `keys` at the same places.
#[inline(always)]
pub(super) fn in_order<'a, 'k>(
    sorted: &mut Items<Ref<'a>>,
    list: List<'a>,
    keys: List<'k>,
) -> Result<()> {
    let number = |key: Ref<'_>| rank(key.as_plain_f64()?);
    let text = |key: Ref<'k>| key.as_str().filter(|text| text.len() <= SHORT_TEXT);
    // Nothing stops the standard sort, so a deadline must not depend on it for long.
    if list.len() <= MAX_UNWATCHED
        && (by_plain_keys(sorted, list, keys, number, i64::cmp)?
            || by_plain_keys(sorted, list, keys, text, |a, b| order_units(a, b))?)
    {
        return Ok(());
    }
    aside(move || by_any_keys(sorted, list, keys))
}

/// An integer that orders as `double` does, and is quicker to compare. NaN has none.
#[inline(always)]
fn rank(double: f64) -> Option<i64> {
    // The bits of a double without its sign grow with it, and both zeros get the same rank.
    let size = double.abs().to_bits() as i64;
    (!double.is_nan()).then_some(if double < 0.0 { -size } else { size })
}

/// Sorts if `plain` can read all the keys, and tells whether it could. Their order cannot fail, so
/// the standard sort serves.
#[inline(always)]
fn by_plain_keys<'a, 'k, Key: Copy>(
    sorted: &mut Items<Ref<'a>>,
    list: List<'a>,
    keys: List<'k>,
    plain: impl Fn(Ref<'k>) -> Option<Key>,
    order: impl Fn(&Key, &Key) -> Ordering,
) -> Result<bool> {
    let mut keyed = Items::new();
    for place in 0..list.len() {
        match keys.get(place).and_then(&plain) {
            Some(key) => keyed.push((key, place))?,
            None => return Ok(false),
        }
    }
    meter::work(keyed.len() * keyed.len().checked_ilog2().unwrap_or(0) as usize)?;
    if keyed.len() <= FEW {
        insertion_sort(&mut keyed, |(a, _), (b, _)| order(a, b).is_lt());
    } else {
        keyed.sort_unstable_by(|(a, first), (b, second)| order(a, b).then(first.cmp(second)));
    }
    let item = |(_, place): &(Key, usize)| list.get(*place).unwrap_or(Ref::Undefined);
    sorted.fill(keyed.iter().map(item)).map(|()| true)
}

/// It keeps ties in order without comparing their places.
#[inline(always)]
fn insertion_sort<T: Copy>(items: &mut [T], is_before: impl Fn(&T, &T) -> bool) {
    for next in 1..items.len() {
        let item = items[next];
        let mut place = next;
        while place > 0 && is_before(&item, &items[place - 1]) {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}

fn by_any_keys<'a>(sorted: &mut Items<Ref<'a>>, list: List<'a>, keys: List<'_>) -> Result<()> {
    let key = |place: usize| keys.get(place).unwrap_or(Ref::Undefined);
    let places = sorted_places(list.len(), |a, b| Ok(order(key(a), key(b))?.is_lt()))?;
    sorted.fill(places.iter().filter_map(|place| list.get(*place)))
}

/// Sorts the indexes of a list. The caller does each comparison, so that it can be code in line.
pub struct Sorting {
    /// Sorted runs of `width` indexes, and the room into which pairs of them are merged.
    runs: Vec<usize>,
    merged: Vec<usize>,
    width: usize,
    /// What is left of the two runs that are being merged.
    left: std::ops::Range<usize>,
    right: std::ops::Range<usize>,
    _charge: Charge,
}

impl Sorting {
    /// Starts to sort `count` items.
    pub fn of(count: usize) -> Result<Self> {
        let bytes = 2 * count * size_of::<usize>();
        meter::reserve(bytes, bytes)?;
        Ok(Self {
            runs: (0..count).collect(),
            merged: Vec::with_capacity(count),
            width: 1,
            left: 0..0,
            right: 0..0,
            _charge: Charge::new(bytes),
        })
    }

    /// The next two items to compare, until all are in order.
    pub fn next_pair(&mut self) -> Option<[usize; 2]> {
        let count = self.runs.len();
        while self.left.is_empty() || self.right.is_empty() {
            self.merged.extend(&self.runs[self.left.clone()]);
            self.merged.extend(&self.runs[self.right.clone()]);
            if self.merged.len() == count {
                std::mem::swap(&mut self.runs, &mut self.merged);
                self.merged.clear();
                self.width *= 2;
            }
            if self.width >= count {
                return None;
            }
            let start = self.merged.len();
            let middle = count.min(start + self.width);
            self.left = start..middle;
            self.right = middle..count.min(middle + self.width);
        }
        Some([self.runs[self.right.start], self.runs[self.left.start]])
    }

    /// Tells whether the first of that pair goes ahead of the second.
    pub fn answer(&mut self, is_ahead: bool) {
        let side = if is_ahead {
            &mut self.right
        } else {
            &mut self.left
        };
        self.merged.push(self.runs[side.start]);
        side.start += 1;
    }

    /// The indexes in order.
    pub fn finish(self) -> impl Iterator<Item = usize> {
        self.runs.into_iter()
    }
}
