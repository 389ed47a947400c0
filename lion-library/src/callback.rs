//! `array/…` with a callback. Where the callback is known, `optimize::simplify` makes a loop instead.

use super::sorting::in_order;
pub use super::sorting::{Sorting, sort_places, sorted_places};
use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::function::Function;
use lion_core::unboxed::Items;
use lion_core::value::{Array, ArrayBuilder, Value};
use lion_core::view::{List, Ref, aside};

builtins! { callback:
    /// The results of `f` for each item. A lambda with a parameter left for it also gets the index,
    /// here and in the other functions that take `f`.
    /// Example: `["array/map", ["quote", [1, 2]], ["func/partial", "number/add", 10]]` gives `[11,12]`.
    "array/map".with_role(Role::Loop(Purpose::Map)) => fn map<'a>(run: &'a Run<'a>, list: List<'_>, f: &Function) -> Result<Array> {
        let mut mapped = ArrayBuilder::default();
        for answer in answers(run, list, f) {
            mapped.push(answer?.1)?;
        }
        Ok(mapped.finish())
    }

    /// Like `array/map`, but a result that is an array gives its items.
    /// Example: `["array/flat-map", ["quote", [1, 2]], ["lambda", ["x"], ["array/make", "x", 0]]]` gives `[1,0,2,0]`.
    "array/flat-map".with_role(Role::Loop(Purpose::FlatMap)) => fn flat_map<'a>(run: &'a Run<'a>, list: List<'_>, f: &Function) -> Result<Array> {
        let mut mapped = ArrayBuilder::default();
        for answer in answers(run, list, f) {
            mapped.spread(Ref::Value(&answer?.1))?;
        }
        Ok(mapped.finish())
    }

    /// The items for which `f` holds as a condition.
    /// Example: `["array/filter", ["quote", [1, "a", 2]], "value/number?"]` gives `[1,2]`.
    "array/filter".with_role(Role::Loop(Purpose::Filter)) => fn filter<'a>(run: &'a Run<'a>, list: List<'_>, f: &Function) -> Result<Array> {
        let mut kept = ArrayBuilder::default();
        for answer in answers(run, list, f) {
            let (item, verdict) = answer?;
            if verdict.is_truthy() {
                kept.push(item.to_value())?;
            }
        }
        Ok(kept.finish())
    }

    /// Starts from `initial` and calls `f` with the result so far and each item.
    /// Example: `["array/reduce", ["quote", [1, 2, 3]], 0, "number/add"]` gives `6`.
    "array/reduce".with_role(Role::Loop(Purpose::Reduce)) => fn reduce<'a>(run: &'a Run<'a>, list: List<'_>, initial: Value, f: &Function) -> Result<Value> {
        let given = 2 + usize::from(f.open_parameters() > 2);
        list.values().enumerate().try_fold(initial, |total, (index, item)| f.call(run, &mut [total, item, index.into()][..given]))
    }

    /// Whether `f` holds for any item. It stops at the first.
    /// Example: `["array/some?", ["quote", [1, null]], "value/null?"]` gives `true`.
    "array/some?".with_role(Role::Loop(Purpose::Some)) => fn some<'a>(run: &'a Run<'a>, list: List<'_>, f: &Function) -> Result<bool> {
        Ok(first(run, list, f, true)?.is_some())
    }

    /// Whether `f` holds for all items. It stops at the first for which it does not.
    /// Example: `["array/every?", [], "value/null?"]` gives `true`.
    "array/every?".with_role(Role::Loop(Purpose::Every)) => fn every<'a>(run: &'a Run<'a>, list: List<'_>, f: &Function) -> Result<bool> {
        Ok(first(run, list, f, false)?.is_none())
    }

    /// The first item for which `f` holds, else `default`, else `undefined`.
    /// Example: `["array/find", ["quote", [1, "a", "b"]], "value/string?"]` gives `"a"`.
    "array/find".with_role(Role::Loop(Purpose::Find)) => fn find<'a>(run: &'a Run<'a>, list: List<'a>, f: &Function, default: Option<Ref<'a>>) -> Result<Ref<'a>> {
        Ok(first(run, list, f, true)?.or(default).unwrap_or(Ref::Undefined))
    }

    /// The items in the order of `value/compare`, or with `a` ahead of `b` where `before` holds of
    /// `a` and `b`. Ties keep their order.
    /// Example: `["array/sort", ["quote", [2, 3, 1]], "number/greaterThan"]` gives `[3,2,1]`.
    #[inline(always)]
    "array/sort".with_role(Role::Sort) => fn sort<'a>(run: &'a Run<'a>, list: List<'a>, before: Option<&Function>; sorted: &mut Items<Ref<'a>>) -> Result<()> {
        match before {
            None => in_order(sorted, list, list),
            Some(before) => aside(move || sort_with(sorted, run, list, before)),
        }
    }
}

fn sort_with<'a>(
    sorted: &mut Items<Ref<'a>>,
    run: &Run<'_>,
    list: List<'a>,
    before: &Function,
) -> Result<()> {
    let values = Array::collect(list.len(), list.values())?;
    let places = sorted_places(values.len(), |a, b| {
        Ok(before
            .call(run, &mut [values[a].clone(), values[b].clone()])?
            .is_truthy())
    })?;
    sorted.fill(places.iter().filter_map(|place| list.get(*place)))
}

/// Each item with what `f` gives for it, computed as the iterator is read.
fn answers<'a>(
    run: &Run<'_>,
    list: List<'a>,
    f: &Function,
) -> impl Iterator<Item = Result<(Ref<'a>, Value)>> {
    let given = 1 + usize::from(f.open_parameters() > 1);
    list.iter().enumerate().map(move |(index, item)| {
        Ok((
            item,
            f.call(run, &mut [item.to_value(), index.into()][..given])?,
        ))
    })
}

fn first<'a>(run: &Run<'_>, list: List<'a>, f: &Function, wanted: bool) -> Result<Option<Ref<'a>>> {
    for answer in answers(run, list, f) {
        let (item, verdict) = answer?;
        if verdict.is_truthy() == wanted {
            return Ok(Some(item));
        }
    }
    Ok(None)
}
