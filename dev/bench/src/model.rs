//! An order and the rules' results, as ordinary serde types.

use serde::{Deserialize, Serialize};

/// What the three rules take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "camelCase")]
pub struct Order {
    /// Counts up from 1.
    pub id: u64,
    /// An RFC 3339 time.
    pub placed_at: String,
    /// Where it was placed.
    pub channel: Channel,
    /// Who placed it.
    pub customer: Customer,
    /// Where it goes.
    pub address: Address,
    /// One to six lines.
    pub items: Vec<Item>,
    /// How it is paid.
    pub payment: Payment,
    /// Free text, possibly empty.
    pub note: String,
    /// A discount code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coupon: Option<String>,
}

/// Where an order was placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "lowercase")]
pub enum Channel {
    /// The web shop.
    Web,
    /// The mobile app.
    App,
    /// A point of sale.
    Pos,
}

impl Channel {
    /// The channel as JSON spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Web => "web",
            Self::App => "app",
            Self::Pos => "pos",
        }
    }
}

/// Who placed an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "camelCase")]
pub struct Customer {
    /// The account's name.
    pub name: String,
    /// The account's email address.
    pub email: String,
    /// The loyalty level.
    pub tier: Tier,
    /// The account's age in days.
    pub age_days: u32,
    /// Whether the identity was checked.
    pub verified: bool,
}

/// A loyalty level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "lowercase")]
pub enum Tier {
    /// Not a member.
    None,
    /// The lower level.
    Silver,
    /// The higher level.
    Gold,
}

/// Where an order goes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
pub struct Address {
    /// House number and street.
    pub street: String,
    /// The city, not always in ASCII.
    pub city: String,
    /// Five digits.
    pub zip: String,
    /// A two-letter code.
    pub country: String,
}

/// One line of an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
pub struct Item {
    /// The article's code.
    pub sku: String,
    /// The article's name.
    pub title: String,
    /// The price of one.
    pub price: f64,
    /// How many.
    pub qty: u32,
}

/// How an order is paid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
pub struct Payment {
    /// The means of payment.
    pub method: Method,
    /// A fraud score from 0 to 1.
    pub risk: f64,
}

/// A means of payment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// A bank card.
    Card,
    /// A digital wallet.
    Wallet,
    /// Notes and coins.
    Cash,
    /// A prepaid gift card.
    Giftcard,
}

/// What `pricing` gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, lion::Data)]
pub struct Quote {
    /// The order's id.
    pub id: u64,
    /// The share taken off, from 0 to 1.
    pub discount: f64,
    /// The price after the discount.
    pub total: f64,
    /// The cost of delivery.
    pub shipping: f64,
}

/// What `screening` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, lion::Data)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Let the order through.
    Allow,
    /// Hold it for a closer look.
    Review,
    /// Refuse it.
    Block,
}
