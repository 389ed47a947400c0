use serde::Deserialize;

#[derive(Deserialize)]
pub struct Order<'a> {
    customer: Customer,
    #[serde(borrow)]
    address: Address<'a>,
    #[serde(borrow)]
    payment: Payment<'a>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Customer {
    age_days: u32,
    verified: bool,
}

#[derive(Deserialize)]
struct Address<'a> {
    country: &'a str,
}

#[derive(Deserialize)]
struct Payment<'a> {
    method: &'a str,
    risk: f64,
}

pub fn answer(
    Order {
        customer,
        address,
        payment,
    }: &Order<'_>,
) -> &'static str {
    if matches!(address.country, "XA" | "XB" | "XC")
        || (payment.risk > 0.8 && customer.age_days < 30)
    {
        "block"
    } else if (!customer.verified && payment.risk > 0.5) || payment.method == "giftcard" {
        "review"
    } else {
        "allow"
    }
}
