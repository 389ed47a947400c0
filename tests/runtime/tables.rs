//! Decision tables.

mod cells;
mod files;
mod generated;

use lion::{Env, Loader, Program, Value};

use crate::support::{assert_fails, json, run_in};

/// The name and the message of each finding, where `x` and `y` are bound.
fn findings(program: &str) -> Vec<(Option<&'static str>, String)> {
    let env = Env::new();
    env.set("x", json("{}"));
    env.set("y", Value::NULL);
    let found = Program::check(program, &env).into_iter();
    found
        .map(|finding| (finding.name(), finding.message().to_owned()))
        .collect()
}

#[test]
fn findings_show_an_input() {
    let cases = [
        (
            "unique",
            ["<= 5", ">= 5"],
            None,
            "rows 2 and 3 overlap: both match y = 5",
        ),
        (
            "first",
            ["-", "> 5"],
            Some("unreachable_row"),
            "row 3 is never reached: row 2 comes first for y = 6",
        ),
        (
            "first",
            ["<= 5", ">= 6"],
            Some("table_gap"),
            "no row matches y = 5.5",
        ),
        (
            "first",
            ["< 2024-02-29", ">= 2024-03-01"],
            Some("table_gap"),
            r#"no row matches y = "2024-02-29""#,
        ),
    ];
    for (policy, [first, second], name, message) in cases {
        let program =
            format!(r#"["table/{policy}", [["y", "then n"], ["{first}", 1], ["{second}", 2]]]"#);
        assert_eq!(findings(&program), [(name, message.to_owned())]);
    }
}

#[test]
fn a_text_in_two_spellings_and_a_heading_of_nothing_are_found() {
    for other in ["us", "US.", "ＵＳ"] {
        let program = format!(r#"["table/all", [["y", "then n"], ["US", 1], ["DE, {other}", 2]]]"#);
        let message = format!(r#"this column has both "US" and "{other}""#);
        assert_eq!(findings(&program), [(Some("near_name"), message)]);
    }
    let message = r#"nothing binds "Remarks", which this heading reads"#;
    assert_eq!(
        findings(r#"["table/all", [["y", "Remarks", "then n"], [1, "new", 1]]]"#),
        [(None, message.to_owned())]
    );
}

#[test]
fn texts_that_differ_only_in_their_spaces_are_found() {
    let program = r#"["table/all", [["y", "then n"], ["a b", 1], ["\"a  b\"", 2]]]"#;
    let message = r#"this column has both "a b" and "a  b""#;
    assert_eq!(findings(program), [(Some("near_name"), message.to_owned())]);
}

#[test]
fn a_heading_with_more_than_a_path_is_found_without_a_shape() {
    let names = |heading: &str| {
        let found = findings(&format!(
            r#"["table/all", [["{heading}", "then n"], [1, 1]]]"#
        ));
        Vec::from_iter(found.into_iter().map(|(name, _)| name))
    };
    for heading in [
        "x.w (kg)",
        "x.w in kg",
        "x.w / €",
        "x.items[0]",
        "x. w",
        "x.w.",
    ] {
        assert_eq!(names(heading), [Some("unknown_key")], "{heading}");
    }
    for heading in ["x.first name", "x.a-b", "x.ok?", "x.$id", "x.items.0.kg"] {
        assert_eq!(names(heading), [], "{heading}");
    }
}

#[test]
fn a_bad_cell_is_named_with_its_row_and_column() {
    let cases = [
        ("1,000", "is ambiguous"),
        ("03/04/2025", "YYYY-MM-DD"),
        ("2025-02-30", "YYYY-MM-DD"),
        ("[5..1]", "this range is empty"),
        ("5..9", "is no test"),
        ("!= 5", "is no test"),
        ("not(5", "is no test"),
        ("< 5 kg", "no number and no date"),
        ("5, ", "an item of this list is empty"),
        ("five", "this is text, but row 2 has a number"),
    ];
    for (cell, words) in cases {
        let program = format!(r#"["table/all", [["y", "then n"], [1, 1], ["{cell}", 2]]]"#);
        assert_fails(Program::parse(&program), "row 3, column 1: ");
        assert_fails(Program::parse(&program), words);
    }
}

#[test]
fn ten_thousand_rows_are_checked_in_full_and_looked_up() {
    let row = |n: usize| {
        let low = n % 100;
        format!(r#"["zone {}", "[{low}..{})", {n}]"#, n / 100, low + 1)
    };
    let rows = (0..10_000).map(row).collect::<Vec<_>>().join(",");
    let program = format!(r#"["table/unique", [["x.zone", "x.kg", "then n"], {rows}], 0]"#);
    assert_eq!(findings(&program), []);
    let env = Env::new();
    env.set("x", json(r#"{"zone": "zone 73", "kg": 41.5}"#));
    assert_eq!(run_in(&env, &program).unwrap(), json(r#"{"n": 7341}"#));
}

#[test]
fn a_check_that_gives_up_says_so_and_leaves_overlaps_to_the_run() {
    const COLUMNS: usize = 24;
    let headings: String = (0..COLUMNS)
        .map(|column| format!(r#""x.{column}", "#))
        .collect();
    // Any choice of these rows can be left until the last input tells them apart.
    let row = |own: usize| {
        let cell = |column| if column == own { "true, " } else { r#""-", "# };
        let cells: String = (0..COLUMNS).map(cell).collect();
        format!("[{cells} {}, 0]", own.max(1))
    };
    let rows = (0..COLUMNS).map(row).collect::<Vec<_>>().join(",");
    let program = format!(r#"["table/unique", [[{headings} "y", "then n"], {rows}], 0]"#);
    let names: Vec<_> = findings(&program)
        .into_iter()
        .map(|(name, _)| name)
        .collect();
    assert_eq!(names, [Some("unchecked_table")]);
    let env = Env::new();
    env.set("x", json("[true, true]"));
    env.set("y", 1);
    assert_fails(run_in(&env, &program), "2 rows match");
}

#[test]
fn the_shipping_example_is_clean_and_prices_its_orders() {
    let loader = Loader::new().imports_under("examples/shipping");
    let path = "examples/shipping/shipping.json";
    let env = Env::new();
    let findings = loader.check_file(path, &env);
    assert!(findings.is_empty(), "{findings:?}");
    env.set("ship", loader.load(path).unwrap().run(&env).unwrap());
    let orders = include_str!("../../examples/shipping/orders.jsonl");
    let fees = orders.lines().map(|order| {
        env.set("order", json(order));
        run_in(&env, r#"["object/get", ["ship", "order"], "fee"]"#).unwrap()
    });
    assert_eq!(Value::array(fees), json("[4.99, 9, 29, 60]"));
}

lion::rules! {
    #[strict]
    fn shipping(order: &Value) -> Result<Value, lion::Error> {
        ["table/first", "examples/shipping/tariff.csv"]
    }
}

#[test]
fn a_rule_compiles_its_file() {
    let order = json(r#"{"country": "JP", "weight": 40}"#);
    assert_eq!(
        shipping(&order).unwrap(),
        json(r#"{"fee": 60, "carrier": "freight"}"#)
    );
}

#[derive(lion::Data)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
    Silver,
}

lion::rules! {
    // It would not build if a gap were found.
    #[strict]
    fn rate(name: &str, tier: &Tier) -> Result<Value, lion::Error> {
        ["table/first", [["name", "tier", "then rate"], ["Ada", "-", 0], ["-", "gold", 1], ["-", "silver", 2]]]
    }
}

#[test]
fn a_table_with_a_row_for_each_variant_needs_no_otherwise() {
    let rates = [rate("Ada", &Tier::Silver), rate("Bo", &Tier::Gold)];
    let rates = Value::array(rates.map(Result::unwrap));
    assert_eq!(rates, json(r#"[{"rate": 0}, {"rate": 1}]"#));
}
