//! What checking a rule against its Rust types adds to `cargo check`.
//!
//! The rule without checks is the same but for its type's name, which is the alias `T`. A macro
//! must take that for a generic parameter, and so leaves it unchecked.

use std::fmt::Write;
use std::time::Duration;

use anyhow::Result;

use crate::project::{Project, lion};

const READS: usize = 1000;
const RUNS: usize = 15;

const PARTS: usize = 5;
const FIELDS_A_PART: usize = 20;
const TIERS: [&str; 4] = ["Gold", "Silver", "Bronze", "Iron"];

/// The attribute and the type of the rule without checks, with warnings, and with errors.
const SIDES: [(&str, &str); 3] = [("", "T"), ("", "Order"), ("#[strict]", "Order")];

struct Workload {
    name: &'static str,
    /// The items that declare `Order`.
    types: String,
    /// What the rule adds up.
    terms: Vec<String>,
}

fn one_struct() -> Workload {
    let fields: Vec<String> = (0..READS).map(|field| format!("f{field}: f64")).collect();
    let read = |field| format!(r#"["get", "order.f{field}"]"#);
    Workload {
        name: "Each field of a struct of 1,000",
        types: derived("struct Order", &fields),
        terms: (0..READS).map(read).collect(),
    }
}

/// The even fields are enums, and the odd ones are numbers.
fn nested_structs() -> Workload {
    let field = |index| format!("f{index}: {}", ["Tier", "f64"][index % 2]);
    let fields: Vec<String> = (0..FIELDS_A_PART).map(field).collect();
    let parts: Vec<String> = (0..PARTS)
        .map(|part| format!("p{part}: Part{part}"))
        .collect();
    let mut types = derived("enum Tier", &TIERS.map(String::from));
    for part in 0..PARTS {
        types += &derived(&format!("struct Part{part}"), &fields);
    }
    types += &derived("struct Order", &parts);

    let pairs = PARTS * FIELDS_A_PART / 2;
    let read = |pair: usize, offset: usize| {
        let field = pair % pairs / PARTS * 2 + offset;
        format!(r#"["get", "order.p{}.f{field}"]"#, pair % PARTS)
    };
    let term = |index: usize| {
        let round = index / pairs;
        let tier = TIERS[round % TIERS.len()];
        let test = format!(r#"["=", {}, "{tier}"]"#, read(index, 0));
        format!(r#"["if", {test}, {}, {index}]"#, read(index + round, 1))
    };
    Workload {
        name: "Five nested structs of 20 fields, with enums",
        types,
        terms: (0..READS / 2).map(term).collect(),
    }
}

fn derived(head: &str, members: &[String]) -> String {
    format!(
        "#[derive(lion::Data)] {head} {{ {} }}\n",
        members.join(", ")
    )
}

/// The CPU seconds of each side, for each run.
fn runs(project: &Project, workload: &Workload) -> Result<[[f64; SIDES.len()]; RUNS]> {
    let rule = format!("[\"+\",\n{}]", workload.terms.join(",\n"));
    project.write("rule.json", &rule)?;
    let mut runs = [[0.0; SIDES.len()]; RUNS];
    for run in &mut runs {
        for ((attribute, ty), seconds) in SIDES.iter().zip(run) {
            let mut main = format!("#![allow(dead_code)]\n{}", workload.types);
            writeln!(main, "type T = Order;\nfn main() {{}}")?;
            let signature = format!("fn sum(order: &{ty}) -> Result<f64, lion::Error>");
            let rule = format!(r#"{attribute} {signature} = "rule.json";"#);
            writeln!(main, "lion::rules! {{ {rule} }}")?;
            project.write("src/main.rs", &main)?;
            *seconds = check(project)?.as_secs_f64();
        }
    }
    Ok(runs)
}

fn median(mut figures: [f64; RUNS]) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[RUNS / 2]
}

/// An incremental check would take over the work of the run before.
fn check(project: &Project) -> Result<Duration> {
    let arguments = ["check", "--config", "profile.dev.incremental=false"];
    Ok(project.cargo(&arguments)?.cpu)
}

/// Prints the times for each workload whose name holds `filter`.
pub fn print(filter: &str) -> Result<()> {
    let project = Project::new("checking", &lion(", default-features = false"))?;
    project.write("src/main.rs", "fn main() {}")?;
    check(&project)?;
    println!("| 1,000 reads | Unchecked | Checked | With `#[strict]` |\n|---|--:|--:|--:|");
    let workloads = [one_struct(), nested_structs()];
    for workload in workloads.iter().filter(|own| own.name.contains(filter)) {
        let runs = runs(&project, workload)?;
        let unchecked = median(runs.map(|run| run[0]));
        // The speed of a busy machine drifts, so only the times of one run are compared.
        let added = |side: usize| 100.0 * (median(runs.map(|run| run[side] / run[0])) - 1.0);
        let [plain, strict] = [1, 2].map(added);
        let name = workload.name;
        println!("| {name} | {unchecked:.2} s | {plain:+.0}% | {strict:+.0}% |");
    }
    println!();
    Ok(())
}
