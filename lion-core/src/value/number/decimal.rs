//! Exact decimals inside a [`Number`]. One has a mantissa below 2⁹⁶ and a scale of at most 28.

use std::fmt;

use super::digits::{SHORT, nearest_double, short_digits, shortest, without_trailing_zeros};
use super::{INTEGER_SCALE, Number, SAFE, fits_64_bits, is_among_large_integers};

/// The longest text that is read as a decimal, which bounds the work.
const MAX_TEXT: usize = 128;

/// A double from this size up to 10²¹ prints without an exponent.
const PLAIN: f64 = 1e-6;

impl Number {
    /// The largest mantissa of a decimal.
    pub const MAX_MANTISSA: i128 = (1 << 96) - 1;

    /// The most places of a decimal.
    pub const MAX_SCALE: u32 = 28;

    /// The decimal `mantissa` × 10⁻ˢᶜᵃˡᵉ. It is a double if one prints the same.
    #[inline]
    pub fn decimal(mantissa: i128, scale: u32) -> Self {
        const POWERS: [f64; 7] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];
        match POWERS.get(scale as usize) {
            // Both are exact, so the quotient is the nearest double.
            Some(power) if mantissa.unsigned_abs() < SHORT as u128 => {
                Self::double(mantissa as i64 as f64 / power)
            }
            _ => Self::long_decimal(mantissa, scale),
        }
    }

    fn long_decimal(mantissa: i128, scale: u32) -> Self {
        let (mantissa, scale) = without_trailing_zeros(mantissa, scale);
        if scale == 0 && fits_64_bits(mantissa) {
            return Self::integer(mantissa);
        }
        let nearest = nearest_double(mantissa, scale);
        let (base, unit) = anchor(nearest);
        let offset = mantissa * 10_i128.pow(unit - scale) - base;
        if offset == 0 && (PLAIN..SAFE as f64).contains(&nearest.abs()) {
            Self::double(nearest)
        } else {
            Self::kept(nearest, offset as i64)
        }
    }

    /// Whether this is a decimal that is neither a double nor a 64-bit integer.
    pub fn is_decimal(self) -> bool {
        !self.is_double() && self.as_large_integer().is_none()
    }

    /// The mantissa and the scale of the number as it prints, rounded half to even if it has too
    /// many places. `None` for NaN, and if it is too large for a decimal.
    #[inline(always)]
    pub fn decimal_parts(self) -> Option<(i128, u32)> {
        match short_digits(self.nearest) {
            Some((mantissa, scale)) if self.is_double() => Some((mantissa.into(), scale)),
            _ => self.long_decimal_parts(),
        }
    }

    fn long_decimal_parts(self) -> Option<(i128, u32)> {
        let (mantissa, scale) = self.digits()?;
        match u32::try_from(scale) {
            Ok(scale) => fit(mantissa, scale, false),
            Err(_) => {
                let power = 10_i128.checked_pow(scale.unsigned_abs())?;
                fit(mantissa.checked_mul(power)?, 0, false)
            }
        }
    }

    /// Like [`Number::decimal_parts`], for text such as `-12.50`.
    pub fn parse_decimal_parts(text: &str) -> Option<(i128, u32)> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = match unsigned.split_once('.') {
            Some((_, "")) => return None,
            Some(parts) => parts,
            None => (unsigned, ""),
        };
        if whole.is_empty() || text.len() > MAX_TEXT {
            return None;
        }
        let mut mantissa = 0_i128;
        let mut scale = 0;
        let mut has_more = false;
        for (place, byte) in whole.bytes().chain(fraction.bytes()).enumerate() {
            let digit = char::from(byte).to_digit(10)?;
            if mantissa < 100 * Self::MAX_MANTISSA {
                mantissa = mantissa * 10 + i128::from(digit);
                scale += u32::from(place >= whole.len());
            } else {
                has_more |= digit != 0;
            }
        }
        let sign = if text.starts_with('-') { -1 } else { 1 };
        fit(sign * mantissa, scale, has_more)
    }

    /// The mantissa and the scale of a number that is no double.
    pub(super) fn kept_parts(self) -> (i128, u32) {
        if let Some(integer) = self.as_large_integer() {
            return (integer, 0);
        }
        let (base, unit) = anchor(self.nearest);
        without_trailing_zeros(base + i128::from(self.offset()), unit)
    }

    pub(super) fn write_kept(self, out: &mut impl fmt::Write) -> fmt::Result {
        let (mantissa, scale) = self.kept_parts();
        Self::write_digits(out, mantissa, scale as i32, 0)
    }

    #[cold]
    pub(super) fn decimal_to_json(self) -> serde_json::Value {
        let digits = self.to_string();
        match digits.parse::<serde_json::Number>() {
            Ok(parsed) if parsed.to_string() == digits => parsed.into(),
            _ => self.nearest.into(),
        }
    }
}

/// What `nearest` stands for, in the units of its offsets, and the scale of those units. They are
/// fine enough for the last place of any decimal that is nearest to it.
fn anchor(nearest: f64) -> (i128, u32) {
    const MAX_DIGITS: i32 = 29;
    if is_among_large_integers(nearest) {
        return (nearest as i128 * 10_i128.pow(INTEGER_SCALE), INTEGER_SCALE);
    }
    let (mantissa, scale) = shortest(nearest);
    let exponent = mantissa.unsigned_abs().ilog10() as i32 - scale;
    let unit = (MAX_DIGITS - exponent).min(Number::MAX_SCALE as i32);
    (mantissa * 10_i128.pow((unit - scale) as u32), unit as u32)
}

/// Rounds digits half to even until a decimal can hold them. With `has_more`, further digits that
/// are not all zeros were left out.
fn fit(mantissa: i128, mut scale: u32, mut has_more: bool) -> Option<(i128, u32)> {
    let mut size = mantissa.abs();
    let mut dropped = 0;
    loop {
        let goes_up = dropped > 5 || (dropped == 5 && (has_more || size % 2 == 1));
        let rounded = size + i128::from(goes_up);
        if scale <= Number::MAX_SCALE && rounded <= Number::MAX_MANTISSA {
            return Some((rounded * mantissa.signum(), scale));
        }
        if size == 0 && dropped == 0 {
            return Some((0, 0));
        }
        has_more |= dropped != 0;
        dropped = size % 10;
        size /= 10;
        scale = scale.checked_sub(1)?;
    }
}

#[cfg(feature = "decimal")]
mod host {
    //! `rust_decimal::Decimal` in the parameters and results of rules.

    use rust_decimal::Decimal;

    use crate::error::Result;
    use crate::value::{Number, Value};
    use crate::view::output::unfit;
    use crate::view::{Data, Output, Ref};

    impl Data for Decimal {
        #[inline(always)]
        fn view(&self) -> Ref<'_> {
            Ref::Number(Number::decimal(self.mantissa(), self.scale()))
        }

        #[inline(always)]
        fn build(data: Ref<'_>) -> Result<Self> {
            let parts = data.as_number().and_then(Number::decimal_parts);
            let decimal = parts
                .and_then(|(mantissa, scale)| Self::try_from_i128_with_scale(mantissa, scale).ok());
            let decimal = decimal.ok_or_else(|| unfit("a number that fits `Decimal`", data))?;
            Ok(decimal.normalize())
        }
    }

    #[diagnostic::do_not_recommend]
    impl Output for Decimal {}

    impl From<Decimal> for Value {
        fn from(decimal: Decimal) -> Self {
            Self::from_data(&decimal)
        }
    }
}
