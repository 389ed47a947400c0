//! `number/…`

use std::convert::identity;
use std::fmt::Write;

use super::decimal::Mode;
use super::{Fold, unusable, whole};
use lion_core::error::Result;
use lion_core::limits::meter;
use lion_core::unboxed::Buffer;
use lion_core::value::Number;

const MAX_FIXED_PLACES: i64 = 100;

builtins! { number:
    /// The sum.
    /// Example: `["number/add", 1, 2, 3]` gives `6`.
    "number/add".computing(Operation::Sum).folding(Fold::Neutral(|| 0.into())).with_role(Role::Binary(super::add)) => fn add(a: f64, b: f64) -> f64 { a + b }

    /// `a` minus `b`.
    /// Example: `["number/subtract", 5, 3]` gives `2`.
    "number/subtract".with_role(Role::Binary(super::subtract)) => fn subtract(a: f64, b: f64) -> f64 { a - b }

    /// The product.
    /// Example: `["number/multiply", 2, 3, 4]` gives `24`.
    "number/multiply".computing(Operation::Product).folding(Fold::Neutral(|| 1.into())).with_role(Role::Binary(super::multiply)) => fn multiply(a: f64, b: f64) -> f64 { a * b }

    /// `a` over `b`. Dividing by zero gives an infinity or NaN, not an error.
    /// Example: `["number/divide", 7, 2]` gives `3.5`.
    "number/divide".with_role(Role::Binary(super::divide)) => fn divide(a: f64, b: f64) -> f64 { a / b }

    /// What is left of `a` after dividing by `b`. It has the sign of `a`, and is exact for 64-bit
    /// integers too.
    /// Example: `["number/remainder", -7, 3]` gives `-1`.
    #[inline(always)]
    "number/remainder".with_role(Role::Binary(remainder_of_doubles)) => fn remainder(a: Number, b: Number) -> Number {
        if a.is_double() && b.is_double() {
            Number::double(remainder_of_doubles(a.to_f64(), b.to_f64()))
        } else {
            remainder_of_kept(a, b)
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
    "number/absolute".with_role(Role::Unary(f64::abs)) => fn absolute(number: Number) -> Number { keeping_integers(number, f64::abs, i128::abs) }

    /// The nearest whole number below or at it.
    /// Example: `["number/floor", -1.5]` gives `-2`.
    "number/floor".with_role(Role::Unary(f64::floor)) => fn floor(number: Number) -> Number { keeping_integers(number, f64::floor, identity) }

    /// The nearest whole number above or at it.
    /// Example: `["number/ceiling", 1.2]` gives `2`.
    "number/ceiling".with_role(Role::Unary(f64::ceil)) => fn ceiling(number: Number) -> Number { keeping_integers(number, f64::ceil, identity) }

    /// Rounds the number as it prints to `places` decimals (default 0; negative for tens, hundreds
    /// and so on). Halves go up, so -2.5 gives -2.
    /// Example: `["number/round", 1.005, 2]` gives `1.01`.
    #[inline(always)]
    "number/round".with_role(Role::Round) => fn round(number: Number, places: Option<f64>) -> Result<Number> {
        let places = whole(&round::ENTRY, "places", places.unwrap_or(0.0))?.clamp(-400, 400) as i32;
        let of_double = |double| round_in_binary(double, places).unwrap_or_else(|| round_in_decimal(double, places));
        Ok(keeping_integers(number, of_double, |integer| round_integer(integer, places)))
    }

    /// The number as text with `places` decimals, from 0 to 100. It is rounded as it prints, with
    /// halves away from zero. NaN and infinities are errors.
    /// Example: `["number/toFixed", 4.5, 2]` gives `"4.50"`.
    "number/toFixed" => fn to_fixed(number: Number, places: f64; text: &mut Buffer) -> Result<()> {
        let entry = &to_fixed::ENTRY;
        let places = whole(entry, "places", places)?;
        if !(0..=MAX_FIXED_PLACES).contains(&places) {
            return Err(unusable(entry, format_args!("`places` must be from 0 to {MAX_FIXED_PLACES}, but is {places}")));
        }
        let (mantissa, scale) = number.digits().ok_or_else(|| unusable(entry, format_args!("{number} has no digits")))?;
        let (mantissa, scale) = Mode::HalfUp.round(mantissa, scale, places as i32);
        _ = Number::write_digits(text, mantissa, scale, places as usize);
        Ok(())
    }

    /// The number as JavaScript prints it.
    /// Example: `["number/toString", 1e21]` gives `"1e+21"`.
    "number/toString" => fn to_string(number: Number) -> Buffer {
        let mut text = Buffer::new();
        _ = write!(text, "{number}");
        text
    }

    /// The decimal number in `text`, ignoring spaces around it, or `null` if it holds anything else.
    /// Example: `["number/fromString", "2.50"]` gives `2.5`.
    #[inline(always)]
    "number/fromString" => fn from_string(text: &str) -> Result<Option<Number>> {
        if let [digit @ b'0'..=b'9'] = text.as_bytes() {
            return Ok(Some(Number::double(f64::from(digit - b'0'))));
        }
        meter::scan(text.len())?;
        let is_bare = text.bytes().all(|byte| byte.is_ascii_digit());
        Ok(Number::parse(if is_bare { text } else { text.trim() }))
    }
}

/// A function whose result for a 64-bit integer is another, which must not be rounded to a double.
#[inline(always)]
pub(super) fn keeping_integers(
    number: Number,
    of_double: impl FnOnce(f64) -> f64,
    of_integer: impl FnOnce(i128) -> i128,
) -> Number {
    match number.as_large_integer() {
        Some(integer) => Number::integer(of_integer(integer)),
        None => Number::double(of_double(number.to_f64())),
    }
}

/// `%` on doubles is a slow library call, and whole numbers are the usual case.
#[inline]
fn remainder_of_doubles(a: f64, b: f64) -> f64 {
    let whole_a = Number::double(a).as_i32();
    let whole_b = Number::double(b).as_i32();
    match whole_a.zip(whole_b).and_then(|(a, b)| a.checked_rem(b)) {
        Some(rest) => f64::from(rest).copysign(a),
        None => a % b,
    }
}

fn remainder_of_kept(a: Number, b: Number) -> Number {
    let divisor = b.to_f64();
    if let Some(whole_a) = a.as_integer()
        && let Some(rest) = b
            .as_integer()
            .and_then(|whole_b| whole_a.checked_rem(whole_b))
    {
        return match rest {
            0 => Number::double(0_f64.copysign(a.to_f64())),
            rest => Number::integer(rest),
        };
    }
    match a.as_large_integer() {
        Some(_) if divisor.abs() > a.to_f64().abs() => a,
        Some(integer) => {
            // Both parts are doubles, so nothing is rounded before the division.
            let low = integer % 4096;
            let high = integer - low;
            Number::double((high as f64 % divisor + low as f64 % divisor) % divisor)
        }
        None => Number::double(a.to_f64() % divisor),
    }
}

fn round_integer(integer: i128, places: i32) -> i128 {
    match Mode::HalfCeiling.round(integer, 0, places) {
        (0, _) => 0,
        (mantissa, scale) => mantissa * 10_i128.pow(scale.unsigned_abs()),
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
