//! The three rules on structs.

use crate::model::{Channel, Method, Order, Quote, Tier, Verdict};

/// An order's discount, total and shipping.
#[inline]
pub fn pricing(order: &Order) -> Quote {
    let subtotal: f64 = order
        .items
        .iter()
        .map(|item| item.price * f64::from(item.qty))
        .sum();
    let discount = match order.customer.tier {
        Tier::Gold if subtotal > 500.0 => 0.2,
        Tier::Gold => 0.1,
        Tier::Silver => 0.05,
        Tier::None if subtotal > 1000.0 => 0.03,
        Tier::None => 0.0,
    };
    let shipping = if subtotal >= 100.0 {
        0.0
    } else if order.address.country == "US" {
        4.99
    } else {
        14.99
    };
    Quote {
        id: order.id,
        discount,
        total: subtotal * (1.0 - discount),
        shipping,
    }
}

/// Whether to allow, review or block an order.
#[inline]
pub fn screening(order: &Order) -> Verdict {
    let Order {
        address,
        customer,
        payment,
        ..
    } = order;
    if matches!(address.country.as_str(), "XA" | "XB" | "XC")
        || (payment.risk > 0.8 && customer.age_days < 30)
    {
        Verdict::Block
    } else if (!customer.verified && payment.risk > 0.5) || payment.method == Method::Giftcard {
        Verdict::Review
    } else {
        Verdict::Allow
    }
}

/// The queue that an order goes to.
#[inline]
pub fn routing(order: &Order) -> String {
    match (order.channel, order.address.country.as_str()) {
        (Channel::Pos, _) if order.payment.method == Method::Cash => "till".into(),
        (Channel::Pos, _) => "store".into(),
        _ if order.coupon.is_some() && order.customer.tier == Tier::Gold => "concierge".into(),
        _ if order.payment.risk > 0.9 => "manual".into(),
        (Channel::App, "US") => "us-express".into(),
        (_, "DE" | "FR") => "eu-hub".into(),
        (_, "JP") => "apac-hub".into(),
        (channel, _) => ["standard-", channel.as_str()].concat(),
    }
}
