//! Large rule files.

use std::time::Duration;

use anyhow::{Result, ensure};

use crate::project::{Cost, Project, lion};

const MAIN: &str = r#"
lion::rules! { fn rule(input: &serde_json::Value) -> Result<lion::Value, lion::Error> = "rule.json"; }

fn main() {
    let input = serde_json::from_str(&std::env::args().nth(1).unwrap()).unwrap();
    println!("{}", rule(&input).unwrap());
}
"#;

/// A rule file that can be written at any size.
///
/// It gives its last index for an input whose `n` is that index, whose `code` is `c` and that
/// index, whose `x` is 0 and whose `tier` is `gold`.
pub(crate) struct RuleFile {
    pub name: &'static str,
    pub size: usize,
    pub program: fn(usize) -> String,
}

pub(crate) const TABLE: RuleFile = RuleFile {
    name: "`cond` with five tests a row",
    size: 8000,
    program: table,
};

const FILES: [RuleFile; 7] = [
    RuleFile {
        name: "`cond` on one value, with computed results",
        size: 2000,
        program: |size| {
            cond(size, |i| {
                format!(
                    r#"[["string/equals?", {}, "c{i}"], ["number/add", {}, {i}]]"#,
                    get("code"),
                    get("x")
                )
            })
        },
    },
    RuleFile {
        name: "`cond` of unrelated tests",
        size: 2000,
        program: |size| {
            cond(size, |i| {
                format!(
                    r#"[["and", ["number/lessThan", {}, {i}.5], ["string/startsWith", {}, "c{i}"]], {i}]"#,
                    get("n"),
                    get("code")
                )
            })
        },
    },
    RuleFile {
        name: "`match` on one field",
        size: 2000,
        program: |size| {
            arms(size, |i| {
                format!(r#""code": ["func/partial", "string/equals?", "c{i}"]"#)
            })
        },
    },
    RuleFile {
        name: "`match` on two fields",
        size: 2000,
        program: |size| {
            arms(size, |i| {
                format!(
                    r#""code": ["func/partial", "string/equals?", "c{i}"], "n": ["lambda", ["n"], ["number/lessThan", "n", {i}.5]]"#
                )
            })
        },
    },
    RuleFile {
        name: "definitions",
        size: 1000,
        program: |size| {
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
        },
    },
    RuleFile {
        name: "rows of a quoted table",
        size: 50_000,
        program: |size| {
            let rows: Vec<String> = (0..size)
                .map(|i| format!(r#"{{"id": {i}, "name": "row number {i}", "rate": {i}.25}}"#))
                .collect();
            format!(
                r#"["object/get", ["array/at", ["quote", [{}]], {}], "id"]"#,
                rows.join(",\n"),
                get("n")
            )
        },
    },
    TABLE,
];

/// Rows that test two texts, a range and a threshold. Each `code` has twenty rows.
fn table(size: usize) -> String {
    cond(size, |i| {
        let from_end = size - 1 - i;
        let code = size - 1 - from_end / 20;
        let tier = ["gold", "silver", "basic", "trial"][from_end % 4];
        let low = i.saturating_sub(from_end % 20 * 7);
        let high = if from_end == 0 { size } else { low + 3 };
        let tests = [
            format!(r#"["=", {}, "c{code}"]"#, get("code")),
            format!(r#"["=", {}, "{tier}"]"#, get("tier")),
            format!(r#"["number/greaterThanOrEqualTo", {}, {low}]"#, get("n")),
            format!(r#"["number/lessThan", {}, {high}]"#, get("n")),
            format!(r#"["number/lessThan", {}, 0.{}]"#, get("x"), 1 + i % 9),
        ];
        format!(r#"[["and", {}], {i}]"#, tests.join(", "))
    })
}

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

/// A project whose dependencies are built already, so that they stay out of the measurements.
fn warm_project() -> Result<Project> {
    let project = Project::new("large", &format!("{}\nserde_json = \"1\"", lion("")))?;
    project.write("src/main.rs", MAIN)?;
    build(&project, &TABLE, 1)?;
    Ok(project)
}

fn build(project: &Project, file: &RuleFile, size: usize) -> Result<Cost> {
    project.write("rule.json", &(file.program)(size))?;
    let last = size - 1;
    let input = format!(r#"{{"n": {last}, "code": "c{last}", "x": 0, "tier": "gold"}}"#);
    project.build(&input, &last.to_string())
}

/// How long the `cond` of 8,000 rows of five tests takes to build.
pub fn table_build_time() -> Result<Duration> {
    Ok(build(&warm_project()?, &TABLE, TABLE.size)?.wall)
}

/// Prints a table of the rule files whose names hold `filter`.
pub fn print(filter: &str) -> Result<()> {
    let files: Vec<_> = FILES
        .iter()
        .filter(|file| file.name.contains(filter))
        .collect();
    ensure!(!files.is_empty(), "no rule file's name holds {filter:?}");
    let project = warm_project()?;
    println!("| Rule file | Size | Build | At a tenth | Ratio | Ratio in CPU time | Peak memory |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for file in files {
        let tenth = build(&project, file, file.size / 10)?;
        let full = build(&project, file, file.size)?;
        println!(
            "| {} | {} | {:.1?} | {:.1?} | {:.1}× | {:.1}× | {} MB |",
            file.name,
            file.size,
            full.wall,
            tenth.wall,
            full.wall.div_duration_f64(tenth.wall),
            full.cpu.div_duration_f64(tenth.cpu),
            full.bytes / 1_000_000
        );
    }
    println!();
    Ok(())
}
