//! An application for a loan.

use lion::Data;
use lion_bench_timing::Random;
use serde::Serialize;

use super::{NAMES, Sample};

#[derive(Data, Serialize)]
pub struct Loan {
    pub applicant: Person,
    pub guarantor: Option<Person>,
    pub amount: f64,
    pub months: u32,
    pub documents: Vec<String>,
    /// The bank balance at the end of each month.
    pub balances: Vec<f64>,
}

#[derive(Data, Serialize)]
pub struct Person {
    pub name: String,
    pub age: u32,
    pub income: f64,
    pub employment: Employment,
    pub score: u32,
    pub defaults: u32,
    pub debts: Vec<f64>,
}

#[derive(Clone, Copy, Data, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Employment {
    Salaried,
    Freelance,
    Retired,
    Unemployed,
}

#[derive(Data, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    Approve,
    Refer,
    Decline,
}

#[derive(Data, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Risk {
    Low,
    Medium,
    High,
}

#[derive(Data, Serialize)]
pub struct Instalment {
    pub month: u32,
    pub principal: f64,
    pub interest: f64,
}

#[derive(Data, Serialize)]
pub struct Statistics {
    pub months: usize,
    pub mean: Option<f64>,
    pub lowest: Option<f64>,
    pub highest: Option<f64>,
}

impl Sample for Loan {
    fn sample(random: &mut Random) -> Self {
        let documents = [
            "passport",
            "bank statement",
            "payslip",
            "tax return",
            "accounts",
        ];
        Self {
            applicant: Person::sample(random),
            guarantor: random.chance(40).then(|| Person::sample(random)),
            amount: f64::from(random.between(10, 600) * 100),
            months: random.pick(&[6, 12, 24, 36]),
            documents: random.subset(&documents, 65),
            balances: random.list(0, 18, |random| random.decimal(0, 6000) - 600.0),
        }
    }
}

impl Sample for Person {
    fn sample(random: &mut Random) -> Self {
        use Employment::{Freelance, Retired, Salaried, Unemployed};
        Self {
            name: random.text(&NAMES),
            age: random.between(18, 75),
            income: random.decimal(9000, 150_000),
            employment: random
                .pick(&[Salaried, Salaried, Salaried, Freelance, Retired, Unemployed]),
            score: random.between(480, 850),
            defaults: random.pick(&[0, 0, 0, 0, 1, 2]),
            debts: random.list(0, 4, |random| random.decimal(200, 20_000)),
        }
    }
}
