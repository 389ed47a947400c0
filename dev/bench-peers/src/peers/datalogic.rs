//! datalogic-rs: `Engine::evaluate` on `ParsedData`, with the arena reset for each record.

use std::hint::black_box;

use datalogic_rs::bumpalo::Bump;
use datalogic_rs::{DataValue, Engine, EvalInput, FromDataValue, Logic, ParsedData};
use lion_bench_support::Workload::{self, Pricing, Routing, Screening};
use lion_bench_support::sides::{DATALOGIC, DATALOGIC_JSON};
use lion_bench_support::{Bench, inputs};
use serde_json::{Value, json};

use super::keep;

pub fn register(bench: &mut Bench) {
    let parsed = inputs::converted(|order| {
        ParsedData::from_json(&order.to_string()).expect("an order parses")
    });
    for (workload, rule) in [
        (Pricing, pricing()),
        (Screening, screening()),
        (Routing, routing()),
    ] {
        let engine = Engine::builder().with_templating(true).build();
        let logic = engine.compile(&rule).expect("the JSONLogic port compiles");
        let rule = keep(Rule { engine, logic });
        add(bench, workload, DATALOGIC, rule, parsed);
        add(bench, workload, DATALOGIC_JSON, rule, inputs::json());
    }
}

struct Rule {
    engine: Engine,
    logic: Logic,
}

impl Rule {
    fn run<'a>(&'a self, order: impl EvalInput<'a>, arena: &'a Bump) -> &'a DataValue<'a> {
        self.engine
            .evaluate(&self.logic, order, arena)
            .expect("the JSONLogic port runs")
    }
}

/// Answers borrow from the arena, so these sides bring their own loop.
fn add<T>(
    bench: &mut Bench,
    workload: Workload,
    name: &'static str,
    rule: &'static Rule,
    orders: &'static [T],
) where
    for<'a> &'a T: EvalInput<'a>,
{
    let answer = |order| Value::from_arena(rule.run(order, &Bump::new())).expect("it is JSON");
    let answers: Vec<_> = orders.iter().map(answer).collect();
    let orders = inputs::timed(orders);
    let mut arena = Bump::new();
    bench.batch(workload, name, &answers, orders.len(), move || {
        for order in orders {
            arena.reset();
            black_box(rule.run(black_box(order), &arena));
        }
    });
}

fn var(path: &str) -> Value {
    json!({"var": path})
}

fn is(path: &str, text: &str) -> Value {
    json!({"===": [var(path), text]})
}

fn pricing() -> Value {
    let lines = json!({"map": [var("items"), {"*": [var("price"), var("qty")]}]});
    let subtotal = json!({"reduce": [lines, {"+": [var("accumulator"), var("current")]}, 0]});
    // JSONLogic has no local names. Repeating the subtotal is faster than binding it with `reduce`.
    let rate = json!({"switch": [
        var("customer.tier"),
        [["gold", {"if": [{">": [subtotal, 500]}, 0.2, 0.1]}], ["silver", 0.05]],
        {"if": [{">": [subtotal, 1000]}, 0.03, 0]},
    ]});
    json!({
        "id": var("id"),
        "discount": rate,
        "total": {"*": [subtotal, {"-": [1, rate]}]},
        "shipping": {"if": [{">=": [subtotal, 100]}, 0, is("address.country", "US"), 4.99, 14.99]},
    })
}

fn screening() -> Value {
    json!({"if": [
        {"in": [var("address.country"), ["XA", "XB", "XC"]]}, "block",
        {"and": [{">": [var("payment.risk"), 0.8]}, {"<": [var("customer.ageDays"), 30]}]}, "block",
        {"and": [{"!": var("customer.verified")}, {">": [var("payment.risk"), 0.5]}]}, "review",
        is("payment.method", "giftcard"), "review",
        "allow",
    ]})
}

fn routing() -> Value {
    json!({"if": [
        is("channel", "pos"), {"if": [is("payment.method", "cash"), "till", "store"]},
        {"and": [var("coupon"), is("customer.tier", "gold")]}, "concierge",
        {">": [var("payment.risk"), 0.9]}, "manual",
        {"and": [is("channel", "app"), is("address.country", "US")]}, "us-express",
        {"switch": [
            var("address.country"),
            [["DE", "eu-hub"], ["FR", "eu-hub"], ["JP", "apac-hub"]],
            {"cat": ["standard-", var("channel")]},
        ]},
    ]})
}
