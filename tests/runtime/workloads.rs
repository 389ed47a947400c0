//! The workloads print exactly their expected output.

use lion::{Error, Value};
use lion_bench_support::inputs;
use lion_bench_support::model::Order;

macro_rules! prints_the_expected_lines {
    ($($name:ident: $file:tt, $expected:literal;)*) => {$(
        #[test]
        fn $name() {
            lion::rules! {
                fn on_json(order: &serde_json::Value) -> Result<Value, Error> = $file;
                fn on_value(order: &Value) -> Result<Value, Error> = $file;
                fn on_struct(order: &Order) -> Result<Value, Error> = $file;
            }
            let expected: Vec<&str> = include_str!($expected).lines().collect();
            assert_eq!(expected.len(), inputs::ORDERS);
            for ((json, order), expected) in inputs::json().iter().zip(inputs::structs()).zip(expected) {
                for answer in [on_json(json), on_value(&json.into()), on_struct(order)] {
                    assert_eq!(answer.unwrap().to_string(), expected);
                }
            }
        }
    )*};
}

prints_the_expected_lines! {
    pricing: "tests/data/workloads/pricing.json", "../data/workloads/pricing.expected.jsonl";
    screening: "tests/data/workloads/screening.json", "../data/workloads/screening.expected.jsonl";
    routing: "tests/data/workloads/routing.json", "../data/workloads/routing.expected.jsonl";
}

#[test]
fn compute() {
    lion::rules! {
        fn fib(n: f64) -> Result<u32, Error> = "tests/data/workloads/fib.json";
        fn loan(steps: u32) -> Result<f64, Error> = "tests/data/workloads/loan.json";
        fn closures(numbers: &[f64]) -> Result<u32, Error> = "tests/data/workloads/closures.json";
    }
    assert_eq!(fib(30.0).unwrap(), 832_040);
    assert_eq!(loan(1000).unwrap(), 1_566.152_135_527_475);
    assert_eq!(closures(&inputs::numbers()).unwrap(), 1_687_125);
}
