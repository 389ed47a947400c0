//! Seeded tables of conditions, from which every language's version of a rule is written.

use lion_bench_timing::Random;
use serde_json::{Value, json};

/// The tiers of customers.
pub const TIERS: [&str; 4] = ["basic", "silver", "gold", "platinum"];
/// The country codes.
#[rustfmt::skip]
pub const COUNTRIES: [&str; 64] = [
    "DE", "FR", "US", "GB", "NL", "ES", "IT", "JP", "BR", "IN", "CA", "AU", "AT", "BE", "BG", "CH",
    "CY", "CZ", "DK", "EE", "FI", "GR", "HR", "HU", "IE", "IS", "LT", "LU", "LV", "MT", "NO", "PL",
    "PT", "RO", "SE", "SI", "SK", "TR", "UA", "AR", "CL", "CO", "MX", "PE", "UY", "CN", "HK", "ID",
    "KR", "MY", "NZ", "PH", "SG", "TH", "TW", "VN", "AE", "EG", "GH", "IL", "KE", "MA", "NG", "ZA",
];
/// How many of the countries occur outside tariffs.
pub const COMMON_COUNTRIES: usize = 12;
const AGE_BANDS: [(u32, u32); 5] = [(18, 24), (25, 34), (35, 49), (50, 64), (65, 90)];

/// One generated rule.
pub struct Table {
    /// What it makes of its rows.
    pub kind: Kind,
    /// Its conditions.
    pub rows: Vec<Row>,
}

/// What a rule gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The sum of the amounts of the rows that hold.
    Scorecard,
    /// The amount of the first row that holds, or 0.
    Tariff,
    /// The reasons of the rows that hold.
    Reasons,
}

/// A condition and its outcome.
pub struct Row {
    /// All of these must hold.
    pub tests: Vec<Test>,
    /// Points, a price in cents, or the number of a reason.
    pub amount: u32,
}

/// A test of one field of a person.
#[derive(Clone, Copy)]
pub enum Test {
    /// The country is this.
    Country(&'static str),
    /// The tier is this.
    Tier(&'static str),
    /// The age is at least this.
    AgeFrom(u32),
    /// The age is in this range, both ends included.
    AgeBetween(u32, u32),
    /// The risk is less than this.
    RiskBelow(f64),
    /// The risk is more than this.
    RiskAbove(f64),
}

impl Table {
    /// Each kind with 10, 100 and 1,000 rows.
    pub fn all() -> Vec<Self> {
        [Kind::Scorecard, Kind::Tariff, Kind::Reasons]
            .into_iter()
            .flat_map(|kind| [10, 100, 1000].map(|size| Self::new(kind, size)))
            .collect()
    }

    fn new(kind: Kind, size: u32) -> Self {
        let random = &mut Random::new(size.into());
        let rows = match kind {
            Kind::Scorecard => (0..size).map(|_| scorecard_row(random)).collect(),
            Kind::Tariff => tariff_rows(random, size as usize),
            Kind::Reasons => (1..=size)
                .map(|number| reason_row(random, number))
                .collect(),
        };
        Self { kind, rows }
    }

    /// A name such as `tariff_100`.
    pub fn name(&self) -> String {
        let kind = match self.kind {
            Kind::Scorecard => "scorecard",
            Kind::Tariff => "tariff",
            Kind::Reasons => "reasons",
        };
        format!("{kind}_{}", self.rows.len())
    }

    /// The text of the rule in Lion, with one row on each line.
    pub fn to_lion(&self) -> String {
        let rows = |row: fn(&Row) -> Value| {
            let lines = self.rows.iter().map(|each| format!("\n  {}", row(each)));
            lines.collect::<Vec<_>>().join(",")
        };
        let body = match self.kind {
            Kind::Scorecard => format!(
                r#"["number/add",{}]"#,
                rows(|row| json!(["if", row.condition(), row.amount, 0]))
            ),
            Kind::Tariff => format!(
                r#"["cond",{}, ["else", 0]]"#,
                rows(|row| json!([row.condition(), row.amount]))
            ),
            Kind::Reasons => format!(
                r#"["array/filter", ["array/make",{}], "value/string?"]"#,
                rows(|row| json!(["when", row.condition(), row.reason()]))
            ),
        };
        format!("[\"lambda\", [\"person\"], {body}]\n")
    }
}

impl Row {
    /// The text that a rule list gives for this row.
    pub fn reason(&self) -> String {
        format!("policy {}", self.amount)
    }

    fn condition(&self) -> Value {
        let compare = |function: &str, field: &str, constant: Value| {
            json!([function, ["object/get", "person", field], constant])
        };
        let age_from = |age: u32| compare("number/greaterThanOrEqualTo", "age", age.into());
        let tests = self.tests.iter().flat_map(|&test| match test {
            Test::Country(code) => vec![compare("=", "country", code.into())],
            Test::Tier(name) => vec![compare("=", "tier", name.into())],
            Test::AgeFrom(age) => vec![age_from(age)],
            Test::AgeBetween(low, high) => vec![
                age_from(low),
                compare("number/lessThanOrEqualTo", "age", high.into()),
            ],
            Test::RiskBelow(risk) => vec![compare("number/lessThan", "risk", risk.into())],
            Test::RiskAbove(risk) => vec![compare("number/greaterThan", "risk", risk.into())],
        });
        [json!("and")].into_iter().chain(tests).collect()
    }
}

fn risk(random: &mut Random) -> f64 {
    f64::from(random.between(5, 95)) / 100.0
}

fn scorecard_row(random: &mut Random) -> Row {
    Row {
        tests: vec![
            Test::Tier(random.pick(&TIERS)),
            Test::AgeFrom(random.between(18, 70)),
            Test::RiskBelow(risk(random)),
        ],
        amount: random.between(1, 25),
    }
}

/// A grid of countries, tiers and age bands, in that order, with random gaps.
fn tariff_rows(random: &mut Random, size: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    for country in &COUNTRIES[..(size / 16).max(3)] {
        for tier in TIERS {
            for (low, high) in AGE_BANDS {
                rows.push(Row {
                    tests: vec![
                        Test::Country(country),
                        Test::Tier(tier),
                        Test::AgeBetween(low, high),
                    ],
                    amount: random.between(500, 9900),
                });
            }
        }
    }
    while rows.len() > size {
        rows.remove(random.between(0, rows.len() as u32 - 1) as usize);
    }
    rows
}

/// Conditions of three shapes, each of which holds for a few people in a hundred.
fn reason_row(random: &mut Random, number: u32) -> Row {
    let country = Test::Country(random.pick(&COUNTRIES[..COMMON_COUNTRIES]));
    let tier = Test::Tier(random.pick(&TIERS));
    let age = random.between(18, 80);
    let tests = match random.between(1, 3) {
        1 => vec![country, Test::RiskAbove(risk(random))],
        2 => vec![tier, Test::AgeBetween(age, age + 10)],
        _ => vec![Test::RiskAbove(risk(random)), Test::AgeFrom(age), tier],
    };
    Row {
        tests,
        amount: number,
    }
}
