//! The type that exact arithmetic works on, and that compiled code keeps unboxed.
//!
//! Sums and products of everyday amounts are a few integer operations in line. Whatever may have
//! to be rounded is left to `rust_decimal`.

mod rounding;
mod wide;

use std::cmp::Ordering;

pub(crate) use rounding::Mode;

use lion_core::builtin::answer::{Answer, Outcome};
use lion_core::builtin::parameter::{Borrowed, Parameter, Passing};
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::value::print::describe;
use lion_core::value::{Kinds, Number, Value};
use lion_core::view::{Data, Ref};

pub(crate) const IS_ON: bool = cfg!(feature = "decimal");

/// The powers of ten that fit an `i64`.
const POWERS: [i64; 19] = {
    let mut powers = [1; 19];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// `mantissa` × 10⁻ˢᶜᵃˡᵉ. Trailing zeros make no difference to any result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decimal {
    mantissa: i128,
    scale: u32,
}

impl Decimal {
    /// The decimal with the parts that [`Number::decimal_parts`] gives.
    #[inline(always)]
    pub const fn from_parts(mantissa: i128, scale: u32) -> Self {
        Self { mantissa, scale }
    }

    /// This as a number of Lion, with nothing lost.
    #[inline(always)]
    pub fn to_number(self) -> Number {
        Number::decimal(self.mantissa, self.scale)
    }

    /// The decimal with these parts, if one can hold them.
    #[inline(always)]
    fn fitting(mantissa: i128, scale: u32) -> Option<Self> {
        let sizes = -Number::MAX_MANTISSA..=Number::MAX_MANTISSA;
        (sizes.contains(&mantissa) && scale <= Number::MAX_SCALE)
            .then_some(Self { mantissa, scale })
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    #[inline(always)]
    pub(crate) fn negated(self) -> Self {
        Self::from_parts(-self.mantissa, self.scale)
    }

    #[inline(always)]
    pub(crate) fn absolute(self) -> Self {
        Self::from_parts(self.mantissa.abs(), self.scale)
    }

    /// The mantissa at a larger `scale`, if that takes one cheap multiplication.
    #[inline(always)]
    fn mantissa_at(self, scale: u32) -> Option<i128> {
        let power = POWERS.get((scale - self.scale) as usize)?;
        Some(i128::from(i64::try_from(self.mantissa).ok()?) * i128::from(*power))
    }

    /// Both mantissas at the larger of the two scales, and that scale.
    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i128, i128, u32)> {
        Some(match self.scale.cmp(&other.scale) {
            Ordering::Equal => (self.mantissa, other.mantissa, self.scale),
            Ordering::Less => (self.mantissa_at(other.scale)?, other.mantissa, other.scale),
            Ordering::Greater => (self.mantissa, other.mantissa_at(self.scale)?, self.scale),
        })
    }

    /// The sum, or `None` on overflow.
    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        self.aligned(other)
            .and_then(|(a, b, scale)| Self::fitting(a + b, scale))
            .or_else(|| wide::add(self, other))
    }

    /// The product, or `None` on overflow.
    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        let exact = match (i64::try_from(self.mantissa), i64::try_from(other.mantissa)) {
            (Ok(a), Ok(b)) => {
                Self::fitting(i128::from(a) * i128::from(b), self.scale + other.scale)
            }
            _ => None,
        };
        exact.or_else(|| wide::multiply(self, other))
    }

    /// The quotient, or `None` on overflow and for a divisor of zero.
    #[inline(always)]
    pub(crate) fn over(self, divisor: Self) -> Option<Self> {
        // A percentage only moves the point.
        let exact = match (divisor.mantissa, divisor.scale) {
            (100, 0) => Self::fitting(self.mantissa, self.scale + 2),
            _ => None,
        };
        exact.or_else(|| wide::divide(self, divisor))
    }

    /// What is left after dividing, or `None` for a divisor of zero.
    pub(crate) fn modulo(self, divisor: Self) -> Option<Self> {
        let a = self.mantissa;
        let b = divisor.mantissa;
        if self.scale <= divisor.scale {
            let shifts = self.scale..divisor.scale;
            let rest = shifts.fold(a.checked_rem(b)?, |rest, _| rest * 10 % b);
            return Some(Self::from_parts(rest, divisor.scale));
        }
        match b.checked_mul(10_i128.pow(self.scale - divisor.scale)) {
            Some(b) => Some(Self::from_parts(a.checked_rem(b)?, self.scale)),
            None => Some(self),
        }
    }

    /// This with at most `places` decimals, or `None` on overflow.
    #[inline(always)]
    pub(crate) fn rounded(self, places: i32, mode: Mode) -> Option<Self> {
        let (mantissa, scale) = mode.round(self.mantissa, self.scale as i32, places);
        match u32::try_from(scale) {
            Ok(scale) => Some(Self::from_parts(mantissa, scale)),
            Err(_) if mantissa == 0 => Some(Self::default()),
            Err(_) => {
                let power = 10_i128.checked_pow(scale.unsigned_abs())?;
                Self::fitting(mantissa.checked_mul(power)?, 0)
            }
        }
    }
}

impl PartialEq for Decimal {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Decimal {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match self.aligned(*other) {
            Some((a, b, _)) => Some(a.cmp(&b)),
            None => self.to_number().partial_cmp(&other.to_number()),
        }
    }
}

impl Data for Decimal {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        Ref::Number(self.to_number())
    }
}

impl From<Decimal> for Value {
    #[inline(always)]
    fn from(decimal: Decimal) -> Self {
        decimal.to_number().into()
    }
}

const KINDS: Kinds = Kinds::NUMBER.or(Kinds::STRING);

impl Borrowed<'_> for Decimal {
    const PARAMETER: Parameter = Parameter {
        refusal,
        ..Parameter::required(Passing::Decimal, KINDS)
    };

    #[inline(always)]
    fn of(data: Ref<'_>) -> Option<Self> {
        let (mantissa, scale) = match data {
            Ref::Integer(integer) => (integer.into(), 0),
            _ => match data.as_number() {
                Some(number) => number.decimal_parts()?,
                None => Number::parse_decimal_parts(data.as_str()?)?,
            },
        };
        Some(Self { mantissa, scale })
    }
}

/// Why `data`, a number or a string, is no decimal.
#[cold]
pub(crate) fn refusal(data: Ref<'_>) -> Option<Error> {
    if !data.kinds().overlaps(KINDS) || Decimal::of(data).is_some() {
        return None;
    }
    let found = describe(data);
    Some(Error::new(
        ErrorKind::Range,
        format!("expected a decimal such as -12.50, below 7.9e28 in size, found {found}"),
    ))
}

impl Answer for Decimal {
    const OUTCOME: Outcome = Outcome::returned(Passing::Decimal, Kinds::NUMBER);

    #[inline(always)]
    fn into_value(self) -> Result<Value> {
        Ok(self.into())
    }
}
