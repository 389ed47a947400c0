//! `array/…`, where no callback is involved.

use super::{Fold, as_double, slice_range, unusable, whole};
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::unboxed::{Items, Pair, Window};
use lion_core::value::compare::equal;
use lion_core::value::{Array, Value};
use lion_core::view::{List, Ref};

builtins! { array:
    /// An array of the arguments.
    /// Example: `["array/make", 1, ["number/add", 1, 1]]` gives `[1,2]`.
    "array/make".with_role(Role::MakeArray) => fn make(items: Vec<Value>) -> Array { Array::new(items) }

    /// The first item. An empty array is an error.
    /// Example: `["array/head", ["quote", [1, 2]]]` gives `1`.
    #[inline(always)]
    #[borrows(Picks)]
    "array/head".with_role(Role::Item).looking(Looking::OneItem) => fn head(list: List<'_>) -> Result<Ref<'_>> {
        list.get(0).ok_or_else(|| unusable(&head::ENTRY, "the array is empty"))
    }

    /// All but the first item. An empty array is an error.
    /// Example: `["array/tail", ["quote", [1, 2, 3]]]` gives `[2,3]`.
    #[inline(always)]
    #[borrows(Picks)]
    "array/tail".with_role(Role::Rest).looking(Looking::SomeItems) => fn tail(list: Window<'_>) -> Result<Window<'_>> {
        if list.is_empty() { Err(unusable(&tail::ENTRY, "the array is empty")) } else { Ok(list.part(1..list.len())) }
    }

    /// How many items there are.
    /// Example: `["array/length", ["quote", [5, 6]]]` gives `2`.
    #[borrows(Computes)]
    "array/length".with_role(Role::Length).looking(Looking::Surface) => fn length(list: List<'_>) -> f64 { as_double(list.len()) }

    /// The arrays one after another.
    /// Example: `["array/concat", ["quote", [1]], ["quote", [2, 3]]]` gives `[1,2,3]`.
    "array/concat".folding(Fold::Neutral(|| Array::EMPTY.into())).with_role(Role::Concat).looking(Looking::AllItems) => fn concat(a: Array, b: List<'_>) -> Result<Array> {
        a.concat(b)
    }

    /// Whether an item equals `item` structurally.
    /// Example: `["array/includes?", ["quote", [[1], [2]]], ["quote", [2]]]` gives `true`.
    #[inline(always)]
    #[borrows(Computes)]
    "array/includes?".with_role(Role::Membership { list: 0, item: 1 }) => fn includes(list: List<'_>, item: Ref<'_>) -> Result<bool> { Ok(position(list, item)?.is_some()) }

    /// The index of the first item that equals `item` structurally, or -1.
    /// Example: `["array/indexOf", ["quote", ["a", "b"]], "b"]` gives `1`.
    #[inline(always)]
    #[borrows(Computes)]
    "array/indexOf" => fn index_of(list: List<'_>, item: Ref<'_>) -> Result<f64> {
        Ok(position(list, item)?.map_or(-1.0, |index| index as f64))
    }

    /// The item at `index`, which counts from the end if negative. Past either end it gives
    /// `default`, or `undefined`.
    /// Example: `["array/at", ["quote", [1, 2, 3]], -1]` gives `3`.
    #[inline(always)]
    #[borrows(Picks)]
    "array/at".with_role(Role::Item).looking(Looking::OneItem) => fn at<'a>(list: List<'a>, index: f64, default: Option<Ref<'a>>) -> Result<Ref<'a>> {
        let index = whole(&at::ENTRY, "index", index)?;
        let index = usize::try_from(if index < 0 { index + list.len() as i64 } else { index });
        Ok(index.ok().and_then(|index| list.get(index)).or(default).unwrap_or(Ref::Undefined))
    }

    /// The items from `start` up to `end`. Negative places count from the end.
    /// Example: `["array/slice", ["quote", [1, 2, 3, 4]], 1, -1]` gives `[2,3]`.
    #[inline(always)]
    #[borrows(Picks)]
    "array/slice".looking(Looking::SomeItems) => fn slice(list: Window<'_>, start: f64, end: Option<f64>) -> Result<Window<'_>> {
        let range = slice_range(&slice::ENTRY, list.len(), start, end)?;
        meter::work(range.len())?;
        Ok(list.part(range))
    }

    /// The items from last to first.
    /// Example: `["array/reverse", ["quote", [1, 2]]]` gives `[2,1]`.
    #[borrows(Picks)]
    "array/reverse".with_role(Role::Reverse).looking(Looking::SomeItems) => fn reverse(list: Window<'_>) -> Window<'_> { list.reversed() }

    /// The whole numbers from `start` up to, but not including, `end`.
    /// Example: `["array/range", 1, 4]` gives `[1,2,3]`.
    "array/range".with_role(Role::Range) => fn range(start: f64, end: f64) -> Result<Array> {
        let count = range_length(start, end)?;
        Array::collect(count, (0..count).map(|index| Value::from(start + index as f64)))
    }

    /// Pairs of items at the same index, as many as the shorter array has.
    /// Example: `["array/zip", ["quote", [1, 2]], ["quote", ["a", "b", "c"]]]` gives `[[1,"a"],[2,"b"]]`.
    #[borrows(Joins)]
    "array/zip".with_role(Role::Zip) => fn zip<'a>(a: List<'a>, b: List<'a>; pairs: &mut Items<Pair<'a>>) -> Result<()> {
        pairs.fill(a.iter().zip(b.iter()).map(Pair::from))
    }
}

#[inline]
pub(super) fn range_length(start: f64, end: f64) -> Result<usize> {
    whole(&range::ENTRY, "start", start).and(whole(&range::ENTRY, "end", end))?;
    Ok((end - start) as usize)
}

#[inline(always)]
fn position(list: List<'_>, wanted: Ref<'_>) -> Result<Option<usize>> {
    for index in 0..list.len() {
        meter::step()?;
        if equal(list.get(index).unwrap_or(Ref::Undefined), wanted)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
