//! A new program that applies one small rule to a JSON argument.

use anyhow::Result;

use crate::project::{Project, lion};

const LION: &str = r#"
lion::rules! {
    fn rule(input: &serde_json::Value) -> Result<bool, lion::Error> { ["number/greaterThan", ["object/get", "input", "total"], 100] }
}
fn answer(input: serde_json::Value) -> bool { rule(&input).unwrap() }
"#;

const DATALOGIC: &str = r##"
fn answer(input: serde_json::Value) -> String {
    datalogic_rs::Engine::new().eval_str(r#"{">": [{"var": "total"}, 100]}"#, input.to_string().as_str()).unwrap()
}
"##;

const RHAI: &str = r#"
fn answer(input: serde_json::Value) -> bool {
    let mut scope = rhai::Scope::new();
    scope.push("input", rhai::serde::to_dynamic(input).unwrap());
    rhai::Engine::new().eval_with_scope(&mut scope, "input.total > 100").unwrap()
}
"#;

const MAIN: &str = r#"
fn main() { println!("{}", answer(serde_json::from_str(&std::env::args().nth(1).unwrap()).unwrap())); }
"#;

/// The crates that a program only runs to load, check or explain a text, and to word an error.
const LOADING: [&str; 3] = ["lion-check", "lion-explain", "lion-front"];
const RUNNING: [&str; 3] = ["lion-core", "lion-library", "lion-runtime"];

/// The end of a manifest that leaves `crates` unoptimised in a release build.
fn unoptimised(crates: &[&str]) -> String {
    let settings = crates.iter().map(|name| format!("\n{name}.opt-level = 0"));
    format!("\n[profile.release.package]{}", String::from_iter(settings))
}

/// Prints a table of the engines whose names hold `filter`.
pub fn print(filter: &str) -> Result<()> {
    let minimal = lion(", default-features = false");
    let consumers = [
        ("Lion", lion(""), LION),
        ("Lion, default features off", minimal.clone(), LION),
        (
            "The same, with the crates that load programs unoptimised",
            minimal.clone() + &unoptimised(&LOADING),
            LION,
        ),
        (
            "The same, with no crate of Lion optimised",
            minimal + &unoptimised(&[LOADING, RUNNING].concat()),
            LION,
        ),
        (
            "datalogic-rs",
            r#"datalogic-rs = "=5.4.0""#.into(),
            DATALOGIC,
        ),
        (
            "rhai",
            r#"rhai = { version = "1.27", features = ["serde"] }"#.into(),
            RHAI,
        ),
    ];
    println!("| Engine | Clean build | CPU time | Binary |\n|---|--:|--:|--:|");
    for (index, (name, dependency, code)) in consumers
        .into_iter()
        .enumerate()
        .filter(|(_, (name, ..))| name.contains(filter))
    {
        let project = Project::new(
            &format!("consumer-{index}"),
            &format!("serde_json = \"1\"\n{dependency}"),
        )?;
        project.write("src/main.rs", &[code, MAIN].concat())?;
        project.cargo(&["fetch"])?;
        project.cargo(&["clean"])?;
        let cost = project.build(r#"{"total": 120}"#, "true")?;
        let kilobytes = std::fs::metadata(project.binary())?.len() / 1000;
        println!(
            "| {name} | {:.1?} | {:.1?} | {kilobytes} kB |",
            cost.wall, cost.cpu
        );
    }
    Ok(())
}
