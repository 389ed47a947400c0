//! What the names of double arithmetic mean inside `decimal/begin`.

use super::decimal::{Decimal, IS_ON, Mode};
use super::exact::{plus_item, result, rounded, total};
use super::{Builtin, aggregate, exact, number, short};
use lion_core::error::Result;
use lion_core::value::Number;
use lion_core::view::{List, Ref};

static TWINS: [(&Builtin, &Builtin); 12] = [
    (&number::add::ENTRY, &exact::add::ENTRY),
    (&number::subtract::ENTRY, &exact::subtract::ENTRY),
    (&number::multiply::ENTRY, &exact::multiply::ENTRY),
    (&number::divide::ENTRY, &exact::divide::ENTRY),
    (&number::remainder::ENTRY, &exact::remainder::ENTRY),
    (&aggregate::sum::ENTRY, &exact::sum::ENTRY),
    (&short::negate::ENTRY, &negate::ENTRY),
    (&number::round::ENTRY, &round::ENTRY),
    (&number::absolute::ENTRY, &absolute::ENTRY),
    (&number::floor::ENTRY, &floor::ENTRY),
    (&number::ceiling::ENTRY, &ceiling::ENTRY),
    (&aggregate::mean::ENTRY, &mean::ENTRY),
];

/// The builtin that does exactly what `builtin` does with doubles.
pub fn exact_twin(builtin: &Builtin) -> Option<&'static Builtin> {
    let pair = TWINS.iter().find(|(inexact, _)| *inexact == builtin);
    pair.map(|(_, twin)| *twin)
}

builtins! { twin:
    /// `-` with one argument.
    #[inline(always)]
    "-".needing("decimal", IS_ON) => fn negate(number: Decimal) -> Result<Decimal> { result(&negate::ENTRY, Some(number.negated())) }

    /// `number/round`, whose halves go up.
    #[inline(always)]
    "number/round".needing("decimal", IS_ON).with_role(Role::Round) => fn round(number: Decimal, places: Option<f64>) -> Result<Decimal> { rounded(&round::ENTRY, number, places, Mode::HalfCeiling) }

    /// `number/absolute`.
    #[inline(always)]
    "number/absolute".needing("decimal", IS_ON) => fn absolute(number: Decimal) -> Result<Decimal> { result(&absolute::ENTRY, Some(number.absolute())) }

    /// `number/floor`.
    "number/floor".needing("decimal", IS_ON) => fn floor(number: Decimal) -> Result<Decimal> { rounded(&floor::ENTRY, number, None, Mode::Floor) }

    /// `number/ceiling`.
    "number/ceiling".needing("decimal", IS_ON) => fn ceiling(number: Decimal) -> Result<Decimal> { rounded(&ceiling::ENTRY, number, None, Mode::Ceiling) }

    /// `aggregate/mean`.
    "aggregate/mean".needing("decimal", IS_ON) => fn mean(numbers: List<'_>) -> Result<Option<Number>> {
        let count = Decimal::from_parts(numbers.len() as i128, 0);
        Ok(total(&mean::ENTRY, numbers)?.over(count).map(Decimal::to_number))
    }

    /// One step of `decimal/sum`, as a stage of a loop.
    #[inline(always)]
    "decimal/sum".needing("decimal", IS_ON) => fn add_item(total: Decimal, item: Ref<'_>, index: f64) -> Result<Decimal> {
        plus_item(&exact::sum::ENTRY, total, item, index as usize)
    }
}
