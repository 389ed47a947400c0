//! Every macro, and most of what they emit, in a crate that knows Lion as `zoo`.

use serde_json::{Value as Json, json};
use zoo::{Data, Env, Error, Value};

#[derive(Data, Debug, PartialEq)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
    Basic,
}

#[derive(Data, Debug, PartialEq)]
struct Customer {
    tier: Tier,
    visits: u64,
    note: Option<String>,
}

fn shout(text: &str) -> String {
    text.to_uppercase()
}

zoo::rules! {
    fn closures(numbers: &[f64]) -> Result<u32, Error> = "rules/closures.json";
    fn fib(n: u8) -> Result<u32, Error> = "rules/fib.json";
    #[limits]
    fn loan(steps: f64) -> Result<u32, Error> = "rules/loan.json";
    fn pricing(order: &Json) -> Result<Json, Error> = "rules/pricing.json";
    fn routing(order: &Json) -> Result<String, Error> = "rules/routing.json";
    fn screening(order: &Json) -> Result<Value, Error> = "rules/screening.json";
    fn keys(object: &Json) -> Result<Value, Error> { ["object/keys", "object"] }
    fn same(number: &Json) -> Result<bool, Error> { ["=", "number", 122.416294033786585] }
    fn constant(unused: bool) -> Result<u64, Error> { 18446744073709551615 }

    #[natives(shout)]
    fn visit(customer: &Customer, words: &str) -> Result<Customer, Error> {
        ["let", [[{"visits": "count"}, "customer"]],
            ["set!", "count", ["number/add", "count", 1]],
            {"tier": ["if", ["number/greaterThan", "count", 9], "gold", "basic"], "visits": "count", "note": ["shout", "words"]}]
    }
}

zoo::assert_lion!(file("rules/fib.json", 10), 55);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let order = json!({
        "id": 7, "channel": "web", "items": [{"price": 50, "qty": 2}], "address": {"country": "DE"},
        "customer": {"tier": "silver", "ageDays": 90, "verified": true}, "payment": {"method": "card", "risk": 0.1},
    });
    assert_eq!((closures(&[1.0, 533.0])?, fib(10)?, loan(0.0)?, constant(true)?), (2400, 55, 5000, u64::MAX));
    assert_eq!(pricing(&order)?, json!({"id": 7, "discount": 0.05, "total": 95, "shipping": 0}));
    assert_eq!((routing(&order)?, screening(&order)?), ("eu-hub".into(), "allow".into()));
    assert!(same(&serde_json::from_str("122.416294033786585")?)?);

    let customer = Customer { tier: Tier::Basic, visits: 9, note: None };
    assert_eq!(visit(&customer, "hi")?, Customer { tier: Tier::Gold, visits: 10, note: Some("HI".into()) });

    let env = Env::new();
    let route = zoo::include_lion!(in &env; "rules/routing.json")?;
    assert_eq!(route.call(&[order.into()])?, "eu-hub".into());
    let visits = zoo::lion! { in &env; ["let", [["c", #customer]], ["eval", ["quote", ["object/get", "c", "visits"]]]] }?;
    assert_eq!(visits, 9.into());
    assert_eq!(zoo::lion! { ["number/add", #(1 + 1), 1] }?, 3.into());

    let data: Json = serde_json::from_str(r#"{"b": 0.10000000000000000001, "a": 1}"#)?;
    println!("{} {}", keys(&data)?, data["b"]);
    Ok(())
}
