//! Prices orders with a compiled rule file: `cargo run --example pricing [ORDERS.jsonl]`.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::ExitCode;

use lion::{Error, Value};

lion::rules! {
    /// An order's discount, total and shipping.
    #[strict]
    fn pricing(order: &serde_json::Value) -> Result<Value, Error> = "examples/pricing/pricing.json";
}

fn main() -> ExitCode {
    let priced = match std::env::args_os().nth(1) {
        None => price_all(
            include_bytes!("orders.jsonl").as_slice(),
            &mut std::io::stdout().lock(),
        ),
        Some(path) => File::open(&path)
            .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
            .and_then(|file| price_all(BufReader::new(file), &mut std::io::stdout().lock())),
    };
    priced.map_or_else(
        |message| {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn price_all(orders: impl BufRead, out: &mut impl Write) -> Result<(), String> {
    for (line, number) in orders.lines().zip(1..) {
        let at_line = |cause: &dyn std::fmt::Display| format!("line {number}: {cause}");
        let line = line.map_err(|cause| at_line(&cause))?;
        let line = line.trim_start_matches('\u{FEFF}').trim();
        if line.is_empty() {
            continue;
        }
        let order = serde_json::from_str(line).map_err(|cause| at_line(&cause))?;
        let quote = pricing(&order).map_err(|cause| at_line(&cause))?;
        writeln!(out, "{quote}").map_err(|cause| format!("cannot write: {cause}"))?;
    }
    Ok(())
}

#[test]
fn prices_the_sample_and_names_a_bad_line() {
    let sample = include_str!("orders.jsonl");
    let mut out = Vec::new();
    price_all(sample.as_bytes(), &mut out).unwrap();
    let expected = include_str!("../../tests/data/workloads/pricing.expected.jsonl").lines();
    assert!(
        String::from_utf8(out)
            .unwrap()
            .lines()
            .eq(expected.take(sample.lines().count()))
    );
    assert!(
        price_all("\n{}".as_bytes(), &mut Vec::new())
            .unwrap_err()
            .starts_with("line 2: array/reduce")
    );
}
