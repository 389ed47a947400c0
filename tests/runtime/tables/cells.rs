//! Cells that could be misread, and those that only look so.

use lion::{Error, Value};

use crate::support::{Folder, assert_fails, json, run};

/// The output `y` of the table in `csv`, for the input `x`.
fn output(folder: &Folder, csv: &str, x: &str) -> Result<Value, Error> {
    folder.write("table.csv", csv);
    folder.run(&format!(
        r#"["let", [["x", {x}]], ["object/get", ["table/first", "table.csv"], "y"]]"#
    ))
}

#[test]
fn a_plain_file_is_read() {
    let folder = Folder::new("cells-plain", &[]);
    for (csv, x, expected) in [
        ("x;then y\n-;[\"*\", 1.5, 2, \"x\"]", "10", "30"),
        ("x;then y\n-;[\"string/trim\", \"1,5\"]", "0", r#""1,5""#),
        ("x,then y\n-,\"[\"\"+\"\",1,500]\"", "0", "501"),
        ("x;then y\n< 18;FALSCH\n>= 18;WAHR", "10", "false"),
        ("x;then y\nFAUX;1\nVRAI;2", "true", "2"),
        ("x;then y\n-;VERDADERO", "0", "true"),
        ("x,then y\n1,SAND\n2,RED", "1", r#""SAND""#),
        ("x,then y\n-,\"\"\"WAHR\"\"\"", "1", r#""WAHR""#),
        ("x\tthen y\n< 0.5\t1\n-\t2.500", "1", "2.5"),
        ("x,then y\n-,2.500", "1", "2.5"),
        ("x,then y,# see\n-,1.125,\"4,5\"", "1", "1.125"),
        ("x\tthen y\n-\t1.000.000", "1", "1000000"),
        ("x\tthen y\n-\t192.168.100.200", "1", r#""192.168.100.200""#),
        ("x,then y\n1,+5\n2,-5", "1", "5"),
        ("x,then y\n-,1.5E+3", "1", "1500"),
        ("x,then y\n< 1.5E+12,1", "1", "1"),
        ("x,then y\n0.10000000000000001,1", "0.1", "1"),
        ("x;then y\n-;{\"a\": [\"x\"]}", "1", r#"{"a": ["x"]}"#),
        ("x, then y\n-, \"a, b\"", "1", r#""a, b""#),
        ("x, then y\n \"1, 2\" ,\t\"7\"", "2", "7"),
        ("x\tthen z\tthen y\n-\t\t \"a\"", "1", r#""a""#),
        ("Tariff; valid 2025; then revised\nx,then y\n1,2", "1", "2"),
    ] {
        assert_eq!(output(&folder, csv, x).unwrap(), json(expected), "{csv}");
    }
    for text in [
        "'s-Hertogenbosch",
        "'90s",
        "#FF0000",
        "#VIP",
        "DEC-10",
        "May",
        "EUR-5",
        "PHP 8",
        "3 days",
        "{name} is late",
        "+49 30 123456",
    ] {
        let csv = format!("x,then y\n{text},{text}");
        let found = output(&folder, &csv, &format!("{text:?}"));
        assert_eq!(found.unwrap(), text.into());
    }
}

#[test]
fn a_doubtful_output_is_refused_with_its_place() {
    let folder = Folder::new("cells-outputs", &[]);
    let cases: [(&[&str], &str); 10] = [
        (&[r#"["*", 1,5, "x"]"#, r#"["if",true,1,5]"#], "put a space"),
        (
            &["2.500", r#"["*", 2.500, "x"]"#],
            "write 2500 for thousands",
        ),
        (&["#NV", "#N/D", "#Н/Д", "Err:502"], "a spreadsheet's error"),
        (&["4.00638E+12", "1,23457E+11"], "lost digits"),
        (&["1-May", "Mar-25", "01. Mai", "janv.-25"], "may be a date"),
        (&["'01234", "'DE'", "'DE"], "apostrophe"),
        (&["+4930123456", "+49"], "plus sign"),
        (
            &["4,99 zł", "CHF 5.00", "R$ 5", "Fr. 5.–"],
            "formatted number",
        ),
        (&["{'a': 1}"], "is no object"),
        (&["12345678901234567.89"], "inside `decimal/begin`"),
    ];
    for (cells, words) in cases {
        for cell in cells {
            for delimiter in [';', '\t', '|'] {
                let csv = format!("x{delimiter}then y\n-{delimiter}{cell}");
                assert_fails(output(&folder, &csv, "1"), "row 2, column 2: ");
                assert_fails(output(&folder, &csv, "1"), words);
            }
        }
    }
    for (csv, words) in [
        ("x;then y\n1;WAHR\n2;FALSCH\n3;offen", "row 4, column 2"),
        ("x,then y\n-,\"[\"\"*\"\", 1,500, 2]\"", "put a space"),
    ] {
        assert_fails(output(&folder, csv, "1"), words);
    }
}

#[test]
fn a_doubtful_test_is_refused_with_its_place() {
    let folder = Folder::new("cells-tests", &[]);
    for (cell, words) in [
        ("< 1.000", "write 1000 for thousands"),
        ("4.00638E+12", "lost digits"),
        ("5-Oct", "may be a date"),
        ("New\u{A0}York", "no-break"),
        ("Rome, New  York", "doubled"),
        ("'DE', 'FR'", "apostrophe"),
        (
            "[01000..01999]",
            "a leading zero makes text: list the codes",
        ),
        ("12E3, 12A3", r#"a number, read as 12000, and text, "12A3""#),
    ] {
        let csv = format!("x\tthen y\n{cell}\t1");
        assert_fails(output(&folder, &csv, "1"), "row 2, column 1: ");
        assert_fails(output(&folder, &csv, "1"), words);
    }
}

#[test]
fn long_numbers_are_exact_or_refused_inside_decimal_begin() {
    let folder = Folder::new("cells-exact", &[]);
    let exactly = |csv: &str| {
        folder.write("table.csv", csv);
        folder.run(r#"["decimal/begin", ["let", [["x", 0.3]], ["table/first", "table.csv"]]]"#)
    };
    for (cell, digits) in [
        ("12345678901234567.89", "12345678901234567.89"),
        ("-12.345.678.901.234.567,89", "-12345678901234567.89"),
        ("33,33333333333333333333%", "0.3333333333333333333333"),
    ] {
        let found = exactly(&format!("x;then y\n< 0.30000000000000000001;{cell}"));
        assert_eq!(found.unwrap().to_string(), format!(r#"{{"y":{digits}}}"#));
    }
    for (cell, words) in [
        ("0.123456789012345678901234567891", "more digits"),
        (r#"["+", 0.30000000000000000001, 1]"#, "rounded to 0.3"),
    ] {
        assert_fails(exactly(&format!("x;then y\n-;{cell}")), words);
    }
    let inline =
        r#"["decimal/begin", ["table/first", [["x", "then y"], ["-", 12345678901234567.89]]]]"#;
    assert_fails(run(inline), "row 2, column 2: a JSON number is rounded");
}

lion::rules! {
    fn band(x: &Value) -> Result<Value, Error> {
        ["decimal/begin", ["table/first", "tests/runtime/tables/exact.csv"]]
    }
}

#[test]
fn long_numbers_stay_exact_when_compiled() {
    let band = |digits: &str| {
        let x = run(&format!(r#"["decimal/of", "{digits}"]"#)).unwrap();
        band(&x).unwrap().to_string()
    };
    assert_eq!(band("0.3"), r#"{"y":12345678901234567.89}"#);
    assert_eq!(band("0.300000000000000000005"), r#"{"y":1}"#);
    assert_eq!(band("0.30000000000000000001"), r#"{"y":2}"#);
}
