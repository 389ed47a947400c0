//! JSONLogic rules, imported and compiled, beside datalogic-rs on the originals.

use std::time::Duration;

use lion_bench_support::inputs;
use lion_bench_support::sides::{DATALOGIC, RULES};
use lion_bench_timing::answers::first_difference;
use lion_bench_timing::sampling::measure;
use lion_bench_timing::{Case, Row, Side, geometric_mean};
use lion_import_suites::{Rule, suites};
use serde_json::Value as Json;

use crate::Result;
use crate::peers::{datalogic, jsonlogic};

mod compiled {
    include!(concat!(env!("OUT_DIR"), "/imported.rs"));
}

const TIME_PER_WORKLOAD: Duration = Duration::from_secs(1);
const TIME_PER_SUITE_CASE: Duration = Duration::from_millis(50);
/// A case has one input. Copies of it make a batch long enough to hide the cost of starting one.
const COPIES: usize = 16;
const SLOWEST_SHOWN: usize = 10;

pub fn report() -> Result<()> {
    println!("| Rule | {RULES} | {DATALOGIC} | Times as fast |\n|---|---|---|---|");
    measure(workloads()?, TIME_PER_WORKLOAD)?
        .iter()
        .for_each(print);
    if option_env!("LION_SUITES_COMPILE").is_none() {
        println!("\nThe suite is left out. docs/import.md says how to supply it.");
        return Ok(());
    }

    // An array in an answer is allocated by Lion, and is in the arena of the peer.
    let gives_array = |case: &Case| case.sides[0].answers[0].is_array();
    let (arrays, others): (Vec<Case>, Vec<Case>) =
        suite_cases()?.into_iter().partition(gives_array);
    let arrays = measure(arrays, TIME_PER_SUITE_CASE)?;
    let others = measure(others, TIME_PER_SUITE_CASE)?;
    let mut rows = [arrays.clone(), others.clone()].concat();
    rows.sort_by(|a, b| speedup(a).total_cmp(&speedup(b)));
    rows.iter().take(SLOWEST_SHOWN).for_each(print);
    println!("\nAfter the workloads come the suite's worst cases. Its geometric means:\n");
    println!("| Cases | {RULES} | {DATALOGIC} | Times as fast |\n|---|---|---|---|");
    print(&mean("that read data", &rows));
    print(&mean("that give an array", &arrays));
    print(&mean("that give anything else", &others));
    Ok(())
}

fn workloads() -> Result<Vec<Case>> {
    let case = |name: &str, original: Json, imported: Rule| {
        let peer = datalogic::original(&original, inputs::json());
        let peer = peer.ok_or_else(|| format!("{DATALOGIC} fails on {name}"))?;
        Ok(Case {
            name: name.into(),
            sides: vec![peer, side(imported, inputs::json())],
        })
    };
    [
        case("pricing", jsonlogic::pricing(), compiled::pricing),
        case("screening", jsonlogic::screening(), compiled::screening),
        case("routing", jsonlogic::routing(), compiled::routing),
    ]
    .into_iter()
    .collect()
}

/// The cases that read data, but for those where the peer does not give the published answer.
fn suite_cases() -> Result<Vec<Case>> {
    let published = suites::all()?.into_iter().flat_map(|suite| suite.cases);
    let mut cases = Vec::new();
    for case in published.filter(suites::Case::is_timed) {
        let imported = lion_import_suites::compiled(&case.import()?);
        let imported = imported.ok_or("the suite has changed since it was compiled")?;
        let data = vec![case.data; COPIES];
        let expected = vec![case.expected.unwrap_or_default(); COPIES];
        let is_right = |peer: &Side| first_difference(&expected, &peer.answers, 0.0).is_none();
        match datalogic::original(&case.rule, &data).filter(is_right) {
            Some(peer) => cases.push(Case {
                name: format!("`{}`", case.rule),
                sides: vec![peer, side(imported, &data)],
            }),
            None => eprintln!("Left out, since {DATALOGIC} differs: {}", case.rule),
        }
    }
    Ok(cases)
}

fn side(rule: Rule, data: &[Json]) -> Side {
    let values = Vec::from_iter(data.iter().map(lion::Value::from)).leak();
    Side::rule(RULES, values, rule)
}

/// A row of each side's geometric mean.
fn mean(which: &str, rows: &[Row]) -> Row {
    let time = |side| geometric_mean(rows.iter().filter_map(|row| row.nanos(side)));
    Row {
        name: format!("The {} {which}", rows.len()),
        times: [RULES, DATALOGIC].map(|side| (side, time(side))).into(),
    }
}

fn speedup(row: &Row) -> f64 {
    row.ratio(DATALOGIC, RULES).unwrap_or(f64::NAN)
}

fn print(row: &Row) {
    let [own, peer] = [RULES, DATALOGIC].map(|side| row.nanos(side).unwrap_or(f64::NAN));
    let name = &row.name;
    println!(
        "| {name} | {own:.1} ns | {peer:.1} ns | {:.1} |",
        speedup(row)
    );
}
