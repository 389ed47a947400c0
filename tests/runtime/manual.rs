//! The language and library references: their examples hold, and they leave nothing out.

use std::fmt::Write;

use lion::{ErrorKind, console};
use lion_runtime::library::{self, Builtin};
use lion_runtime::lower::form_names;
use lion_runtime::value::Kinds;

use crate::support::{json, run};

const LANGUAGE: &str = include_str!("../../docs/language.md");
const TABLES: &str = include_str!("../../docs/tables.md");

/// A test of the whole workspace has every feature.
const HAS_ZONES: bool = cfg!(feature = "zones");

const LIBRARY_HEAD: &str = "# Library

<!-- Generated from the builtin table. To refresh it: LION_UPDATE_DOCS=1 cargo test --test runtime manual -->

A wrong type is an error, and only the `decimal/` functions convert their arguments. An argument with `?` may be left
out, and `…` stands for any number more. Lengths and positions in strings count UTF-16 units, and a time is a number
of milliseconds since 1970 in UTC. [The language](language.md) describes the forms, the short names such as `+` and
`get`, the syntax of patterns, and the [cargo features](language.md#cargo-features) that some functions need.
";

/// A builtin's description, and the program and result of its example.
fn parts(builtin: &Builtin) -> (String, &'static str, &'static str) {
    let (description, example) = builtin
        .doc
        .split_once("Example: `")
        .expect("every builtin has an example");
    let (program, result) = example
        .trim_end()
        .trim_end_matches("`.")
        .split_once("` gives `")
        .unwrap();
    (
        description
            .lines()
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(" ")
            .trim()
            .into(),
        program,
        result,
    )
}

fn library_page() -> String {
    let mut page = LIBRARY_HEAD.to_owned();
    let mut module = "";
    for builtin in library::all() {
        let (prefix, _) = builtin.name.split_once('/').unwrap();
        if std::mem::replace(&mut module, prefix) != prefix {
            writeln!(
                page,
                "\n## {module}\n\n| Call | Gives | Example |\n|---|---|---|"
            )
            .unwrap();
        }
        let typed = builtin
            .parameters
            .iter()
            .filter(|parameter| parameter.kinds != Kinds::ANY);
        let types: Vec<String> = typed
            .map(|parameter| format!("{}: {}", parameter.name, parameter.kinds))
            .collect();
        let (description, program, result) = parts(builtin);
        let usage = builtin.usage();
        let types = types.join("; ");
        let types = if types.is_empty() {
            types
        } else {
            format!("<br>{types}")
        };
        writeln!(
            page,
            "| `{usage}`{types} | {description} | `{program}` gives `{result}` |"
        )
        .unwrap();
    }
    page
}

#[test]
fn the_library_reference_is_current() {
    let path = "docs/library.md";
    let page = library_page();
    if std::env::var_os("LION_UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap();
    assert!(
        written.lines().eq(page.lines()),
        "{path} is stale: run this test with LION_UPDATE_DOCS=1"
    );
}

#[test]
fn every_builtins_example_holds() {
    for builtin in library::all().filter(|builtin| builtin.missing_feature.is_none()) {
        let (_, program, result) = parts(builtin);
        assert!(program.contains(builtin.name), "{program}");
        assert_eq!(
            console::capture(|| run(program)).0.unwrap().to_string(),
            result,
            "{program}"
        );
    }
}

/// In a `lion` block, each program is followed by `⇒` and, to the end of that line, its result.
#[test]
fn every_example_of_the_language_holds() {
    let blocks = [LANGUAGE, TABLES]
        .into_iter()
        .flat_map(|page| page.split("```lion").skip(1))
        .map(|block| block.split_once("```").unwrap().0);
    for mut block in blocks {
        while let Some((program, rest)) = block.split_once('⇒') {
            let expected;
            (expected, block) = rest.split_once('\n').unwrap();
            match (run(program), expected.trim().strip_suffix(" error")) {
                (Ok(value), None) => {
                    assert_eq!(value.to_string(), json(expected).to_string(), "{program}")
                }
                (Err(error), Some(kind)) => assert_eq!(
                    format!("{:?}", error.kind()).to_lowercase(),
                    kind,
                    "{program}"
                ),
                (Err(error), None) if error.kind() == ErrorKind::Unsupported && !HAS_ZONES => {}
                (result, _) => panic!("{program} gives {result:?}"),
            }
        }
        assert_eq!(block.trim(), "", "this example has no result");
    }
}

#[test]
fn the_language_reference_shows_every_form() {
    for form in form_names() {
        assert!(LANGUAGE.contains(&format!("[\"{form}\"")), "{form}");
    }
}
