//! No false alarms on the programs that the project holds.

use std::fs;
use std::path::{Path, PathBuf};

use lion::{Env, Loader, Value};
use lion_runtime::check::{World, check};
use lion_runtime::lower::{Imports, Root, lower};
use lion_runtime::value::{Kinds, Text};

use crate::block;

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let inside = |path: PathBuf| match path.extension() {
        _ if path.is_dir() && !path.ends_with("target") => files(&path, extension),
        Some(own) if own == extension => vec![path],
        _ => Vec::new(),
    };
    fs::read_dir(folder)
        .unwrap()
        .flat_map(|entry| inside(entry.unwrap().path()))
        .collect()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn no_conformance_case_with_a_result_is_refused() {
    let mut alarms = Vec::new();
    let mut passed = 0;
    for file in files(&root().join("tests/data/conformance"), "jsonl") {
        for line in fs::read_to_string(file).unwrap().lines() {
            let case: Value = line.parse().unwrap();
            if case.get("result").is_none() {
                continue;
            }
            let text = case.get("program").unwrap().to_string();
            let env = Env::new();
            let bindings = || {
                case.get("bindings")
                    .and_then(Value::entries)
                    .into_iter()
                    .flatten()
            };
            bindings().for_each(|(name, value)| env.set(name, value));
            let lowered = lower(
                Root::Text {
                    name: String::new(),
                    text: text.clone(),
                },
                &Imports::Forbidden,
            );
            let untyped = bindings()
                .map(|(name, _)| (Text::new(name), Kinds::ANY))
                .collect();
            for world in [
                block(),
                World {
                    bindings: untyped,
                    ..World::default()
                },
                World::of(&env),
            ] {
                let errors = check(&lowered, &world)
                    .into_iter()
                    .filter(|report| report.is_error());
                alarms.extend(errors.map(|report| format!("{} in {text}", report.message)));
            }
            passed += 1;
        }
    }
    assert!(alarms.is_empty(), "{}", alarms.join("\n"));
    assert!(passed > 200, "only {passed} cases were found");
}

/// The examples are checked as blocks, since their hosts bind names of their own.
#[test]
fn the_workloads_and_examples_draw_no_warning() {
    let workloads = files(&root().join("tests/data/workloads"), "json");
    assert!(workloads.len() >= 6);
    for path in workloads {
        let found = Loader::new().check_file(&path, &Env::new());
        assert!(found.is_empty(), "{found:#?}");
    }
    let is_rule = |path: &PathBuf| {
        fs::read_to_string(path)
            .unwrap()
            .trim_start()
            .starts_with("[\"")
    };
    let examples: Vec<PathBuf> = files(&root().join("examples"), "json")
        .into_iter()
        .filter(is_rule)
        .collect();
    assert!(!examples.is_empty());
    for path in examples {
        let lowered = lower(
            Root::File {
                name: path.display().to_string(),
                path,
            },
            &Imports::From(root().into()),
        );
        let found: Vec<_> = check(&lowered, &block())
            .into_iter()
            .map(|report| lowered.diagnostic(report))
            .collect();
        assert!(found.is_empty(), "{found:#?}");
    }
}

/// The text up to the bracket that closes the one before `rest`.
fn enclosed(rest: &str, open: char, close: char) -> &str {
    let mut depth = 1;
    let end = rest.find(|letter| {
        depth += i32::from(letter == open) - i32::from(letter == close);
        depth == 0
    });
    &rest[..end.unwrap()]
}

/// The JSON of a block, with a value of unknown type for each splice.
fn without_rust(block: &str) -> String {
    let program = block
        .trim_start()
        .strip_prefix("in ")
        .map_or(block, |rest| rest.split_once(';').unwrap().1);
    let mut pieces = program.split('#');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |json, piece| {
        let rest = match piece.strip_prefix('(') {
            Some(inside) => &inside[enclosed(inside, '(', ')').len() + 1..],
            None => {
                piece.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_')
            }
        };
        json + r#"["value/identity", null]"# + rest
    })
}

#[test]
fn the_blocks_in_the_examples_draw_no_warning() {
    let sources: Vec<String> = files(&root().join("examples"), "rs")
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let blocks: Vec<&str> = sources
        .iter()
        .flat_map(|source| source.split("lion! {").skip(1))
        .collect();
    assert!(!blocks.is_empty());
    for text in blocks
        .iter()
        .map(|rest| without_rust(enclosed(rest, '{', '}')))
    {
        let found = check(
            &lower(
                Root::Text {
                    name: String::new(),
                    text: text.clone(),
                },
                &Imports::Forbidden,
            ),
            &block(),
        );
        assert!(found.is_empty(), "{text} draws {found:#?}");
    }
}

/// Checks each file named in `LION_CLEAN_RULES`, a list of paths such as `PATH` holds.
#[test]
#[ignore = "needs rule files from outside the project"]
fn outside_rules_draw_no_warning() {
    let paths = std::env::var_os("LION_CLEAN_RULES").expect("LION_CLEAN_RULES names the files");
    for path in std::env::split_paths(&paths) {
        let found = Loader::new().check_file(&path, &Env::new());
        assert!(found.is_empty(), "{}: {found:#?}", path.display());
    }
}
