//! `rules!`: parameters, results, natives and fresh runs.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::Arc;

use lion::{Data, Env, Error, Output, Value};
use serde_json::{Value as Json, json};

use crate::support::{assert_fails, json};

#[test]
fn every_kind_of_parameter_is_read() {
    lion::rules! {
        fn scalars(a: u8, b: i64, c: u64, d: f32, e: bool, f: &str, r#type: String) -> Result<Value, Error> {
            ["array/make", "a", "b", "c", "d", "e", "f", "type"]
        }
        fn containers(a: Option<f64>, b: &[i32], c: Vec<&str>, d: &HashMap<String, bool>, e: Value, f: Json) -> Result<Value, Error> {
            ["lambda", ["a", "&others"], ["array/make", "a", ["array/map", "others", "object/json-stringify"]]]
        }
    }
    let read = scalars(
        1,
        i64::MIN + 1,
        u64::MAX,
        0.5,
        true,
        "number/add",
        "a".into(),
    )
    .unwrap();
    assert_eq!(
        read.to_string(),
        r#"[1,-9223372036854775807,18446744073709551615,0.5,true,"number/add","a"]"#
    );
    let read = containers(
        None,
        &[1],
        vec!["x"],
        &[("k".into(), true)].into(),
        2.into(),
        json!([]),
    )
    .unwrap();
    assert_eq!(
        read,
        json(r#"[null, ["[1]", "[\"x\"]", "{\"k\":true}", "2", "[]"]]"#)
    );
}

#[test]
fn every_kind_of_result_is_built() {
    lion::rules! {
        fn same<T: Output>(data: &(impl Data + ?Sized)) -> Result<T, Error> { "data" }
    }
    assert_eq!(same::<u64>(&u64::MAX).unwrap(), u64::MAX);
    assert_eq!(&*same::<Arc<str>>("a").unwrap(), "a");
    assert_eq!(same::<Option<bool>>(&()).unwrap(), None);
    assert_eq!(
        same::<VecDeque<[u8; 1]>>(&json!([[1], [2]])).unwrap(),
        [[1], [2]]
    );
    assert_eq!(
        same::<BTreeMap<String, f32>>(&json!({"a": 0.5})).unwrap(),
        [("a".into(), 0.5)].into()
    );
    assert_eq!(
        same::<Json>(&json("[1, 1.5, {}]")).unwrap(),
        json!([1, 1.5, {}])
    );
    assert_fails(
        same::<bool>(&1),
        "the result: expected a boolean, found the number 1",
    );
}

#[test]
fn a_result_is_never_truncated() {
    lion::rules! {
        fn half(n: f64) -> Result<u8, Error> { ["number/divide", "n", 2] }
    }
    assert_eq!(half(510.0).unwrap(), 255);
    for n in [3.0, 600.0, -2.0, f64::NAN] {
        assert_fails(half(n), "a whole number that fits `u8`");
    }
}

#[test]
fn each_call_is_a_fresh_run() {
    lion::rules! {
        fn remember(n: f64) -> Result<Value, Error> {
            ["let", [["before", ["array/make", "kept", "fresh/global"]]], ["define", "kept", "n"], "before"]
        }
        fn evaluate(code: &Json, n: f64) -> anyhow::Result<Value> { ["array/make", ["eval", "code"], "kept"] }
    }
    Env::global().set("fresh/global", 1);
    for n in [1.0, 2.0] {
        assert_eq!(remember(n).unwrap(), json(r#"["kept", "fresh/global"]"#));
        assert_eq!(
            evaluate(&json!("kept"), n).unwrap(),
            json(r#"["kept", "kept"]"#)
        );
        assert_eq!(
            evaluate(&json!(["define", "kept", "n"]), n).unwrap(),
            [n, n].into()
        );
    }
}

#[test]
fn natives_are_called_directly_and_as_values() {
    fn shout(text: &str) -> String {
        text.to_uppercase()
    }
    fn parse(text: &str) -> Result<u8, std::num::ParseIntError> {
        text.parse()
    }
    lion::rules! {
        #[natives(shout, "text/parse" = parse, "root" = f64::sqrt)]
        fn all(words: &[&str]) -> Result<Value, Error> {
            ["begin", ["define-native", "shout"],
                ["array/make", ["array/map", "words", "shout"], ["root", ["text/parse", ["array/head", "words"]]]]]
        }
    }
    assert_eq!(all(&["9", "a"]).unwrap(), json(r#"[["9", "A"], 3]"#));
    assert!(std::error::Error::source(&all(&["a"]).unwrap_err()).is_some());
}

#[test]
fn functions_go_in_and_come_out() {
    lion::rules! {
        fn counters(step: &Value) -> Result<Vec<Value>, Error> {
            ["begin", ["define", "n", 0], ["define", ["next"], ["set!", "n", ["step", "n"]]],
                ["array/make", "next", ["lambda", [], ["eval", "n"]]]]
        }
    }
    let made = counters(&Value::function("step", |n: f64| n + 5.0)).unwrap();
    assert_eq!(
        [0, 0, 1].map(|index| made[index].call(&[]).unwrap()),
        [5, 10, 10].map(Value::from)
    );
}
