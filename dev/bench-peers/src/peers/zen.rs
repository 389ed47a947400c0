//! zen-expression: compiled expressions on one reused `VM`, with a prebuilt `Scope` per order.

use lion_bench_rules::model::{Bill, Samples};
use lion_bench_support::Workload::{Pricing, Routing, Screening};
use lion_bench_support::sides::{ZEN, ZEN_JSON};
use lion_bench_support::{Bench, inputs};
use lion_bench_timing::Side;
use lion_bench_timing::command::CHECKED_INPUTS;
use serde_json::{Value, json};
use zen_expression::{Scope, Variable, compile_expression, vm::VM};

/// zen computes in decimal, so its totals differ from a double's in the last digit or two.
const DECIMAL_TOLERANCE: f64 = 1e-14;

const PRICING: &str = "subtotal = sum(map(items, #.price * #.qty));
rate = customer.tier == 'gold' ? (subtotal > 500 ? 0.2 : 0.1)
  : customer.tier == 'silver' ? 0.05
  : subtotal > 1000 ? 0.03
  : 0;
{
  id: id,
  discount: rate,
  total: subtotal * (1 - rate),
  shipping: subtotal >= 100 ? 0 : address.country == 'US' ? 4.99 : 14.99
}";

const SCREENING: &str = "address.country in ['XA', 'XB', 'XC'] ? 'block'
  : payment.risk > 0.8 and customer.ageDays < 30 ? 'block'
  : (not customer.verified) and payment.risk > 0.5 ? 'review'
  : payment.method == 'giftcard' ? 'review'
  : 'allow'";

const ROUTING: &str = "channel == 'pos' ? (payment.method == 'cash' ? 'till' : 'store')
  : coupon != null and customer.tier == 'gold' ? 'concierge'
  : payment.risk > 0.9 ? 'manual'
  : channel == 'app' and address.country == 'US' ? 'us-express'
  : address.country == 'DE' or address.country == 'FR' ? 'eu-hub'
  : address.country == 'JP' ? 'apac-hub'
  : 'standard-' + channel";

const INVOICE: &str = "high = sum(map(filter(lines, #.vat == 'standard'), round(#.price * #.quantity * (1 - #.discount), 2)));
low = sum(map(filter(lines, #.vat == 'reduced'), round(#.price * #.quantity * (1 - #.discount), 2)));
tax = round(high * 0.21, 2) + round(low * 0.09, 2);
[high + low, tax, high + low + tax]";

/// The everyday rule `vat_invoice`, on amounts that are zen's own decimals.
pub fn invoice() -> Side {
    let number = |digits: String| -> Value { digits.parse().expect("a decimal is a JSON number") };
    let scope_of = |bill: &Bill| {
        let lines = bill.lines.iter().map(|line| {
            json!({
                "price": number(line.price.to_string()),
                "quantity": line.quantity,
                "discount": number(line.discount.to_string()),
                "vat": line.vat,
            })
        });
        scope(&json!({"lines": Vec::from_iter(lines)}))
    };
    let bills = Samples::new(CHECKED_INPUTS).inputs::<Bill>().structs;
    let scopes = Vec::from_iter(bills.iter().map(scope_of)).leak();
    let as_digits = |totals: Variable| {
        let amounts: Vec<f64> = serde_json::from_value(totals.into()).expect("totals are numbers");
        Value::from_iter(amounts.iter().map(f64::to_string))
    };
    Side::new(ZEN, scopes, load(INVOICE), as_digits)
}

pub fn register(bench: &mut Bench) {
    let scopes = inputs::converted(scope);
    bench.with_tolerance(DECIMAL_TOLERANCE, |bench| {
        for (workload, source) in [
            (Pricing, PRICING),
            (Screening, SCREENING),
            (Routing, ROUTING),
        ] {
            bench.side(workload, ZEN, scopes, load(source), Value::from);

            let mut rule = load(source);
            let from_json = move |order| rule(&scope(order));
            bench.side(workload, ZEN_JSON, inputs::json(), from_json, Value::from);
        }
    });
}

fn scope(order: &Value) -> Scope {
    Scope::new(order.into())
}

fn load(source: &'static str) -> impl FnMut(&Scope) -> Variable {
    let expression = compile_expression(source).expect("the zen port compiles");
    let mut vm = VM::new();
    move |scope| {
        expression
            .evaluate_with_scope(scope, &mut vm)
            .expect("the zen port runs")
    }
}
