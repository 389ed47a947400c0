//! Checking, packing and announcing an order.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use chrono::NaiveDate;
use regex::Regex;
use serde_json::json;

use crate::model::{CategoryWeight, Item, Method, Order, Part, Shipment, Tier};

fn has_tag(item: &Item, wanted: &str) -> bool {
    item.tags.iter().any(|tag| tag == wanted)
}

pub fn two_dearest(order: &Order) -> Vec<String> {
    let mut items: Vec<&Item> = order.items.iter().collect();
    items.sort_by(|a, b| b.price.total_cmp(&a.price));
    items.iter().take(2).map(|item| item.sku.clone()).collect()
}

pub fn unit_count(order: &Order) -> u32 {
    let physical = order.items.iter().filter(|item| !has_tag(item, "digital"));
    physical.map(|item| item.quantity).sum()
}

pub fn distinct_tags(order: &Order) -> Vec<String> {
    let mut tags: Vec<&String> = order.items.iter().flat_map(|item| &item.tags).collect();
    tags.sort();
    tags.dedup();
    tags.into_iter().cloned().collect()
}

pub fn first_hazard(order: &Order) -> Option<String> {
    let found = order.items.iter().find(|item| has_tag(item, "battery"))?;
    Some(found.sku.clone())
}

pub fn confirmation(order: &Order) -> String {
    let count = order.items.len();
    let noun = if count == 1 { "item" } else { "items" };
    format!(
        "Dear {}, your order #{} of {count} {noun} is on its way to {}.",
        order.customer.name, order.id, order.address.city
    )
}

pub fn packing_slip(order: &Order) -> String {
    let line = |item: &Item| format!("{:.<20}{:>4}", item.name, item.quantity);
    order.items.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub fn audit_event(order: &Order) -> serde_json::Value {
    let skus: Vec<&str> = order.items.iter().map(|item| item.sku.as_str()).collect();
    json!({
        "type": "order.placed",
        "id": order.id,
        "buyer": {"email": order.customer.email, "returning": order.customer.purchases > 0},
        "skus": skus,
    })
}

pub fn order_summary(order: &Order) -> lion::Value {
    use lion::Value;
    let bulky = order.items.iter().filter(|item| item.weight > 10.0);
    let names: Vec<Value> = bulky.map(|item| item.name.as_str().into()).collect();
    Value::object([
        ("city", Value::from(order.address.city.as_str())),
        ("bulky", Value::from(names.len() as f64)),
        ("names", Value::from(names)),
    ])
}

pub fn split_shipment(order: &Order) -> Shipment {
    let mut shipment = Shipment::default();
    for item in &order.items {
        let group = match item.weight {
            ..2.0 => &mut shipment.letter,
            ..15.0 => &mut shipment.parcel,
            _ => &mut shipment.pallet,
        };
        group.push(item.sku.clone());
    }
    shipment
}

pub fn valid_postcode(order: &Order) -> bool {
    static FIVE_DIGITS: LazyLock<Regex> = LazyLock::new(|| Regex::new("^[0-9]{5}$").unwrap());
    static DUTCH: LazyLock<Regex> = LazyLock::new(|| Regex::new("^[0-9]{4} ?[A-Z]{2}$").unwrap());
    let code = &order.address.postcode;
    match order.address.country.as_str() {
        "DE" | "FR" | "US" => FIVE_DIGITS.is_match(code),
        "NL" => DUTCH.is_match(code),
        _ => !code.is_empty(),
    }
}

pub fn masked_card(order: &Order) -> String {
    let digits = &order.payment.card;
    let hidden = digits.len().saturating_sub(4);
    "*".repeat(hidden) + &digits[hidden..]
}

pub fn card_checksum(order: &Order) -> bool {
    let digits = order
        .payment
        .card
        .chars()
        .rev()
        .filter_map(|character| character.to_digit(10));
    let terms = digits.enumerate().map(|(index, digit)| match digit {
        _ if index % 2 == 0 => digit,
        ..5 => digit * 2,
        _ => digit * 2 - 9,
    });
    terms.sum::<u32>() % 10 == 0
}

pub fn assembly_cost(part: &Part) -> f64 {
    f64::from(part.quantity) * (part.price + part.parts.iter().map(assembly_cost).sum::<f64>())
}

pub fn lines_by_category(order: &Order) -> Vec<String> {
    let mut groups: Vec<(&str, Vec<&Item>)> = Vec::new();
    for item in &order.items {
        match groups
            .iter_mut()
            .find(|(category, _)| *category == item.category)
        {
            Some((_, items)) => items.push(item),
            None => groups.push((&item.category, vec![item])),
        }
    }
    let line = |(category, items): &(&str, Vec<&Item>)| format!("{category}: {}", items.len());
    groups.iter().map(line).collect()
}

pub fn packing_order(order: &Order) -> Vec<String> {
    let mut items: Vec<&Item> = order.items.iter().collect();
    items.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    items.iter().map(|item| item.sku.clone()).collect()
}

pub fn days_left_to_return(order: &Order) -> i64 {
    const TODAY: NaiveDate = NaiveDate::from_ymd_opt(2025, 12, 31).unwrap();
    let placed: NaiveDate = order.placed.parse().expect("orders have valid dates");
    (100 - (TODAY - placed).num_days()).max(0)
}

pub fn in_rollout(order: &Order) -> bool {
    let key = ["new-checkout:", &order.customer.email].concat();
    mur3::murmurhash3_x86_32(key.as_bytes(), 0) % 100 < 50
}

pub fn cheapest_line(order: &Order) -> String {
    let cheapest = order
        .items
        .iter()
        .min_by(|a, b| a.price.total_cmp(&b.price));
    cheapest.expect("an order has items").name.clone()
}

pub fn fraud_flags(order: &Order) -> Vec<String> {
    let mut flags = Vec::new();
    if order.payment.amount > 600.0 && order.customer.purchases < 2 {
        flags.push("large first order".to_owned());
    }
    if matches!(order.payment.method, Method::Card) && order.payment.card.starts_with("37") {
        flags.push("card network".to_owned());
    }
    if order.items.iter().any(|item| item.quantity >= 5) {
        flags.push("bulk".to_owned());
    }
    flags
}

pub fn delivery_days(order: &Order) -> u8 {
    let base = match (order.address.country.as_str(), order.customer.tier) {
        ("DE", _) => 1,
        (_, Tier::Gold) => 2,
        ("FR" | "NL", _) => 3,
        _ => 7,
    };
    let heavy = order.items.iter().filter(|item| item.weight > 15.0).count();
    base + heavy.min(2) as u8
}

pub fn address_label(order: &Order) -> String {
    let address = &order.address;
    let city = address.city.to_uppercase();
    format!(
        "{}\n{} {city}\n{}",
        order.customer.name, address.postcode, address.country
    )
}

pub fn tag_counts(order: &Order) -> BTreeMap<String, u32> {
    let mut counts = BTreeMap::new();
    for tag in order.items.iter().flat_map(|item| &item.tags) {
        *counts.entry(tag.clone()).or_default() += 1;
    }
    counts
}

pub fn category_weights(order: &Order) -> Vec<CategoryWeight> {
    let mut weights: Vec<CategoryWeight> = Vec::new();
    for item in &order.items {
        match weights
            .iter_mut()
            .find(|known| known.category == item.category)
        {
            Some(known) => known.weight += item.weight,
            None => weights.push(CategoryWeight {
                category: item.category.clone(),
                weight: item.weight,
            }),
        }
    }
    weights
}

pub fn assembly_depth(part: &Part) -> u32 {
    1 + part.parts.iter().map(assembly_depth).max().unwrap_or(0)
}

pub fn bulk_discount(order: &Order) -> f64 {
    match order.items.iter().find(|item| item.quantity >= 3) {
        None => 0.0,
        Some(item) if order.customer.tier == Tier::Gold => item.price * 0.5,
        Some(item) => (item.price * 0.25).min(10.0),
    }
}

pub fn costliest_lines(order: &Order) -> Vec<String> {
    let net = |item: &Item| item.price * f64::from(item.quantity);
    let mut priced = Vec::from_iter(order.items.iter().map(|item| (item, net(item))));
    priced.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    priced
        .iter()
        .take(3)
        .map(|(item, _)| item.sku.clone())
        .collect()
}

pub fn heavy_lines(order: &Order) -> Vec<Item> {
    let heavy = order.items.iter().filter(|item| item.weight > 5.0);
    heavy.cloned().collect()
}
