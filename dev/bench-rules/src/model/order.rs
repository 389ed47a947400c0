//! An order in a web shop.

use lion::Data;
use lion_bench_timing::Random;
use serde::Serialize;

use super::{NAMES, Sample};

#[derive(Data, Serialize)]
pub struct Order {
    pub id: u32,
    /// A date, such as `2025-03-14`.
    pub placed: String,
    pub customer: Customer,
    pub address: Address,
    /// Never empty.
    pub items: Vec<Item>,
    pub postage: f64,
    pub payment: Payment,
    pub coupon: Option<String>,
}

#[derive(Data, Serialize)]
pub struct Customer {
    pub name: String,
    pub email: String,
    pub tier: Tier,
    pub purchases: u32,
}

#[derive(Clone, Copy, Data, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tier {
    Basic,
    Silver,
    Gold,
}

#[derive(Data, Serialize)]
pub struct Address {
    pub country: String,
    pub city: String,
    pub postcode: String,
}

#[derive(Clone, Data, Serialize)]
pub struct Item {
    pub sku: String,
    pub name: String,
    pub category: String,
    pub price: f64,
    pub quantity: u32,
    pub weight: f64,
    pub tags: Vec<String>,
}

#[derive(Data, Serialize)]
pub struct Payment {
    pub method: Method,
    pub amount: f64,
    /// The digits of the card on file.
    pub card: String,
}

#[derive(Clone, Copy, Data, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Card,
    Wallet,
    Transfer,
}

/// A product and the parts that it is built from.
#[derive(Data, Serialize)]
pub struct Part {
    pub price: f64,
    pub quantity: u32,
    pub parts: Vec<Part>,
}

#[derive(Data, Serialize)]
pub struct InvoiceLine {
    pub position: usize,
    pub description: String,
    pub net: f64,
    pub tax: f64,
}

#[derive(Data, Serialize)]
pub struct Checkout {
    pub order: u32,
    pub goods: Money,
    pub discount: Money,
    pub due: Money,
}

#[derive(Data, Serialize)]
pub struct Money {
    pub cents: i64,
    pub currency: Currency,
}

#[derive(Data, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Currency {
    Eur,
    Usd,
}

#[derive(Data, Serialize)]
pub struct Promotion {
    pub title: String,
    pub saving: f64,
}

#[derive(Data, Serialize)]
pub struct CategoryWeight {
    pub category: String,
    pub weight: f64,
}

#[derive(Data, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Season {
    Winter,
    Summer,
    Holiday,
}

/// The SKUs of an order, by how they travel.
#[derive(Data, Default, Serialize)]
pub struct Shipment {
    pub letter: Vec<String>,
    pub parcel: Vec<String>,
    pub pallet: Vec<String>,
}

impl Sample for Order {
    fn sample(random: &mut Random) -> Self {
        let (country, city, postcode) = random.pick(&[
            ("DE", "Berlin", "10115"),
            ("DE", "Köln", "5066"),
            ("FR", "Lyon", "69002"),
            ("NL", "Utrecht", "3511 AB"),
            ("US", "San Francisco", "94107"),
            ("GB", "Leeds", "LS1 4DY"),
        ]);
        Self {
            id: random.between(10_000, 999_999),
            placed: format!(
                "2025-{:02}-{:02}",
                random.between(1, 12),
                random.between(1, 28)
            ),
            customer: Customer {
                name: random.text(&NAMES),
                email: format!("customer{}@mail.example", random.between(1, 9999)),
                tier: random.pick(&[Tier::Basic, Tier::Basic, Tier::Silver, Tier::Gold]),
                purchases: random.between(0, 12),
            },
            address: Address {
                country: country.into(),
                city: city.into(),
                postcode: postcode.into(),
            },
            items: random.list(1, 8, Item::sample),
            postage: random.pick(&[0.0, 3.95, 5.9, 12.5]),
            payment: Payment {
                method: random.pick(&[Method::Card, Method::Wallet, Method::Transfer]),
                amount: random.decimal(5, 900),
                card: random.text(&[
                    "4111111111111111",
                    "5555555555554444",
                    "378282246310005",
                    "6011000990139424",
                    "4012888888881818",
                ]),
            },
            coupon: random
                .chance(60)
                .then(|| random.text(&["SAVE5", "SAVE15", "SAVE20", "WELCOME"])),
        }
    }
}

impl Sample for Item {
    fn sample(random: &mut Random) -> Self {
        let (name, category) = random.pick(&[
            ("Pocket atlas", "books"),
            ("The complete book of bread", "books"),
            ("Desk lamp", "home"),
            ("Café table", "home"),
            ("Wireless headphones", "electronics"),
            ("Garden hose", "garden"),
            ("Wooden train set", "toys"),
        ]);
        Self {
            sku: format!("SKU-{:05}", random.between(1, 99_999)),
            name: name.into(),
            category: category.into(),
            price: random.decimal(2, 200),
            quantity: random.between(1, 5),
            weight: random.decimal(0, 22),
            tags: random.subset(
                &["sale", "fragile", "battery", "digital", "gift", "eco"],
                25,
            ),
        }
    }
}

impl Sample for Part {
    fn sample(random: &mut Random) -> Self {
        Self::with_levels(random, 3)
    }
}

impl Part {
    fn with_levels(random: &mut Random, levels_below: u32) -> Self {
        Self {
            price: random.decimal(1, 40),
            quantity: random.between(1, 4),
            parts: match levels_below {
                0 => Vec::new(),
                _ => random.list(0, 4, |random| Self::with_levels(random, levels_below - 1)),
            },
        }
    }
}
