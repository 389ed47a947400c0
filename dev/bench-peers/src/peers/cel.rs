//! cel: compiled programs, with a prebuilt child `Context` per order.

use std::collections::HashMap;
use std::sync::Arc;

use cel::common::types::{
    CelBool, CelDouble, CelList, CelMap, CelMapKey, CelNull, CelString, CelUInt,
};
use cel::common::value::Val;
use cel::{Context, Program, Value};
use lion_bench_support::Workload::{Pricing, Routing, Screening};
use lion_bench_support::sides::{CEL, CEL_JSON};
use lion_bench_support::{Bench, inputs};
use serde_json::Value as Json;

use super::keep;

// CEL has no fold, so `sum` is a host function, and no local names, so `map` over one element binds.
const PRICING: &str = "
[sum(order.items.map(item, item.price * double(item.qty)))].map(subtotal,
  [order.customer.tier == 'gold' ? (subtotal > 500.0 ? 0.2 : 0.1)
    : order.customer.tier == 'silver' ? 0.05
    : subtotal > 1000.0 ? 0.03
    : 0.0
  ].map(rate, {
    'id': order.id,
    'discount': rate,
    'total': subtotal * (1.0 - rate),
    'shipping': subtotal >= 100.0 ? 0.0 : order.address.country == 'US' ? 4.99 : 14.99
  })[0]
)[0]";

const SCREENING: &str = "
order.address.country in ['XA', 'XB', 'XC'] ? 'block'
  : order.payment.risk > 0.8 && order.customer.ageDays < 30u ? 'block'
  : !order.customer.verified && order.payment.risk > 0.5 ? 'review'
  : order.payment.method == 'giftcard' ? 'review'
  : 'allow'";

const ROUTING: &str = "
order.channel == 'pos' ? (order.payment.method == 'cash' ? 'till' : 'store')
  : has(order.coupon) && order.customer.tier == 'gold' ? 'concierge'
  : order.payment.risk > 0.9 ? 'manual'
  : order.channel == 'app' && order.address.country == 'US' ? 'us-express'
  : order.address.country == 'DE' || order.address.country == 'FR' ? 'eu-hub'
  : order.address.country == 'JP' ? 'apac-hub'
  : 'standard-' + order.channel";

pub fn register(bench: &mut Bench) {
    let mut root = Context::default();
    root.add_function("sum", sum).expect("`sum` is a free name");
    let root = keep(root);
    let context = |order: &'static Json| {
        let mut context = root.new_inner_scope();
        context.add_variable_as_val("order", convert(order));
        context
    };
    let contexts = inputs::converted(context);

    for (workload, source) in [
        (Pricing, PRICING),
        (Screening, SCREENING),
        (Routing, ROUTING),
    ] {
        let program = keep(Program::compile(source).expect("the CEL port compiles"));
        let rule = |context: &Context| program.execute(context).expect("the CEL port runs");
        bench.side(workload, CEL, contexts, rule, to_json);
        let from_json = move |order| rule(&context(order));
        bench.side(workload, CEL_JSON, inputs::json(), from_json, to_json);
    }
}

/// Borrows the strings. `Context::add_variable` copies the whole record several times instead.
fn convert(json: &'static Json) -> Box<dyn Val> {
    match json {
        Json::Null => Box::new(CelNull),
        Json::Bool(flag) => Box::new(CelBool::from(*flag)),
        Json::Number(number) => match number.as_u64() {
            Some(whole) => Box::new(CelUInt::from(whole)),
            None => Box::new(CelDouble::from(number.as_f64().unwrap_or(f64::NAN))),
        },
        Json::String(text) => Box::new(CelString::from(text.as_str())),
        Json::Array(items) => {
            Box::new(CelList::from(items.iter().map(convert).collect::<Vec<_>>()))
        }
        Json::Object(fields) => {
            let fields = fields
                .iter()
                .map(|(key, value)| (CelMapKey::from(key.as_str()), convert(value)));
            Box::new(CelMap::from(fields.collect::<HashMap<_, _>>()))
        }
    }
}

fn sum(numbers: Arc<Vec<Value>>) -> f64 {
    let double = |value: &Value| match value {
        Value::Float(number) => *number,
        _ => f64::NAN,
    };
    numbers.iter().map(double).sum()
}

fn to_json(answer: Value) -> Json {
    answer.json().expect("an answer has a JSON form")
}
