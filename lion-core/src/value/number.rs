//! Numbers: doubles that can also carry a 64-bit integer or a decimal exactly.

mod decimal;
mod digits;

use std::cmp::Ordering;
use std::fmt;

use crate::view::aside;

/// Every integer up to this size is a double.
const SAFE: u64 = 1 << 53;

/// Among 64-bit integers, an offset counts units of 10⁻¹³: the last place of a decimal that large.
const INTEGER_SCALE: u32 = 13;
const UNITS_IN_ONE: i64 = 10_i64.pow(INTEGER_SCALE);

/// A double, or a number that is kept exactly as its nearest double and an offset from that.
///
/// The unit of the offset depends only on the double, so numbers compare by double, then by offset.
/// A double stands for the decimal that it prints as, and so a short decimal needs no offset. Only
/// among the 64-bit integers does a double stand for its own value.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    nearest: f64,
    /// 0 for a double. Else twice the offset, plus 1.
    exact: i64,
}

impl Number {
    /// A plain double.
    #[inline(always)]
    pub const fn double(nearest: f64) -> Self {
        Self { nearest, exact: 0 }
    }

    const fn kept(nearest: f64, offset: i64) -> Self {
        Self {
            nearest,
            exact: offset * 2 + 1,
        }
    }

    #[inline(always)]
    const fn offset(self) -> i64 {
        self.exact >> 1
    }

    /// An integer: exact if it fits 64 bits, signed or not, and rounded otherwise.
    pub const fn integer(integer: i128) -> Self {
        let nearest = integer as f64;
        if integer.unsigned_abs() <= SAFE as u128 || !fits_64_bits(integer) {
            return Self::double(nearest);
        }
        Self::kept(nearest, (integer - nearest as i128) as i64 * UNITS_IN_ONE)
    }

    /// Like [`Number::integer`], but quicker.
    #[inline(always)]
    pub fn from_i64(integer: i64) -> Self {
        #[cold]
        #[inline(never)]
        fn large(integer: i64) -> Number {
            Number::integer(integer.into())
        }

        if integer.unsigned_abs() <= SAFE {
            Self::double(integer as f64)
        } else {
            large(integer)
        }
    }

    /// Reads the text of a JSON number. `None` if it is too large for a double.
    #[inline(always)]
    pub fn parse(text: &str) -> Option<Self> {
        match text.parse::<i32>() {
            Ok(small) if small != 0 || text == "0" => Some(Self::double(small.into())),
            _ => aside(move || Self::parse_long(text)),
        }
    }

    fn parse_long(text: &str) -> Option<Self> {
        match text.parse::<i128>() {
            // `-0` is a double: the integer would lose the sign.
            Ok(integer) if integer != 0 => Some(Self::integer(integer)),
            _ => text
                .parse::<f64>()
                .ok()
                .filter(|double| double.is_finite())
                .map(Self::double),
        }
    }

    #[inline(always)]
    pub(crate) fn from_json(number: &serde_json::Number) -> Self {
        match (number.as_i64(), number.as_u64()) {
            (Some(integer), _) => Self::from_i64(integer),
            (_, Some(integer)) => Self::integer(integer.into()),
            _ => Self::double(Self::json_to_f64(number)),
        }
    }

    /// Only serde_json's `arbitrary_precision` has numbers that no double can hold.
    #[inline(always)]
    pub(crate) fn json_to_f64(number: &serde_json::Number) -> f64 {
        #[cold]
        fn infinite(number: &serde_json::Number) -> f64 {
            number.to_string().parse().unwrap_or(f64::NAN)
        }
        number.as_f64().unwrap_or_else(|| infinite(number))
    }

    /// The nearest double.
    #[inline(always)]
    pub const fn to_f64(self) -> f64 {
        self.nearest
    }

    /// Whether [`Number::to_f64`] loses nothing, not even how it prints.
    #[inline(always)]
    pub const fn is_double(self) -> bool {
        self.exact == 0
    }

    /// The integer, if this is one past 2⁵³ that fits 64 bits and is kept exactly.
    #[inline]
    pub fn as_large_integer(self) -> Option<i128> {
        if self.is_double() || !is_among_large_integers(self.nearest) {
            return None;
        }
        let integer = self.nearest as i128 + i128::from(self.offset() / UNITS_IN_ONE);
        (self.offset() % UNITS_IN_ONE == 0 && fits_64_bits(integer)).then_some(integer)
    }

    /// The integer, if this is a whole double that fits `i32`. It takes fewer instructions than
    /// `as`, which must saturate.
    #[inline(always)]
    pub fn as_i32(self) -> Option<i32> {
        /// 1.5 × 2⁵². A sum with it is rounded to a whole number, which is in its lowest bits.
        const SHIFT: f64 = 6_755_399_441_055_744.0;

        let integer = (self.nearest + SHIFT).to_bits() as i32;
        (self.is_double() && f64::from(integer) == self.nearest).then_some(integer)
    }

    /// The integer, if this is a whole double that fits `i64`.
    #[inline(always)]
    pub fn as_small_integer(self) -> Option<i64> {
        let small = self.nearest as i64;
        (self.is_double() && small as f64 == self.nearest && small != i64::MAX).then_some(small)
    }

    /// The integer, if this has no fraction and is within reach of `i128`.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        if !self.is_double() {
            return self.kept_integer();
        }
        if let Some(small) = self.as_small_integer() {
            return Some(small.into());
        }
        let whole = self.nearest.fract() == 0.0 && self.nearest.abs() < i128::MAX as f64;
        whole.then_some(self.nearest as i128)
    }

    fn kept_integer(self) -> Option<i128> {
        self.as_large_integer().or_else(|| {
            let (mantissa, scale) = self.decimal_parts()?;
            (scale == 0).then_some(mantissa)
        })
    }

    /// Whether this is finite and has no fraction.
    #[inline]
    pub fn is_whole(self) -> bool {
        if self.is_double() {
            self.nearest.fract() == 0.0
        } else {
            self.kept_integer().is_some()
        }
    }

    /// The integer, if it fits 64 bits and JSON should show it without a fraction or an exponent.
    #[inline]
    pub(crate) fn as_json_integer(self) -> Option<i128> {
        if self.is_double() && self.nearest.abs() <= SAFE as f64 {
            self.as_integer()
        } else {
            self.as_large_integer()
        }
    }

    /// This for serde_json, which rounds a long decimal unless its `arbitrary_precision` is on.
    #[inline]
    pub fn to_json(self) -> serde_json::Value {
        match self.as_json_integer() {
            Some(integer @ 0..) => (integer as u64).into(),
            Some(integer) => (integer as i64).into(),
            None if self.is_double() => self.nearest.into(),
            None => self.decimal_to_json(),
        }
    }

    /// Writes this as JavaScript prints it, or with all its digits if it is kept exactly.
    pub(crate) fn write(self, out: &mut impl fmt::Write) -> fmt::Result {
        if !self.is_double() {
            return self.write_kept(out);
        }
        let whole = self.nearest as i64;
        let size = self.nearest.abs();
        // In these ranges serde_json's faster printers spell a number just as JavaScript does.
        if whole as f64 == self.nearest && size < 1e15 {
            out.write_str(itoa::Buffer::new().format(whole))
        } else if (1e-4..1e15).contains(&size) {
            out.write_str(zmij::Buffer::new().format_finite(self.nearest))
        } else {
            out.write_str(ryu_js::Buffer::new().format(self.nearest))
        }
    }

    /// Whether this is a double below 2⁵³. Rounding an integer does not change how it compares
    /// with this, though rounding a long decimal may.
    pub fn is_small(self) -> bool {
        self.is_double() && self.nearest.abs() < SAFE as f64
    }

    #[inline(always)]
    pub(crate) fn is_truthy(self) -> bool {
        self.nearest != 0.0 && !self.nearest.is_nan()
    }
}

const fn fits_64_bits(integer: i128) -> bool {
    i64::MIN as i128 <= integer && integer <= u64::MAX as i128
}

#[inline]
fn is_among_large_integers(double: f64) -> bool {
    (SAFE as f64..=u64::MAX as f64).contains(&double.abs())
}

impl PartialEq for Number {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.nearest == other.nearest && self.offset() == other.offset()
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(
            self.nearest
                .partial_cmp(&other.nearest)?
                .then(self.offset().cmp(&other.offset())),
        )
    }

    // Spelled out so that, for two doubles, each folds to one machine comparison.
    #[inline(always)]
    fn lt(&self, other: &Self) -> bool {
        self.nearest < other.nearest
            || (self.offset() < other.offset() && self.nearest == other.nearest)
    }

    #[inline(always)]
    fn le(&self, other: &Self) -> bool {
        self.nearest <= other.nearest
            && (self.offset() <= other.offset() || self.nearest != other.nearest)
    }
}

/// As JavaScript prints it.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    #[test]
    fn only_whole_doubles_in_range_are_an_i32() {
        let as_i32 = |double| Number::double(double).as_i32();
        for integer in [0, 1, -1, 1000, i32::MAX, i32::MIN] {
            let double = f64::from(integer);
            assert_eq!(as_i32(double), Some(integer));
            for other in [double.next_up(), double - 0.5, double + 2_f64.powi(32)] {
                assert_eq!(as_i32(other), None);
            }
        }
        for other in [f64::NAN, f64::INFINITY, -1e300, 2_f64.powi(52)] {
            assert_eq!(as_i32(other), None);
        }
    }

    #[test]
    fn the_short_cuts_print_as_javascript_does() {
        let mut bits = 1_u64;
        for exponent in (-20..55).cycle().take(100_000) {
            bits = bits
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            let full = (1.0 + (bits >> 12) as f64 / 2_f64.powi(52)) * 2_f64.powi(exponent);
            for double in [
                full,
                -full.trunc(),
                (full * 100.0).round() / 100.0,
                f64::from(full as f32),
            ] {
                assert_eq!(
                    Number::double(double).to_string(),
                    ryu_js::Buffer::new().format(double)
                );
            }
        }
    }
}
