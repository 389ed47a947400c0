//! The release rebuild after one cell of a CSV table is edited, checks included.

use std::time::Duration;

use anyhow::Result;

use crate::project::{Project, lion};
use crate::tariff;

const SIZES: [usize; 3] = [10, 1000, 10_000];
const EDITS: u32 = 3;

/// It prints the fee of the table's first row.
const MAIN: &str = r#"
fn main() {
    let zone = std::env::args().nth(1).unwrap();
    let parcel = Parcel { zone, service: "standard".into(), customer: "retail".into(), weight: 0.5, value: 10.0 };
    println!("{}", fee(&parcel).unwrap());
}
"#;

/// The shortest of a few rebuilds, each of which must show its edit.
fn rebuild(project: &Project, size: usize) -> Result<Duration> {
    let mut rows = tariff::rows(size);
    let mut build = |fee: u32| {
        rows[0].fee = fee.into();
        project.write("tariff.csv", &tariff::csv(&rows))?;
        project.build(&tariff::zone(0), &fee.to_string())
    };
    build(0)?;
    (1..=EDITS).try_fold(Duration::MAX, |best, fee| Ok(best.min(build(fee)?.wall)))
}

/// Prints the time for each size.
pub fn print() -> Result<()> {
    let project = Project::new("editing", &lion(""))?;
    let rules = tariff::rules(&[("fee", "tariff.csv")]);
    project.write("src/main.rs", &(rules + MAIN))?;
    println!("| Rows | Rebuild after editing a cell | Ratio |\n|--:|--:|--:|");
    let mut smallest = None;
    for size in SIZES {
        let time = rebuild(&project, size)?;
        let ratio = time.div_duration_f64(*smallest.get_or_insert(time));
        println!("| {size} | {time:.2?} | {ratio:.1}× |");
    }
    println!();
    Ok(())
}
