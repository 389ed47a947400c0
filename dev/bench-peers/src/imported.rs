//! JSONLogic rules, imported and compiled, beside datalogic-rs on the originals.

use std::time::Duration;

use lion::{Error, Output, Value};
use lion_bench_support::inputs;
use lion_bench_support::model::Order;
use lion_bench_support::sides::DATALOGIC;
use lion_bench_timing::answers::first_difference;
use lion_bench_timing::sampling::measure;
use lion_bench_timing::sides::{STRUCTS, VALUE};
use lion_bench_timing::{Case, Row, Side, geometric_mean};
use lion_import_suites::{Rule, suites};
use serde_json::Value as Json;

use crate::Result;
use crate::peers::{datalogic, jsonlogic};

type RuleOn<T> = fn(&T) -> std::result::Result<Value, Error>;

#[allow(
    deprecated,
    reason = "the checker warns of helpers' branches that these types never take"
)]
mod compiled {
    include!(concat!(env!("OUT_DIR"), "/imported.rs"));
}

/// For each timed case of the suite in turn, what makes its side on structs.
#[allow(deprecated, reason = "many cases read what their data lacks")]
#[allow(dead_code, reason = "the items of a mixed array need no struct")]
static SUITE_ON_STRUCTS: &[fn(&[Json]) -> Side] = include!(concat!(env!("OUT_DIR"), "/suite.rs"));

const TIME_PER_WORKLOAD: Duration = Duration::from_secs(1);
const TIME_PER_SUITE_CASE: Duration = Duration::from_millis(75);
/// A case has one input. Copies of it make a batch long enough to hide the cost of starting one.
const COPIES: usize = 16;
const SLOWEST_SHOWN: usize = 5;

pub fn report() -> Result<()> {
    println!(
        "| Rule | {DATALOGIC} | On structs | Times as fast | On `lion::Value` | Times as fast |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    measure(workloads()?, TIME_PER_WORKLOAD)?
        .iter()
        .for_each(print);
    if SUITE_ON_STRUCTS.is_empty() {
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
    print(&mean("cases of the suite that read data", &rows));
    print(&mean("that give an array", &arrays));
    print(&mean("that give anything else", &others));
    rows.sort_by(|a, b| speedup(a, STRUCTS).total_cmp(&speedup(b, STRUCTS)));
    rows.iter().take(SLOWEST_SHOWN).for_each(print);
    println!("\nAfter the workloads come geometric means, and then the suite's worst cases.");
    Ok(())
}

fn workloads() -> Result<Vec<Case>> {
    use compiled::*;
    let case = |name: &str, original: Json, imported: Rule, typed: RuleOn<Order>| {
        let peer = datalogic::original(&original, inputs::json());
        let peer = peer.ok_or_else(|| format!("{DATALOGIC} fails on {name}"))?;
        let typed = Side::rule(STRUCTS, inputs::structs(), typed);
        Ok(Case {
            name: format!("`{name}`"),
            sides: vec![peer, typed, on_value(imported, inputs::json())],
        })
    };
    [
        case("pricing", jsonlogic::pricing(), pricing, pricing_on_structs),
        case(
            "screening",
            jsonlogic::screening(),
            screening,
            screening_on_structs,
        ),
        case("routing", jsonlogic::routing(), routing, routing_on_structs),
    ]
    .into_iter()
    .collect()
}

/// The cases that read data, but for those where the peer does not give the published answer.
fn suite_cases() -> Result<Vec<Case>> {
    let published = suites::all()?.into_iter().flat_map(|suite| suite.cases);
    let mut cases = Vec::new();
    for (case, typed) in published
        .filter(suites::Case::is_timed)
        .zip(SUITE_ON_STRUCTS)
    {
        let imported = lion_import_suites::compiled(&case.import()?);
        let imported = imported.ok_or("the suite has changed since it was compiled")?;
        let data = vec![case.data; COPIES];
        let expected = vec![case.expected.unwrap_or_default(); COPIES];
        let is_right = |peer: &Side| first_difference(&expected, &peer.answers, 0.0).is_none();
        match datalogic::original(&case.rule, &data).filter(is_right) {
            Some(peer) => cases.push(Case {
                name: format!("`{}`", case.rule),
                sides: vec![peer, typed(&data), on_value(imported, &data)],
            }),
            None => eprintln!("Left out, since {DATALOGIC} differs: {}", case.rule),
        }
    }
    Ok(cases)
}

fn on_value(rule: Rule, data: &[Json]) -> Side {
    let values = Vec::from_iter(data.iter().map(Value::from)).leak();
    Side::rule(VALUE, values, rule)
}

#[allow(dead_code, reason = "by default the suite is left out")]
fn on_structs<T: Output + 'static>(rule: RuleOn<T>, data: &[Json]) -> Side {
    let typed = |json| {
        Value::from(json)
            .to()
            .expect("the type was made for this data")
    };
    Side::rule(STRUCTS, Vec::from_iter(data.iter().map(typed)).leak(), rule)
}

/// A row of each side's geometric mean.
fn mean(which: &str, rows: &[Row]) -> Row {
    let time = |side| geometric_mean(rows.iter().filter_map(|row| row.nanos(side)));
    Row {
        name: format!("The {} {which}", rows.len()),
        times: [DATALOGIC, STRUCTS, VALUE]
            .map(|side| (side, time(side)))
            .into(),
    }
}

fn speedup(row: &Row, side: &str) -> f64 {
    row.ratio(DATALOGIC, side).unwrap_or(f64::NAN)
}

fn print(row: &Row) {
    let time = |side| format!("{:.1} ns", row.nanos(side).unwrap_or(f64::NAN));
    let [typed, untyped] =
        [STRUCTS, VALUE].map(|side| format!("{} | {:.1}", time(side), speedup(row, side)));
    println!(
        "| {} | {} | {typed} | {untyped} |",
        row.name,
        time(DATALOGIC)
    );
}
