//! What `lion run` does with a program.

use crate::{Folder, IDENTITY, feed, lion, orders, run, workload};

#[test]
fn workloads_give_the_expected_answers() {
    for name in ["pricing", "screening", "routing"] {
        let [rule, expected] = ["json", "expected.jsonl"]
            .map(|end| std::fs::read_to_string(workload(&format!("{name}.{end}"))).unwrap());
        assert_eq!(run(&rule, &[], orders()).quiet(), expected);
        assert_eq!(run(&rule, &["--explain"], orders()).out, expected);
    }
}

#[test]
fn a_value_that_is_no_function_is_printed() {
    assert_eq!(
        run(
            r#"["number/add", "a", 2]"#,
            &["-b", "a=9", "-b", "a=1"],
            "ignored"
        )
        .quiet(),
        "3\n"
    );
    run("1", &["unread.jsonl"], "").fails(0, "no input was read");
    run(r#"["func/raise", "no"]"#, &[], "").fails(1, "no");
}

#[test]
fn each_record_is_a_fresh_run() {
    let counter = r#"["begin", ["define", "n", 0], ["lambda", ["x"], ["set!", "n", ["number/add", "n", "x"]]]]"#;
    assert_eq!(run(counter, &[], "1 2 3").quiet(), "1\n2\n3\n");
    let program = r#"["begin", ["define", "old", "seen"], ["define", "seen", "x"], ["array/make", "old", "x"]]"#;
    assert_eq!(
        run(program, &["--each", "x"], "1 2").quiet(),
        "[\"seen\",1]\n[\"seen\",2]\n"
    );
}

#[test]
fn logs_go_to_standard_error_in_order_and_once_for_each_record() {
    let computed = r#"["begin", ["console/log", "top"], ["func/partial", "console/log"]]"#;
    let outcome = run(computed, &[], "1\n2\n3\n");
    assert_eq!(
        (outcome.out.as_str(), outcome.err.as_str()),
        ("1\n2\n3\n", "top\n1\ntop\n2\ntop\n3\n")
    );
    assert_eq!(run(r#"["console/log", "once"]"#, &[], "").err, "once\n");
}

#[test]
fn a_slow_record_is_not_overtaken() {
    let program = r#"["begin",
        ["define", ["spin", "n"], ["if", ["number/lessThan", "n", 1], 0, ["spin", ["number/subtract", "n", 1]]]],
        ["lambda", ["x"], ["console/log", "x"], ["spin", "x"], "x"]]"#;
    for quick in [0, 500] {
        let answered = format!("300000\n{}", "1\n".repeat(quick));
        let outcome = run(program, &[], format!("{answered}null\n2\n"));
        assert_eq!((outcome.status, &outcome.out), (1, &answered));
        assert!(
            outcome.err.starts_with(&format!("{answered}null\nerror: ")),
            "{}",
            outcome.err
        );
    }
}

#[test]
fn filter_passes_records_byte_for_byte() {
    let kept = "{ \"ok\" : true,\t\"n\": 1.50, \"s\": \"\\u00e9\" }\n{\n  \"ok\": 1\n}\n";
    let input = format!("{{\"ok\": false}}\n{kept}{{}}\n");
    assert_eq!(
        run(
            r#"["object/get", "r", "ok"]"#,
            &["--each", "r", "--filter"],
            input
        )
        .quiet(),
        kept
    );
}

#[test]
fn an_array_of_records_warns_once_if_the_rule_answers_it_as_an_object() {
    let table = r#"["lambda", ["o"], ["table/first", [["o.kg", "then fee"], ["< 5", 4]], null]]"#;
    let outcome = run(table, &[], "[{\"kg\": 1}]\n[{\"kg\": 2}]\n");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "null\nnull\n"));
    assert_eq!(outcome.err.matches("--array takes its items").count(), 1);
    assert_eq!(
        run(table, &["--array"], r#"[{"kg": 1}]"#).quiet(),
        "{\"fee\":4}\n"
    );

    let either = r#"["lambda", ["o"], ["get", "o.kg", ["get", "o.0.kg"]]]"#;
    assert_eq!(run(either, &[], r#"[{"kg": 1}]"#).quiet(), "1\n");
}

#[test]
fn a_failing_rule_names_the_record_and_its_own_place() {
    let program = r#"["lambda", ["x"], ["number/add", "x", 1]]"#;
    let outcome = run(program, &[], "1\n\"a\"\n3\n");
    assert_eq!(outcome.out, "2\n");
    outcome.fails(1, "<stdin>:2: number/add");
    outcome.fails(1, "<expression>:1:");
    run(program, &[], "[1, 2]").fails(1, "--array takes its items");
    assert_eq!(
        run(program, &["--keep-going"], "1\n\"a\"\n3\n").out,
        "2\n4\n"
    );
}

#[test]
fn numbers_that_json_lacks_warn_once() {
    let outcome = run(
        r#"["lambda", ["x"], {"n": ["number/divide", "x", 0]}]"#,
        &[],
        "0\n1\n-1\n",
    );
    assert_eq!(outcome.out, "{\"n\":null}\n".repeat(3));
    assert_eq!((outcome.status, outcome.err.lines().count()), (0, 1));
}

#[test]
fn limits_hold_for_each_record() {
    let count = r#"["begin", ["define", ["f", "n"], ["if", ["=", "n", 0], "done", ["f", ["number/subtract", "n", 1]]]], "f"]"#;
    let outcome = run(
        count,
        &["--max-steps", "1000", "--keep-going"],
        "100\n".repeat(20) + "-1\n100\n",
    );
    assert_eq!(outcome.out, "\"done\"\n".repeat(21));
    outcome.fails(1, "<stdin>:21: the limit of 1000 steps");
    let double = r#"["array/reduce", ["array/range", 0, 40], "x", ["lambda", ["s"], ["string/concat", "s", "s"]]]"#;
    run(double, &["--max-memory", "1M"], "").fails(1, "the memory limit of 1048576 bytes");
}

#[test]
fn printing_is_within_the_limits() {
    let shared = r#"["lambda", ["n"], ["array/reduce", ["array/range", 0, "n"], 0, ["lambda", ["a"], ["array/make", "a", "a"]]]]"#;
    let outcome = run(shared, &["--max-steps", "10000", "--keep-going"], "1 60 1");
    assert_eq!(outcome.out, "[0,0]\n[0,0]\n");
    outcome.fails(1, "steps");
}

#[test]
fn explain_shows_branches_and_values() {
    let program = r#"["lambda", ["o"], ["match", "o",
[{"vip": "value/identity"}, ["lambda", [], 1]],
["lambda", ["o"], ["cond",
[["and", true, ["number/lessThan", ["object/get", "o", "n"], 5]], 2],
["else", 3]]]]]"#;
    let expected = r#"<stdin>:1:
  <expression>:2:1: taken: {"vip": "value/identity"}
    vip = true
<stdin>:2:
  <expression>:2:1: not taken: {"vip": "value/identity"}
    vip = (missing)
  <expression>:3:19: taken: the fallback
  <expression>:4:1: not taken: ["and", true, ["number/lessThan", ["object/get", "o", "n"], 5]]
    ["object/get", "o", "n"] = 7
  <expression>:5:10: taken: the fallback
"#;
    let outcome = run(program, &["--explain"], "{\"vip\": true}\n{\"n\": 7}\n");
    assert_eq!(
        (outcome.out.as_str(), outcome.err.as_str()),
        ("1\n3\n", expected)
    );
}

#[test]
fn explain_names_rows_and_explains_a_run_that_reaches_a_limit() {
    let table = r#"["table/first", [["n", "then x"], ["< 5", 1], ["-", 2]]]"#;
    let outcome = run(table, &["--explain", "--each", "n"], "7");
    let expected = "<stdin>:1:\n  <expression>:1:47: taken: row 3: [\"-\", 2]\n    n = 7\n";
    assert_eq!((&*outcome.out, &*outcome.err), ("{\"x\":2}\n", expected));

    let endless = r#"["begin", ["define", ["f"], ["when", true, ["f"]]], ["f"]]"#;
    let outcome = run(endless, &["--explain", "--max-steps", "50"], "");
    outcome.fails(1, "the limit of 50 steps");
    assert!(outcome.err.starts_with("  <expression>:1:38: taken: true"));
}

#[test]
fn files_are_read_in_order() {
    let folder = Folder::with(&[("a", "1"), ("b", "3\n?\n")]);
    let outcome = folder.lion(
        &[
            "run",
            "-e",
            IDENTITY,
            "a",
            "-",
            "missing",
            "b",
            "--keep-going",
        ],
        "2",
    );
    assert_eq!(outcome.out, "1\n2\n3\n");
    outcome.fails(1, "cannot read missing");
    outcome.fails(1, "b:2:1:");
}

#[test]
fn wrong_usage_has_status_2() {
    for options in [
        &["-j", "0"][..],
        &["-b", "x"],
        &["-b", "x=text"],
        &["-b", "lambda=1"],
        &["--max-memory", "1.5X"],
        &["--each", "x", "-b", "x=1"],
    ] {
        feed(lion(&["run", "-e", "1"]).args(options), "").fails(2, "error:");
    }
    feed(&mut lion(&["run"]), "").fails(2, "RULES");
    feed(&mut lion(&["build", "rule.json"]), "").fails(2, "--output");
}

#[test]
fn an_error_names_the_missing_field_and_a_near_one_that_the_rule_does_not_read() {
    let record = r#"{"total": 1}"#;
    let note = r#"(`order.totl` is missing; did you mean "total"?)"#;
    let body = r#"["*", 2, ["object/get", "order", "totl"]]"#;
    run(&format!(r#"["lambda", ["order"], {body}]"#), &[], record).fails(1, note);
    run(body, &["--each", "order"], record).fails(1, note);
    run(body, &["-b", &format!("order={record}")], "").fails(1, note);
    run(
        r#"["lambda", ["all"], ["get", "all.0.totl"]]"#,
        &["--slurp"],
        record,
    )
    .fails(1, "(`all.0.totl` is missing");
}
