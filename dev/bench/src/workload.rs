//! The six benchmark programs and their right answers.

use serde_json::{Value, json};

/// One of the programs in `tests/data/workloads`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Workload {
    /// An order's discount, total and shipping.
    Pricing,
    /// Whether to allow, review or block an order.
    Screening,
    /// The queue that an order goes to.
    Routing,
    /// Naive recursive Fibonacci.
    Fib,
    /// A long tail-recursive loop.
    Loan,
    /// Map, flat-map and fold with composed closures.
    Closures,
}

impl Workload {
    /// The workloads that take an order.
    pub const RULES: [Self; 3] = [Self::Pricing, Self::Screening, Self::Routing];
    /// The workloads that only compute.
    pub const COMPUTE: [Self; 3] = [Self::Fib, Self::Loan, Self::Closures];

    /// The stem of the program's file name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pricing => "pricing",
            Self::Screening => "screening",
            Self::Routing => "routing",
            Self::Fib => "fib",
            Self::Loan => "loan",
            Self::Closures => "closures",
        }
    }

    /// The right answers for the workload's [`inputs`](crate::inputs), in order.
    pub fn expected(self) -> Vec<Value> {
        macro_rules! recorded {
            ($name:literal) => {
                include_str!(concat!(
                    "../../../tests/data/workloads/",
                    $name,
                    ".expected.jsonl"
                ))
                .lines()
                .map(|line| serde_json::from_str(line).expect("recorded answers are JSON"))
                .collect()
            };
        }
        match self {
            Self::Pricing => recorded!("pricing"),
            Self::Screening => recorded!("screening"),
            Self::Routing => recorded!("routing"),
            Self::Fib => vec![json!(832_040)],
            Self::Loan => vec![json!(1566.152135527475)],
            Self::Closures => vec![json!(1_687_125)],
        }
    }
}
