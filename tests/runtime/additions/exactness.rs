//! Decimal arithmetic, rounding and order, against arithmetic on integers of any size.

use lion::{Error, Value};
use lion_runtime::builtin::parameter::Borrowed;
use lion_runtime::library::{Decimal, exact};
use lion_runtime::value::Number;
use lion_runtime::view::Ref;
use num_bigint::{BigInt, Sign};

const MODES: [&str; 6] = ["half-up", "half-even", "up", "down", "floor", "ceiling"];

/// A seeded source of decimals, with many that are long, end in zeros or lie on a half.
struct Samples(u64);

impl Samples {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as u32 % bound
    }

    fn parts(&mut self) -> (i128, u32) {
        let alphabets: [&[i128]; 4] = [&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9], &[0, 0, 0, 5], &[9], &[0]];
        let alphabet = alphabets[self.below(6).saturating_sub(2) as usize];
        let longest = [4, 19, 29][self.below(3) as usize];
        let mut size = i128::from(self.below(10));
        for _ in 0..self.below(longest) {
            size = size * 10 + alphabet[self.below(alphabet.len() as u32) as usize];
        }
        let sign = if self.below(3) == 0 { -1 } else { 1 };
        let scales = [1, 5, 29][self.below(3) as usize];
        (sign * size.min(Number::MAX_MANTISSA), self.below(scales))
    }
}

fn power(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// `numerator` over a positive `denominator`, as a whole number.
fn rounded(numerator: &BigInt, denominator: &BigInt, mode: &str) -> BigInt {
    let quotient = numerator / denominator;
    let twice_rest: BigInt = numerator % denominator * 2;
    let is_negative = numerator.sign() == Sign::Minus;
    let from_half = twice_rest.magnitude().cmp(denominator.magnitude());
    let goes_outwards = match mode {
        _ if twice_rest.sign() == Sign::NoSign => false,
        "half-up" => from_half.is_ge(),
        "half-even" => from_half.is_gt() || (from_half.is_eq() && quotient.bit(0)),
        "up" => true,
        "down" => false,
        "floor" => is_negative,
        _ => !is_negative,
    };
    match (goes_outwards, is_negative) {
        (false, _) => quotient,
        (true, false) => quotient + 1,
        (true, true) => quotient - 1,
    }
}

/// The digits of `mantissa` × 10⁻ˢᶜᵃˡᵉ, without trailing zeros.
fn printed(mantissa: &BigInt, scale: u32) -> String {
    let digits = format!("{:0>1$}", mantissa.magnitude(), scale as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
    let sign = if mantissa.sign() == Sign::Minus {
        "-"
    } else {
        ""
    };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

/// The decimal that is nearest to a fraction, or `None` if there is none.
fn nearest(numerator: BigInt, denominator: BigInt) -> Option<String> {
    let (numerator, denominator) = match denominator.sign() {
        Sign::NoSign => return None,
        Sign::Minus => (-numerator, -denominator),
        Sign::Plus => (numerator, denominator),
    };
    let whole_digits = (&numerator / &denominator).magnitude().to_string().len() as u32;
    (0..=29_u32.checked_sub(whole_digits)?)
        .rev()
        .find_map(|scale| {
            let mantissa = rounded(&(&numerator * power(scale)), &denominator, "half-even");
            (mantissa.bits() <= 96).then(|| printed(&mantissa, scale))
        })
}

fn shown(result: Result<Decimal, Error>) -> Option<String> {
    result.ok().map(|decimal| decimal.to_number().to_string())
}

/// The decimal as compiled code holds it, and as it comes back from a value.
fn both_forms((mantissa, scale): (i128, u32)) -> [Decimal; 2] {
    let unboxed = Decimal::from_parts(mantissa, scale);
    let boxed = Value::from(unboxed);
    [unboxed, Decimal::of(Ref::Value(&boxed)).unwrap()]
}

#[test]
fn arithmetic_is_exact_or_rounded_half_to_even() {
    let mut samples = Samples(1);
    let count = std::env::var("LION_COUNT").map_or(4000, |count| count.parse().unwrap());
    for _ in 0..count {
        let left = samples.parts();
        let right = samples.parts();
        let unit = power(28);
        let a = left.0 * power(28 - left.1);
        let b = right.0 * power(28 - right.1);
        let expected = [
            nearest(&a + &b, unit.clone()),
            nearest(&a - &b, unit.clone()),
            nearest(&a * &b, &unit * &unit),
            nearest(a.clone(), b.clone()),
            (right.0 != 0).then(|| printed(&(&a % &b), 28)),
        ];
        let operations = [
            exact::add,
            exact::subtract,
            exact::multiply,
            exact::divide,
            exact::remainder,
        ];
        for (x, y) in both_forms(left).into_iter().zip(both_forms(right)) {
            let found = operations.map(|operation| shown(operation(x, y)));
            assert_eq!(found, expected, "{x:?} and {y:?}");
            assert_eq!(x.partial_cmp(&y), Some(a.cmp(&b)), "{x:?} and {y:?}");
        }
    }
}

#[test]
fn every_mode_rounds_as_integers_do() {
    let mut samples = Samples(2);
    for _ in 0..3000 {
        let (mantissa, scale) = samples.parts();
        let places = scale as i32 + 1 - [1, 2, 3, 4, 12, 35][samples.below(6) as usize];
        let step = power((28 - places) as u32);
        let units = mantissa * power(28 - scale);
        for mode in MODES {
            let expected = nearest(rounded(&units, &step, mode) * &step, power(28));
            for number in both_forms((mantissa, scale)) {
                let found = exact::round(number, Some(places.into()), Some(mode));
                assert_eq!(shown(found), expected, "{number:?} to {places} {mode}");
            }
        }
    }
}

#[test]
fn numbers_print_and_order_exactly_even_when_one_double_is_nearest_to_both() {
    let mut samples = Samples(3);
    for _ in 0..5000 {
        let (mantissa, scale) = samples.parts();
        let number = Number::decimal(mantissa, scale);
        let text = printed(&mantissa.into(), scale);
        assert_eq!(number.to_string(), text);
        assert_eq!(number.to_f64(), text.parse::<f64>().unwrap());
        assert_eq!(number.is_whole(), !text.contains('.'));
        let (read, places) = Number::parse_decimal_parts(&text).unwrap();
        assert_eq!(Number::decimal(read, places), number);

        let finer = (0..=28 - scale).rev().find_map(|more| {
            let finer = mantissa.checked_mul(10_i128.pow(more))?;
            (finer.abs() < Number::MAX_MANTISSA).then_some((finer, scale + more))
        });
        if let Some((finer, scale)) = finer {
            let [below, same, above] = [-1, 0, 1].map(|step| Number::decimal(finer + step, scale));
            assert!(below < number && same == number && number < above, "{text}");
        }
    }
}

#[test]
fn every_price_gives_the_exact_cent() {
    lion::rules! {
        fn tax(price: f64, percent: f64) -> Result<f64, Error> {
            ["decimal/begin", ["decimal/round", ["/", ["*", "price", "percent"], 100], 2]]
        }
    }
    for per_mille in [75, 150, 210, 350] {
        for cents in 1..=100_000 {
            let expected = (cents * per_mille + 500) / 1000;
            let found = tax(f64::from(cents) / 100.0, f64::from(per_mille) / 10.0);
            assert_eq!(found.unwrap(), f64::from(expected) / 100.0, "{cents} cents");
        }
    }
}
