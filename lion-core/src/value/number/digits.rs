//! Numbers as decimal digits: a mantissa and a scale, which stand for mantissa × 10⁻ˢᶜᵃˡᵉ.

use std::fmt::{self, Write};

use arrayvec::ArrayString;

use super::Number;

/// A mantissa below this has at most 15 digits, and so its nearest double prints as it.
pub(super) const SHORT: i64 = 10_i64.pow(15);

impl Number {
    /// The mantissa and the scale of the number as it prints. `None` for NaN and infinities.
    #[inline]
    pub fn digits(self) -> Option<(i128, i32)> {
        if !self.is_double() {
            let (mantissa, scale) = self.kept_parts();
            return Some((mantissa, scale as i32));
        }
        match short_digits(self.nearest) {
            Some((mantissa, scale)) => Some((mantissa.into(), scale as i32)),
            None => self.nearest.is_finite().then(|| shortest(self.nearest)),
        }
    }

    /// Writes digits without an exponent, and with zeros up to `places` decimals.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_digits(
        out: &mut impl Write,
        mantissa: i128,
        scale: i32,
        places: usize,
    ) -> fmt::Result {
        let zeros = |out: &mut dyn Write, count| (0..count).try_for_each(|_| out.write_char('0'));
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(mantissa.unsigned_abs());
        let decimals = scale.max(0) as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        out.write_str(if mantissa < 0 { "-" } else { "" })?;
        out.write_str(if whole.is_empty() { "0" } else { whole })?;
        zeros(out, scale.min(0).unsigned_abs() as usize)?;
        out.write_str(if decimals.max(places) > 0 { "." } else { "" })?;
        zeros(out, decimals - fraction.len())?;
        out.write_str(fraction)?;
        zeros(out, places.saturating_sub(decimals))
    }
}

/// The digits of a count, a price or a rate, found without printing. They may end in zeros.
#[inline(always)]
pub(super) fn short_digits(double: f64) -> Option<(i64, u32)> {
    let at_scale = |scale: u32, power: f64| {
        let mantissa = (double * power + 0.5_f64.copysign(double)) as i64;
        let is_short = mantissa.unsigned_abs() < SHORT as u64;
        (is_short && mantissa as f64 / power == double).then_some((mantissa, scale))
    };
    at_scale(0, 1.0)
        .or_else(|| at_scale(2, 1e2))
        .or_else(|| at_scale(6, 1e6))
}

/// The digits that a finite double prints as.
pub(super) fn shortest(double: f64) -> (i128, i32) {
    let mut buffer = ryu_js::Buffer::new();
    let printed = buffer.format_finite(double);
    let (digits, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let places = digits.split_once('.').map_or(0, |(_, rest)| rest.len());
    let size = digits
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold(0, |size, digit| size * 10 + i128::from(digit - b'0'));
    let mantissa = if double < 0.0 { -size } else { size };
    (mantissa, places as i32 - exponent.parse().unwrap_or(0))
}

/// The double that is nearest to the digits.
pub(super) fn nearest_double(mantissa: i128, scale: u32) -> f64 {
    let mut text = ArrayString::<64>::new();
    text.push_str(itoa::Buffer::new().format(mantissa));
    text.push_str("e-");
    text.push_str(itoa::Buffer::new().format(scale));
    text.parse().unwrap_or(f64::NAN)
}

pub(super) fn without_trailing_zeros(mut mantissa: i128, mut scale: u32) -> (i128, u32) {
    while scale > 0 && mantissa % 10 == 0 {
        mantissa /= 10;
        scale -= 1;
    }
    (mantissa, scale)
}
