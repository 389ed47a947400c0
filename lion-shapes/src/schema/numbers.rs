//! The numbers that a schema allows.

use std::cmp::Ordering;

use lion_core::value::{Number, Value};
use lion_core::view::Ref;

/// Every number that fits the schema fits this.
#[derive(Clone, PartialEq)]
pub(crate) struct Numbers {
    is_whole: bool,
    /// The lower bound, and whether it is left out. So the greater pair is the narrower.
    low: (f64, bool),
    /// The upper bound, and whether it is included. So the lesser pair is the narrower.
    high: (f64, bool),
    /// The only ones that it may be, in order.
    listed: Option<Vec<Number>>,
}

impl Numbers {
    pub(crate) const ANY: Self = Self {
        is_whole: false,
        low: (f64::NEG_INFINITY, false),
        high: (f64::INFINITY, true),
        listed: None,
    };

    /// What the keywords of `schema` itself say, of which `listed` is its `enum` or `const`.
    pub(super) fn of(schema: &Value, listed: Option<&[Value]>) -> Self {
        let number = |keyword| schema.get(keyword).and_then(Value::as_f64);
        let has_type = |name| {
            let Some(declared) = schema.get("type") else {
                return false;
            };
            let names = declared
                .as_array()
                .unwrap_or(std::slice::from_ref(declared));
            names.iter().any(|own| own.as_str() == Some(name))
        };
        let low = |keyword, is_open| number(keyword).map_or(Self::ANY.low, |end| (end, is_open));
        let high = |keyword, is_shut| number(keyword).map_or(Self::ANY.high, |end| (end, is_shut));
        let as_number = |value| Ref::Value(value).as_number();
        Self {
            is_whole: (has_type("integer") && !has_type("number"))
                || number("multipleOf").is_some_and(|step| step.fract() == 0.0),
            low: greater(low("minimum", false), low("exclusiveMinimum", true)),
            high: lesser(high("maximum", true), high("exclusiveMaximum", false)),
            listed: listed.map(|values| sorted(values.iter().filter_map(as_number).collect())),
        }
    }

    /// How much work it is to copy.
    pub(super) fn size(&self) -> usize {
        self.listed.as_ref().map_or(0, Vec::len)
    }

    /// Narrows this to the numbers that fit `other` too. Of two lists it keeps one.
    pub(super) fn intersect(&mut self, other: &Self) {
        self.is_whole |= other.is_whole;
        self.low = greater(self.low, other.low);
        self.high = lesser(self.high, other.high);
        if self.listed.is_none() {
            self.listed.clone_from(&other.listed);
        }
    }

    /// What fits any of the `choices`.
    pub(super) fn unite<'a>(mut choices: impl Iterator<Item = &'a Self>) -> Self {
        let mut all = choices.next().cloned().unwrap_or(Self::ANY);
        for choice in choices {
            all.is_whole &= choice.is_whole;
            all.low = lesser(all.low, choice.low);
            all.high = greater(all.high, choice.high);
            match (&mut all.listed, &choice.listed) {
                (Some(own), Some(others)) => own.extend(others),
                _ => all.listed = None,
            }
        }
        all.listed = all.listed.map(sorted);
        all
    }

    /// The only numbers to try, or else those to try besides the ones that a table names.
    pub(crate) fn landmarks(&self) -> (Vec<Number>, bool) {
        match &self.listed {
            Some(listed) => (listed.clone(), true),
            None => {
                let ends = [self.low.0, self.high.0].into_iter();
                (
                    ends.filter(|end| end.is_finite())
                        .map(Number::double)
                        .collect(),
                    false,
                )
            }
        }
    }

    pub(crate) fn has(&self, number: Number) -> bool {
        let double = number.to_f64();
        let is_listed =
            |listed: &Vec<Number>| listed.binary_search_by(|own| order(own, &number)).is_ok();
        (number.is_whole() || !self.is_whole)
            && self.low <= (double, false)
            && (double, true) <= self.high
            && self.listed.as_ref().is_none_or(is_listed)
    }
}

fn sorted(mut numbers: Vec<Number>) -> Vec<Number> {
    numbers.sort_by(order);
    numbers
}

fn order(a: &Number, b: &Number) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

fn greater(a: (f64, bool), b: (f64, bool)) -> (f64, bool) {
    if a > b { a } else { b }
}

fn lesser(a: (f64, bool), b: (f64, bool)) -> (f64, bool) {
    if a < b { a } else { b }
}
