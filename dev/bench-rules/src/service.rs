//! What a service's types and `#[replaceable]` cost a compiled rule that is as small as can be.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::PathBuf;
use std::time::Duration;

use lion_bench_timing::{Case, Side, sides};

/// The case whose struct has only fields that are read in place.
pub const PLAIN: &str = "plain_fields";
/// The case whose struct also has fields that go through serde, which the rule does not read.
pub const FOREIGN: &str = "unread_foreign_fields";

#[derive(lion::Data)]
struct Plain {
    total: f64,
    is_member: bool,
}

#[derive(lion::Data)]
struct Foreign {
    total: f64,
    is_member: bool,
    caller: IpAddr,
    waited: Duration,
    receipt: PathBuf,
    counts: BTreeMap<u32, u32>,
}

/// The same rule on each type, by hand, compiled and replaceable.
macro_rules! fee {
    ($module:ident, $order:ty) => {
        mod $module {
            use super::*;

            fn by_hand(order: &$order) -> f64 {
                if order.is_member || order.total >= 50.0 { 0.0 } else { 4.9 }
            }

            lion::rules! {
                #[strict]
                fn compiled(order: &$order) -> Result<f64, lion::Error> {
                    ["if", ["or", ["get", "order.is_member"], [">=", ["get", "order.total"], 50]], 0, 4.9]
                }

                #[strict]
                #[replaceable(FEE)]
                fn replaceable(order: &$order) -> Result<f64, lion::Error> {
                    ["if", ["or", ["get", "order.is_member"], [">=", ["get", "order.total"], 50]], 0, 4.9]
                }
            }

            pub fn case(name: &str, orders: Vec<$order>) -> Case {
                let orders = orders.leak();
                Case {
                    name: name.into(),
                    sides: vec![
                        Side::function(sides::BY_HAND, orders, by_hand),
                        Side::rule(sides::STRUCTS, orders, compiled),
                        Side::rule(sides::REPLACEABLE, orders, replaceable),
                    ],
                }
            }
        }
    };
}

fee!(plain, Plain);
fee!(foreign, Foreign);

/// The wanted cases, each on so many inputs.
pub fn cases(wanted: &dyn Fn(&str) -> bool, inputs: usize) -> Vec<Case> {
    let plain = |index: usize| Plain {
        total: (index * 37 % 100) as f64,
        is_member: index.is_multiple_of(5),
    };
    let foreign = |Plain { total, is_member }| Foreign {
        total,
        is_member,
        caller: [10, 0, 0, 1].into(),
        waited: Duration::from_millis(250),
        receipt: "receipts/1.pdf".into(),
        counts: (0..20).map(|key| (key, 1)).collect(),
    };
    let orders = || (0..inputs).map(plain);
    let mut cases = vec![
        plain::case(PLAIN, orders().collect()),
        foreign::case(FOREIGN, orders().map(foreign).collect()),
    ];
    cases.retain(|case| wanted(&case.name));
    cases
}
