//! Synthetic orders, the same on every run.
//!
//! The recorded answers in `tests/data/workloads` belong to the first 1,000 of them, so the order
//! of the random draws below is fixed.

mod random;

use crate::model::{Address, Channel, Customer, Item, Method, Order, Payment, Tier};
use random::Random;

const SEED: u32 = 1;
const COUNTRIES: &[&str] = &[
    "US", "US", "US", "US", "US", "US", "US", "US", "DE", "DE", "FR", "JP", "GB", "BR", "IN", "XA",
];
const CITIES: &[&str] = &[
    "Springfield",
    "München",
    "Orléans",
    "東京",
    "São Paulo",
    "Leeds",
];
const NOTES: &[&str] = &[
    "",
    "Leave at the door",
    "Ring twice, ask for \"reception\"",
    "Gift wrap\nNo invoice",
];

/// The first `count` orders, each as one line of JSON without its line end.
pub fn lines(count: usize) -> impl Iterator<Item = String> {
    let mut random = Random::new(SEED);
    (1..).take(count).map(move |id| {
        serde_json::to_string(&order(id, &mut random)).expect("an order has a JSON form")
    })
}

fn order(id: u64, random: &mut Random) -> Order {
    use Channel::{App, Pos, Web};
    let (month, day, hour) = (
        random.between(1, 12),
        random.between(1, 28),
        random.below(24),
    );
    Order {
        id,
        placed_at: format!("2026-{month:02}-{day:02}T{hour:02}:15:00Z"),
        channel: random.choice(&[Web, Web, App, App, Pos]),
        customer: customer(random),
        address: address(random),
        items: (0..random.between(1, 6)).map(|_| item(random)).collect(),
        payment: payment(random),
        note: random.choice(NOTES).to_owned(),
        coupon: (random.fraction() < 0.25).then(|| format!("SAVE{}", random.between(5, 30))),
    }
}

fn customer(random: &mut Random) -> Customer {
    Customer {
        name: format!("customer-{}", random.below(1_000_000)),
        email: format!("c{}@example.com", random.below(1_000_000)),
        tier: random.choice(&[Tier::None, Tier::None, Tier::Silver, Tier::Gold]),
        age_days: random.below(400),
        verified: random.fraction() < 0.8,
    }
}

fn address(random: &mut Random) -> Address {
    Address {
        street: format!("{} Example Street", random.between(1, 999)),
        city: random.choice(CITIES).to_owned(),
        zip: format!("{:05}", random.below(100_000)),
        country: random.choice(COUNTRIES).to_owned(),
    }
}

fn item(random: &mut Random) -> Item {
    Item {
        sku: format!("SKU-{:05}", random.below(100_000)),
        title: format!("Article number {}", random.below(10_000)),
        price: f64::from(random.between(99, 19_999)) / 100.0,
        qty: random.between(1, 4),
    }
}

fn payment(random: &mut Random) -> Payment {
    use Method::{Card, Cash, Giftcard, Wallet};
    Payment {
        method: random.choice(&[Card, Card, Card, Card, Card, Wallet, Cash, Giftcard]),
        // Printing rounds the exact value once; scaling by 1,000 would round twice.
        risk: format!("{:.3}", random.fraction())
            .parse()
            .expect("a printed double parses"),
    }
}
