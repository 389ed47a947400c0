//! Objects with computed keys, which compiled code keeps unboxed.

use std::collections::BTreeMap;

use lion::{Env, Error, Program, Value};

use crate::support::{assert_fails, json};

/// Declares rules over a list `rows`. Each gives its answer as JSON text, which shows the order of
/// the keys, after checking that the interpreter agrees.
macro_rules! rules_over_rows {
    ($($name:ident $body:tt)*) => {$(
        fn $name(rows: &str) -> Result<String, Error> {
            lion::rules! {
                fn compiled(rows: &Value) -> Result<String, Error> { ["object/json-stringify", $body] }
            }
            let rows = json(rows);
            let program = concat!(r#"["lambda", ["rows"], "#, stringify!($body), "]");
            let function = Program::parse(program)?.run(&Env::new())?;
            let interpreted = function.call(std::slice::from_ref(&rows));
            let answer = compiled(&rows);
            assert_eq!(
                answer.as_ref().cloned().map_err(Error::kind),
                interpreted.map(|value| value.to_string()).map_err(|error| error.kind())
            );
            answer
        }
    )*};
}

rules_over_rows! {
    sums ["array/reduce", "rows", {}, ["lambda", ["all", "row"], ["let", [[["key", "amount"], "row"]],
        ["object/set", "all", "key", ["+", ["object/get", "all", "key", 0], "amount"]]]]]

    tallies ["array/reduce", "rows", {}, ["lambda", ["all", "row"], ["let*", [
        [["key", "amount"], "row"], ["old", ["object/get", "all", "key", {"count": 0, "sum": 0}]]],
        ["object/set", "all", "key", {"count": ["+", ["get", "old.count"], 1], "sum": ["+", ["get", "old.sum"], "amount"]}]]]]

    groups ["array/reduce", "rows", {}, ["lambda", ["all", "row"], ["let", [[["key", "item"], "row"]],
        ["object/set", "all", "key", ["array/concat", ["object/get", "all", "key", []], ["array/make", "item"]]]]]]

    fixed_groups ["array/reduce", "rows", {"a": [], "b": []}, ["lambda", ["all", "row"], ["let", [[["key", "items"], "row"]],
        ["object/set", "all", "key", ["array/concat", ["object/get", "all", "key"], "items"]]]]]

    toggled ["array/reduce", "rows", {}, ["lambda", ["all", "key"],
        ["if", ["object/has?", "all", "key"], ["object/remove", "all", "key"], ["object/set", "all", "key", true]]]]

    layered ["array/reduce", "rows", {"theme": "light", "size": 1}, ["lambda", ["all", "row"], ["object/merge", "all", "row"]]]

    last_seen ["array/reduce", "rows", {}, ["lambda", ["all", "row"],
        ["object/set", ["object/set", "all", "gone", ["object/get", "row", "absent"]],
            "before", ["object/get", "all", ["array/head", "row"], "none"]]]]
}

#[test]
fn a_key_keeps_its_first_place_and_a_number_is_its_digits() {
    let rows = r#"[["b", 1], [7, 2], ["a key of more than fifteen bytes", 3], ["7", 4], ["b", 5]]"#;
    let expected = r#"{"b":6,"7":6,"a key of more than fifteen bytes":3}"#;
    assert_eq!(sums(rows).unwrap(), expected);
    assert_eq!(sums("[]").unwrap(), "{}");
    assert_fails(sums("[[null, 1]]"), "object/get: argument 2");
}

#[test]
fn many_keys_are_all_found_again() {
    let rows = Value::array((0..100).map(|number| Value::array([number % 50, 1])));
    let expected = Value::object((0..50).map(|number| (number.to_string(), 2)));
    assert_eq!(sums(&rows.to_string()).unwrap(), expected.to_string());
}

#[test]
fn values_may_be_records() {
    let expected = r#"{"a":{"count":2,"sum":5},"b":{"count":1,"sum":2}}"#;
    assert_eq!(
        tallies(r#"[["a", 1], ["b", 2], ["a", 4]]"#).unwrap(),
        expected
    );
}

#[test]
fn a_group_grows_in_place_and_fails_as_it_was_written() {
    let rows = r#"[["b", 1], ["a", [2]], ["b", null]]"#;
    assert_eq!(groups(rows).unwrap(), r#"{"b":[1,null],"a":[[2]]}"#);
    let rows = r#"[["b", [1, 2]], ["b", [3]]]"#;
    assert_eq!(fixed_groups(rows).unwrap(), r#"{"a":[],"b":[1,2,3]}"#);
    assert_fails(fixed_groups(r#"[["c", 1]]"#), "array/concat: argument 1");
    assert_fails(fixed_groups(r#"[["a", 1]]"#), "array/concat: argument 2");
    assert_fails(fixed_groups("[[true, 1]]"), "object/get: argument 2");
}

#[test]
fn a_removed_key_comes_back_last() {
    let expected = r#"{"b":true,"a":true}"#;
    assert_eq!(toggled(r#"["a", "b", "a", "a"]"#).unwrap(), expected);
}

#[test]
fn merging_takes_any_object() {
    let expected = r#"{"theme":"dark","size":[2],"more":3}"#;
    let rows = r#"[{"more": 3, "theme": "dark"}, {"size": [2]}]"#;
    assert_eq!(layered(rows).unwrap(), expected);
    assert_fails(layered("[[]]"), "object/merge: argument 2");
}

#[test]
fn an_undefined_value_gives_the_default() {
    assert_eq!(
        last_seen(r#"[["x"], ["gone"]]"#).unwrap(),
        r#"{"before":"none"}"#
    );
}

#[derive(lion::Data, Debug, PartialEq)]
struct Account {
    owner: String,
    limits: BTreeMap<String, u32>,
}

lion::rules! {
    fn with_limit(account: &Account, key: &str) -> Result<Account, Error> {
        ["object/set", "account", "limits", ["object/set", ["get", "account.limits"], "key", 10]]
    }
}

#[test]
fn a_struct_comes_back_with_one_part_changed() {
    let account = |limits: &[(&str, u32)]| Account {
        owner: "shop".into(),
        limits: limits
            .iter()
            .map(|(key, most)| (key.to_string(), *most))
            .collect(),
    };
    let changed = with_limit(&account(&[("calls", 5)]), "data").unwrap();
    assert_eq!(changed, account(&[("calls", 5), ("data", 10)]));
}
