//! `#[derive(Data)]`, which must show a type as serde writes it.

use std::collections::BTreeMap;

use lion::{Data, Error, Value};
use serde::Serialize;

use crate::support::{assert_fails, json};

#[track_caller]
fn assert_as_serde(data: &(impl Data + Serialize)) {
    assert_eq!(
        Value::from_data(data).to_string(),
        serde_json::to_string(data).unwrap()
    );
}

#[derive(Data, Serialize, Debug, PartialEq)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Order {
    order_id: Id,
    #[serde(rename = "kind", alias = "sort")]
    r#type: Kind,
    #[serde(rename(serialize = "out"))]
    #[serde(rename(deserialize = "in"))]
    r#ref: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(default)]
    parts: Vec<Order>,
    #[serde(default = "one")]
    count: u8,
    #[serde(skip)]
    cache: Vec<std::time::Duration>,
}

#[derive(Data, Serialize, Debug, PartialEq)]
#[serde(transparent)]
struct Id(u64);

#[derive(Data, Serialize, Debug, PartialEq)]
enum Kind {
    Retail,
    #[serde(rename = "b2b")]
    Business,
}

fn one() -> u8 {
    1
}

fn order(parts: Vec<Order>) -> Order {
    Order {
        order_id: Id(u64::MAX),
        r#type: Kind::Business,
        r#ref: true,
        note: None,
        parts,
        count: 1,
        cache: vec![],
    }
}

#[test]
fn a_struct_looks_as_serde_writes_it_and_comes_back() {
    let order = order(vec![Order {
        note: Some("é".into()),
        r#type: Kind::Retail,
        ..order(vec![])
    }]);
    assert_as_serde(&order);
    assert_eq!(Value::from_data(&order).to::<Order>().unwrap(), order);
}

#[test]
fn a_rule_reads_and_builds_structs() {
    lion::rules! {
        fn look(order: &Order) -> Result<Value, Error> {
            ["array/make", ["object/get-path", "order", "parts.0.kind"], ["object/has?", "order", "note"], ["object/keys", "order"]]
        }
        fn make(id: u64, kind: &str) -> Result<Order, Error> { {"orderId": "id", "kind": "kind", "out": true} }
    }
    let seen = look(&order(vec![order(vec![])])).unwrap();
    assert_eq!(
        seen,
        json(r#"["b2b", false, ["orderId", "kind", "out", "parts", "count"]]"#)
    );
    assert_eq!(make(u64::MAX, "b2b").unwrap(), order(vec![]));
    assert_fails(
        make(1, "other"),
        r#"key "kind": expected one of "Retail", "b2b", found the string "other""#,
    );
    assert_fails(
        json("{}").to::<Order>(),
        r#"key "orderId": expected a whole number"#,
    );
    assert_fails(json("[]").to::<Order>(), "expected an object");
}

#[test]
fn every_case_is_serdes() {
    macro_rules! cases {
        ($($case:tt)*) => {$({
            #[derive(Data, Serialize)]
            #[serde(rename_all = $case)]
            struct Fields { two_words: Variant, x_2d: u8, _lead: u8 }
            #[derive(Data, Serialize)]
            #[serde(rename_all = $case)]
            enum Variant { TwoWordsB2 }
            assert_as_serde(&Fields { two_words: Variant::TwoWordsB2, x_2d: 0, _lead: 0 });
        })*};
    }
    cases!("lowercase" "UPPERCASE" "PascalCase" "camelCase" "snake_case" "SCREAMING_SNAKE_CASE" "kebab-case" "SCREAMING-KEBAB-CASE");
}

#[test]
fn a_struct_can_borrow_and_be_generic() {
    #[derive(Data, Serialize)]
    struct Borrowed<'a, T, const N: usize> {
        name: &'a str,
        items: &'a [T],
        by_name: BTreeMap<&'a str, Box<T>>,
        json: serde_json::Value,
        value: Value,
    }
    let by_name = [("k", Box::new(2))].into();
    assert_as_serde(&Borrowed::<_, 1> {
        name: "a",
        items: &[1],
        by_name,
        json: [0.5].into(),
        value: json("{}"),
    });
}

#[test]
fn lions_own_settings_have_the_last_word() {
    #[derive(Data, Serialize, Debug, PartialEq)]
    #[lion(rename_all = "UPPERCASE", default, crate = "::lion")]
    struct Settings {
        #[serde(rename = "serde")]
        #[lion(rename = "lion")]
        a: u8,
        b: u8,
        #[lion(skip)]
        c: u8,
    }
    impl Default for Settings {
        fn default() -> Self {
            Self { a: 1, b: 2, c: 3 }
        }
    }
    assert_eq!(
        Value::from_data(&Settings::default()),
        json(r#"{"lion": 1, "B": 2}"#)
    );
    assert_eq!(
        json(r#"{"B": 9, "C": 9}"#).to::<Settings>().unwrap(),
        Settings { a: 1, b: 9, c: 3 }
    );
}

struct Scaler<Reading, const LENGTH: usize>(std::marker::PhantomData<Reading>);

impl<Reading: Data + Into<Option<Reading>>, const LENGTH: usize> Scaler<Reading, LENGTH> {
    lion::rules! {
        fn doubled(reading: &Reading, more: &[u8; LENGTH]) -> Result<f64, Error> {
            ["*", "reading", ["get", "more.0"]]
        }
    }
}

#[test]
fn a_rule_can_name_the_parameters_of_its_impl() {
    assert_eq!(Scaler::doubled(&21, &[2]).unwrap(), 42.0);
}
