//! Decimals on their way to and from the host.

use lion::{Data, Error, Limit, Limits, Value};
use rust_decimal::Decimal;

use crate::support::{Folder, assert_fails, json, limit, run};

const LONG: &str = "12345678901234567890.13";

fn long() -> Value {
    run(&format!(r#"["decimal/of", "{LONG}"]"#)).unwrap()
}

#[test]
fn a_long_decimal_is_printed_and_serialized_whole() {
    let record = Value::object([("sum", long())]);
    let expected = format!(r#"{{"sum":{LONG}}}"#);
    assert_eq!(record.to_string(), expected);
    assert_eq!(serde_json::to_string(&record).unwrap(), expected);
    let pretty = serde_json::to_string_pretty(&record).unwrap();
    assert!(pretty.contains(&format!(": {LONG}\n")), "{pretty}");
    let rounded = serde_json::to_value(long()).unwrap();
    assert_eq!(rounded.as_f64(), long().as_f64());
}

#[test]
fn rules_take_and_give_the_decimal_crates_type() {
    #[derive(Data, Debug, PartialEq)]
    struct Line {
        price: Decimal,
    }
    lion::rules! {
        fn raised(line: &Line, step: Decimal) -> Result<Line, Error> {
            {"price": ["decimal/add", ["get", "line.price"], "step"]}
        }
    }
    let line = |price: &str| Line {
        price: price.parse().unwrap(),
    };
    let cent = Decimal::new(1, 2);
    assert_eq!(
        raised(&line("12345678901234567890.12"), cent).unwrap(),
        line(LONG)
    );
    assert_eq!(
        raised(&line("9.49"), cent).unwrap().price.to_string(),
        "9.5"
    );
    assert_eq!(Value::from(line(LONG).price), long());
    assert_fails(json("1e29").to::<Decimal>(), "fits `Decimal`");
}

#[test]
fn only_a_whole_decimal_becomes_an_integer() {
    let decimal = |text: &str| run(&format!(r#"["decimal/of", "{text}"]"#)).unwrap();
    assert_fails(decimal("1.0000000000000000000001").to::<u8>(), "whole");
    let large = decimal("25000000000000000001");
    assert_eq!(large.to::<i128>().unwrap(), 25_000_000_000_000_000_001);
    assert_fails(large.to::<u64>(), "fits `u64`");
}

#[test]
fn a_refusal_says_why() {
    for (program, words) in [
        (r#"["decimal/of", "1,50"]"#, r#"found the string "1,50""#),
        (
            r#"["decimal/add", 1, ["/", 0, 0]]"#,
            "argument 2: expected a decimal",
        ),
        (r#"["decimal/multiply", 1e20, 1e20]"#, "too large"),
        (r#"["decimal/remainder", 1, 0]"#, "division by zero"),
        (
            r#"["decimal/round", 1, 2, "nearest"]"#,
            r#"the mode "nearest""#,
        ),
        (r#"["decimal/sum", ["quote", [1, null]]]"#, "item 1"),
    ] {
        assert_fails(run(program), words);
    }
}

#[test]
fn exact_arithmetic_stops_at_the_end_of_its_file() {
    let files = [
        ("doubles.json", r#"["define", ["plain"], ["+", 0.1, 0.2]]"#),
        (
            "money.json",
            r#"["decimal/begin", ["define", ["exact"], ["+", 0.1, 0.2]]]"#,
        ),
    ];
    let program = r#"["begin", ["decimal/begin", ["import", "doubles.json"]], ["import", "money.json"],
        ["array/make", ["plain"], ["exact"], ["+", 0.1, 0.2]]]"#;
    assert_eq!(
        Folder::new("exact-imports", &files).run(program).unwrap(),
        json("[0.30000000000000004, 0.3, 0.30000000000000004]")
    );
}

#[test]
fn a_sum_is_charged_for_its_items() {
    let sum = run(r#""decimal/sum""#).unwrap();
    let items = [Value::array(0..5000)];
    let result = Limits::new().max_steps(1000).run(|| sum.call(&items));
    assert_eq!(limit(result), Some(Limit::Steps));
}
