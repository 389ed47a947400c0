//! Values that stand for all that an input can be: one at least from each stretch that no cell divides.

use std::collections::HashSet;

use super::inputs::{InputColumn, Type};
use lion_core::ordering;
use lion_core::value::compare::order_scalars;
use lion_core::value::{Number, Text, Value};
use lion_core::view::Ref;
use lion_library::table::Date;

/// The values that the data allows an input, besides `null`.
pub enum Domain<'a> {
    /// Some numbers.
    Numbers {
        /// Those to try besides the ones that cells name, such as its bounds.
        landmarks: Vec<Number>,
        /// Whether it has no others.
        are_all: bool,
        /// Whether it has a number.
        admits: Box<dyn Fn(Number) -> bool + 'a>,
    },
    /// Any text but these, which cells name.
    TextsBut(Vec<Text>),
}

/// In order, so that `null` is the first.
pub(super) fn samples(input: &InputColumn, domain: Option<&Domain<'_>>) -> Vec<Value> {
    let named = input.named.iter().filter(|value| !value.is_null());
    let mut named: Vec<Value> = named.cloned().collect();
    let mut all = match domain {
        None => around(input, named),
        Some(Domain::Numbers {
            landmarks,
            are_all,
            admits,
        }) => {
            let mut all: Vec<Value> = landmarks.iter().map(|own| Value::from(*own)).collect();
            if !are_all {
                named.append(&mut all);
                all = around(input, named);
            }
            all.retain(|sample| Ref::Value(sample).as_number().is_some_and(admits));
            all
        }
        Some(Domain::TextsBut(texts)) => {
            let texts: HashSet<&str> = texts.iter().map(Text::as_str).collect();
            let mut all = around(input, named);
            all.retain(|sample| sample.as_str().is_none_or(|text| !texts.contains(text)));
            all
        }
    };
    all.push(Value::NULL);
    sorted(all)
}

/// The `named` values, and one from each stretch beside them.
fn around(input: &InputColumn, named: Vec<Value>) -> Vec<Value> {
    let named = sorted(named);
    let mut all = match input.kind {
        Some(Type::Boolean) => vec![false.into(), true.into()],
        Some(Type::Number) => numbers_around(&named),
        Some(Type::Date) => dates_around(&named),
        Some(Type::Text) | None => vec![other_text(&named)],
    };
    all.extend(named);
    all
}

/// A sample as the input that it stands for.
pub(super) fn as_input(input: &InputColumn, sample: &Value) -> Value {
    let date = date_of(sample).filter(|_| input.kind == Some(Type::Date));
    date.map_or_else(|| sample.clone(), |date| date.to_string().into())
}

fn sorted(mut values: Vec<Value>) -> Vec<Value> {
    let order = |a: &Value, b: &Value| order_scalars(Ref::Value(a).shape(), Ref::Value(b).shape());
    ordering::sort_by(&mut values, order);
    values.dedup_by(|a, b| order(a, b).is_eq());
    values
}

fn numbers_around(named: &[Value]) -> Vec<Value> {
    let numbers = named
        .iter()
        .filter_map(|value| Ref::Value(value).as_number());
    let numbers: Vec<Number> = numbers.collect();
    let below = numbers.first().map(|least| beside(*least, -1));
    let above = numbers.last().map(|most| beside(*most, 1));
    let between = numbers.windows(2).map(|pair| {
        let next = beside(pair[0], 1);
        if next < pair[1] {
            next
        } else {
            middle(pair[0], pair[1])
        }
    });
    between.chain(below).chain(above).map(Value::from).collect()
}

fn middle(low: Number, high: Number) -> Number {
    // No double may lie between two long decimals.
    let decimal = || {
        let (mantissa, scale) = low.decimal_parts()?;
        let finer = scale.max(high.decimal_parts()?.1) + 1;
        let next = mantissa.checked_mul(10_i128.checked_pow(finer - scale)?)? + 1;
        let fits = finer <= Number::MAX_SCALE && next.abs() <= Number::MAX_MANTISSA;
        (fits && (low.is_decimal() || high.is_decimal())).then(|| Number::decimal(next, finer))
    };
    decimal().unwrap_or_else(|| Number::double(low.to_f64().midpoint(high.to_f64())))
}

/// The next whole number after `number`, in the direction of `step`.
fn beside(number: Number, step: i8) -> Number {
    let double = number.to_f64();
    let (rounded, nearest) = if step > 0 {
        (double.floor(), double.next_up())
    } else {
        (double.ceil(), double.next_down())
    };
    let next = match number.as_large_integer() {
        Some(integer) => Number::integer(integer + i128::from(step)),
        None => Number::double(rounded + f64::from(step)),
    };
    let is_past = if step > 0 {
        next > number
    } else {
        next < number
    };
    if is_past {
        next
    } else {
        Number::double(nearest)
    }
}

fn date_of(key: &Value) -> Option<Date> {
    Date::from_key(key.as_f64()? as u32)
}

fn dates_around(named: &[Value]) -> Vec<Value> {
    let before = named.first().and_then(date_of).and_then(Date::previous);
    let after = named.iter().filter_map(date_of).filter_map(Date::next);
    after.chain(before).map(|date| date.key().into()).collect()
}

pub(super) fn other_text(named: &[Value]) -> Value {
    let named: HashSet<&str> = named.iter().filter_map(Value::as_str).collect();
    let mut text = "other".to_owned();
    while named.contains(text.as_str()) {
        text.push('?');
    }
    text.into()
}
