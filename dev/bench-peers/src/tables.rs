//! A lookup in a decision table of 1,000 and of 10,000 rows: compiled, by hand, and in zen-engine.

use std::collections::HashMap;
use std::time::Duration;

use lion_bench_build::tariff::{self, CUSTOMERS, ROWS_PER_ZONE, SERVICES, VALUES, WEIGHTS};
use lion_bench_support::sides::{BY_HAND, RULES_STRUCTS};
use lion_bench_timing::command::CHECKED_INPUTS;
use lion_bench_timing::sampling::measure;
use lion_bench_timing::{Case, Random, Row, Side};
use serde_json::Value as Json;

use crate::Result;
pub use compiled::Parcel;

mod compiled {
    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}

pub const ZEN_ENGINE: &str = "zen-engine";
const TIME_PER_TABLE: Duration = Duration::from_secs(4);

pub fn report() -> Result<()> {
    let cases = vec![case(1000, compiled::small), case(10_000, compiled::large)];
    let rows = measure(cases, TIME_PER_TABLE)?;
    let nanos = |row: &Row, side| row.nanos(side).unwrap_or(f64::NAN);
    println!(
        "| Rows | {RULES_STRUCTS} | {BY_HAND} | {ZEN_ENGINE} | Lion over hand | zen over Lion |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    for row in &rows {
        let [own, hand, zen] = [RULES_STRUCTS, BY_HAND, ZEN_ENGINE].map(|side| nanos(row, side));
        let [to_hand, to_zen] = [own / hand, zen / own];
        let name = &row.name;
        println!(
            "| {name} | {own:.1} ns | {hand:.1} ns | {zen:.0} ns | {to_hand:.2}× | {to_zen:.0}× |"
        );
    }
    let growth = nanos(&rows[1], RULES_STRUCTS) / nanos(&rows[0], RULES_STRUCTS);
    println!("\nTen times the rows take Lion {growth:.2}× the time.");
    if cfg!(not(feature = "zen-engine")) {
        println!("{ZEN_ENGINE} is left out. Add `--features zen-engine`.");
    }
    Ok(())
}

fn case(size: usize, rule: fn(&Parcel) -> std::result::Result<f64, lion::Error>) -> Case {
    let rows = &*tariff::rows(size).leak();
    let parcels = &*parcels(size).leak();
    let fees = Fees::of(rows);
    let sides = vec![
        Side::new(
            BY_HAND,
            parcels,
            move |parcel| fees.of_parcel(parcel),
            Json::from,
        ),
        Side::rule(RULES_STRUCTS, parcels, rule),
        #[cfg(feature = "zen-engine")]
        crate::peers::zen_engine::table(rows, parcels),
    ];
    Case {
        name: size.to_string(),
        sides,
    }
}

/// Each matches a row, anywhere in a table of `size` rows.
fn parcels(size: usize) -> Vec<Parcel> {
    let mut random = Random::new(1);
    let last_zone = (size / ROWS_PER_ZONE - 1) as u32;
    let parcel = |_| Parcel {
        zone: tariff::zone(random.between(0, last_zone) as usize),
        service: random.text(&SERVICES),
        customer: random.text(&CUSTOMERS.concat()),
        weight: within(&mut random, &WEIGHTS),
        value: within(&mut random, &VALUES),
    };
    (0..CHECKED_INPUTS).map(parcel).collect()
}

/// A number in any of the bands between `edges`.
fn within(random: &mut Random, edges: &[u32]) -> f64 {
    let band = random.between(1, edges.len() as u32 - 1) as usize;
    f64::from(random.between(edges[band - 1] * 100, edges[band] * 100 - 1)) / 100.0
}

/// Ranges in order, each with its start, its end and what it holds.
type Bands<T> = Vec<(f64, f64, T)>;

/// The table by hand: the standard hash map for the texts, then a binary search for each range.
struct Fees<'t>(HashMap<[&'t str; 3], Bands<Bands<f64>>>);

impl<'t> Fees<'t> {
    fn of(rows: &'t [tariff::Row]) -> Self {
        let mut fees: HashMap<_, Bands<Bands<f64>>> = HashMap::new();
        for row in rows {
            let [weight, value] =
                [&row.weight, &row.value].map(|range| [range.start, range.end].map(f64::from));
            let fee = (value[0], value[1], row.fee);
            for customer in row.customers {
                let weights = fees.entry([&*row.zone, row.service, customer]).or_default();
                match weights.last_mut() {
                    Some((start, _, values)) if *start == weight[0] => values.push(fee),
                    _ => weights.push((weight[0], weight[1], vec![fee])),
                }
            }
        }
        Self(fees)
    }

    /// Not inlined into the timing loop, as the rule is not.
    #[inline(never)]
    fn of_parcel(&self, parcel: &'t Parcel) -> f64 {
        let weights = self
            .0
            .get(&[&*parcel.zone, &parcel.service, &parcel.customer]);
        let fee = weights.and_then(|weights| band(band(weights, parcel.weight)?, parcel.value));
        fee.copied().unwrap_or_default()
    }
}

fn band<T>(bands: &Bands<T>, number: f64) -> Option<&T> {
    let (start, _, held) = bands.get(bands.partition_point(|(_, end, _)| *end <= number))?;
    (*start <= number).then_some(held)
}
