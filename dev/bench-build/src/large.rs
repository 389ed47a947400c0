//! Large rule files.

use anyhow::Result;

use crate::project::{Project, lion};

const MAIN: &str = r#"
lion::rules! { fn rule(input: &serde_json::Value) -> Result<lion::Value, lion::Error> = "rule.json"; }

fn main() {
    let input = serde_json::from_str(&std::env::args().nth(1).unwrap()).unwrap();
    println!("{}", rule(&input).unwrap());
}
"#;

/// A name, the full size, and the program of a given size. Each gives its last index for an input
/// whose `n` is that index, whose `code` is `c` and that index, and whose `x` is 0.
type Case = (&'static str, usize, fn(usize) -> String);

const CASES: [Case; 6] = [
    ("`cond` on one value, with computed results", 2000, |size| {
        cond(size, |i| {
            format!(
                r#"[["string/equals?", {}, "c{i}"], ["number/add", {}, {i}]]"#,
                get("code"),
                get("x")
            )
        })
    }),
    ("`cond` of unrelated tests", 2000, |size| {
        cond(size, |i| {
            format!(
                r#"[["and", ["number/lessThan", {}, {i}.5], ["string/startsWith", {}, "c{i}"]], {i}]"#,
                get("n"),
                get("code")
            )
        })
    }),
    ("`match` on one field", 2000, |size| {
        arms(size, |i| {
            format!(r#""code": ["func/partial", "string/equals?", "c{i}"]"#)
        })
    }),
    ("`match` on two fields", 2000, |size| {
        arms(size, |i| {
            format!(
                r#""code": ["func/partial", "string/equals?", "c{i}"], "n": ["lambda", ["n"], ["number/lessThan", "n", {i}.5]]"#
            )
        })
    }),
    ("definitions", 1000, |size| {
        let define = |i: usize| {
            let before = if i == 0 {
                "-1".into()
            } else {
                format!(r#"["f{}", "v"]"#, i - 1)
            };
            format!(
                r#"["define", ["f{i}", "v"], ["if", ["number/greaterThan", "v", {i}], ["number/multiply", "v", {i}], ["number/add", {before}, 1]]],"#
            )
        };
        format!(
            r#"["begin", {} ["f{}", {}]]"#,
            (0..size).map(define).collect::<String>(),
            size - 1,
            get("x")
        )
    }),
    ("rows of a quoted table", 50_000, |size| {
        let rows: Vec<String> = (0..size)
            .map(|i| format!(r#"{{"id": {i}, "name": "row number {i}", "rate": {i}.25}}"#))
            .collect();
        format!(
            r#"["object/get", ["array/at", ["quote", [{}]], {}], "id"]"#,
            rows.join(",\n"),
            get("n")
        )
    }),
];

fn get(key: &str) -> String {
    format!(r#"["object/get", "input", "{key}"]"#)
}

fn cond(size: usize, clause: impl Fn(usize) -> String) -> String {
    format!(
        "[\"cond\",\n{}]",
        (0..size).map(clause).collect::<Vec<_>>().join(",\n")
    )
}

fn arms(size: usize, fields: impl Fn(usize) -> String) -> String {
    let arm = |i| {
        format!(
            "[{{{}}}, [\"lambda\", [\"_\"], [\"number/add\", {}, {i}]]],\n",
            fields(i),
            get("x")
        )
    };
    format!(
        "[\"match\", \"input\",\n{} \"value/identity\"]",
        (0..size).map(arm).collect::<String>()
    )
}

pub fn measure(filter: &str) -> Result<()> {
    let project = Project::new("large", &format!("{}\nserde_json = \"1\"", lion("")))?;
    project.write("src/main.rs", MAIN)?;
    let build = |program: fn(usize) -> String, size: usize| {
        project.write("rule.json", &program(size))?;
        project.build(
            &format!(r#"{{"n": {0}, "code": "c{0}", "x": 0}}"#, size - 1),
            &(size - 1).to_string(),
        )
    };
    // The dependencies are built here, outside the measurements.
    build(CASES[0].2, 1)?;
    println!(
        "| Rule file | Size | Build | At a tenth | Ratio | Ratio in CPU time | Peak memory |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, size, program) in CASES.into_iter().filter(|(name, ..)| name.contains(filter)) {
        let (tenth, full) = (build(program, size / 10)?, build(program, size)?);
        let (wall, cpu) = (
            full.wall.div_duration_f64(tenth.wall),
            full.cpu.div_duration_f64(tenth.cpu),
        );
        println!(
            "| {name} | {size} | {:.1?} | {:.1?} | {wall:.1}× | {cpu:.1}× | {} MB |",
            full.wall,
            tenth.wall,
            full.bytes / 1_000_000
        );
    }
    println!();
    Ok(())
}
