//! Lists, records and text that compiled code keeps unboxed.

use std::collections::{BTreeMap, VecDeque};

use lion::{Error, ErrorKind, Value};
use rust_decimal::Decimal;

use crate::support::{assert_fails, json, run};

macro_rules! halves {
    ($($name:ident -> $result:ty;)*) => {$(
        lion::rules! {
            fn $name(numbers: &Value) -> Result<$result, Error> {
                ["array/map", "numbers", ["lambda", ["n"], ["/", "n", 2]]]
            }
        }
    )*};
}

halves! {
    halves_in_vec -> Vec<u8>;
    halves_in_deque -> VecDeque<u8>;
}

#[test]
fn a_list_is_built_as_its_items_come() {
    assert_eq!(halves_in_vec(&json("[2, 8]")).unwrap(), [1, 4]);
    assert_eq!(halves_in_deque(&json("[2, 8]")).unwrap(), [1, 4]);
}

#[test]
fn the_first_item_that_does_not_fit_is_named() {
    let numbers = json("[2, 3, 5]");
    let words = "the result: item 1: expected a whole number that fits `u8`, found the number 1.5";
    assert_fails(halves_in_vec(&numbers), words);
    assert_fails(halves_in_deque(&numbers), words);
}

#[test]
fn an_error_of_the_rule_comes_before_an_earlier_item_that_does_not_fit() {
    assert_fails(halves_in_vec(&json(r#"[3, "four"]"#)), "number/divide");
}

lion::rules! {
    fn over_quota(usage: &BTreeMap<String, u32>, quota: f64) -> Result<Vec<String>, Error> {
        ["array/map",
            ["array/filter", ["object/entries", "usage"], ["lambda", ["entry"], [">", ["get", "entry.1"], "quota"]]],
            ["lambda", ["entry"], ["get", "entry.0"]]]
    }

    fn sum_of_values(usage: &Value) -> Result<f64, Error> { ["aggregate/sum", ["object/values", "usage"]] }
}

#[test]
fn a_loop_goes_through_an_object_in_place() {
    let usage = [("calls", 70), ("data", 20), ("texts", 90)];
    let usage = usage.map(|(key, used)| (key.to_owned(), used)).into();
    assert_eq!(over_quota(&usage, 50.0).unwrap(), ["calls", "texts"]);
    assert_eq!(sum_of_values(&json(r#"{"a": 1, "b": 2}"#)).unwrap(), 3.0);
    assert_fails(
        sum_of_values(&json(r#"{"a": 1, "b": "2"}"#)),
        "aggregate/sum: item 1",
    );
    assert_fails(sum_of_values(&json("[1]")), "object/values: argument 1");
}

lion::rules! {
    fn fee(key: &Value, amount: f64) -> Result<f64, Error> {
        ["let", [["fees", {"card": ["lambda", ["sum"], ["/", "sum", 50]], "cash": ["lambda", ["_sum"], 0]}]],
            [["object/get-method", "fees", "key"], "amount"]]
    }
}

#[test]
fn a_method_of_a_written_object_is_chosen_by_a_computed_key() {
    assert_eq!(fee(&"card".into(), 100.0).unwrap(), 2.0);
    assert_eq!(fee(&"cash".into(), 100.0).unwrap(), 0.0);
    assert_eq!(
        fee(&"cheque".into(), 1.0).unwrap_err().kind(),
        ErrorKind::Missing
    );
    assert_eq!(fee(&Value::NULL, 1.0).unwrap_err().kind(), ErrorKind::Type);
}

lion::rules! {
    fn capped_total(prices: &[Decimal]) -> Result<Decimal, Error> {
        ["decimal/begin",
            ["let", [["total", ["array/reduce", "prices", 0, ["lambda", ["sum", "price"], ["+", "sum", "price"]]]]],
                ["if", ["<=", "total", 0.3], "total", 0.3]]]
    }
}

#[test]
fn a_total_of_decimals_stays_exact_beside_constants() {
    let cents = |amounts: &[i64]| {
        let prices: Vec<Decimal> = amounts
            .iter()
            .map(|cents| Decimal::new(*cents, 2))
            .collect();
        capped_total(&prices).unwrap().to_string()
    };
    assert_eq!(
        [
            cents(&[]),
            cents(&[10, 19]),
            cents(&[10, 20]),
            cents(&[10, 21])
        ],
        ["0", "0.29", "0.3", "0.3"]
    );
}

#[test]
fn sorting_by_a_key_keeps_ties_in_order_for_every_kind_of_key() {
    let sorted = |keys: &str| {
        let program = format!(
            r#"["array/sortBy", ["array/range", 0, 4], ["lambda", ["i"], ["array/at", ["quote", {keys}], "i"]]]"#
        );
        run(&program).unwrap().to_string()
    };
    assert_eq!(sorted("[1, 0, -0.0, -1]"), "[3,1,2,0]");
    assert_eq!(sorted("[-0.5, 1e300, -1e300, 5e-324]"), "[2,0,3,1]");
    assert_eq!(sorted(r#"["\ue000", "😀", "a", "a"]"#), "[2,3,1,0]");
    assert_eq!(sorted(r#"["a", 2, null, 2]"#), "[2,1,3,0]");
}

lion::rules! {
    fn backwards(text: &str) -> Result<Vec<String>, Error> {
        ["array/filter", ["array/reverse", ["string/chars", "text"]], ["lambda", ["letter"], ["!=", "letter", " "]]]
    }

    fn part(text: &str, start: f64, end: f64) -> Result<String, Error> { ["string/slice", "text", "start", "end"] }

    fn amounts(text: &str) -> Result<String, Error> {
        ["object/json-stringify", ["array/make", ["string/match", "text", "x"], ["string/matchAll", "text", "(?<sum>[0-9]+)(€)?"]]]
    }
}

#[test]
fn a_loop_goes_through_the_characters_of_a_text() {
    assert_eq!(backwards("aé 😀b").unwrap(), ["b", "😀", "é", "a"]);
    assert!(backwards("").unwrap().is_empty());
}

#[test]
fn a_slice_counts_units_and_may_split_a_character() {
    let slices = [(1., 2.), (2., 4.), (1., 3.), (3., 9.), (3., 3.), (4., 1.)];
    let slices = slices.map(|(start, end)| part("aé😀b", start, end).unwrap());
    assert_eq!(slices, ["é", "😀", "é\u{FFFD}", "\u{FFFD}b", "", ""]);
}

#[test]
fn a_match_is_an_object_with_all_its_parts() {
    let expected = r#"[null, [
        {"match": "12€", "index": 2, "groups": ["12", "€"], "named": {"sum": "12"}},
        {"match": "3", "index": 6, "groups": ["3", null], "named": {"sum": "3"}}]]"#;
    assert_eq!(amounts("😀12€ 3").unwrap(), json(expected).to_string());
}

#[derive(lion::Data)]
struct Folder {
    size: u32,
    folders: Vec<Folder>,
    links: Vec<Link>,
}

#[derive(lion::Data)]
struct Link {
    size: u32,
}

/// The names that emitted code uses must not hide the host's types.
type Number = Folder;
type Word = str;

lion::rules! {
    fn total_size(word: &Word, roots: &[Number]) -> Result<u32, Error> {
        ["begin",
            ["define", ["size-of", "entry"],
                ["+", ["object/get", "entry", "size"],
                    ["aggregate/sum", ["array/map", ["object/get", "entry", "folders", []], "size-of"]],
                    ["aggregate/sum", ["array/map", ["object/get", "entry", "links", []], "size-of"]]]],
            ["define", ["depth-of", "entry", "depth"],
                ["if", ["object/get", "entry", "folders", false], ["+", 1, ["depth-of", {"size": "depth"}, 0]], "depth"]],
            ["+", ["aggregate/sum", ["array/map", "roots", "size-of"]],
                ["depth-of", ["array/head", "roots"], ["string/length", "word"]]]]
    }
}

#[test]
fn recursion_meets_records_of_the_named_type_and_of_others() {
    let nest = |inner: Vec<Folder>, _| {
        vec![Folder {
            size: 10,
            folders: inner,
            links: vec![Link { size: 1 }],
        }]
    };
    let roots = (0..9).fold(Vec::new(), nest);
    assert_eq!(total_size("any", &roots).unwrap(), 9 * 11 + 1);
}
