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
