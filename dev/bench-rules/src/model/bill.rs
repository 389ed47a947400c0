//! A bill whose amounts are exact decimals.

use lion::Data;
use lion_bench_timing::Random;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::Sample;

#[derive(Data, Serialize)]
pub struct Bill {
    pub lines: Vec<BillLine>,
}

#[derive(Data, Serialize)]
pub struct BillLine {
    pub price: Decimal,
    pub quantity: u32,
    /// A fraction of the price.
    pub discount: Decimal,
    pub vat: VatBand,
}

#[derive(Clone, Copy, Data, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum VatBand {
    Standard,
    Reduced,
}

#[derive(Data)]
pub struct Totals {
    pub net: Decimal,
    pub vat: Decimal,
    pub total: Decimal,
}

/// Without trailing zeros, so that equal amounts compare equal as JSON.
impl Serialize for Totals {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let amounts = [self.net, self.vat, self.total];
        serializer.collect_seq(amounts.map(|amount| amount.normalize()))
    }
}

impl Sample for Bill {
    fn sample(random: &mut Random) -> Self {
        let line = |random: &mut Random| BillLine {
            price: Decimal::new(random.between(50, 25_000).into(), 2),
            quantity: random.between(1, 12),
            discount: Decimal::new(random.pick(&[0, 0, 50, 100, 125]), 3),
            vat: random.pick(&[VatBand::Standard, VatBand::Standard, VatBand::Reduced]),
        };
        Self {
            lines: random.list(1, 10, line),
        }
    }
}
