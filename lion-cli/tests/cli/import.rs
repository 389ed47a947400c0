//! `lion import`.

use std::fs;

use lion_runtime::env::Env;
use lion_runtime::program::Program;
use lion_runtime::value::Value;
use serde_json::{Value as Json, json};

use crate::{Outcome, encodings, feed, lion, repository};

fn import(language: &str, rule: impl AsRef<[u8]>) -> Outcome {
    feed(&mut lion(&["import", "-", "--from", language]), rule)
}

/// What the imported `rule` gives for `data`, or `{"thrown": …}`.
#[track_caller]
fn answer(language: &str, rule: &Json, data: &Json, env: &Env) -> Value {
    let imported = import(language, rule.to_string());
    assert_eq!(imported.status, 0, "{imported:?}");
    let findings = Program::check(&imported.out, env);
    assert!(findings.is_empty(), "{}{findings:?}", imported.out);
    let function = Program::parse(&imported.out).unwrap().run(env).unwrap();
    function.call(&[data.into()]).unwrap_or_else(|error| {
        let thrown = error.raised().cloned();
        Value::object([("thrown", thrown.unwrap_or(error.kind().word().into()))])
    })
}

#[test]
fn imported_rules_give_the_originals_answers() {
    for language in ["jsonlogic", "certlogic"] {
        let file = repository(&format!("tests/data/import/{language}.jsonl"));
        for line in fs::read_to_string(file).unwrap().lines() {
            let [rule, data, expected]: [Json; 3] = serde_json::from_str(line).unwrap();
            let found = answer(language, &rule, &data, &Env::new());
            assert_eq!(found, Value::from(&expected), "{line}");
        }
    }
}

#[test]
fn text_is_never_read_as_a_name() {
    let env = Env::new();
    env.set("bound", 1);
    for name in ["data", "item", "bound", "number/add", "to-text", "else"] {
        let rule = json!({"map": [[0], [
            name,
            {"val": [[2], name]},
            {"cat": [name, {"var": ""}]},
            {"switch": [name, [[name, name]]]},
            {"try": [{"throw": name}, {"var": ["type", name]}]},
        ]]});
        let expected = json!([[name, 7, format!("{name}0"), name, name]]);
        let found = answer("jsonlogic", &rule, &json!({name: 7}), &env);
        assert_eq!(found, Value::from(&expected));
    }
}

#[test]
fn an_unknown_operator_is_a_native_even_if_lion_has_its_name() {
    let rule = json!({"eval": [{"var": "n"}, {"eval": [1, 2]}]});
    let notes = import("jsonlogic", rule.to_string()).err;
    assert_eq!(notes.matches("unknown operator \"eval\"").count(), 1);
    let env = Env::new();
    env.set_fn("host/eval", |a: f64, b: f64| a + b);
    assert_eq!(answer("jsonlogic", &rule, &json!({"n": 4}), &env), 7.into());
}

#[test]
fn certain_types_need_no_helper() {
    let rule =
        r#"{"if": [{"===": [{"var": "a.b"}, 1]}, {"+": [2, "3"]}, {"in": [{"var": "c"}, [4]]}]}"#;
    let program: Json = import("jsonlogic", rule).quiet().parse().unwrap();
    let test = json!(["=", ["get", "data.a.b", null], 1]);
    let otherwise = json!(["in", ["get", "data.c", null], ["quote", [4]]]);
    let body = json!(["if", test, ["+", 2, 3], otherwise]);
    assert_eq!(program, json!(["lambda", ["data"], body]));
}

#[test]
fn a_chain_of_tests_for_words_is_a_plain_cond() {
    let is = |word| json!({"==": [{"var": "tier"}, word]});
    let rule = json!({"if": [is("gold"), 1, {"if": [is("silver"), 2, is("tin"), 3, 4]}]});
    let program: Json = import("jsonlogic", rule.to_string())
        .quiet()
        .parse()
        .unwrap();
    let is = |word| json!(["=", ["get", "data.tier", null], ["quote", word]]);
    let body = json!([
        "cond",
        [is("gold"), 1],
        [is("silver"), 2],
        [is("tin"), 3],
        ["else", 4]
    ]);
    assert_eq!(program, json!(["lambda", ["data"], body]));
}

#[test]
fn a_doubtful_reading_gets_a_note() {
    for (rule, note) in [
        (r#"{"reduce": [[1], {"var": "rate"}, 0]}"#, "always null"),
        (r#"{"var": "name.length"}"#, "null for a string"),
        (r#"{"!=": [{"var": "a"}, null]}"#, "0 equals null"),
        (r#"{"==": [0, {"var": "a"}]}"#, "a missing value equals 0"),
        (r#"{"cat": {"var": "a"}}"#, "json-logic-js puts commas"),
        (r#"{"a": {"var": "x"}, "b": 1}"#, "several keys"),
    ] {
        let imported = import("jsonlogic", rule);
        assert_eq!(imported.status, 0);
        assert!(imported.err.contains(note), "{imported:?}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause_and_place() {
    let deep_json = "[".repeat(100_000);
    let deep_loops = r#"{"all":[[1],"#.repeat(120) + "1" + &"]}".repeat(120);
    let long_chain = json!({"-": vec![1; 100_000]}).to_string();
    for (language, rule, cause, place) in [
        ("jsonlogic", "{\"!\": [1,]}", "comma", "1:"),
        ("jsonlogic", "[0,\n {\"%\": [1]}]", "at least 2", "2:3"),
        ("jsonlogic", r#"{"and": 1}"#, "in an array", "1:9"),
        ("jsonlogic", r#"{"val": [[2], "a"]}"#, "at most [0]", "1:10"),
        ("jsonlogic", r#"{"!": 1, "!": 2}"#, "repeated", "1:10"),
        ("jsonlogic", &deep_json, "256", "1:"),
        ("jsonlogic", &deep_loops, "256 levels", "1:"),
        ("jsonlogic", &long_chain, "256 levels", "1:2"),
        ("certlogic", r#"{"if": [1, 2]}"#, "3 arguments", "1:2"),
        ("certlogic", r#"{"+": [1, "2"]}"#, "integers", "1:11"),
        ("certlogic", r#"{"after": [1, 2]}"#, "date-times", "1:12"),
    ] {
        let refusal = import(language, rule);
        refusal.fails(1, cause);
        refusal.fails(1, &format!("<stdin>:{place}"));
        assert_eq!(refusal.out, "");
    }
}

#[test]
fn any_encoding_gives_the_same_program() {
    let rule = "{\"cat\":\n[\"é\", {\"var\": \"größe\"}]}\n";
    let expected = import("jsonlogic", rule).quiet();
    for bytes in encodings(rule) {
        assert_eq!(import("jsonlogic", bytes).quiet(), expected);
    }
}

/// The manual's first JSON block is a rule, and its second is that rule in Lion.
#[test]
fn the_manual_shows_what_is_printed() {
    let manual = fs::read_to_string(repository("docs/import.md")).unwrap();
    let blocks = manual.split("```json\n").skip(1);
    let blocks = Vec::from_iter(blocks.map(|rest| rest.split_once("```").unwrap().0));
    assert_eq!(import("jsonlogic", blocks[0]).quiet(), blocks[1]);
}

#[test]
fn a_repeated_part_is_named_unless_that_would_show() {
    let step = json!({"+": [{"var": "accumulator"}, {"var": "current.price"}]});
    let sum = json!({"reduce": [{"var": "lines"}, step, 0]});
    let loops = |rule: &Json| {
        let program = import("jsonlogic", rule.to_string()).out;
        program.matches("array/reduce").count()
    };
    let answer = |rule, data| answer("jsonlogic", rule, &data, &Env::new()).to_string();

    let fee = json!({"if": [{">": [sum, 10]}, {"*": [sum, 0.5]}, 1]});
    let twice = json!([{"+": [fee, fee]}, {"map": [[1, 2], {"+": [{"var": ""}, 1]}]}, sum]);
    assert_eq!(loops(&twice), 1);
    assert_eq!(
        answer(&twice, json!({"lines": [{"price": 12}]})),
        "[12,[2,3],12]"
    );

    let sometimes = json!({"if": [{"var": "due"}, {"+": [sum, sum]}, 0]});
    assert_eq!(answer(&sometimes, json!({"lines": [{"price": "x"}]})), "0");

    let thrown_first = json!([{"throw": "first"}, sum, sum]);
    assert_eq!(loops(&thrown_first), 2);
}
