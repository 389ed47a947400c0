//! `number/…`

use super::{Fold, whole};
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::value::{Number, Text};

builtins! { number:
    /// The sum.
    /// Example: `["number/add", 1, 2, 3]` gives `6`.
    "number/add".folding(Fold::Neutral(|| 0.into())).with_role(Role::Binary(super::add)) => fn add(a: f64, b: f64) -> f64 { a + b }

    /// `a` minus `b`.
    /// Example: `["number/subtract", 5, 3]` gives `2`.
    "number/subtract".with_role(Role::Binary(super::subtract)) => fn subtract(a: f64, b: f64) -> f64 { a - b }

    /// The product.
    /// Example: `["number/multiply", 2, 3, 4]` gives `24`.
    "number/multiply".folding(Fold::Neutral(|| 1.into())).with_role(Role::Binary(super::multiply)) => fn multiply(a: f64, b: f64) -> f64 { a * b }

    /// `a` over `b`. Dividing by zero gives an infinity or NaN, not an error.
    /// Example: `["number/divide", 7, 2]` gives `3.5`.
    "number/divide".with_role(Role::Binary(super::divide)) => fn divide(a: f64, b: f64) -> f64 { a / b }

    /// What is left of `a` after dividing by `b`. It has the sign of `a`.
    /// Example: `["number/remainder", -7, 3]` gives `-1`.
    "number/remainder".with_role(Role::Binary(super::remainder)) => fn remainder(a: f64, b: f64) -> f64 {
        // `%` on doubles is a slow library call, and whole numbers are the usual case.
        let whole_a = a as i32;
        let whole_b = b as i32;
        match whole_a.checked_rem(whole_b) {
            Some(rest) if f64::from(whole_a) == a && f64::from(whole_b) == b => f64::from(rest).copysign(a),
            _ => a % b,
        }
    }

    /// `base` to the power of `exponent`.
    /// Example: `["number/power", 2, 10]` gives `1024`.
    "number/power" => fn power(base: f64, exponent: f64) -> f64 {
        // Hidden from the optimiser, whose shortcuts for constants can differ in the last bit.
        let (base, exponent) = std::hint::black_box((base, exponent));
        if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { base.powf(exponent) }
    }

    /// Whether the numbers are equal. NaN equals nothing.
    /// Example: `["number/equals?", 1, 1.0]` gives `true`.
    "number/equals?".with_role(Role::Comparison(Relation::Equal)) => fn equals(a: Number, b: Number) -> bool { a == b }

    /// Whether `a` < `b`.
    /// Example: `["number/lessThan", 1, 2]` gives `true`.
    "number/lessThan".with_role(Role::Comparison(Relation::Less)) => fn less_than(a: Number, b: Number) -> bool { a < b }

    /// Whether `a` > `b`.
    /// Example: `["number/greaterThan", 1, 2]` gives `false`.
    "number/greaterThan".with_role(Role::Comparison(Relation::Greater)) => fn greater_than(a: Number, b: Number) -> bool { b < a }

    /// Whether `a` ≤ `b`.
    /// Example: `["number/lessThanOrEqualTo", 2, 2]` gives `true`.
    "number/lessThanOrEqualTo".with_role(Role::Comparison(Relation::AtMost)) => fn at_most(a: Number, b: Number) -> bool { a <= b }

    /// Whether `a` ≥ `b`.
    /// Example: `["number/greaterThanOrEqualTo", 1, 2]` gives `false`.
    "number/greaterThanOrEqualTo".with_role(Role::Comparison(Relation::AtLeast)) => fn at_least(a: Number, b: Number) -> bool { b <= a }

    /// The smallest, or NaN if any is NaN.
    /// Example: `["number/min", 3, 1, 2]` gives `1`.
    "number/min".folding(Fold::Idempotent).with_role(Role::Binary(|a, b| super::min(Number::double(a), Number::double(b)).to_f64())) => fn min(a: Number, b: Number) -> Number {
        if b < a || b.to_f64().is_nan() { b } else { a }
    }

    /// The largest, or NaN if any is NaN.
    /// Example: `["number/max", 3, 1, 2]` gives `3`.
    "number/max".folding(Fold::Idempotent).with_role(Role::Binary(|a, b| super::max(Number::double(a), Number::double(b)).to_f64())) => fn max(a: Number, b: Number) -> Number {
        if a < b || b.to_f64().is_nan() { b } else { a }
    }

    /// The number without its sign.
    /// Example: `["number/absolute", -2]` gives `2`.
    "number/absolute".with_role(Role::Unary(super::absolute)) => fn absolute(number: f64) -> f64 { number.abs() }

    /// The nearest whole number below or at it.
    /// Example: `["number/floor", -1.5]` gives `-2`.
    "number/floor".with_role(Role::Unary(super::floor)) => fn floor(number: f64) -> f64 { number.floor() }

    /// The nearest whole number above or at it.
    /// Example: `["number/ceiling", 1.2]` gives `2`.
    "number/ceiling".with_role(Role::Unary(super::ceiling)) => fn ceiling(number: f64) -> f64 { number.ceil() }

    /// Rounds the number as it prints to `places` decimals (default 0; negative for tens, hundreds
    /// and so on). Halves go up, so -2.5 gives -2.
    /// Example: `["number/round", 1.005, 2]` gives `1.01`.
    "number/round" => fn round(number: f64, places: Option<f64>) -> Result<f64> {
        let places = whole(&round::ENTRY, "places", places.unwrap_or(0.0))?.clamp(-400, 400) as i32;
        Ok(round_in_binary(number, places).unwrap_or_else(|| round_in_decimal(number, places)))
    }

    /// The number as JavaScript prints it.
    /// Example: `["number/toString", 1e21]` gives `"1e+21"`.
    "number/toString" => fn to_string(number: Number) -> Text { number.to_string().into() }

    /// The decimal number in `text`, ignoring spaces around it, or `null` if it holds anything else.
    /// Example: `["number/fromString", "2.50"]` gives `2.5`.
    "number/fromString" => fn from_string(text: &str) -> Result<Option<Number>> {
        meter::scan(text.len())?;
        Ok(Number::parse(text.trim()))
    }
}

/// Scaling is off by far less than the margin, so away from a half it rounds as the digits would.
#[inline]
fn round_in_binary(number: f64, places: i32) -> Option<f64> {
    const SCALES: [f64; 9] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
    let scale = SCALES.get(usize::try_from(places).ok()?)?;
    let scaled = number.abs() * scale;
    let nearest = (scaled + 0.5) as i64 as f64;
    (scaled < 1e11 && (scaled - nearest).abs() < 0.499).then(|| (nearest / scale).copysign(number))
}

fn round_in_decimal(number: f64, places: i32) -> f64 {
    let printed = format!("{:e}", number.abs());
    let Some((mantissa, Ok(exponent))) = printed
        .split_once('e')
        .map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return number;
    };
    let digits: Vec<u8> = mantissa
        .bytes()
        .filter(u8::is_ascii_digit)
        .map(|digit| digit - b'0')
        .collect();
    let Ok(keep) = usize::try_from(exponent + 1 + places) else {
        return 0f64.copysign(number);
    };
    let Some((kept, [next, rest @ ..])) = digits.split_at_checked(keep) else {
        return number;
    };
    let away_from_zero = *next > 5 || (*next == 5 && (number > 0.0 || !rest.is_empty()));
    let units = kept
        .iter()
        .fold(0, |units, digit| units * 10 + u64::from(*digit))
        + u64::from(away_from_zero);
    format!("{units}e{}", -places)
        .parse()
        .map_or(number, |rounded: f64| rounded.copysign(number))
}
