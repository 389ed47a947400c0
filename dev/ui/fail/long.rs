//! In a file of hundreds of demands, rustc looks up the unmet ones.

#[derive(lion::Data)]
pub struct Order {
    total: f64,
    name: String,
    rates: std::collections::BTreeMap<String, f64>,
}

lion::rules! {
    pub fn sum(order: &Order) -> Result<f64, lion::Error> = "rules/long.json";
}

const _: () = panic!("the one error");

fn main() {}
