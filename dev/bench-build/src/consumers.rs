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

/// Prints a table of the engines whose names hold `filter`.
pub fn print(filter: &str) -> Result<()> {
    let consumers = [
        (
            "Lion, default features off",
            lion(", default-features = false"),
            LION,
        ),
        ("Lion", lion(""), LION),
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
            &format!("{dependency}\nserde_json = \"1\""),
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
