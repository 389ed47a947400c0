//! Working with the maps of an account.

use std::collections::{BTreeMap, HashMap};

use crate::model::Account;

pub fn effective_settings(account: &Account) -> HashMap<String, String> {
    const DEFAULTS: [(&str, &str); 3] =
        [("language", "en"), ("theme", "light"), ("digest", "weekly")];
    let chosen = account
        .settings
        .iter()
        .map(|(key, value)| (key.as_str(), value.as_str()));
    DEFAULTS
        .into_iter()
        .chain(chosen)
        .filter(|&(key, _)| key != "token")
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .collect()
}

pub fn overage(account: &Account) -> BTreeMap<String, f64> {
    let mut overage = BTreeMap::new();
    for (meter, used) in &account.usage {
        let excess = used - account.quotas.get(meter).unwrap_or(&0.0);
        if excess > 0.0 {
            overage.insert(meter.clone(), excess);
        }
    }
    overage
}

pub fn unmetered(account: &Account) -> Vec<String> {
    let meters = account.usage.keys();
    meters
        .filter(|&meter| !account.quotas.contains_key(meter))
        .cloned()
        .collect()
}

pub fn billed_blocks(account: &Account) -> u64 {
    (account.usage.values().sum::<f64>() / 100.0).ceil() as u64
}

pub fn busiest_meter(account: &Account) -> Option<String> {
    let (meter, _) = account.usage.iter().min_by(|a, b| b.1.total_cmp(a.1))?;
    Some(meter.clone())
}

pub fn quota_warnings(account: &Account) -> Vec<String> {
    let used = |meter: &String| account.usage.get(meter).copied().unwrap_or(0.0);
    let near = account
        .quotas
        .iter()
        .filter(|(meter, quota)| used(meter) > *quota * 0.8);
    near.map(|(meter, quota)| format!("{meter} is near its quota of {quota}"))
        .collect()
}
