//! The three rules in ordinary `v["key"]` and `json!` style.

use serde_json::{Value, json};

/// An order's discount, total and shipping.
#[inline]
pub fn pricing(order: &Value) -> Value {
    let items = order["items"].as_array().into_iter().flatten();
    let subtotal: f64 = items
        .map(|item| number(&item["price"]) * number(&item["qty"]))
        .sum();
    let discount = match order["customer"]["tier"].as_str() {
        Some("gold") if subtotal > 500.0 => 0.2,
        Some("gold") => 0.1,
        Some("silver") => 0.05,
        _ if subtotal > 1000.0 => 0.03,
        _ => 0.0,
    };
    let shipping = if subtotal >= 100.0 {
        0.0
    } else if order["address"]["country"] == "US" {
        4.99
    } else {
        14.99
    };
    json!({
        "id": order["id"],
        "discount": discount,
        "total": subtotal * (1.0 - discount),
        "shipping": shipping,
    })
}

/// Whether to allow, review or block an order.
#[inline]
pub fn screening(order: &Value) -> Value {
    if matches!(
        order["address"]["country"].as_str(),
        Some("XA" | "XB" | "XC")
    ) {
        return json!("block");
    }
    let (customer, payment) = (&order["customer"], &order["payment"]);
    let risk = number(&payment["risk"]);
    if risk > 0.8 && number(&customer["ageDays"]) < 30.0 {
        json!("block")
    } else if (customer["verified"] == false && risk > 0.5) || payment["method"] == "giftcard" {
        json!("review")
    } else {
        json!("allow")
    }
}

/// The queue that an order goes to.
#[inline]
pub fn routing(order: &Value) -> Value {
    let channel = order["channel"].as_str().unwrap_or_default();
    let queue = match channel {
        "pos" if order["payment"]["method"] == "cash" => "till",
        "pos" => "store",
        _ if order["coupon"].is_string() && order["customer"]["tier"] == "gold" => "concierge",
        _ if number(&order["payment"]["risk"]) > 0.9 => "manual",
        _ => match order["address"]["country"].as_str() {
            Some("US") if channel == "app" => "us-express",
            Some("DE" | "FR") => "eu-hub",
            Some("JP") => "apac-hub",
            _ => return Value::String(["standard-", channel].concat()),
        },
    };
    json!(queue)
}

#[inline]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_default()
}
