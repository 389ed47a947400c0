//! Going on after bad lines.

use lion_runtime::syntax::read_value;
use lion_stream::{Layout, Reads};

use crate::{Drip, placed, read, seeded};

/// The records and faults of `input`, which must not depend on how it arrives.
#[track_caller]
fn outcome(input: &[u8]) -> Vec<String> {
    let at_once = read(input, Layout::Values, &Reads::Whole, placed);
    for size in [1, 7] {
        let in_pieces = read(Drip(input, size), Layout::Values, &Reads::SURFACE, placed);
        assert_eq!(in_pieces, at_once, "{}", input.escape_ascii());
    }
    at_once
}

/// A fault has a colon after its location, and a record has none.
fn is_fault(line: &str) -> bool {
    line.split(' ').next().is_some_and(|at| at.ends_with(':'))
}

/// Whether `text` is some JSON values, as told by trying every way to cut it.
fn is_json(text: &[u8]) -> bool {
    let is_value = |value: &[u8]| str::from_utf8(value).is_ok_and(|text| read_value(text).is_ok());
    let may_cut = |at: usize| {
        at == text.len() || b"\"]}".contains(&text[at - 1]) || b"\"[{ \t\r\n".contains(&text[at])
    };
    text.trim_ascii().is_empty()
        || (1..=text.len()).any(|at| may_cut(at) && is_value(&text[..at]) && is_json(&text[at..]))
}

const GOOD_LINES: [&str; 7] = [
    r#"{"id": 1, "tags": ["a", "]"], "to": {"city": "Köln"}}"#,
    r#"{"note": "a \"quote\" and a {"}"#,
    r#"[1, [2, {"a": null}]]"#,
    "{}",
    r#""text""#,
    "-12.5",
    "true",
];

const FRAGMENTS: [&[u8]; 20] = [
    b"{",
    b"[",
    b"}",
    b"]",
    b",",
    b":",
    b"\"",
    b"\\",
    b" ",
    b"  ",
    b"\r",
    b"200",
    b"null",
    b"\"a\":",
    b"\"GET /\"",
    b"{\"a\": 1}",
    b"10.0.0.7 - -",
    b"INFO",
    b"\xE9",
    b"\xEF\xBB",
];

/// A line that is not JSON: a good one that is damaged, or any fragments.
fn bad_line(random: &mut impl FnMut(usize) -> usize) -> Vec<u8> {
    loop {
        let mut line = GOOD_LINES[random(GOOD_LINES.len())].as_bytes().to_vec();
        match random(5) {
            0 => line.truncate(random(line.len())),
            1 => drop(line.drain(..random(line.len()))),
            2 => drop(line.remove(random(line.len()))),
            3 => line.clear(),
            _ => {}
        }
        for _ in 0..random(4) {
            let at = [0, random(line.len() + 1), line.len()][random(3)];
            line.splice(at..at, FRAGMENTS[random(FRAGMENTS.len())].iter().copied());
        }
        if !is_json(&line) {
            return line;
        }
    }
}

#[test]
fn exactly_the_untouched_lines_become_records() {
    let mut random = seeded();
    let mut tried = 0;
    for _ in 0..1000 {
        let ending = ["\n", "\r\n", "\n\n"][random(3)];
        let mut input = Vec::new();
        let mut starts = Vec::new();
        let mut expected = Vec::new();
        let count = 1 + random(7);
        for index in 0..count {
            starts.push(input.len());
            if random(2) == 0 {
                let good = GOOD_LINES[random(GOOD_LINES.len())];
                let number = 1 + index * ending.matches('\n').count();
                expected.push(format!("{number}:1 {good}"));
                input.extend(good.bytes());
            } else {
                input.extend(bad_line(&mut random));
            }
            input.extend(ending.bytes());
        }
        starts.push(input.len());
        // Bad lines such as `[` and `]` can together be a good value, and it is right to read that.
        let spans_value = |first: usize| {
            let opens =
                |line: &[u8]| !is_json(line) && line.iter().any(|byte| b"[{".contains(byte));
            opens(&input[starts[first]..starts[first + 1]])
                && (first + 2..=count).any(|end| is_json(&input[starts[first]..starts[end]]))
        };
        if (0..count).any(spans_value) {
            continue;
        }
        tried += 1;
        let (faults, records): (Vec<_>, Vec<_>) =
            outcome(&input).into_iter().partition(|line| is_fault(line));
        assert_eq!(records, expected, "{}", input.escape_ascii());
        assert_eq!(faults.is_empty(), expected.len() == count);
    }
    assert!(tried > 950);
}

#[test]
fn a_bad_line_is_one_fault() {
    for (bad, cause) in [
        (
            r#"10.0.0.7 - - "GET /" 200 512"#,
            "2:1: this looks like a line of a log",
        ),
        (
            "2025/03/04 12:00:01 [error] 7",
            "2:1: this looks like a line of a log",
        ),
        (
            "2025-03-04 12:00:01,250 INFO up",
            "2:1: this looks like a line of a log",
        ),
        ("[12:00:01] started", "2:1: this looks like a line of a log"),
        ("id,name,total", "2:1: this looks like CSV"),
        (r#""id","full name""#, "2:1: this looks like CSV"),
        ("2025-03-04;1,5;Ada Byron", "2:1: this looks like CSV"),
        ("7\tAda", "2:1: this looks like tab-separated values"),
        ("<html>", "2:1: this looks like XML or HTML"),
        ("```json", "2:1: this looks like a Markdown code fence"),
        ("Sorry, no", "2:1: `Sorry` is not JSON"),
        (r#"200 "OK" in 3 ms"#, "2:10: `in` is not JSON"),
        (r#"{"a": 2},"#, "2:9: records are not separated by commas"),
        ("{", "2:1: this bracket is never closed"),
        ("[", "2:1: this bracket is never closed"),
        ("]", "2:1: expected a value"),
    ] {
        let lines = outcome(format!("1\n{bad}\n{{\"a\": 3}}\n[4]\n").as_bytes());
        assert!(lines[1].starts_with(cause), "{lines:?}");
        assert_eq!(lines[0], "1:1 1");
        assert_eq!(lines[2..], [r#"3:1 {"a": 3}"#, "4:1 [4]"]);
    }
}

#[test]
fn pretty_printed_values_stand_or_fall_whole() {
    let good = "{\n  \"a\": [\n    1\n  ]\n}";
    for bad in [
        "{\n  \"a\": [\n    1\n  ],\n  \"b\": oops\n}",
        "{\n  \"a\": [\n    1\n",
        "{\n  \"a\": [\nlog line\n    1\n  ]\n}",
        "[\n  {\"a\": 1}\n  {\"a\": 2}\n]",
        "[\n  {\n    \"a\": 1\n  },\n  {\n    \"a\": 2\n  }",
        "{\n\"a\": 1,\n\"b\": oops\n}",
        "[",
        "{\"a\":",
    ] {
        let lines = outcome(format!("{good}\n{bad}\n{good}\n{good}{good}").as_bytes());
        let is_good: Vec<bool> = lines.iter().map(|line| line.ends_with(good)).collect();
        assert_eq!(is_good, [true, false, true, true, true], "{lines:?}");
        assert!(is_fault(&lines[1]));
    }
}

#[test]
fn pretty_printed_values_that_share_a_line_do_not_share_a_fault() {
    let lines = outcome(b"[\n  1\n][\n  oops\n][\n  3\n]");
    assert!(is_fault(&lines[1]));
    assert_eq!(
        [&lines[..1], &lines[2..]].concat(),
        ["1:1 [\n  1\n]", "5:2 [\n  3\n]"]
    );
}

#[test]
fn indented_lines_outlive_a_stray_bracket() {
    let lines = outcome(b"[\n  {\"a\": 1}\n  oops\n  {\"a\": 2}\n");
    let records: Vec<_> = lines.iter().filter(|line| !is_fault(line)).collect();
    assert_eq!(records, [r#"2:3 {"a": 1}"#, r#"4:3 {"a": 2}"#]);
}

#[test]
fn json_text_sequences_are_read() {
    let input = b"\x1E{\"a\": 1}\n\x1E[\n2]\n\x1E\x1E{\"cut\":\x1E3\n\x1E45\x1E\"six\"";
    let expected = [
        r#"1:2 {"a": 1}"#,
        "2:2 [\n2]",
        "4:10: expected a value, found the end of the text",
        "4:11 3",
        "5:2: this number may be cut off, since no line feed follows it",
        r#"5:5 "six""#,
    ];
    assert_eq!(outcome(input), expected);
}

#[test]
fn a_fault_in_a_line_without_end_costs_only_the_values_near_it() {
    let value = format!("\"{}\" ", "x".repeat(300 << 10));
    let input = value.repeat(5) + "oops";
    let lines = read(input.as_bytes(), Layout::Values, &Reads::SURFACE, |_| {
        "record".into()
    });
    assert_eq!(lines[..4], ["record"; 4]);
    assert!(lines.len() == 5 && is_fault(&lines[4]));
}
