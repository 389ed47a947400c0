//! Decision tables against the shape of their inputs.

use lion_runtime::check::Lint;

use crate::{block, is_clean, lowered, reports, reports_against, rule, says};

const ORDER: &str = "{'type': 'object', 'additionalProperties': false,
    'required': ['tier', 'zone', 'name', 'kg', 'plan', 'ship'],
    'properties': {
        'tier': {'title': 'Tier', 'enum': ['gold', 'silver']},
        'zone': {'enum': ['eu', 'us', 'asia']},
        'name': {'type': 'string'},
        'kg': {'type': 'number'},
        'plan': {'enum': ['free', 'paid', null]},
        'ship': {'type': 'object', 'required': ['city'], 'properties': {'city': {'type': 'string'}}}}}";

/// A table of these headings and rows, which all lack their brackets and their output.
fn table(headings: &str, rows: &[&str]) -> String {
    let rows: String = rows.iter().map(|row| format!(", [{row}, 1]")).collect();
    format!("['table/first', [[{headings}, 'then n']{rows}]]")
}

fn findings(body: &str) -> Vec<(Lint, String)> {
    let found = reports_against(ORDER, &lowered(&format!("['lambda', ['o'], {body}]")));
    let found = found.into_iter().map(|report| {
        let text = format!("{} ({})", report.message, report.help.unwrap());
        (report.lint.unwrap(), text.replace('"', "'"))
    });
    found.collect()
}

#[track_caller]
fn draws(body: &str, lint: Lint, words: &str) {
    let found = findings(body);
    assert!(
        matches!(&found[..], [(own, text)] if *own == lint && text.contains(words)),
        "{found:#?}"
    );
}

#[test]
fn a_table_that_covers_every_variant_has_no_gap() {
    let plans = table("'o.plan'", &["'free'", "'paid'"]);
    for body in [
        table("'o.tier'", &["'gold'", "'silver'"]),
        table(
            "'o.tier', 'o.kg'",
            &["'gold', '< 5'", "'gold', '>= 5'", "'silver', '-'"],
        ),
        // Only both inputs together can miss these rows, and a tier cannot.
        table("'o.name', 'o.tier'", &["'Ada', '-'", "'-', 'gold, silver'"]),
        table("'o.plan'", &["'free, paid'", "null"]),
        format!("['when', ['get', 'o.plan'], {plans}]"),
    ] {
        assert_eq!(findings(&body), [], "{body}");
    }
}

#[test]
fn a_gap_that_the_data_can_reach_is_found() {
    for (headings, rows, words) in [
        (
            "'o.zone'",
            &["'eu'", "'us'"][..],
            "no cell names the variant 'asia'",
        ),
        ("'o.name'", &["'Ada'"], "no row matches o.name = 'other'"),
        (
            "'o.plan'",
            &["'free'", "'paid'"],
            "no row matches o.plan = null",
        ),
        (
            "'o.tier', 'o.kg'",
            &["'gold', '-'", "'silver', '< 5'"],
            "no row matches o.tier = 'silver', o.kg = 5",
        ),
        (
            "'o.name', 'o.zone'",
            &["'Ada', '-'", "'-', 'eu, us'"],
            "no row matches o.name = 'other', o.zone = 'other'",
        ),
    ] {
        draws(&table(headings, rows), Lint::TableGap, words);
    }
}

#[test]
fn a_column_that_names_null_has_a_gap_there_only_if_its_input_can_be_missing() {
    let gaps = |schema: &str, heading: &str| {
        let body = table(
            &format!("'o.kg', '{heading}'"),
            &["'-', 'not(null)'", "1, null"],
        );
        let found = reports_against(schema, &lowered(&format!("['lambda', ['o'], {body}]")));
        let gaps = found
            .iter()
            .filter(|report| report.lint == Some(Lint::TableGap));
        gaps.count()
    };
    assert_eq!(gaps(ORDER, "o.tier"), 0);
    assert_eq!(gaps(ORDER, "o.ship.city"), 0);
    assert_eq!(gaps(ORDER, "o.plan"), 1);
    assert_eq!(gaps(&ORDER.replace(", 'ship']", "]"), "o.ship.city"), 1);
    assert_eq!(gaps("true", "o.tier"), 1);
}

#[test]
fn rows_that_part_or_meet_only_at_fractions_are_told_what_to_write() {
    let apart = table("'o.kg'", &["'<= 17'", "'>= 18'"]);
    draws(&apart, Lint::TableGap, "17.5 (let the ranges meet");
    let unique = |cells| table("'order'", cells).replace("table/first", "table/unique");
    says(
        &rule(),
        &unique(&["'< 18'", "'> 17'"]),
        "as in `< 18` and `>= 18`",
    );
    says(
        &rule(),
        &unique(&["'< 18.5'", "'> 17'"]),
        "order = 18 (narrow",
    );
}

/// The messages about a table of these `cells`, whose input has the schema `x`.
fn against(x: &str, cells: &[&str]) -> Vec<String> {
    let schema = format!("{{'type': 'object', 'required': ['x'], 'properties': {{'x': {x}}}}}");
    let program = format!("['lambda', ['o'], {}]", table("'o.x'", cells));
    let found = reports_against(&schema, &lowered(&program)).into_iter();
    found
        .map(|report| report.message.replace('"', "'"))
        .collect()
}

#[test]
fn a_gap_is_shown_only_at_a_number_that_the_schema_allows() {
    let bands = ["'[0..17]'", "'[18..64]'", "'>= 65'"];
    let cases: [(&str, &[&str], Option<&str>); 11] = [
        ("{'type': 'integer', 'minimum': 0}", &bands, None),
        ("{'type': 'integer', 'exclusiveMinimum': -1}", &bands, None),
        ("{'type': 'integer'}", &bands, Some("-1")),
        ("{'type': 'number', 'minimum': 0}", &bands, Some("17.5")),
        (
            "{'type': ['integer', 'number'], 'minimum': 0}",
            &bands,
            Some("17.5"),
        ),
        ("{'type': 'integer'}", &["'<= 17'", "'>= 19'"], Some("18")),
        (
            "{'allOf': [{'type': 'integer'}, {'maximum': 9}]}",
            &["'< 5'", "'[5..8]'"],
            Some("9"),
        ),
        ("{'enum': [1, 2]}", &["1", "2"], None),
        ("{'enum': [1, 2, 40]}", &["1", "2"], Some("40")),
        (
            "{'oneOf': [{'const': 1}, {'const': 2.5}]}",
            &["1"],
            Some("2.5"),
        ),
        ("{'enum': [1, null]}", &["1"], Some("null")),
    ];
    for (x, cells, gap) in cases {
        let expected = gap.map(|gap| format!("no row matches o.x = {gap}"));
        assert_eq!(against(x, cells), Vec::from_iter(expected), "{x}");
    }
}

#[test]
fn a_cell_that_the_schema_rules_out_is_found_and_is_no_gap() {
    let letters = "{'enum': ['a', 'b']}";
    assert_eq!(
        against(letters, &["'not(bb)'"]),
        ["`o.x` can never equal 'bb'"]
    );
    assert_eq!(
        against(letters, &["'not(b)'"]),
        ["no row matches o.x = 'b'"]
    );
    assert_eq!(
        against(letters, &["'a, b'", "null"]),
        ["`o.x` can never equal null"]
    );
    assert_eq!(against(letters, &["'not(null)'"]), [""; 0]);
    assert_eq!(
        against("{'enum': [1, 2]}", &["'1, 2'", "7"]),
        ["`o.x` can never equal 7"]
    );
}

#[test]
fn an_odd_heading_passes_if_the_data_has_its_key() {
    let body = column("'o.kg (net)'", &["1"]);
    draws(&body, Lint::UnknownKey, "kg (net)");
    let schema = ORDER.replace("'kg'", "'kg (net)'");
    let found = reports_against(&schema, &lowered(&format!("['lambda', ['o'], {body}]")));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_text_that_an_earlier_test_deals_with_is_no_gap() {
    let zones = table("'o.zone'", &["'eu, us'"]);
    let is_asia = "['=', ['get', 'o.zone'], 'asia']";
    for body in [
        format!("['if', {is_asia}, 0, {zones}]"),
        format!("['begin', ['when', {is_asia}, ['func/raise', 'no']], {zones}]"),
        format!("['case', ['get', 'o.zone'], [['asia'], 0], ['else', {zones}]]"),
        format!("['case', ['get', 'o.zone'], [['eu', 'us'], {zones}], ['else', 0]]"),
        format!("['when', ['!=', ['get', 'o.zone'], ['get', 'o.name']], {zones}]"),
        format!(
            "['when', ['=', ['get', 'o.name'], 'Ada'], {}]",
            table("'o.name'", &["'Ada'"])
        ),
    ] {
        assert_eq!(findings(&body), [], "{body}");
    }
    let only_eu = table("'o.zone'", &["'eu'"]);
    for (body, words) in [
        (
            format!("['if', {is_asia}, 0, {only_eu}]"),
            "the variant 'us'",
        ),
        (
            format!("['if', {is_asia}, {zones}, 0]"),
            "the variant 'asia'",
        ),
        (
            format!("['if', ['=', ['get', 'o.tier'], 'gold'], 0, {zones}]"),
            "the variant 'asia'",
        ),
    ] {
        draws(&body, Lint::TableGap, words);
    }
}

#[test]
fn no_gap_is_reported_while_an_error_stops_the_check() {
    let tiers = table("'o.tier'", &["'gold'", "'silver'"]);
    let after = |mistake: &str| format!("['begin', {mistake}, ['lambda', ['o'], {tiers}]]");
    let lost_import = after("['import', 'lost.json']");
    for found in [
        reports_against(ORDER, &lowered(&lost_import)),
        reports_against(ORDER, &lowered(&after("['lambda', ['x']]"))),
        reports(&block(), &lost_import),
    ] {
        assert!(
            matches!(&found[..], [only] if only.is_error()),
            "{found:#?}"
        );
    }
}

#[test]
fn a_gap_stays_if_any_use_of_the_table_can_reach_it() {
    let helper = table("'t'", &["'gold'", "'silver'"]);
    let uses = |second: &str| {
        format!(
            "['let', [['f', ['lambda', ['t'], {helper}]]], ['f', ['get', 'o.tier']], ['f', {second}]]"
        )
    };
    assert_eq!(findings(&uses("['get', 'o.tier']")), []);
    for other in ["['get', 'o.name']", "['string/trim', ['get', 'o.tier']]"] {
        draws(&uses(other), Lint::TableGap, "no row matches t = 'other'");
    }
}

#[test]
fn cells_and_headings_are_held_against_the_data() {
    for (heading, cell, lint, words) in [
        (
            "'o.tier'",
            "'silver, gld'",
            Lint::NeverEqual,
            "did you mean 'gold', a variant of `Tier`?",
        ),
        (
            "'o.name'",
            "'< 5'",
            Lint::WrongType,
            "is not a number, which this column needs",
        ),
        (
            "'o.teir'",
            "'gold'",
            Lint::UnknownKey,
            "did you mean 'tier'",
        ),
        (
            "'o.shp.city'",
            "'Bonn'",
            Lint::UnknownKey,
            "did you mean 'ship'",
        ),
    ] {
        draws(&table(heading, &[cell, "'-'"]), lint, words);
    }
}

/// A table whose rows may overlap and leave gaps, with these cells for its input.
fn column(heading: &str, cells: &[&str]) -> String {
    table(heading, cells).replace("table/first", "table/all")
}

#[test]
fn a_cell_that_is_almost_surely_a_slip_is_told_what_to_write() {
    for (heading, cells, words) in [
        ("'name'", &["'DE'", "'*'"][..], "write `-`"),
        ("'name'", &["'not DE'"], "write `not(DE)`"),
        ("'name'", &["'Not DE, FR'"], "write `not(DE, FR)`"),
        ("'name'", &["'gold'", "'NOT gold'"], "write `not(gold)`"),
        ("'name'", &["'DE'", "'otherwise'"], "write `-`"),
        ("'name'", &["'DE or FR'"], "write `DE, FR`"),
        ("'name'", &["'a'", "'b'", "'a/b'"], "row 4, column 1"),
        ("'order'", &["'> 1, < 5'"], "write `(1..5)`"),
        ("'order'", &["'<= 5, >= 1.5'"], "write `[1.5..5]`"),
        (
            "'name'",
            &["'>= 2025-01-01, < 2026-01-01'"],
            "write `[2025-01-01..2026-01-01)`",
        ),
    ] {
        says(&rule(), &column(heading, cells), words);
    }
}

#[test]
fn cells_that_only_look_like_slips_pass() {
    let texts = [
        r"'\'*\''",
        r"'\'not DE\''",
        "'not(DE)'",
        "'not started'",
        "'NOT FOUND'",
        "'A*'",
        "'N/A'",
        "'hit or miss'",
        "'Trinidad and Tobago'",
    ];
    is_clean(&rule(), &column("'name'", &texts));
    let numbers = ["'< 1, > 5'", "'< 5, >= 5'", "'(1..5), > 9'"];
    is_clean(&rule(), &column("'order'", &numbers));
}

#[test]
fn the_check_of_a_table_gives_up_rather_than_pass_the_memory_limit() {
    let rows: String = (0..900).map(|n| format!(r#", ["< {n}", {n}]"#)).collect();
    let text = format!(r#"["lambda", ["x"], ["table/first", [["x", "then y"]{rows}], 0]]"#);
    let names = || {
        let found = lion::Program::check(&text, &lion::Env::new());
        Vec::from_iter(found.iter().map(|found| found.name()))
    };
    assert_eq!(names(), []);
    let limits = lion::Limits::new().max_memory(6 << 20);
    assert_eq!(limits.run(names), [Some("unchecked_table")]);
}
