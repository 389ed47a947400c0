//! Checks and times the EU's Digital COVID Certificate rules, from a folder that you supply.
//!
//! ```sh
//! LION_EU_RULES=/path/to/folder cargo run --release -p lion-bench-eu
//! LION_EU_RULES=/path/to/folder cargo run --release -p lion-bench-eu -- repeat eu json 10000
//! ```
//!
//! The rules and their tests are those of eu-digital-green-certificates/dgc-business-rules-testdata,
//! and are no part of this project. The folder holds:
//!
//! | File | Content |
//! |---|---|
//! | `in-lion.json` | all rules as one Lion function of `{rule, data: {payload, external}}` |
//! | `rules.jsonl` | for each rule, `{path, tests: [{payload, external, expected}]}` |
//! | `valueSets.json` | an array, into which a test's `external.valueSets` is an index |
//!
//! `LION_BENCH_SIDES` keeps only those of the sides `value`, `json` and `interpreter`.

use std::fs;
use std::path::Path;

use lion::{Env, Loader, Value};
use lion_bench_timing::answers::{first_difference, outcome};
use lion_bench_timing::{Case, Side, TIMED_INPUTS, sides};
use serde_json::{Value as Json, json};

macro_rules! compile {
    ($($file:tt)?) => {
        #[allow(unused_variables, reason = "which inputs are used depends on the compiled sides")]
        fn compiled_sides(values: &'static [Value], json: &'static [Json]) -> Vec<Side> {
            vec![$(
                #[cfg(side = "value")]
                {
                    lion::rules! { fn on_value(request: &Value) -> Result<Value, lion::Error> = $file; }
                    Side::rule(sides::VALUE, values, on_value)
                },
                #[cfg(side = "json")]
                {
                    lion::rules! { fn on_json(request: &Json) -> Result<Value, lion::Error> = $file; }
                    Side::rule(sides::JSON, json, on_json)
                },
            )?]
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

struct Test {
    request: Json,
    expected: Json,
}

/// The sides, once each has given every published answer. `None` if no folder was named.
pub fn case() -> Result<Option<Case>, String> {
    let Some(folder) = option_env!("LION_EU_RULES").map(Path::new) else {
        return Ok(None);
    };
    let tests = spread(published_tests(folder)?).into_iter();
    let (requests, expected): (Vec<_>, Vec<_>) =
        tests.map(|test| (test.request, test.expected)).unzip();
    let values = Vec::from_iter(requests.iter().map(Value::from)).leak();

    let mut sides = compiled_sides(values, requests.leak());
    if cfg!(side = "interpreter") {
        let function = Loader::new()
            .load(folder.join("in-lion.json"))
            .and_then(|program| program.run(&Env::new()))
            .map_err(|error| error.to_string())?;
        let call = move |request| function.call(std::slice::from_ref(request));
        sides.push(Side::new(sides::INTERPRETER, values, call, outcome));
    }
    if sides.is_empty() {
        return Err("LION_BENCH_SIDES leaves the EU rules no side".into());
    }
    for side in &sides {
        if let Some(difference) = first_difference(&expected, &side.answers, 0.0) {
            return Err(format!("the EU rules by {}: {difference}", side.name));
        }
    }
    Ok(Some(Case {
        name: "eu".into(),
        sides,
    }))
}

fn published_tests(folder: &Path) -> Result<Vec<Test>, String> {
    let value_sets = read(&folder.join("valueSets.json"))?
        .pop()
        .unwrap_or_default();
    let mut tests = Vec::new();
    for rule in read(&folder.join("rules.jsonl"))? {
        for test in rule["tests"].as_array().ok_or("a rule has no `tests`")? {
            let mut external = test["external"].clone();
            if let Some(index) = external["valueSets"].as_u64() {
                external["valueSets"] = value_sets[index as usize].clone();
            }
            let data = json!({"payload": test["payload"], "external": external});
            tests.push(Test {
                request: json!({"rule": rule["path"], "data": data}),
                expected: test["expected"].clone(),
            });
        }
    }
    Ok(tests)
}

/// All the JSON values in a file.
fn read(file: &Path) -> Result<Vec<Json>, String> {
    let text = fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let values = serde_json::Deserializer::from_str(&text).into_iter();
    values
        .collect::<Result<_, _>>()
        .map_err(|error| format!("{}: {error}", file.display()))
}

/// Only the first tests are timed, so these are taken evenly from the whole list.
fn spread(tests: Vec<Test>) -> Vec<Test> {
    let stride = tests.len().div_ceil(TIMED_INPUTS);
    let mut numbered: Vec<_> = tests.into_iter().enumerate().collect();
    numbered.sort_by_key(|(index, _)| index % stride);
    numbered.into_iter().map(|(_, test)| test).collect()
}
