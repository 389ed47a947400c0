//! Rules read their input in place. The count does not depend on the machine, so it is a test.

use std::hint::black_box;

use lion::{Error, Value};
use lion_bench_support::inputs;
use lion_bench_support::model::{Order, Quote};

lion::rules! {
    fn screening(order: &Value) -> Result<Value, Error> = "../../tests/data/workloads/screening.json";
    fn screening_json(order: &serde_json::Value) -> Result<Value, Error> = "../../tests/data/workloads/screening.json";
    fn pricing(order: &Order) -> Result<Quote, Error> = "../../tests/data/workloads/pricing.json";
    fn pricing_value(order: &Order) -> Result<Value, Error> = "../../tests/data/workloads/pricing.json";
}

fn allocations<I, O>(inputs: &[I], rule: fn(&I) -> Result<O, Error>) -> u64 {
    allocation_counter::measure(|| {
        inputs
            .iter()
            .for_each(|input| drop(black_box(rule(input).unwrap())))
    })
    .count_total
}

#[test]
fn rules_that_build_no_object_allocate_nothing() {
    assert_eq!(allocations(inputs::converted(Value::from), screening), 0);
    assert_eq!(allocations(inputs::json(), screening_json), 0);
    assert_eq!(allocations(inputs::structs(), pricing), 0);
    assert!(allocations(inputs::structs(), pricing_value) > 0);
}

lion::rules! {
    fn guarded(order: &serde_json::Value) -> Result<f64, Error> {
        ["func/catch", ["lambda", [], ["get", "order.payment.risk"]], ["lambda", [], 1]]
    }

    fn dearest(order: &serde_json::Value) -> Result<f64, Error> {
        ["let*", [["sorted", ["array/sort", ["get", "order.items"], ["lambda", ["a", "b"], [">", ["get", "a.price"], ["get", "b.price"]]]]],
                  ["lines", ["array/map", ["array/slice", "sorted", 0, 2], ["lambda", ["line"], {"whole": "line", "net": ["get", "line.price"]}]]]],
            ["aggregate/sum", ["array/map", ["array/reverse", "lines"], ["lambda", ["line"], ["get", "line.whole.qty"]]]]]
    }

    fn key_letters(order: &serde_json::Value) -> Result<f64, Error> {
        ["string/length", ["string/concat", "keys: ", ["string/join", ["object/keys", ["get", "order.customer"]], ","]]]
    }
}

#[test]
fn lists_records_and_text_that_the_result_does_not_keep_allocate_nothing() {
    for rule in [guarded, dearest, key_letters] {
        assert_eq!(allocations(inputs::json(), rule), 0);
    }
}
