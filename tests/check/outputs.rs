//! What decision tables give, against the Rust type of the result.
#![allow(dead_code, reason = "only the outlines of these types are used")]

use lion::Data;
use lion_runtime::lower::{self, Imports, lower};
use lion_runtime::support::checking::{Deeper, Described, Last, Of};
use lion_runtime::value::Kinds;
use lion_shapes::{Plan, Root};

use crate::{called_with, lowered};

#[derive(Data)]
enum Tier {
    Gold,
    Tin,
}

#[derive(Data)]
struct Price {
    fee: f64,
    tier: Tier,
    note: Option<String>,
}

#[derive(Data)]
#[serde(tag = "kind")]
enum Pay {
    Card { number: String },
    Bank { iban: String },
}

const HEADINGS: &str = "['n', 'then fee', 'then tier']";

/// Each finding about a function of `n` that gives a `T`, after the text that it points at, and how
/// many demands were made.
fn findings<T: Described>(body: &str) -> (Vec<String>, usize) {
    let text = format!("['lambda', ['n'], {body}]");
    let program = lowered(&text);
    let world = called_with(Kinds::ANY);
    let mut reports = lion_runtime::check::check(&program, &world);
    let plan = Plan::of(&program, &world, &[Root::Result], &mut reports);
    reports.extend(plan.unmet(&[Of::<T, Deeper<Deeper<Deeper<Last>>>>::OUTLINE]));
    let lines = reports.iter().map(|report| {
        let at = &text[report.span.start as usize..report.span.end as usize];
        format!("{at}: {}", report.message).replace('"', "'")
    });
    (lines.collect(), plan.needs.len())
}

#[track_caller]
fn draws<T: Described>(body: &str, expected: &[&str]) {
    assert_eq!(findings::<T>(body).0, expected, "{body}");
}

fn table(form: &str, last: &str) -> String {
    format!("['table/{form}', [{HEADINGS}, ['< 1', 1, 'Gold'], ['>= 1', {last}]]]")
}

#[test]
fn a_cell_that_does_not_fit_is_pointed_at() {
    for (cells, finding) in [
        ("2, 'Tinn'", "'Tinn': `result.tier` cannot be 'Tinn'"),
        (
            "['*', 'n', 2], 'Tinn'",
            "'Tinn': `result.tier` cannot be 'Tinn'",
        ),
        ("'two', 'Tin'", "'two': `result.fee` cannot be 'two'"),
        ("null, 'Tin'", "null: `result.fee` cannot be null"),
        ("2, 3", "3: `result.tier` cannot be a number"),
        (
            "2, ['+', 'n', 1]",
            "['+', 'n', 1]: `result.tier` cannot be a number",
        ),
    ] {
        draws::<Price>(&table("first", cells), &[finding]);
        draws::<Price>(&table("unique", cells), &[finding]);
        let of_item = finding.replace("result", "result[]");
        draws::<Vec<Price>>(&table("all", cells), &[&of_item]);
    }
}

#[test]
fn a_heading_that_does_not_fit_is_pointed_at_once() {
    for fee in ["2", "['*', 'n', 2]"] {
        let sound = table("first", &format!("{fee}, 'Tin'"));
        draws::<Price>(
            &sound.replace("then tier", "then teir"),
            &[
                "'then fee': this table lacks a column that `result` needs",
                "'then teir': `result` has no field 'teir', so this value is lost",
            ],
        );
    }
}

#[test]
fn an_otherwise_and_a_read_of_a_column_are_followed() {
    let otherwise = "{'fee': 0, 'tier': 'Tinn'}";
    let body = format!("['table/first', [{HEADINGS}, ['< 1', 1, 'Gold']], {otherwise}]");
    let (found, _) = findings::<Price>(&body);
    assert!(
        matches!(&found[..], [only] if only.ends_with("cannot be 'Tinn'")),
        "{found:?}"
    );

    draws::<Price>(
        &body.replace(otherwise, "null"),
        &["null: `result` cannot be null"],
    );

    let read = format!(
        "['let', [['r', {}]], ['get', 'r.tier']]",
        table("first", "2, 'Tinn'")
    );
    draws::<Tier>(&read, &["'Tinn': `result` cannot be 'Tinn'"]);
}

#[test]
fn a_cell_of_a_file_is_pointed_at() {
    #[derive(Data)]
    #[serde(rename_all = "lowercase")]
    enum Carrier {
        Post,
        Road,
        Freight,
    }

    #[derive(Data)]
    struct Quote {
        fee: f64,
        carrier: Carrier,
    }

    let rule = lower::Root::Text {
        name: String::new(),
        text: r#"["lambda", ["order"], ["table/first", "tariff.csv"]]"#.into(),
    };
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shipping");
    let program = lower(rule, &Imports::From(folder.into()));
    let plan = Plan::of(
        &program,
        &called_with(Kinds::ANY),
        &[Root::Result],
        &mut Vec::new(),
    );
    let found = plan.unmet(&[Of::<Quote, Deeper<Deeper<Last>>>::OUTLINE]);
    let [only] = &found[..] else {
        panic!("{found:#?}")
    };
    assert_eq!(only.message, r#"`result.carrier` cannot be "air""#);
    let tariff = include_str!("../../examples/shipping/tariff.csv");
    assert_eq!(Some(only.span.start as usize), tariff.find("air"));
}

#[test]
fn sound_tables_pass() {
    for cells in ["2, 'Tin'", "['*', 'n', 2], 'Tin'"] {
        draws::<Price>(&table("first", cells), &[]);
        draws::<Option<Price>>(&table("unique", cells), &[]);
        draws::<Vec<Price>>(&table("all", cells), &[]);
    }
    draws::<Price>(
        &format!("['table/first', [{HEADINGS}, ['< 2', 1, 'Gold'], ['>= 2', 2, 'Tin']], null]"),
        &[],
    );
    draws::<Price>(
        "['table/first', [['n', 'then fee', 'then tier', 'then note'], ['< 1', 1, 'Gold', null], ['-', 2, 'Tin', 'x']]]",
        &[],
    );
}

#[test]
fn rows_may_be_different_variants() {
    for number in ["'4111'", "['string/trim', ' 4111']"] {
        let pays = format!(
            "['table/first', [['n', 'then kind', 'then number', 'then iban'],
                ['< 1', 'Card', {number}, null], ['-', 'Bank', null, 'DE02']]]"
        );
        draws::<Pay>(&pays, &[]);
        let chosen =
            "['if', ['=', ['get', 'r.kind'], 'Card'], ['get', 'r.number'], ['get', 'r.iban']]";
        draws::<String>(&format!("['let', [['r', {pays}]], {chosen}]"), &[]);
    }
}

#[test]
fn demands_do_not_grow_with_the_rows() {
    let with_rows = |count: usize| {
        let rows: String = (0..count)
            .map(|n| format!("[{n}, {n}, 'Gold', 'note {n}'], "))
            .collect();
        findings::<Price>(&format!(
            "['table/first', [['n', 'then fee', 'then tier', 'then note'], {rows}['-', 0, 'Tinn', null]]]"
        ))
    };
    let (found, demands) = with_rows(10_000);
    assert_eq!(found, ["'Tinn': `result.tier` cannot be 'Tinn'"]);
    assert_eq!(demands, with_rows(400).1);
    assert!(demands < 20, "{demands}");
}
