//! What an order costs.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;
use rust_decimal::{Decimal, RoundingStrategy};

use crate::model::{
    Bill, Checkout, Currency, InvoiceLine, Item, Method, Money, Order, Promotion, Season, Tier,
    Totals, VatBand,
};

fn line_total(item: &Item) -> f64 {
    item.price * f64::from(item.quantity)
}

pub fn order_total(order: &Order) -> f64 {
    order.items.iter().map(line_total).sum::<f64>() + order.postage
}

pub fn free_shipping(order: &Order) -> bool {
    matches!(order.address.country.as_str(), "DE" | "FR" | "NL")
        && order.items.iter().all(|item| item.weight < 20.0)
        && (order.customer.tier == Tier::Gold || order.items.iter().any(|item| item.price > 150.0))
}

pub fn guarded_postage(order: &Order) -> f64 {
    order.postage
}

pub fn invoice_lines(order: &Order) -> Vec<InvoiceLine> {
    let line = |(index, item): (usize, &Item)| {
        let net = line_total(item);
        let rate = if item.category == "books" { 0.07 } else { 0.19 };
        InvoiceLine {
            position: index + 1,
            description: item.name.clone(),
            net,
            tax: net * rate,
        }
    };
    order.items.iter().enumerate().map(line).collect()
}

pub fn sums_by_category(order: &Order) -> BTreeMap<String, f64> {
    let mut sums = BTreeMap::new();
    for item in &order.items {
        *sums.entry(item.category.clone()).or_default() += line_total(item);
    }
    sums
}

pub fn checkout(order: &Order) -> Checkout {
    let money = |euros: f64| Money {
        cents: (euros * 100.0).round() as i64,
        currency: Currency::Eur,
    };
    let goods: f64 = order.items.iter().map(line_total).sum();
    let rate = match order.customer.tier {
        Tier::Gold => 0.1,
        Tier::Silver => 0.05,
        Tier::Basic => 0.0,
    };
    let saved = goods * rate;
    Checkout {
        order: order.id,
        goods: money(goods),
        discount: money(saved),
        due: money(goods - saved + order.postage),
    }
}

pub fn coupon_percent(order: &Order) -> Option<u8> {
    static CODE: LazyLock<Regex> = LazyLock::new(|| Regex::new("^SAVE([0-9]{1,2})$").unwrap());
    CODE.captures(order.coupon.as_deref()?)?[1].parse().ok()
}

pub fn promotions(order: &Order) -> Vec<Promotion> {
    struct Offer {
        title: &'static str,
        applies: fn(&Order) -> bool,
        saving: fn(&Order) -> f64,
    }
    const OFFERS: [Offer; 3] = [
        Offer {
            title: "Welcome",
            applies: |order| order.customer.purchases < 3,
            saving: |_| 5.0,
        },
        Offer {
            title: "Free postage",
            applies: |order| order.customer.tier == Tier::Gold,
            saving: |order| order.postage,
        },
        Offer {
            title: "Full basket",
            applies: |order| order.items.len() > 4,
            saving: |order| 1.5 * order.items.len() as f64,
        },
    ];
    OFFERS
        .iter()
        .filter(|offer| (offer.applies)(order))
        .map(|offer| Promotion {
            title: offer.title.to_owned(),
            saving: (offer.saving)(order),
        })
        .collect()
}

pub fn carrier_price(order: &Order) -> f64 {
    let kilos: f64 = order.items.iter().map(|item| item.weight).sum();
    let by_parcel = if order.address.country == "DE" {
        3.5 + kilos * 0.8
    } else {
        (kilos * 1.2).max(9.0)
    };
    by_parcel.min(25.0 + kilos * 0.2)
}

pub fn payment_fee(order: &Order) -> f64 {
    let amount = order.payment.amount;
    match order.payment.method {
        Method::Card => 0.25 + amount * 0.014,
        Method::Wallet => amount * 0.029,
        Method::Transfer if amount > 500.0 => 0.0,
        Method::Transfer => 0.35,
    }
}

pub fn sale_season(order: &Order) -> Option<Season> {
    let day = order.placed.as_str();
    if day < "2025-02-01" {
        Some(Season::Winter)
    } else if ("2025-06-21"..="2025-08-15").contains(&day) {
        Some(Season::Summer)
    } else if day > "2025-11-20" {
        Some(Season::Holiday)
    } else {
        None
    }
}

fn to_cents(amount: Decimal) -> Decimal {
    amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
}

pub fn vat_invoice(bill: &Bill) -> Totals {
    let net_at = |band: VatBand| -> Decimal {
        let lines = bill.lines.iter().filter(|line| line.vat == band);
        lines
            .map(|line| {
                to_cents(line.price * Decimal::from(line.quantity) * (Decimal::ONE - line.discount))
            })
            .sum()
    };
    let high = net_at(VatBand::Standard);
    let low = net_at(VatBand::Reduced);
    let net = high + low;
    let vat = to_cents(high * Decimal::new(21, 2)) + to_cents(low * Decimal::new(9, 2));
    Totals {
        net,
        vat,
        total: net + vat,
    }
}

pub fn loyalty_points(order: &Order) -> u32 {
    let boost = |item: &Item| match item.category.as_str() {
        "books" => 3.0,
        "garden" => 2.0,
        "toys" => 1.5,
        _ => 1.0,
    };
    let earned: f64 = order
        .items
        .iter()
        .map(|item| line_total(item) * boost(item))
        .sum();
    let factor = match order.customer.tier {
        Tier::Gold => 2.0,
        Tier::Silver => 1.25,
        Tier::Basic => 1.0,
    };
    (earned * factor) as u32
}
