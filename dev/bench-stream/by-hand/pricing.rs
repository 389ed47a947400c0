use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Order<'a> {
    id: u64,
    #[serde(borrow)]
    customer: Customer<'a>,
    #[serde(borrow)]
    address: Address<'a>,
    items: Vec<Item>,
}

#[derive(Deserialize)]
struct Customer<'a> {
    tier: &'a str,
}

#[derive(Deserialize)]
struct Address<'a> {
    country: &'a str,
}

#[derive(Deserialize)]
struct Item {
    price: f64,
    qty: f64,
}

#[derive(Serialize)]
pub struct Quote {
    id: u64,
    discount: f64,
    total: f64,
    shipping: f64,
}

pub fn answer(order: &Order<'_>) -> Quote {
    let subtotal: f64 = order.items.iter().map(|item| item.price * item.qty).sum();
    let discount = match order.customer.tier {
        "gold" if subtotal > 500.0 => 0.2,
        "gold" => 0.1,
        "silver" => 0.05,
        _ if subtotal > 1000.0 => 0.03,
        _ => 0.0,
    };
    let shipping = match order.address.country {
        _ if subtotal >= 100.0 => 0.0,
        "US" => 4.99,
        _ => 14.99,
    };
    Quote {
        id: order.id,
        discount,
        total: subtotal * (1.0 - discount),
        shipping,
    }
}
