//! Reading times, and months and zones.

use lion::{Error, ErrorKind, Value};

use crate::support::{assert_fails, run};

fn read(text: &str) -> Result<Value, Error> {
    run(&format!(
        r#"["time/format", ["time/read", {}]]"#,
        Value::from(text)
    ))
}

#[test]
fn every_spelling_of_a_time_is_read() {
    for (text, expected) in [
        ("2025-03-04", "2025-03-04T00:00:00.000Z"),
        ("20250304", "2025-03-04T00:00:00.000Z"),
        ("2025-03-04T10", "2025-03-04T10:00:00.000Z"),
        ("2025-03-04 10:20", "2025-03-04T10:20:00.000Z"),
        ("2025-03-04t10:20:30z", "2025-03-04T10:20:30.000Z"),
        ("20250304T102030+0130", "2025-03-04T08:50:30.000Z"),
        ("2025-03-04T10:20+01", "2025-03-04T09:20:00.000Z"),
        (
            "2025-03-04T10:20:30,1239999999999-01:00",
            "2025-03-04T11:20:30.123Z",
        ),
        ("2025-03-04T10:20.5−01", "2025-03-04T11:20:30.000Z"),
        ("2025-03-04T24:00", "2025-03-05T00:00:00.000Z"),
        ("2016-12-31T23:59:60Z", "2017-01-01T00:00:00.000Z"),
        ("0000-01-01", "0000-01-01T00:00:00.000Z"),
    ] {
        assert_eq!(read(text).unwrap(), expected.into(), "{text}");
    }
}

#[test]
fn other_text_is_an_error_that_shows_it() {
    for text in [
        "",
        "04/03/2025",
        "2025-3-4",
        "2025-03",
        "2025-0304",
        "2025-02-29",
        "2025-03-04T",
        "2025-03-04Z",
        "2025-03-04T24:01",
        "2025-03-04T10:60",
        "2025-03-04T10:2030",
        "2025-03-04T10:20:30.",
        "2025-03-04T10:20+1",
        "2025-03-04T10:20+01:",
        "2025-03-04T10:20+24",
        "2025-03-04T10:20Z ",
    ] {
        let error = read(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Range);
        assert!(error.message().contains(&format!("{text:?}")), "{error}");
    }
}

#[test]
fn completed_months_are_those_that_can_be_added() {
    lion::rules! {
        fn agrees(start: f64, end: f64) -> Result<bool, Error> {
            ["let", [["n", ["time/diff", "end", "start", "months"]]],
                ["and",
                    ["<=", ["time/add", "start", "n", "months"], "end"],
                    [">", ["time/add", "start", ["+", "n", 1], "months"], "end"],
                    ["=", ["time/diff", "start", "end", "months"], ["-", "n"]]]]
        }
    }
    const HALF_DAY: f64 = 43_200_000.0;
    // From 25 January 1972, a leap year.
    for start in 1508..1584 {
        for end in start..start + 130 {
            assert!(agrees(f64::from(start) * HALF_DAY, f64::from(end) * HALF_DAY).unwrap());
        }
    }
}

#[test]
fn a_calendar_has_bounds() {
    assert_fails(run(r#"["time/add", 0, 1.5, "months"]"#), "whole number");
    assert_fails(run(r#"["time/add", 0, 1e30, "years"]"#), "years 0 to 9999");
    assert_fails(run(r#"["time/diff", 1e30, 0, "years"]"#), "years 0 to 9999");
}
