//! `aggregate/…`

use super::sorting::in_order;
use super::{Builtin, as_double, number};
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::limits::meter;
use lion_core::unboxed::Items;
use lion_core::value::compare::equal;
use lion_core::value::print::describe;
use lion_core::value::{Number, Value};
use lion_core::view::{List, Ref, rarely};

builtins! { aggregate:
    /// How many items there are.
    /// Example: `["aggregate/count", ["quote", [1, null]]]` gives `2`.
    #[borrows(Computes)]
    "aggregate/count".with_role(Role::Length).looking(Looking::Surface) => fn count(list: List<'_>) -> f64 { as_double(list.len()) }

    /// The sum of the numbers, from the first to the last.
    /// Example: `["aggregate/sum", ["quote", [1, 2, 3]]]` gives `6`.
    #[inline(always)]
    #[borrows(Computes)]
    "aggregate/sum".computing(Operation::Sum).with_role(Role::Aggregate { seed: || 0.into(), step: &crate::form::add_item::ENTRY }) => fn sum(numbers: List<'_>) -> Result<f64> { total(&sum::ENTRY, numbers) }

    /// The mean of the numbers, or `null` if there are none.
    /// Example: `["aggregate/mean", ["quote", [1, 2]]]` gives `1.5`.
    #[inline(always)]
    #[borrows(Computes)]
    "aggregate/mean" => fn mean(numbers: List<'_>) -> Result<Option<Number>> {
        let total = total(&mean::ENTRY, numbers)?;
        Ok((!numbers.is_empty()).then(|| Number::double(total / as_double(numbers.len()))))
    }

    /// The smallest of the numbers, or `null` if there are none.
    /// Example: `["aggregate/min", ["quote", [3, 1, 2]]]` gives `1`.
    #[inline(always)]
    #[borrows(Computes)]
    "aggregate/min".with_role(Role::Aggregate { seed: || Value::NULL, step: &crate::form::min_item::ENTRY }) => fn min(numbers: List<'_>) -> Result<Option<Number>> { combine(&min::ENTRY, numbers, number::min) }

    /// The largest of the numbers, or `null` if there are none.
    /// Example: `["aggregate/max", []]` gives `null`.
    #[inline(always)]
    #[borrows(Computes)]
    "aggregate/max".with_role(Role::Aggregate { seed: || Value::NULL, step: &crate::form::max_item::ENTRY }) => fn max(numbers: List<'_>) -> Result<Option<Number>> { combine(&max::ENTRY, numbers, number::max) }

    /// The different items, in the order of `value/compare`.
    /// Example: `["aggregate/unique", ["quote", [2, 1, 2]]]` gives `[1,2]`.
    #[inline(always)]
    #[borrows(Picks)]
    "aggregate/unique" => fn unique<'a>(list: List<'a>; unique: &mut Items<Ref<'a>>) -> Result<()> {
        in_order(unique, list, list)?;
        let items: &mut [Ref<'a>] = unique;
        let mut kept = 0;
        let mut previous = None;
        for index in 0..items.len() {
            let item = items[index];
            if !previous.replace(item).map_or(Ok(false), |previous| equal(previous, item))? {
                items[kept] = item;
                kept += 1;
            }
        }
        unique.truncate(kept);
        Ok(())
    }
}

/// The item at `index` of the list that `builtin` was given, which must be a number.
#[inline(always)]
pub(super) fn number_at(builtin: &Builtin, index: usize, item: Ref<'_>) -> Result<Number> {
    fn refuse(builtin: &Builtin, index: usize, item: Ref<'_>) -> Error {
        Error::new(
            ErrorKind::Type,
            format!(
                "{}: item {index}: expected a number, found {}",
                builtin.name,
                describe(item)
            ),
        )
    }
    match item.as_number() {
        Some(number) => Ok(number),
        None => Err(rarely(move || refuse(builtin, index, item))),
    }
}

#[inline(always)]
fn fold<T>(
    builtin: &Builtin,
    numbers: List<'_>,
    mut total: T,
    next: impl Fn(T, Number) -> T,
) -> Result<T> {
    meter::work(numbers.len())?;
    for index in 0..numbers.len() {
        total = next(
            total,
            number_at(builtin, index, numbers.get(index).unwrap_or(Ref::Undefined))?,
        );
    }
    Ok(total)
}

#[inline(always)]
fn total(builtin: &Builtin, numbers: List<'_>) -> Result<f64> {
    fold(builtin, numbers, 0.0, |total, number| {
        total + number.to_f64()
    })
}

#[inline(always)]
fn combine(
    builtin: &Builtin,
    numbers: List<'_>,
    two: impl Fn(Number, Number) -> Number,
) -> Result<Option<Number>> {
    fold(builtin, numbers, None, |so_far, number| {
        Some(so_far.map_or(number, |so_far| two(so_far, number)))
    })
}
