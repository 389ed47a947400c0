//! `decimal/…`

use super::decimal::{Decimal, IS_ON, Mode, refusal};
use super::{Builtin, Fold, unusable, whole};
use lion_core::builtin::parameter::Borrowed;
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::limits::meter;
use lion_core::value::print::{describe, excerpt};
use lion_core::view::{List, Ref};

/// Rounding any further from the point changes nothing more.
const MAX_PLACES: i64 = 40;

builtins! { exact:
    /// A number as it prints, or a string of decimal digits, as an exact decimal. The other
    /// `decimal/` functions convert their arguments so.
    /// Example: `["decimal/of", "12345678901234567890.10"]` gives `12345678901234567890.1`.
    #[inline(always)]
    "decimal/of".needing("decimal", IS_ON) => fn of(number: Decimal) -> Result<Decimal> { result(&of::ENTRY, Some(number)) }

    /// The exact sum.
    /// Example: `["decimal/add", 0.1, 0.2]` gives `0.3`.
    #[inline(always)]
    "decimal/add".needing("decimal", IS_ON).folding(Fold::Neutral(|| 0.into())) => fn add(a: Decimal, b: Decimal) -> Result<Decimal> { result(&add::ENTRY, a.plus(b)) }

    /// Exactly `a` minus `b`.
    /// Example: `["decimal/subtract", 1, 0.9]` gives `0.1`.
    #[inline(always)]
    "decimal/subtract".needing("decimal", IS_ON) => fn subtract(a: Decimal, b: Decimal) -> Result<Decimal> { result(&subtract::ENTRY, a.plus(b.negated())) }

    /// The exact product.
    /// Example: `["decimal/multiply", 9.5, 0.21]` gives `1.995`.
    #[inline(always)]
    "decimal/multiply".needing("decimal", IS_ON).folding(Fold::Neutral(|| 1.into())) => fn multiply(a: Decimal, b: Decimal) -> Result<Decimal> { result(&multiply::ENTRY, a.times(b)) }

    /// `a` over `b`, to the last digit that a decimal has. Dividing by zero is an error.
    /// Example: `["decimal/divide", 2, 3]` gives `0.6666666666666666666666666667`.
    #[inline(always)]
    "decimal/divide".needing("decimal", IS_ON) => fn divide(a: Decimal, b: Decimal) -> Result<Decimal> {
        result(&divide::ENTRY, a.over(divisor(&divide::ENTRY, b)?))
    }

    /// Exactly what is left of `a` after dividing by `b`. It has the sign of `a`.
    /// Example: `["decimal/remainder", 1, 0.3]` gives `0.1`.
    "decimal/remainder".needing("decimal", IS_ON) => fn remainder(a: Decimal, b: Decimal) -> Result<Decimal> {
        result(&remainder::ENTRY, a.modulo(divisor(&remainder::ENTRY, b)?))
    }

    /// The exact sum of the items.
    /// Example: `["decimal/sum", ["quote", [10.1, 20.2, "0.70"]]]` gives `31`.
    #[borrows(Computes)]
    "decimal/sum".needing("decimal", IS_ON).with_role(Role::Aggregate { seed: || 0.into(), step: &crate::twin::add_item::ENTRY }) => fn sum(numbers: List<'_>) -> Result<Decimal> {
        total(&sum::ENTRY, numbers)
    }

    /// Rounds to `places` decimals (default 0; negative for tens, hundreds and so on). `mode` is
    /// `"half-up"` (halves away from zero, the default), `"half-even"`, `"up"` (away from zero),
    /// `"down"` (towards zero), `"floor"` or `"ceiling"`.
    /// Example: `["decimal/round", -2.345, 2]` gives `-2.35`.
    #[inline(always)]
    "decimal/round".needing("decimal", IS_ON).with_role(Role::Round) => fn round(number: Decimal, places: Option<f64>, mode: Option<&str>) -> Result<Decimal> {
        let mode = match mode {
            None => Mode::HalfUp,
            Some(name) => Mode::named(name).ok_or_else(|| unknown_mode(name))?,
        };
        rounded(&round::ENTRY, number, places, mode)
    }
}

/// What `builtin` gives for a computation that is `None` on overflow.
#[inline(always)]
pub(super) fn result(builtin: &Builtin, computed: Option<Decimal>) -> Result<Decimal> {
    match computed {
        _ if !IS_ON => Err(builtin.unsupported()),
        Some(decimal) => Ok(decimal),
        None => Err(unusable(
            builtin,
            "the result is too large for a decimal, which stays below 7.9e28",
        )),
    }
}

#[inline(always)]
fn divisor(builtin: &Builtin, divisor: Decimal) -> Result<Decimal> {
    if divisor.is_zero() {
        return Err(unusable(builtin, "division by zero"));
    }
    Ok(divisor)
}

#[inline(always)]
pub(super) fn rounded(
    builtin: &Builtin,
    number: Decimal,
    places: Option<f64>,
    mode: Mode,
) -> Result<Decimal> {
    let places = whole(builtin, "places", places.unwrap_or(0.0))?.clamp(-MAX_PLACES, MAX_PLACES);
    result(builtin, number.rounded(places as i32, mode))
}

#[cold]
fn unknown_mode(name: &str) -> Error {
    unusable(
        &round::ENTRY,
        format_args!("the mode {} is not {}", excerpt(name), Mode::NAMES),
    )
}

#[inline(always)]
pub(super) fn total(builtin: &Builtin, numbers: List<'_>) -> Result<Decimal> {
    meter::work(numbers.len())?;
    let mut total = result(builtin, Some(Decimal::default()))?;
    for (index, item) in numbers.iter().enumerate() {
        total = plus_item(builtin, total, item, index)?;
    }
    Ok(total)
}

/// `total` plus the item at `index` of the list that `builtin` was given.
#[inline(always)]
pub(super) fn plus_item(
    builtin: &Builtin,
    total: Decimal,
    item: Ref<'_>,
    index: usize,
) -> Result<Decimal> {
    match Decimal::of(item) {
        Some(item) => result(builtin, total.plus(item)),
        None => Err(unfit_item(builtin, item, index)),
    }
}

#[cold]
fn unfit_item(builtin: &Builtin, item: Ref<'_>, index: usize) -> Error {
    let mismatch = || {
        let message = format!("expected a number, found {}", describe(item));
        Error::new(ErrorKind::Type, message)
    };
    let error = refusal(item).unwrap_or_else(mismatch);
    error.about(format_args!("{}: item {index}", builtin.name))
}
