//! Decimals stay exact numbers inside the types that go through serde.

use std::collections::BTreeMap;
use std::net::IpAddr;

use lion::{Error, Value};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

const LONG: &str = "12345678901234567.89";

fn decimal(digits: &str) -> Decimal {
    digits.parse().unwrap()
}

#[derive(Serialize)]
struct Foreign {
    amount: Option<Decimal>,
    label: String,
}

#[derive(lion::Data)]
struct Prices {
    by_id: BTreeMap<u32, Decimal>,
    pair: (Decimal, IpAddr),
    foreign: Foreign,
}

#[test]
fn a_decimal_is_a_number_whatever_holds_it() {
    lion::rules! {
        fn all(prices: &Prices) -> Result<Value, Error> { "prices" }
    }
    let prices = Prices {
        by_id: BTreeMap::from([(7, decimal("1.50"))]),
        pair: (decimal(LONG), [10, 0, 0, 1].into()),
        foreign: Foreign {
            amount: Some(decimal("2")),
            label: "3.5".into(),
        },
    };
    let expected = format!(
        r#"{{"by_id":{{"7":1.5}},"pair":[{LONG},"10.0.0.1"],"foreign":{{"amount":2,"label":"3.5"}}}}"#
    );
    assert_eq!(all(&prices).unwrap().to_string(), expected);
}

#[derive(lion::Data, Deserialize, Debug, PartialEq)]
#[serde(tag = "kind")]
enum Order {
    Pay { amount: Decimal },
    Weigh { amount: f64 },
    Name { amount: String },
}

#[test]
fn a_long_decimal_reaches_a_result_that_serde_builds() {
    lion::rules! {
        fn order(kind: &str, digits: Decimal) -> Result<Order, Error> { {"kind": "kind", "amount": "digits"} }
    }
    let amount = decimal(LONG);
    assert_eq!(order("Pay", amount).unwrap(), Order::Pay { amount });
    let rounded = LONG.parse().unwrap();
    assert_eq!(
        order("Weigh", amount).unwrap(),
        Order::Weigh { amount: rounded }
    );
    assert!(order("Name", amount).is_err());
}
