//! Sound rules pass strictly, and a signature that a constant cannot name is left unchecked.
#![deny(warnings)]
#![forbid(deprecated)]

use std::collections::HashMap;

use lion::{Data, Error};

#[derive(Data, Debug, PartialEq)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
    Silver,
}

#[derive(Data)]
struct Cents(i64);

#[derive(Data)]
struct Endless(Option<Box<Endless>>);

#[derive(Data)]
#[serde(rename_all = "camelCase")]
struct Order<'a, Extra, const LINES: usize> {
    tier: Tier,
    prices: [Cents; LINES],
    rates: HashMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gift_note: Option<&'a str>,
    extra: Extra,
    endless: Endless,
    earlier: Option<Box<Self>>,
}

#[derive(Data, Debug, PartialEq)]
struct Quote {
    tier: Tier,
    total: f64,
    note: Option<String>,
    #[lion(default)]
    reasons: Vec<String>,
}

fn surcharge(tier: Tier, code: Option<String>) -> Result<f64, std::fmt::Error> {
    Ok(if tier == Tier::Gold && code.is_none() { 0.0 } else { 5.0 })
}

lion::rules! {
    #[strict]
    #[natives(surcharge)]
    fn quote(order: &Order<'_, lion::Value, 2>) -> Result<Quote, Error> {
        {
            "tier": ["case", ["get", "order.tier"], [["gold"], "gold"], [["silver"], "silver"]],
            "total": ["+",
                ["aggregate/sum", ["get", "order.prices"]],
                ["get", "order.rates.DE"],
                ["get", "order.extra.fee"],
                ["get", "order.earlier.prices.0", 0],
                ["surcharge", ["get", "order.tier"]]],
            "note": ["when", ["object/has?", "order", "giftNote"], ["string/trim", ["get", "order.giftNote"]]]
        }
    }

    #[strict]
    fn generic<Held: Data>(held: &Held, other: &impl Data) -> Result<f64, Error> {
        ["+", ["get", "held.total"], ["get", "other.total"]]
    }
}

#[derive(Data)]
#[serde(tag = "kind", content = "of", rename_all = "lowercase")]
enum Pay<Extra> {
    Card(String, Cents),
    Voucher { worth: Cents, extra: Extra },
    Split(Vec<Self>),
}

lion::rules! {
    #[strict]
    fn paid(pay: &Pay<Tier>) -> Result<f64, Error> {
        ["case", ["get", "pay.kind"],
            [["card"], ["get", "pay.of.1"]],
            [["voucher"], ["if", ["=", ["get", "pay.of.extra"], "gold"], ["get", "pay.of.worth"], 0]],
            [["split"], ["array/length", ["get", "pay.of"]]]]
    }
}

struct Rules<T>(T);

impl<T: Data> Rules<T> {
    lion::rules! {
        fn total(held: &T) -> Result<f64, Error> { ["get", "held.total"] }
    }
}

fn main() -> Result<(), Error> {
    let quote = quote(&Order {
        tier: Tier::Gold,
        prices: [Cents(1), Cents(2)],
        rates: HashMap::from([("DE".into(), 4.0)]),
        gift_note: Some(" hello "),
        extra: lion::Value::object([("fee", 8)]),
        endless: Endless(None),
        earlier: None,
    })?;
    assert_eq!(quote.note.as_deref(), Some("hello"));
    assert_eq!(generic(&quote, &quote)?, 30.0);
    assert_eq!(Rules::total(&Rules(quote).0)?, 15.0);
    assert_eq!(paid(&Pay::Card("4242".into(), Cents(7)))?, 7.0);
    assert_eq!(paid(&Pay::Voucher { worth: Cents(5), extra: Tier::Gold })?, 5.0);
    assert_eq!(paid(&Pay::Split(Vec::new()))?, 0.0);
    Ok(())
}
