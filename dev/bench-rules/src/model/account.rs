//! A subscriber to a metered service.

use std::collections::BTreeMap;

use lion::Data;
use lion_bench_timing::Random;
use serde::Serialize;

use super::{NAMES, Sample};

#[derive(Data, Serialize)]
pub struct Account {
    pub owner: String,
    pub settings: BTreeMap<String, String>,
    pub usage: BTreeMap<String, f64>,
    pub quotas: BTreeMap<String, f64>,
}

impl Sample for Account {
    fn sample(random: &mut Random) -> Self {
        let settings = [
            ("language", "de"),
            ("theme", "dark"),
            ("timezone", "Europe/Berlin"),
            ("token", "3f9a1c77e0b24d58"),
        ];
        Self {
            owner: random.text(&NAMES),
            settings: settings
                .into_iter()
                .filter(|_| random.chance(60))
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
            usage: meters(random),
            quotas: meters(random),
        }
    }
}

fn meters(random: &mut Random) -> BTreeMap<String, f64> {
    let names = [
        "bandwidth",
        "builds",
        "emails",
        "requests",
        "seats",
        "storage",
    ];
    let chosen = random.subset(&names, 75).into_iter();
    chosen.map(|name| (name, random.decimal(1, 1000))).collect()
}
