//! A decision table of any size, with two columns of text, one of lists and two of ranges.

use std::ops::Range;

/// The fields that it tests.
pub const INPUTS: [&str; 5] = ["zone", "service", "customer", "weight", "value"];
/// The texts of the second column.
pub const SERVICES: [&str; 2] = ["standard", "express"];
/// The lists of the third.
pub const CUSTOMERS: [&[&str]; 2] = [&["retail", "online"], &["trade", "partner", "staff"]];
/// The edges of the bands of weight.
pub const WEIGHTS: [u32; 6] = [0, 1, 5, 10, 20, 50];
/// Those of value.
pub const VALUES: [u32; 6] = [0, 25, 100, 250, 1000, 5000];
/// A zone has a row for each service, kind of customer, and band of weight and of value.
pub const ROWS_PER_ZONE: usize = 100;

/// One row's tests, and its output.
#[allow(missing_docs)]
pub struct Row {
    pub zone: String,
    pub service: &'static str,
    pub customers: &'static [&'static str],
    pub weight: Range<u32>,
    pub value: Range<u32>,
    pub fee: f64,
}

/// The name of a zone.
pub fn zone(number: usize) -> String {
    format!("zone-{number}")
}

/// The first `count` rows. No two overlap or have the same fee, and their bands ascend.
pub fn rows(count: usize) -> Vec<Row> {
    let band = |edges: [u32; 6], index: usize| edges[index % 5]..edges[index % 5 + 1];
    let row = |index: usize| Row {
        zone: zone(index / ROWS_PER_ZONE),
        service: SERVICES[index / 50 % 2],
        customers: CUSTOMERS[index / 25 % 2],
        weight: band(WEIGHTS, index / 5),
        value: band(VALUES, index),
        fee: index as f64 + 0.5,
    };
    (0..count).map(row).collect()
}

/// A range as a cell.
pub fn cell(range: &Range<u32>) -> String {
    format!("[{}..{})", range.start, range.end)
}

/// `rows` as a CSV file about a `parcel`.
pub fn csv(rows: &[Row]) -> String {
    let headings = INPUTS.map(|input| format!("parcel.{input}")).join(",");
    let line = |row: &Row| {
        let Row {
            zone, service, fee, ..
        } = row;
        let customers = row.customers.join(", ");
        let [weight, value] = [&row.weight, &row.value].map(cell);
        format!("{zone},{service},\"{customers}\",{weight},{value},{fee}\n")
    };
    format!(
        "{headings},then fee\n{}",
        String::from_iter(rows.iter().map(line))
    )
}

/// Rust for the type `Parcel`, and for each name and CSV file a rule that gives the fee, or 0.
pub fn rules(files: &[(&str, &str)]) -> String {
    let rule = |(name, path): &(&str, &str)| {
        format!(
            r#"#[strict] pub fn {name}(parcel: &Parcel) -> Result<f64, lion::Error> {{
                ["object/get", ["table/first", {path:?}, {{"fee": 0}}], "fee"]
            }}"#
        )
    };
    format!(
        "#[derive(lion::Data)]
        pub struct Parcel {{ pub zone: String, pub service: String, pub customer: String, pub weight: f64, pub value: f64 }}
        lion::rules! {{ {} }}",
        String::from_iter(files.iter().map(rule))
    )
}
