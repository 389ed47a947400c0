//! One test for each case in `tests/data/conformance/`.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use lion_runtime::check::{World, check};
use lion_runtime::lower::{Imports, Root, lower};
use lion_runtime::syntax::Report;
use lion_runtime::value::{Kinds, Text, Value};

use crate::tokens::{allow_all, tokens};

const CASES: &str = "../../tests/data/conformance";

/// Writes `conformance.rs`, and `refused.rs` with the macro calls that must not build, one to a line.
/// `LION_CASES=forms` leaves out all other files, for a quicker build.
pub fn write(out: &Path) {
    println!("cargo::rerun-if-changed={CASES}");
    let mut files: Vec<_> = fs::read_dir(CASES)
        .expect("the cases are there")
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.sort();
    println!("cargo::rerun-if-env-changed=LION_CASES");
    if let Ok(chosen) = std::env::var("LION_CASES") {
        files.retain(|file| file.file_stem().is_some_and(|name| *name == *chosen));
    }
    let mut tests = String::new();
    let mut refused = String::new();
    for file in files {
        let module = file
            .file_stem()
            .expect("a file has a name")
            .to_string_lossy();
        writeln!(tests, "mod {module} {{ use super::*;").unwrap();
        for (number, line) in fs::read_to_string(&file)
            .expect("the cases are text")
            .lines()
            .enumerate()
        {
            tests += &test(number + 1, line, &mut refused);
        }
        tests += "}\n";
    }
    fs::write(out.join("conformance.rs"), tests).unwrap();
    fs::write(out.join("refused.rs"), format!("{{\n{refused}}}\n")).unwrap();
}

fn test(number: usize, line: &str, refused: &mut String) -> String {
    let case: Value = line
        .parse()
        .unwrap_or_else(|error| panic!("{error} in {line}"));
    let name = case.get("name").and_then(Value::as_str).expect("a name");
    let program = case.get("program").expect("a program");
    let names: Vec<&str> = case
        .get("bindings")
        .and_then(Value::entries)
        .into_iter()
        .flatten()
        .map(|(name, _)| name)
        .collect();
    let parameters: String = names
        .iter()
        .map(|name| format!("r#{name}: &Value, "))
        .collect();
    let arguments: String = names
        .iter()
        .map(|name| format!("case.binding({name:?}), "))
        .collect();
    let allow = allow_all();
    let rule = format!(
        "lion::rules! {{ #[{allow}] fn rule({parameters}) -> Result<Value, Error> {{ {} }} }}",
        tokens(program)
    );
    let block = format!("lion::lion! {{ #![{allow}] in env; {} }}", tokens(program));

    let lowered = lower(
        Root::Text {
            name: String::new(),
            text: program.to_string(),
        },
        &Imports::Forbidden,
    );
    let builds = |world: World| !check(&lowered, &world).iter().any(Report::is_error);
    let mut body = format!("let case = Case::new({line:?});\ncase.interpreted();\n");
    if builds(World {
        is_open: true,
        ..World::default()
    }) {
        writeln!(body, "case.compiled(\"a block\", |env| {block});").unwrap();
    } else {
        writeln!(refused, "let _ = |env: &Env| {block};").unwrap();
        body += "case.refused();\n";
    }
    if builds(World {
        bindings: names
            .iter()
            .map(|name| (Text::new(name), Kinds::ANY))
            .collect(),
        ..World::default()
    }) {
        writeln!(
            body,
            "{rule}\ncase.compiled(\"a rule\", |_| rule({arguments}));"
        )
        .unwrap();
    } else {
        writeln!(refused, "{{ {rule} }}").unwrap();
        body += "case.refused();\n";
    }
    let words: Vec<&str> = name
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    format!(
        "#[test] fn line_{number}_{}() {{\n{body}}}\n",
        words.join("_").to_lowercase()
    )
}
