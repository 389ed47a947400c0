//! Every measurement of the page.

use std::time::Duration;

use lion_bench_build::expansion::{self, Expansion};
use lion_bench_build::large;
use lion_bench_support::growth::{self, Growth};
use lion_bench_support::harness::Timing;
use lion_bench_support::{Bench, by_hand, by_lion};
use lion_bench_timing::Row;
use lion_bench_timing::command::{CHECKED_INPUTS, Wanted};
use lion_bench_timing::sampling::measure;

use crate::{Result, peers};

const TIME_PER_RULE: Duration = Duration::from_millis(600);
/// For rules whose slowest side takes milliseconds for one pass over the inputs.
const TIME_PER_LARGE_RULE: Duration = Duration::from_secs(2);

/// The everyday rule that computes in decimals.
pub const INVOICE: &str = "vat_invoice";

pub struct Run {
    pub everyday: Vec<Row>,
    pub recursion: Vec<Row>,
    pub service: Vec<Row>,
    pub generated: Vec<Row>,
    /// One row, or none if the rules were not supplied.
    pub eu: Vec<Row>,
    pub workloads: Vec<Timing>,
    pub growth: Vec<Growth>,
    pub builds: Option<Builds>,
}

/// What the table of 8,000 rows costs to compile.
pub struct Builds {
    pub expansions: [Expansion; 2],
    pub release_build: Duration,
}

impl Run {
    pub fn measure(with_builds: bool) -> Result<Self> {
        let all = &|_: &str| true;
        eprintln!("Timing the rules");
        let mut everyday = lion_bench_rules::everyday::cases(all, CHECKED_INPUTS);
        if let Some(invoice) = everyday.iter_mut().find(|case| case.name == INVOICE) {
            invoice.sides.push(peers::zen::invoice());
        }
        let everyday = measure(everyday, TIME_PER_RULE)?;
        let recursion = measure(lion_bench_rules::recursion::cases(all), TIME_PER_RULE)?;
        let service = lion_bench_rules::service::cases(all, CHECKED_INPUTS);
        let service = measure(service, TIME_PER_RULE)?;
        let generated = generated(all)?;
        let eu = measure(Vec::from_iter(lion_bench_eu::case()?), TIME_PER_LARGE_RULE)?;

        eprintln!("Timing the six workloads, and growth");
        let workloads = workloads(&[])?;
        let mut growth = Vec::new();
        for each in growth::loops() {
            growth.extend(each.measure()?);
        }
        let builds = with_builds.then(Builds::measure).transpose()?;
        Ok(Self {
            everyday,
            recursion,
            service,
            generated,
            eu,
            workloads,
            growth,
            builds,
        })
    }
}

impl Builds {
    fn measure() -> Result<Self> {
        eprintln!("Expanding and building a large table");
        Ok(Self {
            expansions: expansion::measure()?,
            release_build: large::table_build_time()?,
        })
    }
}

pub fn generated(wanted: Wanted) -> Result<Vec<Row>> {
    let cases = lion_bench_generated::cases_beside(wanted, CHECKED_INPUTS, peers::twins);
    Ok(measure(cases, TIME_PER_LARGE_RULE)?)
}

pub fn workloads(filters: &[String]) -> Result<Vec<Timing>> {
    let mut bench = Bench::filtered(filters);
    by_hand::register(&mut bench);
    by_lion::register(&mut bench);
    peers::register(&mut bench);
    Ok(bench.run()?)
}
