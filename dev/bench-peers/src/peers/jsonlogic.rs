//! Three workloads in JSONLogic. datalogic-rs runs them, and the build script imports them.

use serde_json::{Value, json};

pub fn var(path: &str) -> Value {
    json!({"var": path})
}

pub fn is(path: &str, text: &str) -> Value {
    json!({"===": [var(path), text]})
}

pub fn pricing() -> Value {
    let lines = json!({"map": [var("items"), {"*": [var("price"), var("qty")]}]});
    let subtotal = json!({"reduce": [lines, {"+": [var("accumulator"), var("current")]}, 0]});
    // JSONLogic has no local names. Repeating the subtotal is faster than binding it with `reduce`.
    let rate = json!({"switch": [
        var("customer.tier"),
        [["gold", {"if": [{">": [subtotal, 500]}, 0.2, 0.1]}], ["silver", 0.05]],
        {"if": [{">": [subtotal, 1000]}, 0.03, 0]},
    ]});
    json!({
        "id": var("id"),
        "discount": rate,
        "total": {"*": [subtotal, {"-": [1, rate]}]},
        "shipping": {"if": [{">=": [subtotal, 100]}, 0, is("address.country", "US"), 4.99, 14.99]},
    })
}

pub fn screening() -> Value {
    json!({"if": [
        {"in": [var("address.country"), ["XA", "XB", "XC"]]}, "block",
        {"and": [{">": [var("payment.risk"), 0.8]}, {"<": [var("customer.ageDays"), 30]}]}, "block",
        {"and": [{"!": var("customer.verified")}, {">": [var("payment.risk"), 0.5]}]}, "review",
        is("payment.method", "giftcard"), "review",
        "allow",
    ]})
}

pub fn routing() -> Value {
    json!({"if": [
        is("channel", "pos"), {"if": [is("payment.method", "cash"), "till", "store"]},
        {"and": [var("coupon"), is("customer.tier", "gold")]}, "concierge",
        {">": [var("payment.risk"), 0.9]}, "manual",
        {"and": [is("channel", "app"), is("address.country", "US")]}, "us-express",
        {"switch": [
            var("address.country"),
            [["DE", "eu-hub"], ["FR", "eu-hub"], ["JP", "apac-hub"]],
            {"cat": ["standard-", var("channel")]},
        ]},
    ]})
}
