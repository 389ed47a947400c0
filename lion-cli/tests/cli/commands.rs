//! `check`, `expand`, `test`, `repl` and `completions`.

use serde_json::{Value, json};

use crate::{Folder, feed, lion, workload};

#[test]
fn check_tells_errors_from_warnings() {
    let folder = Folder::with(&[
        ("good.json", "1"),
        ("bad.json", "[\"begin\",\n [\"lambda\"]]"),
        ("odd.json", r#"{"a": 1, "a": 2}"#),
    ]);
    assert_eq!(
        folder
            .lion(&["check", "good.json", "--deny-warnings"], "")
            .quiet(),
        ""
    );
    folder.lion(&["check", "odd.json"], "").fails(0, "warning");
    folder
        .lion(&["check", "odd.json", "--deny-warnings"], "")
        .fails(1, "odd.json:1:");
    folder
        .lion(&["check", "bad.json", "good.json"], "")
        .fails(1, "bad.json:2:2");

    let outcome = folder.lion(
        &[
            "check",
            "--format",
            "json",
            "bad.json",
            "odd.json",
            "none.json",
        ],
        "",
    );
    let reports: Vec<Value> = outcome
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let summary: Value = reports
        .iter()
        .map(|report| json!([report["file"], report["line"], report["severity"]]))
        .collect();
    assert_eq!(
        summary,
        json!([
            ["bad.json", 2, "error"],
            ["odd.json", 1, "warning"],
            ["none.json", null, "error"]
        ])
    );
    assert_eq!((outcome.status, &reports[0]["pointer"]), (1, &json!("/1")));
}

#[test]
fn check_lists_what_is_read() {
    let outcome = feed(
        &mut lion(&[
            "check",
            "--reads",
            "--format",
            "json",
            &workload("pricing.json"),
        ]),
        "",
    );
    let reads = json!([
        "address.country",
        "customer.tier",
        "id",
        "items[].price",
        "items[].qty"
    ]);
    assert_eq!(
        serde_json::from_str::<Value>(&outcome.quiet()).unwrap()["reads"],
        reads
    );
}

#[test]
fn expand_prints_formatted_rust() {
    let code = feed(&mut lion(&["expand", &workload("pricing.json")]), "").quiet();
    assert!(
        syn::parse_file(&code).is_ok() && code.contains("subtotal") && code.contains("\nfn main()")
    );
}

#[test]
fn expand_sets_the_error_table_apart_and_leaves_no_macro_unformatted() {
    for name in ["pricing.json", "routing.json", "closures.json"] {
        let code = feed(&mut lion(&["expand", &workload(name)]), "").quiet();
        let (logic, tables) = code.split_once("static SITES").unwrap();
        let (before_main, _) = tables.split_once("\nfn main()").unwrap();
        assert!(
            logic.contains("SITES[") && !before_main.contains("SITES["),
            "{code}"
        );
        // Tokens that are printed as they are have spaces around their punctuation.
        assert!(!code.contains(" :: ") && !code.contains(" . "), "{code}");
    }
}

#[test]
fn test_shows_the_differences() {
    let folder = Folder::with(&[(
        "rule.json",
        r#"["lambda", ["x"], {"twice": ["array/make", ["number/add", "x", "x"]], "x": "x"}]"#,
    )]);
    let passing = "{\"input\": 1, \"expected\": {\"x\": 1.0, \"twice\": [2]}}\n{\"input\": null, \"fails\": \"number/add\"}\n";
    assert_eq!(
        folder.lion(&["test", "rule.json", "-"], passing).quiet(),
        "2 passed, 0 failed\n"
    );

    let failing = r#"{"name": "two", "input": 2, "expected": {"twice": [5], "y": 0}}
{"input": 1, "fails": true}
{"input": 1, "expect": 2}"#;
    folder.write("cases.jsonl", format!("{passing}{failing}"));
    let expected = r#"FAILED cases.jsonl:3 "two"
  .twice[0]: expected 5, got 4
  .y: expected 0, got nothing
  .x: expected nothing, got 2
FAILED cases.jsonl:4
  expected a failure, got {"twice":[2],"x":1}
FAILED cases.jsonl:5
  a case has no key "expect"; the keys are name, input, expected, fails
2 passed, 3 failed
"#;
    let outcome = folder.lion(&["test", "rule.json", "cases.jsonl"], "");
    assert_eq!((outcome.status, outcome.out.as_str()), (1, expected));
    folder
        .lion(&["test", "rule.json", "-"], "")
        .fails(1, "holds no cases");
    let outcome = folder.lion(
        &["test", "rule.json", "-"],
        r#"[{"input": 1, "fails": true}]"#,
    );
    assert!(outcome.status == 1 && outcome.out.contains("not in an array"));
}

#[test]
fn test_lists_what_no_case_takes() {
    let rule = r#"["lambda", ["n"], ["console/log", ["cond",
[["<", "n", 0], ["when", ["=", "n", -9], 0]],
[["<", "n", 99], ["table/first", "fees.csv", 0]],
["else", 1]]]]"#;
    let fees = "n,then fee\n< 5,1\n[5..9],2\n";
    let folder = Folder::with(&[("rule.json", rule), ("fees.csv", fees)]);
    let test = |cases: &[(i32, &str)]| {
        let case = |(n, value): &(i32, &str)| format!(r#"{{"input": {n}, "expected": {value}}}"#);
        let cases: String = cases.iter().map(case).collect();
        folder.lion(&["test", "rule.json", "-"], cases)
    };
    let some = [(-1, "null"), (7, r#"{"fee": 2}"#)];
    let expected = r#"null
{"fee":2}
no case takes 4 of the rule's 7 branches and rows:
  rule.json:2:26: never taken: ["=", "n", -9]
  rule.json:3:34: never taken: the fallback for no matching row
  rule.json:4:10: never taken: the fallback
  fees.csv:2:1: never taken: row 2: < 5,1
"#;
    let outcome = test(&some);
    assert_eq!(
        (outcome.status, &*outcome.out, &*outcome.err),
        (0, "2 passed, 0 failed\n", expected)
    );

    let others = [(-9, "0"), (1, r#"{"fee": 1}"#), (50, "0"), (99, "1")];
    let outcome = test(&[&some[..], &others].concat());
    assert!(outcome.status == 0 && !outcome.err.contains("no case"));

    // Following the branches to the last item takes more steps than the case may.
    let last = r#"["array/find", ["array/range", 0, 100], ["lambda", ["i"], ["if", ["<", "i", 99], 0, 1]]]"#;
    folder.write("last.json", last);
    let command = ["test", "last.json", "-", "--max-steps", "300"];
    folder.lion(&command, r#"{"expected": 99}"#).quiet();
}

#[test]
fn the_prompt_keeps_definitions_macros_and_imports() {
    let folder = Folder::with(&[("lib.json", r#"["define", "ten", 10]"#)]);
    let entries = r#"["define", "x",
  2]
["func/raise", "oops"]
["import", "lib.json"]
["define-macro", ["twice", "e"], ["array/make", ["quote", "number/add"], "e", "e"]]
["array/make", ["twice", "x"], "ten"]
"#;
    let outcome = folder.lion(&["repl"], entries);
    outcome.fails(1, "oops");
    assert!(
        outcome.out.starts_with("2\n") && outcome.out.ends_with("[4,10]\n"),
        "{outcome:?}"
    );
    folder.lion(&["repl"], "[1,\n").fails(1, "brackets close");
}

#[test]
fn completions_know_the_options() {
    assert!(
        feed(&mut lion(&["completions", "bash"]), "")
            .quiet()
            .contains("--keep-going")
    );
}
