//! The ways to round.

use std::cmp::Ordering;

use super::POWERS;

/// Where a number goes that is between two results.
#[derive(Clone, Copy)]
pub(crate) enum Mode {
    /// To the nearer one, and a half away from zero.
    HalfUp,
    HalfEven,
    /// To the nearer one, and a half to the greater, as `number/round` does.
    HalfCeiling,
    /// Away from zero.
    Up,
    /// Towards zero.
    Down,
    Floor,
    Ceiling,
}

impl Mode {
    pub(crate) const NAMES: &str = r#""half-up", "half-even", "up", "down", "floor" or "ceiling""#;

    #[inline(always)]
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "half-up" => Self::HalfUp,
            "half-even" => Self::HalfEven,
            "up" => Self::Up,
            "down" => Self::Down,
            "floor" => Self::Floor,
            "ceiling" => Self::Ceiling,
            _ => return None,
        })
    }

    /// The mantissa and the scale of `mantissa` × 10⁻ˢᶜᵃˡᵉ with at most `places` decimals.
    #[inline(always)]
    pub(crate) fn round(self, mantissa: i128, scale: i32, places: i32) -> (i128, i32) {
        if scale <= places {
            return (mantissa, scale);
        }
        let dropped = scale.abs_diff(places);
        // Dividing 64 bits is many times as fast as dividing 128.
        let cut = match (i64::try_from(mantissa), POWERS.get(dropped as usize)) {
            (Ok(small), Some(&power)) => Cut {
                kept: (small / power).into(),
                rest: (small % power).into(),
                half: (power / 2).into(),
            },
            _ => Cut::of_large(mantissa, dropped),
        };
        let step = if self.goes_outwards(&cut) {
            cut.rest.signum()
        } else {
            0
        };
        (cut.kept + step, places)
    }

    #[inline(always)]
    fn goes_outwards(self, cut: &Cut) -> bool {
        match (self, cut.rest.abs().cmp(&cut.half)) {
            (Self::Up, _) => true,
            (Self::Down, _) => false,
            (Self::Floor, _) => cut.rest < 0,
            (Self::Ceiling, _) | (Self::HalfCeiling, Ordering::Equal) => cut.rest > 0,
            (Self::HalfEven, Ordering::Equal) => cut.kept % 2 != 0,
            (Self::HalfUp | Self::HalfEven | Self::HalfCeiling, order) => order.is_ge(),
        }
    }
}

/// A mantissa without its last digits.
struct Cut {
    kept: i128,
    /// The last digits, with the mantissa's sign.
    rest: i128,
    /// What they would be at a half.
    half: i128,
}

impl Cut {
    fn of_large(mantissa: i128, dropped: u32) -> Self {
        let power = 10_i128.saturating_pow(dropped);
        Self {
            kept: mantissa / power,
            rest: mantissa % power,
            half: power / 2,
        }
    }
}
