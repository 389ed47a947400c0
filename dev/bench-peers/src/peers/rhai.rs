//! rhai: a prebuilt `Scope` per order, on the `grain` bytecode VM.

use std::cell::RefCell;

use lion_bench_support::Workload::{Closures, Fib, Pricing, Routing, Screening};
use lion_bench_support::sides::{RHAI, RHAI_JSON};
use lion_bench_support::{Bench, inputs, to_json};
use rhai::grain::{Compiler, Vm};
use rhai::{Dynamic, Engine, OptimizationLevel, Scope};
use serde_json::{Value, json};

use super::keep;

/// The full loan takes rhai seconds, so its time is scaled from this many steps.
const LOAN_STEPS: f64 = 500_000.0;

const PRICING: &str = r#"
let subtotal = 0.0;
for item in input.items { subtotal += item.price * item.qty; }
let rate = switch input.customer.tier {
  "gold" => if subtotal > 500.0 { 0.2 } else { 0.1 },
  "silver" => 0.05,
  _ => if subtotal > 1000.0 { 0.03 } else { 0.0 },
};
let shipping = if subtotal >= 100.0 { 0.0 }
  else if input.address.country == "US" { 4.99 }
  else { 14.99 };
#{ id: input.id, discount: rate, total: subtotal * (1.0 - rate), shipping: shipping }"#;

const SCREENING: &str = r#"
switch input.address.country {
  "XA" | "XB" | "XC" => "block",
  _ => if input.payment.risk > 0.8 && input.customer.ageDays < 30 { "block" }
    else if !input.customer.verified && input.payment.risk > 0.5 { "review" }
    else if input.payment.method == "giftcard" { "review" }
    else { "allow" },
}"#;

const ROUTING: &str = r#"
if input.channel == "pos" { if input.payment.method == "cash" { "till" } else { "store" } }
else if input.coupon != () && input.customer.tier == "gold" { "concierge" }
else if input.payment.risk > 0.9 { "manual" }
else {
  switch input.address.country {
    "US" if input.channel == "app" => "us-express",
    "DE" | "FR" => "eu-hub",
    "JP" => "apac-hub",
    _ => "standard-" + input.channel,
  }
}"#;

const FIB: &str = "
fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
fib(input.to_int())";

const LOAN: &str = "
let balance = 5000.0;
for step in 0..input.to_int() {
  if balance > 1000.0 { balance = balance * 1.001 - 7.0; } else { balance += 4000.0; }
}
balance";

// rhai has no flat-map, so a loop appends.
const CLOSURES: &str = r#"
fn add(a, b) { a + b }
fn compose(f, g) { |x| g.call(f.call(x)) }
fn scale(k) { |x| x * k }
let spread = |x| if x > 1500.0 { [x, x / 2.0] } else { [] };
let step = compose(scale(3.0), Fn("add").curry(1.0));
let flat = [];
for x in input.map(step) { flat.append(spread.call(x)); }
flat.reduce(Fn("add"), 0.0)"#;

pub fn register(bench: &mut Bench) {
    let mut engine = Engine::new();
    engine
        .set_optimization_level(OptimizationLevel::Full)
        .set_max_call_levels(64);
    let engine = keep(engine);

    let orders = inputs::converted(|order| RefCell::new(scope(order)));
    for (workload, source) in [
        (Pricing, PRICING),
        (Screening, SCREENING),
        (Routing, ROUTING),
    ] {
        bench.side(
            workload,
            RHAI,
            orders,
            on_kept_scope(engine, source),
            to_json,
        );

        let mut rule = load(engine, source);
        let from_json = move |order| rule(&mut scope(order));
        bench.side(workload, RHAI_JSON, inputs::json(), from_json, to_json);
    }

    for (workload, source, input) in [
        (Fib, FIB, json!(inputs::FIB)),
        (Closures, CLOSURES, json!(inputs::numbers())),
    ] {
        let input = inputs::single(RefCell::new(scope(&input)));
        bench.side(
            workload,
            RHAI,
            input,
            on_kept_scope(engine, source),
            to_json,
        );
    }

    let mut loan = load(engine, LOAN);
    bench.loan(RHAI, LOAN_STEPS, move |steps| {
        loan(&mut scope(&json!(steps)))
            .as_float()
            .expect("a balance is a number")
    });
}

fn scope(input: &Value) -> Scope<'static> {
    let mut scope = Scope::new();
    scope.push_dynamic(
        "input",
        rhai::serde::to_dynamic(input).expect("JSON converts to rhai"),
    );
    scope
}

fn load(engine: &'static Engine, source: &'static str) -> impl FnMut(&mut Scope) -> Dynamic {
    let ast = engine.compile(source).expect("the rhai port compiles");
    let program = Compiler::new().compile(&ast).into_shared();
    let has_callbacks = program.makes_fn_pointers();
    let mut vm = Vm::new(engine);
    move |scope| {
        let answer = if has_callbacks {
            vm.eval_with_callbacks(scope, &program)
        } else {
            vm.eval_with_scope(scope, &program)
        };
        // Drops the script's own variables, leaving `input` for the next call.
        scope.rewind(1);
        answer.expect("the rhai port runs")
    }
}

fn on_kept_scope(
    engine: &'static Engine,
    source: &'static str,
) -> impl FnMut(&RefCell<Scope<'static>>) -> Dynamic {
    let mut script = load(engine, source);
    move |scope| script(&mut scope.borrow_mut())
}
