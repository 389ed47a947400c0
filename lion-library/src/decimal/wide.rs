//! Arithmetic whose exact result may need more than 96 bits, and is then rounded half to even.

pub(super) use imp::{add, divide, multiply};

#[cfg(feature = "decimal")]
mod imp {
    use rust_decimal::Decimal as Wide;

    use crate::decimal::Decimal;

    #[inline(never)]
    pub fn add(a: Decimal, b: Decimal) -> Option<Decimal> {
        wide(a)?.checked_add(wide(b)?).map(narrow)
    }

    #[inline(never)]
    pub fn multiply(a: Decimal, b: Decimal) -> Option<Decimal> {
        wide(a)?.checked_mul(wide(b)?).map(narrow)
    }

    #[inline(never)]
    pub fn divide(a: Decimal, b: Decimal) -> Option<Decimal> {
        wide(a)?.checked_div(wide(b)?).map(narrow)
    }

    fn wide(decimal: Decimal) -> Option<Wide> {
        Wide::try_from_i128_with_scale(decimal.mantissa, decimal.scale).ok()
    }

    fn narrow(wide: Wide) -> Decimal {
        Decimal::from_parts(wide.mantissa(), wide.scale())
    }
}

/// Every builtin refuses before it gets here.
#[cfg(not(feature = "decimal"))]
mod imp {
    use crate::decimal::Decimal;

    pub fn add(_: Decimal, _: Decimal) -> Option<Decimal> {
        None
    }

    pub use {add as divide, add as multiply};
}
