//! Layouts, encodings and bad records.

use crate::{Folder, IDENTITY, encodings, orders, run, seeded};

#[test]
fn every_layout_gives_the_same_records() {
    let lines = orders();
    let values: Vec<serde_json::Value> = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let rule = r#"["lambda", ["o"], ["array/make", ["object/get", "o", "id"], ["object/get", "o", "note"]]]"#;
    let expected = run(rule, &[], &lines).quiet();
    let pretty: String = values.iter().map(|value| format!("{value:#}\n")).collect();
    for input in [
        pretty,
        lines.replace('\n', ""),
        lines.replace('\n', "\r\n\r\n  "),
    ] {
        assert_eq!(run(rule, &[], input).quiet(), expected);
    }
    for input in [
        serde_json::to_string(&values),
        serde_json::to_string_pretty(&values),
    ] {
        assert_eq!(run(rule, &["--array"], input.unwrap()).quiet(), expected);
    }
}

#[test]
fn encodings_give_the_same_results_and_lines() {
    for input in encodings("\"é😀\"\n\n{\"é\": 1,}\n") {
        let outcome = run(IDENTITY, &[], input);
        assert_eq!(outcome.out, "\"é😀\"\n");
        outcome.fails(1, "<stdin>:3:8: JSON allows no trailing comma");
    }
    for rule in encodings("[\"lambda\", [\"x\"],\n[\"string/concat\", \"é\", \"x\"]]") {
        let folder = Folder::with(&[]);
        folder.write("rule.json", rule);
        let outcome = folder.lion(&["run", "rule.json"], "\"a\" 1");
        assert_eq!(outcome.out, "\"éa\"\n");
        outcome.fails(1, "rule.json:2:");
    }
}

#[test]
fn a_bad_line_stops_the_run_unless_it_keeps_going() {
    let deep = "[".repeat(100_000);
    for (bad, message) in [
        (&b"{\"b\": 1 // note\n"[..], "2:9: JSON has no comments"),
        (b"{\"b\": [1,]}\n", "2:9: JSON allows no trailing comma"),
        (
            b"{\"b\": \"caf\xE9\"}\n",
            "2:11: the byte 0xE9 is not UTF-8",
        ),
        (b"{\"b\": 1e400}\n", "2:7: the number 1e400 is out of range"),
        (b"{\"b\": \"\\ud800\"}\n", "2:8: half of a surrogate pair"),
        (b"{\"b\":\n", "2:6: expected a value"),
        (b"{\"b\": \"cut,\n", "2:7: this string is not closed"),
        (b"12px\n", "2:1: `12px` is not a JSON number"),
        (
            format!("{deep}\n").as_bytes(),
            "2:257: arrays and objects are nested past the limit of 256",
        ),
    ] {
        // The rule does not read the field that is bad.
        let rule = r#"["lambda", ["r"], ["object/get", "r", "a"]]"#;
        let input = [b"{\"a\": 1}\n", bad, b"{\"a\": 3}\n"].concat();
        for (options, results) in [(&[][..], "1\n"), (&["--keep-going"], "1\n3\n")] {
            let outcome = run(rule, options, &input);
            outcome.fails(1, &format!("<stdin>:{message}"));
            assert_eq!(
                (outcome.out.as_str(), outcome.err.lines().count()),
                (results, 1)
            );
        }
    }
}

#[test]
fn all_earlier_results_precede_a_late_fault() {
    let good = "[1]\n".repeat(50_000);
    let outcome = run(IDENTITY, &[], format!("{good}oops\n{good}"));
    outcome.fails(1, "<stdin>:50001:1:");
    assert!(outcome.out == good);
}

#[test]
fn faults_in_an_array_are_named() {
    for (input, results, message) in [
        ("{}", "", "1:1: --array expects the `[`"),
        ("[1,\n2", "1\n2\n", "2:2: the input ends before the `]`"),
        ("// all\n[1]", "", "1:1: JSON has no comments"),
        ("[1,]", "1\n", "1:4: JSON allows no trailing comma"),
        ("[1 2]", "1\n", "1:4: expected `,` or `]`"),
        ("[1, x, 3]", "1\n3\n", "1:5: `x` is not JSON"),
    ] {
        let outcome = run(IDENTITY, &["--array", "--keep-going"], input);
        outcome.fails(1, message);
        assert_eq!(outcome.out, results);
    }
}

#[test]
fn numbers_are_read_as_in_a_rule() {
    for number in [
        "122.416294033786585",
        "9007199254740993",
        "18446744073709551616",
        "-9223372036854775808",
        "5e-324",
        "18446744073709551615",
        "9223372036854775807",
        "1e21",
        "123456789012345678901234567890",
    ] {
        let rule = format!(r#"["lambda", ["x"], ["=", "x", {number}]]"#);
        let outcome = run(&rule, &[], number);
        assert_eq!((outcome.status, outcome.out.as_str()), (0, "true\n"));
        let is_rounded = number == "123456789012345678901234567890";
        assert_eq!(!outcome.err.is_empty(), is_rounded, "{outcome:?}");
    }
    run("[\"begin\",\n 1e400]", &[], "").fails(1, "<expression>:2:2");
}

#[test]
fn an_integer_that_is_read_and_rounded_warns_once() {
    let rule = r#"["lambda", ["r"], ["object/get", "r", "id"]]"#;
    let harmless = r#"{"id": 25000000000000000000, "unread": 25000000000000000001}"#;
    assert_eq!(run(rule, &[], harmless).quiet(), "25000000000000000000\n");
    let input = format!(
        "{harmless}\n{}",
        "{\"id\": 25000000000000000001}\n".repeat(500)
    );
    let warning = "warning: <stdin>:2:8: the integer 25000000000000000001 passes 64 bits and is \
        rounded to 25000000000000000000; a string would keep its digits (said only once)\n";
    let outcome = run(rule, &[], &input);
    assert_eq!((outcome.status, outcome.err.as_str()), (0, warning));
    run(IDENTITY, &["--slurp"], &input).fails(0, "<stdin>:1:40: the integer");
    run(IDENTITY, &["--array"], "[[-9223372036854775809]]").fails(0, "<stdin>:1:3: the integer");
}

#[test]
fn damaged_lines_cost_no_other_record_on_any_number_of_threads() {
    let mut random = seeded();
    let mut input = String::new();
    let mut untouched = String::new();
    for line in orders().lines() {
        let cut = (1 + random(line.len() - 1)..)
            .find(|at| line.is_char_boundary(*at))
            .unwrap();
        match random(12) {
            0 => input += &line[..cut],
            1 => input += &format!("?{}", &line[cut..]),
            2 => input += &format!("{line} 200 OK"),
            3 => input += ["{", "[", r#"10.0.0.7 - - "GET /" 200 512"#][random(3)],
            _ => {
                input += line;
                untouched += &format!("{line}\n");
            }
        }
        input += "\n";
    }
    let outcome = run("true", &["--each", "r", "--filter", "--keep-going"], input);
    assert!(
        outcome.status == 1 && outcome.out == untouched,
        "{}",
        outcome.err
    );
}

#[test]
fn no_word_of_another_format_is_answered_before_the_run_stops() {
    for (input, format) in [
        ("\"id\",\"total\"\n\"1\",\"9.5\"\n", "CSV"),
        ("id,total\n1,9.5\n", "CSV"),
        ("2025/03/04 12:00:01 started\n", "a line of a log"),
    ] {
        let outcome = run(IDENTITY, &[], input);
        outcome.fails(
            1,
            &format!("<stdin>:1:1: this looks like {format}, not JSON"),
        );
        assert_eq!(outcome.out, "");
    }
    assert_eq!(
        run(IDENTITY, &[], "\u{1E}[1]\n\u{1E}2\n").quiet(),
        "[1]\n2\n"
    );
}

#[test]
fn the_last_of_two_keys_wins() {
    let input = r#"{"a": {"b": 1, "c": 1}, "a": {"b": 2}}"#;
    assert_eq!(run(IDENTITY, &[], input).quiet(), "{\"a\":{\"b\":2}}\n");
    assert_eq!(
        run(
            r#"["object/get", ["object/get", "r", "a"], "c", 0]"#,
            &["--each", "r"],
            input
        )
        .quiet(),
        "0\n"
    );
}

#[test]
fn input_stays_data() {
    let data = "\"number/add\"\n[\"define\",\"x\",1]\n";
    assert_eq!(run(IDENTITY, &[], data).quiet(), data);
    assert_eq!(run(r#""r""#, &["--each", "r"], data).quiet(), data);
    assert_eq!(
        run(r#""x""#, &["-b", "x=\"number/add\""], "").quiet(),
        "\"number/add\"\n"
    );
}
