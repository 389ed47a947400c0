//! `Value`: conversions, serde, printing and splices.

use std::collections::BTreeMap;

use lion::{Env, Error, ErrorKind, Program, Value, include_lion, lion};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::{assert_fails, json, run, run_in};

#[test]
fn a_decimal_is_the_same_double_wherever_it_is_read() {
    let text = "122.416294033786585";
    let ways = [
        lion! { 122.416294033786585 }.unwrap(),
        include_lion!("tests/runtime/rules/decimal.json").unwrap(),
        run(text).unwrap(),
        json(text),
        serde_json::from_str::<Json>(text).unwrap().into(),
        serde_json::from_str::<Value>(text).unwrap(),
    ];
    assert_eq!(ways.map(|value| value.as_f64()), [text.parse().ok(); 6]);
}

#[test]
fn numbers_of_every_rust_type_equal_the_literal() {
    let all = lion! { ["aggregate/unique", ["array/make", 1, #(1u8), #(1i64), #(1.0f32), #(1u128), #(json!(1.0))]] };
    assert_eq!(all.unwrap(), json("[1]"));
}

#[test]
fn large_integers_stay_exact() {
    assert_eq!(Value::from(u64::MAX).to::<u64>().unwrap(), u64::MAX);
    assert_eq!(Value::from(i64::MIN).to::<i64>().unwrap(), i64::MIN);
    assert_eq!(
        serde_json::to_string(&Value::from(i64::MAX)).unwrap(),
        i64::MAX.to_string()
    );
    assert_ne!(Value::from(u64::MAX), Value::from(u64::MAX - 1));
    assert_fails(Value::from(2f64.powi(63)).to::<i64>(), "fits `i64`");
    assert_fails(Value::from(2f64.powi(64)).to::<u64>(), "fits `u64`");
}

#[test]
fn conversions_neither_coerce_nor_truncate() {
    assert_eq!(u8::try_from(Value::from(255.0)).unwrap(), 255);
    assert_eq!(
        Vec::<Option<bool>>::try_from(json("[true, null]")).unwrap(),
        [Some(true), None]
    );
    assert_fails(u32::try_from(Value::from(-1)), "found the number -1");
    assert_fails(i32::try_from(Value::from(f64::NAN)), "found the number NaN");
    assert_fails(f32::try_from(Value::from(1e300)), "fits `f32`");
    assert_fails(String::try_from(Value::from(1)), "expected a string");
    assert_fails(
        json(r#"{"a": [1, "2"]}"#).to::<BTreeMap<String, Vec<u8>>>(),
        r#"key "a": item 1: expected"#,
    );
    assert_fails(json("[1]").to::<[u8; 2]>(), "an array of 2 items");
}

#[test]
fn values_are_built_and_read() {
    let value = Value::object([
        ("b", Value::from(vec![Some("x"), None])),
        ("a", 1.into()),
        ("a", true.into()),
    ]);
    assert_eq!(value.to_string(), r#"{"b":["x",null],"a":true}"#);
    assert_eq!(value, json(r#"{"a": true, "b": ["x", null]}"#));
    assert_eq!(
        value
            .entries()
            .unwrap()
            .map(|(key, _)| key)
            .collect::<Vec<_>>(),
        ["b", "a"]
    );
    assert_eq!(
        value.get("b").and_then(Value::as_array).unwrap()[0].as_str(),
        Some("x")
    );
    assert_eq!(
        format!("{:#}", json(r#"{"a":[1],"b":[]}"#)),
        "{\n  \"a\": [\n    1\n  ],\n  \"b\": []\n}"
    );
    assert_eq!(value.call(&[]).unwrap_err().kind(), ErrorKind::Type);
}

#[test]
fn printing_and_serde_agree_on_what_json_lacks() {
    let value = run(
        r#"{"a": ["array/make", "number/add", ["number/divide", 1, 0], 2.0, 0.5],
                        "f": "number/add", "u": ["object/get", {}, "k"]}"#,
    )
    .unwrap();
    let printed = r#"{"a":[null,null,2,0.5]}"#;
    assert_eq!(value.to_string(), printed);
    assert_eq!(serde_json::to_string(&value).unwrap(), printed);
    assert_eq!(value.to::<Json>().unwrap().to_string(), printed);
}

#[test]
fn serde_types_go_both_ways() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Shape {
        Path {
            points: Vec<(i8, u64)>,
            names: BTreeMap<u8, char>,
        },
    }
    let shape = Shape::Path {
        points: vec![(-1, u64::MAX)],
        names: [(1, 'é')].into(),
    };
    let value = Value::from_serde(&shape).unwrap();
    assert_eq!(value.to_string(), serde_json::to_string(&shape).unwrap());
    assert_eq!(
        Value::from_serde(&(1, "a"))
            .unwrap()
            .to_serde::<(u8, char)>()
            .unwrap(),
        (1, 'a')
    );
    assert_eq!(
        Value::deserialize(serde_json::to_value(&shape).unwrap()).unwrap(),
        value
    );
    assert_fails(
        json(r#"{"kind": "Dot"}"#).to_serde::<Shape>(),
        "unknown variant",
    );
    assert_fails(
        Value::from_serde(&BTreeMap::from([((1, 2), 3)])),
        "key must be a string",
    );
}

#[test]
fn the_last_of_two_equal_keys_wins() {
    let text = r#"{"a":1,"b":0,"a":2}"#;
    let ways = [
        json(text),
        run(text).unwrap(),
        serde_json::from_str(text).unwrap(),
    ];
    assert_eq!(ways.map(|value| value.to_string()), [r#"{"a":2,"b":0}"#; 3]);
    assert_eq!(
        lion! { #![allow(lion::repeated_name)] {"a": 1, "a": 2} }.unwrap(),
        json(r#"{"a":2}"#)
    );
    assert!(
        Program::check(text, &Env::new())[0]
            .message()
            .contains("repeated")
    );
}

#[test]
fn spliced_and_bound_values_stay_data() {
    let env = Env::new();
    let name = "number/add";
    let code = json!(["define", "x", 1]);
    let expected = json(r#"["number/add", ["define", "x", 1], "x"]"#);
    assert_eq!(
        lion! { in &env; ["array/make", #name, #code, "x"] }.unwrap(),
        expected
    );
    assert_eq!(
        lion! { in &env; ["quote", [#name, #code, "x"]] }.unwrap(),
        expected
    );
    let through_macro = lion! { in &env; ["begin", ["define-macro", ["m", "a"], "a"], ["array/make", ["m", #name], ["m", #code], "x"]] };
    assert_eq!(through_macro.unwrap(), expected);
    env.set("name", name);
    env.set("code", code);
    assert_eq!(
        run_in(&env, r#"["array/make", "name", "code", "x"]"#).unwrap(),
        expected
    );
    assert_fails(run_in(&env, r#"["name", 1, 2]"#), "cannot call");
}

#[test]
fn a_splice_is_evaluated_once_and_can_be_captured() {
    let mut turns = 0;
    let function = lion! { ["lambda", [], #({ turns += 1; vec![turns] })] }.unwrap();
    assert_eq!(
        [function.call(&[]).unwrap(), function.call(&[]).unwrap()],
        [json("[1]"), json("[1]")]
    );
}

#[test]
fn odd_text_stays_text() {
    let text = "\"}{ */ \\ \u{202e}\0";
    assert_eq!(
        lion! { "\"}{ */ \\ \u{202e}\0" }.unwrap().as_str(),
        Some(text)
    );
    assert_eq!(
        include_lion!("tests/runtime/rules/odd text.json")
            .unwrap()
            .as_str(),
        Some(text)
    );
    assert_eq!(json(&Value::from(text).to_string()).as_str(), Some(text));
}

#[test]
fn everything_crosses_an_await_and_goes_into_anyhow() {
    let task = async {
        let env = Env::new();
        let program = Program::parse(r#"["lambda", ["x"], ["func/raise", "x"]]"#)?;
        let function = program.run(&env)?;
        let error = function.call(&["no".into()]).unwrap_err();
        tokio::task::yield_now().await;
        assert!(program.run(&env)?.is_function() && function.is_function());
        let later = async |number: u8| {
            tokio::task::yield_now().await;
            number
        };
        let first = vec![1];
        assert_eq!(
            lion::lion! { in &env; ["array/make", #first, #(later(2).await)] }?.to_string(),
            "[[1],2]"
        );
        Err(error)?;
        anyhow::Ok(())
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    let error = runtime
        .block_on(async { tokio::spawn(task).await })
        .unwrap()
        .unwrap_err();
    assert_eq!(
        error.downcast_ref::<Error>().unwrap().raised(),
        Some(&"no".into())
    );
    assert_eq!(size_of::<Error>(), size_of::<usize>());
}
