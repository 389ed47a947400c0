//! Rules that are replaced while the program runs. Each test has rules of its own, since a
//! replacement holds for the whole process.

mod checking;
mod copies;
mod explaining;
mod in_place;
mod places;
mod swapping;

use lion::Limits;

#[derive(lion::Data)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
    Basic,
}

#[derive(lion::Data)]
struct Line {
    sku: String,
    price: f64,
}

#[derive(lion::Data)]
struct Order {
    total: f64,
    tier: Tier,
    coupon: Option<String>,
    lines: Vec<Line>,
}

#[derive(lion::Data, Debug, PartialEq)]
struct Quote {
    fee: f64,
}

fn order(total: f64) -> Order {
    let line = |sku: &str, price| Line {
        sku: sku.into(),
        price,
    };
    Order {
        total,
        tier: if total > 100.0 {
            Tier::Gold
        } else {
            Tier::Basic
        },
        coupon: None,
        lines: vec![line("tea", 4.0), line("pot", 30.0), line("cup", 6.0)],
    }
}

fn limits() -> Limits {
    Limits::new().max_steps(100_000).max_memory(16 << 20)
}
