//! LuaJIT through mlua: a kept `Function`, called on prebuilt tables.

use lion_bench_generated::table::{Kind, Row, Table, Test};
use lion_bench_support::Workload::{Closures, Fib, Pricing, Routing, Screening};
use lion_bench_support::sides::{LUAJIT, LUAJIT_JSON};
use lion_bench_support::{Bench, inputs, to_json};
use lion_bench_timing::Side;
use mlua::{FromLua, Function, IntoLua, Lua, LuaSerdeExt, Value};

use super::keep;

const PRICING: &str = r#"
local function discount_rate(tier, amount)
  if tier == "gold" then return amount > 500 and 0.2 or 0.1 end
  if tier == "silver" then return 0.05 end
  return amount > 1000 and 0.03 or 0
end
return function(order)
  local items, subtotal = order.items, 0
  for i = 1, #items do subtotal = subtotal + items[i].price * items[i].qty end
  local rate = discount_rate(order.customer.tier, subtotal)
  return {
    id = order.id,
    discount = rate,
    total = subtotal * (1 - rate),
    shipping = subtotal >= 100 and 0 or order.address.country == "US" and 4.99 or 14.99,
  }
end"#;

const SCREENING: &str = r#"
local blocked = { XA = true, XB = true, XC = true }
return function(order)
  if blocked[order.address.country] then return "block" end
  local customer, payment = order.customer, order.payment
  if payment.risk > 0.8 and customer.ageDays < 30 then return "block" end
  if not customer.verified and payment.risk > 0.5 then return "review" end
  if payment.method == "giftcard" then return "review" end
  return "allow"
end"#;

const ROUTING: &str = r#"
return function(order)
  local channel = order.channel
  if channel == "pos" then return order.payment.method == "cash" and "till" or "store" end
  if type(order.coupon) == "string" and order.customer.tier == "gold" then return "concierge" end
  if order.payment.risk > 0.9 then return "manual" end
  local country = order.address.country
  if channel == "app" and country == "US" then return "us-express" end
  if country == "DE" or country == "FR" then return "eu-hub" end
  if country == "JP" then return "apac-hub" end
  return "standard-" .. channel
end"#;

const FIB: &str = "
local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end
return fib";

const LOAN: &str = "
return function(steps)
  local balance = 5000
  for _ = 1, steps do
    if balance > 1000 then balance = balance * 1.001 - 7 else balance = balance + 4000 end
  end
  return balance
end";

const CLOSURES: &str = "
local function map(xs, f)
  local out = {}
  for i = 1, #xs do out[i] = f(xs[i]) end
  return out
end
local function flat_map(xs, f)
  local out, n = {}, 0
  for i = 1, #xs do
    local ys = f(xs[i])
    for j = 1, #ys do n = n + 1; out[n] = ys[j] end
  end
  return out
end
local function reduce(xs, sum, f)
  for i = 1, #xs do sum = f(sum, xs[i]) end
  return sum
end
local function add(a, b) return a + b end
local function partial(f, a) return function(b) return f(a, b) end end
local function compose(f, g) return function(x) return g(f(x)) end end
local function scale(k) return function(x) return x * k end end
local function spread(x) if x > 1500 then return { x, x / 2 } else return {} end end
return function(numbers)
  return reduce(flat_map(map(numbers, compose(scale(3), partial(add, 1))), spread), 0, add)
end";

pub fn register(bench: &mut Bench) {
    for (workload, source) in [
        (Pricing, PRICING),
        (Screening, SCREENING),
        (Routing, ROUTING),
    ] {
        let (lua, rule) = load(source);
        let orders = inputs::converted(|order| table(lua, order));
        bench.side(
            workload,
            LUAJIT,
            orders,
            |order| call::<Value>(rule, order),
            to_json,
        );

        let (lua, rule) = load(source);
        let from_json = |order| call::<Value>(rule, table(lua, order));
        bench.side(workload, LUAJIT_JSON, inputs::json(), from_json, to_json);
    }

    let (_, fib) = load(FIB);
    bench.side(
        Fib,
        LUAJIT,
        &[inputs::FIB],
        |&n| call::<f64>(fib, n),
        to_json,
    );

    let (_, loan) = load(LOAN);
    bench.loan(LUAJIT, inputs::LOAN_TIMED, |steps| call(loan, steps));

    let (lua, closures) = load(CLOSURES);
    let numbers = inputs::single(table(lua, &inputs::numbers().into()));
    bench.side(
        Closures,
        LUAJIT,
        numbers,
        |numbers| call::<f64>(closures, numbers),
        to_json,
    );
}

pub fn twin(rule: &Table, people: &[serde_json::Value]) -> Side {
    let (lua, function) = load(&generated(rule));
    let people = &*Vec::from_iter(people.iter().map(|person| table(lua, person))).leak();
    match rule.kind {
        Kind::Scorecard | Kind::Tariff => Side::new(
            LUAJIT,
            people,
            |person| call::<f64>(function, person),
            to_json,
        ),
        Kind::Reasons => Side::new(
            LUAJIT,
            people,
            |person| call::<mlua::Table>(function, person),
            |reasons| {
                reasons
                    .sequence_values::<String>()
                    .map(|reason| reason.expect("a reason is text"))
                    .collect()
            },
        ),
    }
}

fn generated(rule: &Table) -> String {
    let (start, action, result): (_, fn(&Row) -> String, _) = match rule.kind {
        Kind::Scorecard => (
            "local score = 0",
            |row| format!("score = score + {}", row.amount),
            "score",
        ),
        Kind::Tariff => ("", |row| format!("return {}", row.amount), "0"),
        Kind::Reasons => (
            "local reasons, count = {}, 0",
            |row| format!("count = count + 1; reasons[count] = {:?}", row.reason()),
            "reasons",
        ),
    };
    let statement = |row| format!("if {} then {} end\n", condition(row), action(row));
    let statements: String = rule.rows.iter().map(statement).collect();
    format!(
        "return function(person)
           local country, tier, age, risk = person.country, person.tier, person.age, person.risk
           {start}
           {statements}
           return {result}
         end"
    )
}

fn condition(row: &Row) -> String {
    let tests = row.tests.iter().map(|test| match test {
        Test::Country(code) => format!("country == {code:?}"),
        Test::Tier(name) => format!("tier == {name:?}"),
        Test::AgeFrom(age) => format!("age >= {age}"),
        Test::AgeBetween(low, high) => format!("age >= {low} and age <= {high}"),
        Test::RiskBelow(risk) => format!("risk < {risk}"),
        Test::RiskAbove(risk) => format!("risk > {risk}"),
    });
    tests.collect::<Vec<_>>().join(" and ")
}

/// Gives each side a state of its own, so that none collects another's garbage.
fn load(source: &str) -> (&'static Lua, &'static Function) {
    let lua = keep(Lua::new());
    (
        lua,
        keep(lua.load(source).eval().expect("the Lua port loads")),
    )
}

fn table(lua: &Lua, json: &serde_json::Value) -> Value {
    lua.to_value(json).expect("JSON converts to Lua")
}

fn call<T: FromLua>(function: &Function, argument: impl IntoLua) -> T {
    function.call(argument).expect("the Lua port runs")
}
