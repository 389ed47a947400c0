//! The input of every generated rule.

use lion::Data;
use lion_bench_timing::Random;
use serde::Serialize;

use crate::table::{COMMON_COUNTRIES, COUNTRIES, Kind, Row, Table, Test};

#[derive(Data, Serialize)]
pub struct Person {
    pub id: u32,
    pub country: String,
    pub tier: Tier,
    pub age: u32,
    pub risk: f64,
}

#[derive(Clone, Copy, Data, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tier {
    Basic,
    Silver,
    Gold,
    Platinum,
}

const TIERS: [Tier; 4] = [Tier::Basic, Tier::Silver, Tier::Gold, Tier::Platinum];

/// Seeded people. For a tariff, nine in ten are made to fit one of its rows.
pub fn people(table: &Table, count: usize) -> Vec<Person> {
    let random = &mut Random::new(1);
    let person = |id| {
        let mut person = Person {
            id,
            country: random.text(&COUNTRIES[..COMMON_COUNTRIES]),
            tier: random.pick(&TIERS),
            age: random.between(18, 90),
            risk: f64::from(random.between(0, 1000)) / 1000.0,
        };
        if table.kind == Kind::Tariff && random.chance(90) {
            let index = random.between(0, table.rows.len() as u32 - 1);
            person.fit(&table.rows[index as usize], random);
        }
        person
    };
    (1..).take(count).map(person).collect()
}

impl Person {
    fn fit(&mut self, row: &Row, random: &mut Random) {
        for test in &row.tests {
            match *test {
                Test::Country(code) => self.country = code.into(),
                Test::Tier(name) => self.tier = lion::Value::from(name).to().expect("it is a tier"),
                Test::AgeBetween(low, high) => self.age = random.between(low, high),
                Test::AgeFrom(_) | Test::RiskBelow(_) | Test::RiskAbove(_) => {}
            }
        }
    }
}
