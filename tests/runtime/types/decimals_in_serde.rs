//! Decimals stay exact numbers inside the types that go through serde.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Mutex;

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

#[test]
fn a_decimal_behind_a_standard_wrapper_is_a_number() {
    #[derive(Serialize)]
    struct Boxed(Box<Decimal>, Vec<Option<Box<Decimal>>>);
    #[derive(lion::Data)]
    struct Wrapped {
        by_id: BTreeMap<u8, Box<Decimal>>,
        boxed: Boxed,
        locked: Mutex<Decimal>,
    }
    let amount = decimal("1.50");
    let wrapped = Wrapped {
        by_id: [(1, amount.into())].into(),
        boxed: Boxed(amount.into(), vec![Some(amount.into())]),
        locked: amount.into(),
    };
    assert_eq!(
        Value::from_data(&wrapped).to_string(),
        r#"{"by_id":{"1":1.5},"boxed":[1.5,[1.5]],"locked":1.5}"#
    );
}

const THIRD: &str = "0.3333333333333333333333333333";

/// A `T` from `template`, with a long decimal for each `"x"`.
fn with_thirds<T: lion::Output>(template: &str) -> Result<T, Error> {
    let program = template.replace(r#""x""#, r#"["decimal/divide", 1, 3]"#);
    lion::Program::parse(&program)?.run(&lion::Env::new())?.to()
}

#[test]
fn only_a_decimal_is_given_the_digits() {
    #[derive(lion::Data, Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Loose {
        Text(String),
        Double(f64),
        Exact { exact: Decimal },
    }
    #[derive(lion::Data, Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Mixed {
        All {
            double: f64,
            exact: Vec<Decimal>,
            any: serde_json::Value,
            #[serde(flatten)]
            rest: BTreeMap<String, serde_json::Value>,
        },
    }
    let (double, exact) = (1.0 / 3.0, decimal(THIRD));
    assert_eq!(
        with_thirds::<Loose>(r#""x""#).unwrap(),
        Loose::Double(double)
    );
    assert_eq!(
        with_thirds::<Loose>(r#"{"exact": "x"}"#).unwrap(),
        Loose::Exact { exact }
    );
    for count in [2, 500] {
        let items = r#", "x""#.repeat(count);
        let template = format!(
            r#"{{"kind": "All", "double": "x", "exact": ["array/make"{items}], "any": "x", "more": "x"}}"#
        );
        let expected = Mixed::All {
            double,
            exact: vec![exact; count],
            any: double.into(),
            rest: [("more".into(), double.into())].into(),
        };
        assert_eq!(with_thirds::<Mixed>(&template).unwrap(), expected);
    }
}

#[test]
fn a_decimal_that_serde_reads_from_a_string_takes_a_number() {
    #[derive(lion::Data, Deserialize, Debug, PartialEq)]
    struct Price {
        #[serde(with = "rust_decimal::serde::str")]
        net: Decimal,
        #[serde(with = "rust_decimal::serde::str_option")]
        tax: Option<Decimal>,
    }
    #[derive(lion::Data, Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Quote {
        Firm {
            count: u8,
            price: Price,
            weight: f64,
        },
    }
    let price = |net, tax| Price {
        net: decimal(net),
        tax: Some(decimal(tax)),
    };
    let built = with_thirds::<Price>(r#"{"net": "x", "tax": 2.5}"#);
    assert_eq!(built.unwrap(), price(THIRD, "2.5"));
    let built = with_thirds::<Quote>(
        r#"{"kind": "Firm", "count": 2, "price": {"net": 2, "tax": 2}, "weight": 2}"#,
    );
    let expected = Quote::Firm {
        count: 2,
        price: price("2", "2"),
        weight: 2.0,
    };
    assert_eq!(built.unwrap(), expected);
    assert!(with_thirds::<Price>(r#"{"net": true, "tax": 1}"#).is_err());
}
