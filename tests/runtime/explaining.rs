//! Explanations. The differential tests also hold their answers against a plain run.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lion::{Env, ErrorKind, Explanation, HostObject, Limit, Limits, Loader, Program, Value};

use crate::support::{Folder, json, limit};

fn explain(program: &str, argument: &str) -> (Result<Value, lion::Error>, Explanation) {
    Program::parse(program)
        .unwrap()
        .explain_call(&Env::new(), &[json(argument)])
}

#[track_caller]
fn assert_explains(program: &str, argument: &str, lines: &[&str]) {
    let text = explain(program, argument).1.to_string();
    assert_eq!(text.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn every_conformance_case_does_the_same_when_it_is_explained() {
    let mut steps = 0;
    for file in fs::read_dir("tests/data/conformance").unwrap() {
        for line in fs::read_to_string(file.unwrap().path()).unwrap().lines() {
            let case = json(line);
            let Ok(program) = Program::parse(&case.get("program").unwrap().to_string()) else {
                continue;
            };
            let outcome = |run: &mut dyn FnMut(&Env) -> Result<Value, lion::Error>| {
                let env = Env::new();
                let bindings = case.get("bindings").and_then(Value::entries);
                for (name, value) in bindings.into_iter().flatten() {
                    env.set(name, value);
                }
                lion::console::capture(|| run(&env))
            };
            let plain = outcome(&mut |env| Limits::new().max_steps(5000).run(|| program.run(env)));
            // The few long cases would take most of the time.
            if plain.0.as_ref().is_err_and(|error| error.limit().is_some()) {
                continue;
            }
            let explained = outcome(&mut |env| {
                let (result, why) = program.explain(env);
                steps += why.steps().len();
                result
            });
            assert_eq!(format!("{explained:?}"), format!("{plain:?}"), "{line}");
        }
    }
    assert!(steps > 1000, "{steps}");
}

#[test]
fn each_form_shows_its_tests_and_their_operands() {
    assert_explains(
        r#"["lambda", ["o"], ["if",
["and", ["<", 1, ["get", "o.n"], 9], ["!=", ["get", "o.tier"], "gold"], ["get", "o.vip"]], 1,
["get", "o.n"], ["case", ["get", "o.tier"],
[["tin", "iron"], 2],
["else", ["unless", ["get", "o.vip", false], 3]]]]]"#,
        r#"{"n": 5, "tier": "gold"}"#,
        &[
            r#"2:1: not taken: ["and", ["<", 1, ["get", "o.n"], 9], ["!=", ["get", "o.tier"], "gold"], ["get", "o.vip"]]"#,
            r#"  ["get", "o.n"] = 5"#,
            r#"  ["get", "o.tier"] = "gold""#,
            r#"3:1: taken: ["get", "o.n"] is 5"#,
            r#"4:1: not taken: ["tin", "iron"]"#,
            r#"  ["get", "o.tier"] = "gold""#,
            r#"5:10: taken: the fallback"#,
            r#"5:21: taken: ["get", "o.vip", false]"#,
            r#"  ["get", "o.vip", false] = false"#,
        ],
    );
}

#[test]
fn a_rule_without_branches_shows_its_tests() {
    assert_explains(
        r#"["begin", ["define", ["adult?", "age"],
[">=", "age", 18]],
["lambda", ["age"], ["and",
["adult?", "age"],
["<", "age", 65]]]]"#,
        "70",
        &[
            r#"2:1: holds: [">=", "age", 18]"#,
            r#"  "age" = 70"#,
            r#"4:1: holds: ["adult?", "age"]"#,
            r#"  "age" = 70"#,
            r#"5:1: does not hold: ["<", "age", 65]"#,
            r#"  "age" = 70"#,
        ],
    );
}

#[test]
fn a_failed_test_shows_what_it_had_seen() {
    let program = r#"["lambda", ["o"], ["begin",
["func/catch", ["lambda", [], ["when", ["<", "o", 1], 0]], ["lambda", [], 0]],
["if", [">", ["object/get", "o", "totl"], 100], 1, 2]]]"#;
    let order = r#"{"total":5}"#;
    assert_explains(
        program,
        order,
        &[
            r#"2:40: failed: ["<", "o", 1]"#,
            r#"  "o" = {"total":5}"#,
            r#"3:8: failed: [">", ["object/get", "o", "totl"], 100]"#,
            r#"  ["object/get", "o", "totl"] = undefined"#,
        ],
    );
    let function = Program::parse(program).unwrap().run(&Env::new()).unwrap();
    let plain = function.call(&[json(order)]).unwrap_err();
    let explained = explain(program, order).0.unwrap_err();
    assert_eq!(explained.kind(), ErrorKind::Type);
    assert_eq!(explained.to_string(), plain.to_string());
    assert!(plain.to_string().contains("total"), "{plain}");
}

#[test]
fn a_table_names_its_rows_even_once_its_file_has_changed() {
    let table = "Tariff\no.to,o.day,then fee\nUS,-,5\n\"DE, FR\",>= 2025-01-01,9\nDE,-,9\n";
    let folder = Folder::new("explained-table", &[("fees.csv", table)]);
    let load = |form: &str| {
        let text = format!(r#"["lambda", ["o"], ["{form}", "fees.csv"]]"#);
        Loader::new().imports_under(&folder.0).parse(&text).unwrap()
    };
    let [first, all] = ["table/first", "table/all"].map(load);
    folder.write("fees.csv", "");
    let explain = |program: &Program, order| program.explain_call(&Env::new(), &[json(order)]);

    let order = r#"{"to": "DE", "day": "2025-03-04"}"#;
    let (fee, why) = explain(&first, order);
    assert_eq!(fee.unwrap(), json(r#"{"fee": 9}"#));
    let expected = r#"{"cut": false, "steps": [{
        "kind": "row", "file": "fees.csv", "line": 4, "column": 1, "row": 4, "holds": true,
        "text": "\"DE, FR\",>= 2025-01-01,9",
        "values": [{"text": "o.to", "value": "DE"}, {"text": "o.day", "value": "2025-03-04"}]}]}"#;
    assert_eq!(why.to_value(), json(expected));

    let (_, why) = explain(&all, order);
    let rows: Vec<_> = why.steps().iter().map(lion::Step::row).collect();
    assert_eq!(rows, [Some(4), Some(5)]);

    assert_eq!(
        explain(&first, r#"{"to": "JP"}"#).1.to_string(),
        "1:35: taken: the fallback for no matching row\n  o.to = \"JP\"\n  o.day = (missing)\n"
    );
}

#[test]
fn an_operand_inside_a_csv_cell_is_not_shown_as_the_whole_cell() {
    let cell =
        r#"["if", ["and", [">", ["get", "o.kg"], "free"], [">", ["+", 1, "free"], 9]], 2, 3]"#;
    let table = format!("o.kg,then fee\n-,\"{}\"\n", cell.replace('"', "\"\""));
    let folder = Folder::new("explained-cell", &[("fees.csv", &table)]);
    let text = r#"["lambda", ["o", "free"], ["table/first", "fees.csv"]]"#;
    let program = Loader::new().imports_under(&folder.0).parse(text).unwrap();
    let (_, why) = program.explain_call(&Env::new(), &[json(r#"{"kg": 7}"#), 5.into()]);
    let clause = why.steps().iter().find(|step| step.holds() == Some(false));
    let values = clause
        .unwrap()
        .values()
        .map(|(text, value)| format!("{text} = {value}"));
    assert_eq!(
        Vec::from_iter(values),
        [r#"["get", "o.kg"] = 7"#, r#""free" = 5"#, "an operand = 6"]
    );
}

#[test]
fn a_long_run_is_cut_and_keeps_its_tail_calls() {
    let count =
        r#"["begin", ["define", ["f", "n"], ["or", ["=", "n", 0], ["f", ["-", "n", 1]]]], "f"]"#;
    let (result, why) = Limits::new().max_depth(200).run(|| explain(count, "10001"));
    assert_eq!(result.unwrap(), true.into());
    assert_eq!((why.steps().len(), why.is_cut()), (10_000, true));
    assert!(why.to_string().ends_with("(cut after 10000 steps)\n"));

    let program = Program::parse(count).unwrap();
    let limits = Limits::new().max_memory(200_000);
    let plain = limits.run(|| program.run(&Env::new())?.call(&[5000.into()]));
    let (explained, why) = limits.run(|| program.explain_call(&Env::new(), &[5000.into()]));
    assert_eq!(
        (limit(plain), limit(explained)),
        (None, Some(Limit::Memory))
    );
    assert!(!why.steps().is_empty());
}

#[test]
fn a_huge_value_is_kept_short() {
    let shared = r#"["lambda", ["n"], ["value/null?",
        ["array/reduce", ["array/range", 0, "n"], 0, ["lambda", ["a"], ["array/make", "a", "a"]]]]]"#;
    let text = explain(shared, "50").1.to_value().to_string();
    assert!(text.contains(r#""…"]"#) && text.len() < 1000, "{text}");
}

#[test]
fn explaining_runs_no_more_host_code() {
    struct Counted(Arc<AtomicUsize>);
    impl HostObject for Counted {
        fn field(&self, _: &str) -> Option<Value> {
            Some(self.0.fetch_add(1, Ordering::Relaxed).into())
        }
        fn field_names(&self) -> Vec<String> {
            vec!["n".into()]
        }
    }
    let reads = Arc::default();
    let env = Env::new();
    env.set("o", Value::host(Counted(Arc::clone(&reads))));
    let text = r#"["match", "o", [{"n": "value/number?"}, ["lambda", [], 1]], ["lambda", [], 2]]"#;
    let (result, why) = Program::parse(text).unwrap().explain(&env);
    assert_eq!(result.unwrap(), 1.into());
    assert!(why.to_string().contains("<host object>"), "{why}");
    assert_eq!(reads.load(Ordering::Relaxed), 1);
}

#[test]
fn an_explanation_within_another_keeps_its_own_steps() {
    let env = Env::new();
    env.set_fn("inner", || {
        let (_, why) = explain(r#"["lambda", ["n"], ["<", "n", 1]]"#, "0");
        why.steps().len()
    });
    let outer = Program::parse(r#"["=", ["inner"], 1]"#).unwrap();
    assert_eq!(
        outer.explain(&env).1.to_string(),
        "1:1: holds: [\"=\", [\"inner\"], 1]\n  [\"inner\"] = 1\n"
    );
}
