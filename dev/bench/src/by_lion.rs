//! The workloads in Lion, in each way that a user can run them.

use lion::{Env, Error, Loader, Value, include_lion};
use serde_json::Value as Json;

use crate::Workload::{self, Closures, Fib, Loan, Pricing, Routing, Screening};
use crate::model::{Order, Quote, Verdict};
use crate::sides::{BLOCK, INTERPRETER, RULES, RULES_JSON, RULES_STRUCTS, RULES_TWO_THREADS};
use crate::{Bench, inputs, to_json};

// The rules are `#[inline]`, as the baselines are.
lion::rules! {
    #[inline] #[strict] fn pricing_structs(order: &Order) -> Result<Quote, Error> = "../../tests/data/workloads/pricing.json";
    #[inline] #[strict] fn screening_structs(order: &Order) -> Result<Verdict, Error> = "../../tests/data/workloads/screening.json";
    #[inline] #[strict] fn routing_structs(order: &Order) -> Result<String, Error> = "../../tests/data/workloads/routing.json";

    #[inline] fn pricing_json(order: &Json) -> Result<Value, Error> = "../../tests/data/workloads/pricing.json";
    #[inline] fn screening_json(order: &Json) -> Result<Value, Error> = "../../tests/data/workloads/screening.json";
    #[inline] fn routing_json(order: &Json) -> Result<Value, Error> = "../../tests/data/workloads/routing.json";

    #[inline] fn pricing(order: &Value) -> Result<Value, Error> = "../../tests/data/workloads/pricing.json";
    #[inline] fn screening(order: &Value) -> Result<Value, Error> = "../../tests/data/workloads/screening.json";
    #[inline] fn routing(order: &Value) -> Result<Value, Error> = "../../tests/data/workloads/routing.json";

    fn fib(n: f64) -> Result<f64, Error> = "../../tests/data/workloads/fib.json";
    fn loan(steps: f64) -> Result<f64, Error> = "../../tests/data/workloads/loan.json";
    fn closures(numbers: &Value) -> Result<f64, Error> = "../../tests/data/workloads/closures.json";
}

fn answer<T: serde::Serialize>(result: Result<T, Error>) -> Json {
    result.map_or_else(|error| Json::from(error.to_string()), to_json)
}

/// Adds every Lion side.
pub fn register(bench: &mut Bench) {
    bench.side(
        Pricing,
        RULES_STRUCTS,
        inputs::structs(),
        pricing_structs,
        answer,
    );
    bench.side(
        Screening,
        RULES_STRUCTS,
        inputs::structs(),
        screening_structs,
        answer,
    );
    bench.side(
        Routing,
        RULES_STRUCTS,
        inputs::structs(),
        routing_structs,
        answer,
    );

    bench.side(Pricing, RULES_JSON, inputs::json(), pricing_json, answer);
    bench.side(
        Screening,
        RULES_JSON,
        inputs::json(),
        screening_json,
        answer,
    );
    bench.side(Routing, RULES_JSON, inputs::json(), routing_json, answer);

    let orders = inputs::converted(Value::from);
    let numbers = inputs::single(Value::from(inputs::numbers()));
    bench.side(Pricing, RULES, orders, pricing, answer);
    bench.side(Screening, RULES, orders, screening, answer);
    bench.side(Routing, RULES, orders, routing, answer);
    bench.side(Fib, RULES, &[inputs::FIB], |&n| fib(n), answer);
    bench.loan(RULES, inputs::LOAN_TIMED, |steps| {
        loan(steps).unwrap_or(f64::NAN)
    });
    bench.side(Closures, RULES, numbers, closures, answer);
    bench.on_two_threads(Pricing, RULES_TWO_THREADS, orders, pricing, answer);

    let env = Env::new();
    let blocks = [
        (
            Pricing,
            include_lion!(in &env; "../../tests/data/workloads/pricing.json"),
        ),
        (
            Screening,
            include_lion!(in &env; "../../tests/data/workloads/screening.json"),
        ),
        (
            Routing,
            include_lion!(in &env; "../../tests/data/workloads/routing.json"),
        ),
        (
            Fib,
            include_lion!(in &env; "../../tests/data/workloads/fib.json"),
        ),
        (
            Loan,
            include_lion!(in &env; "../../tests/data/workloads/loan.json"),
        ),
        (
            Closures,
            include_lion!(in &env; "../../tests/data/workloads/closures.json"),
        ),
    ];
    for (workload, block) in blocks {
        let arguments = match workload {
            Fib => inputs::single(inputs::FIB.into()),
            Closures => numbers,
            _ => orders,
        };
        let file = format!(
            "{}/../../tests/data/workloads/{}.json",
            env!("CARGO_MANIFEST_DIR"),
            workload.name()
        );
        called(bench, workload, BLOCK, block, arguments);
        called(
            bench,
            workload,
            INTERPRETER,
            Loader::new()
                .load(file)
                .and_then(|program| program.run(&Env::new())),
            arguments,
        );
    }
}

/// A side that calls the function which a program gave.
fn called(
    bench: &mut Bench,
    workload: Workload,
    side: &'static str,
    function: Result<Value, Error>,
    arguments: &'static [Value],
) {
    let function = function.expect("the workloads run");
    if workload == Loan {
        bench.loan(side, inputs::LOAN_TIMED, move |steps| {
            function
                .call(&[steps.into()])
                .and_then(|end| end.to())
                .unwrap_or(f64::NAN)
        });
    } else {
        bench.side(
            workload,
            side,
            arguments,
            move |argument| function.call(std::slice::from_ref(argument)),
            answer,
        );
    }
}
