//! `--raw-output`, `--slurp`, `--max-depth`, and the options about warnings.

use crate::{Folder, IDENTITY, feed, lion, run};

#[test]
fn raw_output_prints_strings_bare() {
    let input = r#""a \"b\"\né" 1 null ["c"] """#;
    let expected = "a \"b\"\né\n1\nnull\n[\"c\"]\n\n";
    assert_eq!(run(IDENTITY, &["-r"], input).quiet(), expected);
    assert_eq!(run(r#""text""#, &["--raw-output"], "").quiet(), "text\n");
    feed(&mut lion(&["run", "-e", "1", "-r", "--filter"]), "").fails(2, "--filter");
}

#[test]
fn slurp_gives_the_rule_all_records_of_all_inputs() {
    let folder = Folder::with(&[("first", "1 2\n"), ("last", "{\"a\": [4]}")]);
    let outcome = folder.lion(&["run", "-e", IDENTITY, "-s", "first", "-", "last"], "3");
    assert_eq!(outcome.quiet(), "[1,2,3,{\"a\":[4]}]\n");
    assert_eq!(run(IDENTITY, &["--slurp"], "").quiet(), "[]\n");
    assert_eq!(
        run(IDENTITY, &["--slurp", "--array"], "[1] [2]").quiet(),
        "[1,2]\n"
    );

    let input = "{\"n\": 1, \"id\": \"a\"}\n{\"n\": 2, \"id\": \"b\"}\n";
    for (rule, result) in [
        (r#"["array/length", "all"]"#, "2\n"),
        (r#"["object/get-path", "all", "1.id"]"#, "b\n"),
        (
            r#"["aggregate/sum", ["array/map", "all", ["lambda", ["r"], ["object/get", "r", "n"]]]]"#,
            "3\n",
        ),
    ] {
        assert_eq!(run(rule, &["-sr", "--each", "all"], input).quiet(), result);
    }
}

#[test]
fn slurp_answers_despite_a_bad_record_only_if_it_keeps_going() {
    for (options, result) in [(&["-s"][..], ""), (&["-s", "--keep-going"], "[1,3]\n")] {
        let outcome = run(IDENTITY, options, "1\noops\n3\n");
        outcome.fails(1, "<stdin>:2:1:");
        assert_eq!(outcome.out, result);
    }
}

/// Counts up to its record, one nested call at a time.
pub(crate) const RECURSION: &str = r#"["begin",
    ["define", ["count", "n"], ["if", ["=", "n", 0], 0, ["number/add", 1, ["count", ["number/subtract", "n", 1]]]]],
    ["lambda", ["n"], ["count", "n"]]]"#;

#[test]
fn the_depth_limit_holds_for_each_record() {
    let outcome = run(
        RECURSION,
        &["--max-depth", "50", "--keep-going"],
        "40\n60\n40\n",
    );
    outcome.fails(1, "<stdin>:2: the depth limit of 50 nested calls");
    assert_eq!(outcome.out, "40\n40\n");
}

#[test]
fn warnings_are_shown_and_can_be_denied_or_allowed() {
    let folder = Folder::with(&[("odd.json", r#"["let", [["idle", 1]], 2]"#)]);
    let outcome = folder.lion(&["run", "odd.json"], "");
    outcome.fails(0, "odd.json:1:11");
    assert_eq!(outcome.out, "2\n");
    for command in [
        &["run", "odd.json"][..],
        &["test", "odd.json", "-"],
        &["build", "odd.json", "--emit-crate", "crate"],
    ] {
        let denied = [command, &["--deny-warnings"]].concat();
        let outcome = folder.lion(&denied, "");
        outcome.fails(1, "the rule has 1 warning");
        assert!(outcome.out.is_empty() && !folder.path("crate").exists());
        let allowed = [&denied[..], &["--allow", "unused_local"]].concat();
        let outcome = folder.lion(&allowed, r#"{"expected": 2}"#);
        assert!(
            outcome.status == 0 && !outcome.err.contains("warning"),
            "{outcome:?}"
        );
    }
    folder
        .lion(&["check", "odd.json", "--allow", "unused"], "")
        .fails(2, "unused_local");
}

#[test]
fn check_takes_declared_names_as_supplied() {
    let rule = r#"["begin", ["define-native", "rate"], ["number/multiply", "rate", 2]]"#;
    let folder = Folder::with(&[("rule.json", rule)]);
    folder.lion(&["check", "rule.json"], "").quiet();
    folder.lion(&["run", "rule.json"], "").fails(1, "rate");
}

#[test]
fn a_rule_is_checked_against_a_schema_or_a_sample() {
    let schema = r#"{"type": "object", "properties": {"blocked": {"type": "boolean"}}, "additionalProperties": false}"#;
    let folder = Folder::with(&[
        ("order.schema.json", schema),
        ("orders.jsonl", r#"{"blocked": true}"#),
        ("export.json", r#"[{"blocked": true}]"#),
        (
            "slip.json",
            r#"["lambda", ["o"], ["object/get", "o", "blokced"]]"#,
        ),
        ("each.json", r#"["object/get", "o", "blokced"]"#),
        (
            "all.json",
            r#"["lambda", ["all"], ["object/get", ["array/head", "all"], "blokced"]]"#,
        ),
        (
            "sound.json",
            r#"["lambda", ["o"], ["object/get", "o", "blocked"]]"#,
        ),
    ]);
    let strictly = |command: &str| {
        let arguments: Vec<&str> = command.split(' ').chain(["--deny-warnings"]).collect();
        folder.lion(&arguments, "")
    };
    for command in [
        "check slip.json --sample orders.jsonl",
        "check slip.json --sample export.json --array",
        "check slip.json --schema order.schema.json",
        "run each.json --each o --schema order.schema.json",
        "run all.json --slurp --schema order.schema.json",
        "test slip.json - --schema order.schema.json",
        "build slip.json -o out --schema order.schema.json",
    ] {
        strictly(command).fails(1, r#""blocked""#);
    }
    strictly("check sound.json --schema order.schema.json").quiet();
    strictly("check sound.json --sample orders.jsonl").quiet();
    strictly("check sound.json --sample -").fails(1, "holds no records");
    strictly("run sound.json --schema none.json").fails(1, "none.json");
}

#[cfg(target_os = "linux")]
#[test]
fn a_stack_that_cannot_grow_fails_only_its_record() {
    for threads in ["1", "2", "64"] {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", r#"ulimit -v 200000 && exec "$@""#, "sh"])
            .args([env!("CARGO_BIN_EXE_lion"), "run", "-e", RECURSION])
            .args(["--keep-going", "--max-depth", "100000000", "-j", threads]);
        let outcome = feed(&mut shell, "1\n50000000\n2\n50000000\n3\n");
        outcome.fails(1, "<stdin>:2: calls nest too deep");
        outcome.fails(1, "<stdin>:4: calls nest too deep");
        assert_eq!(outcome.out, "1\n2\n3\n");
    }
}
