//! Giving each `Decimal` that serde builds all its digits.
//!
//! Only a string can carry them, and nothing else must be given that string. Serde buffers tagged
//! and flattened data before it knows what takes it, so the way to find out is to try other values.

use serde_json::{Map, Value as Json};

use crate::error::Result;
use crate::limits::{meter, stack};
use crate::value::Number;
use crate::view::path::Spare;
use crate::view::{Ref, Shape};

/// In all complaints of a `Decimal`.
const OF_DECIMAL: &str = "expected a Decimal";

/// Any float takes it, and no `Decimal` does.
const HUGE: f64 = 1e300;

/// Serde has no longer tuples or arrays, so the items of a longer list can be tried alone.
const MAX_FIXED: usize = 32;

/// What serde says against the whole, with the given JSON in the place of the part at hand.
type Complaint<'a> = &'a dyn Fn(&Json) -> Option<String>;

/// Puts strings into the `json` of `data` wherever a `Decimal` takes a number that JSON rounds, or
/// that it refused with `error`. Tells whether anything changed.
pub(super) fn spell_out(
    data: Ref<'_>,
    json: &mut Json,
    error: Option<&serde_json::Error>,
    complaint: Complaint<'_>,
) -> Result<bool> {
    let speller = match error {
        None => Speller(|number| !number.is_double() && is_rounded(number)),
        Some(error) if error.to_string().contains(OF_DECIMAL) => Speller(|_| true),
        Some(_) => return Ok(false),
    };
    speller.spell(data, json, &|tried| {
        // A breach shows at the next step.
        _ = meter::work(size(tried));
        complaint(tried)
    })
}

fn is_rounded(number: Number) -> bool {
    let in_json = number.to_json().to_string();
    in_json != number.to_string()
}

fn size(json: &Json) -> usize {
    1 + stack::guard(|| match json {
        Json::Array(items) => items.iter().map(size).sum(),
        Json::Object(map) => map.values().map(size).sum(),
        _ => 0,
    })
}

/// Holds the test for the numbers that are worth trying.
struct Speller(fn(Number) -> bool);

impl Speller {
    fn has_work(&self, data: Ref<'_>) -> bool {
        stack::guard(|| match data.whole(&Spare::default()).shape() {
            Shape::Number(number) => self.0(number),
            Shape::List(items) => items.iter().any(|item| self.has_work(item)),
            Shape::Record(record) => record.entries().any(|(_, value)| self.has_work(value)),
            _ => false,
        })
    }

    fn spell(&self, data: Ref<'_>, json: &mut Json, complaint: Complaint<'_>) -> Result<bool> {
        if !self.has_work(data) {
            return Ok(false);
        }
        meter::step()?;
        let spare = Spare::default();
        stack::guard(|| match (data.whole(&spare).shape(), &mut *json) {
            (Shape::Number(number), _) => {
                let digits = Json::from(number.to_string());
                let is_decimal = goes_to_decimal(json, &digits, complaint);
                if is_decimal {
                    *json = digits;
                }
                Ok(is_decimal)
            }
            (Shape::List(list), Json::Array(items)) => {
                let mut has_changed = false;
                for (index, item) in list.iter().enumerate() {
                    has_changed |= self.item(item, items, index, complaint)?;
                }
                Ok(has_changed)
            }
            (Shape::Record(_), Json::Object(map)) => {
                let mut has_changed = false;
                // In the order in which serde reads them, since it stops at its first complaint.
                for key in map.keys().cloned().collect::<Vec<_>>() {
                    if let Some(value) = data.member(&key.clone().into(), &spare) {
                        has_changed |= self.entry(value, map, key, complaint)?;
                    }
                }
                Ok(has_changed)
            }
            _ => Ok(false),
        })
    }

    fn item(
        &self,
        data: Ref<'_>,
        items: &mut [Json],
        index: usize,
        complaint: Complaint<'_>,
    ) -> Result<bool> {
        let mut item = items[index].take();
        let has_changed = self.spell(data, &mut item, &|tried| {
            if items.len() > MAX_FIXED {
                return complaint(&Json::Array(vec![tried.clone()]));
            }
            let mut all = items.to_vec();
            all[index] = tried.clone();
            complaint(&Json::Array(all))
        });
        items[index] = item;
        has_changed
    }

    fn entry(
        &self,
        data: Ref<'_>,
        map: &mut Map<String, Json>,
        key: String,
        complaint: Complaint<'_>,
    ) -> Result<bool> {
        if !self.has_work(data) {
            return Ok(false);
        }
        let among = |mut others: Map<String, Json>, tried: &Json| {
            others.insert(key.clone(), tried.clone());
            complaint(&Json::Object(others))
        };
        let mut value = map[&key].take();
        let is_alone = map.len() > MAX_FIXED && among(Map::new(), &value).is_none();
        let has_changed = self.spell(data, &mut value, &|tried| {
            among(if is_alone { Map::new() } else { map.clone() }, tried)
        });
        map[&key] = value;
        has_changed
    }
}

fn goes_to_decimal(number: &Json, digits: &Json, complaint: Complaint<'_>) -> bool {
    match complaint(&HUGE.into()) {
        None => false,
        // The complaint names the value, so one that stays the same is about another.
        Some(cause) if cause.contains(OF_DECIMAL) => complaint(number) != Some(cause),
        // An untagged enum keeps its reasons to itself. It must take digits, but not any string.
        Some(_) => complaint(&"text".into()).is_some() && complaint(digits).is_none(),
    }
}
