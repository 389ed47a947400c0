//! Reading JSON Schemas, and inferring one from samples.

use lion::Value;
use lion_runtime::check::Lint::{self, *};
use lion_runtime::value::Kinds;
use lion_runtime::view::Ref;
use lion_shapes::{Root, Sample, Schema};

use crate::{called_with, lowered, reports_against};

#[track_caller]
fn finds(schema: &str, cases: &[(&str, Option<Lint>)]) {
    for (body, expected) in cases {
        let found = reports_against(schema, &lowered(&format!("['lambda', ['o'], {body}]")));
        let lints: Vec<Lint> = found.iter().map(|report| report.lint.unwrap()).collect();
        assert_eq!(lints, expected.as_slice(), "{body} draws {found:#?}");
    }
}

#[test]
fn references_and_unions_as_generators_write_them() {
    let schema = "{'type': 'object', 'required': ['tier', 'pay'],
        'properties': {
            'tier': {'allOf': [{'$ref': '#/definitions/Tier'}]},
            'ship': {'anyOf': [{'$ref': '#/$defs/Box%3Ca~1b%3E'}, {'type': 'null'}], 'default': null},
            'count': {'type': 'integer', 'default': 1},
            'pay': {'oneOf': [
                {'type': 'object', 'required': ['kind', 'number'], 'properties': {'kind': {'const': 'card'}, 'number': {'type': 'string'}}},
                {'type': 'object', 'required': ['kind'], 'properties': {'kind': {'const': 'cash'}, 'number': {'type': 'null'}}}]}},
        'definitions': {'Tier': {'oneOf': [{'type': 'string', 'enum': ['gold']}, {'type': 'string', 'const': 'none'}]}},
        '$defs': {'Box<a/b>': {'type': 'object', 'required': ['city'], 'properties': {'city': {'type': 'string'}}}}}";
    finds(
        schema,
        &[
            ("['=', ['get', 'o.tier'], 'none']", None),
            ("['=', ['get', 'o.tier'], 'None']", Some(NeverEqual)),
            ("['get', 'o.ship.city']", Some(UnguardedOptional)),
            ("['+', ['get', 'o.ship.city', 0], 1]", Some(WrongType)),
            ("['+', ['get', 'o.count'], 1]", None),
            (
                "['case', ['get', 'o.pay.kind'], [['card'], ['string/trim', ['get', 'o.pay.number']]], [['cash'], 0]]",
                None,
            ),
            (
                "['case', ['get', 'o.pay.kind'], [['card'], 1]]",
                Some(MissingVariant),
            ),
            ("['get', 'o.pay.numbr']", Some(UnknownKey)),
        ],
    );
}

#[test]
fn other_keys_are_unknown_as_far_as_the_schema_says() {
    let with = |more: &str| format!("{{'type': 'object', 'properties': {{'total': {{}}}}{more}}}");
    let near = "['object/get', 'o', 'totl']";
    let far = "['object/get', 'o', 'country']";
    finds(&with(""), &[(near, Some(UnknownKey)), (far, None)]);
    finds(
        &with(", 'additionalProperties': false"),
        &[(near, Some(UnknownKey)), (far, Some(UnknownKey))],
    );
    for open in [
        ", 'additionalProperties': true",
        ", 'additionalProperties': false, 'patternProperties': {'^t': {}}",
        ", 'if': {}, 'then': {'properties': {'totl': {}}}",
        ", '$ref': 'other.json'",
        ", 'allOf': [{'$ref': '#/nowhere'}]",
        ", 'allOf': [{'properties': {'totl': {}}}]",
    ] {
        finds(&with(open), &[(near, None), (far, None)]);
    }
}

#[test]
fn what_is_not_understood_allows_anything() {
    let body = "['+', ['get', 'o.a.b'], ['string/length', ['get', 'o.0']]]";
    for schema in [
        "true",
        "{}",
        "{'$ref': '#'}",
        "{'type': 'record'}",
        "{'type': 7, 'properties': [], 'required': 'a', 'items': 1, 'anyOf': {}}",
        "{'not': {'type': 'object'}}",
        "{'anyOf': [{'type': 'number'}, {'$ref': 'https://example.com/s.json'}]}",
    ] {
        finds(schema, &[(body, None)]);
    }
    let pair =
        "{'type': 'array', 'prefixItems': [{'type': 'string'}], 'items': {'type': 'number'}}";
    finds(pair, &[("['string/length', ['get', 'o.0']]", None)]);
}

#[test]
fn text_that_is_no_schema_is_refused() {
    assert!(Schema::parse("[1]").is_err_and(|cause| cause.contains("is an object")));
    assert!(Schema::parse("{\"type\": }").is_err_and(|cause| cause.contains("line 1, column 10")));
    assert!(Schema::read("absent.json".as_ref()).is_err_and(|cause| cause.contains("absent.json")));
}

#[test]
fn samples_give_keys_types_and_what_is_optional() {
    let mut sample = Sample::default();
    for record in [
        r#"{"total": 1, "tier": "gold", "note": "a", "gift": null, "tags": [], "items": [{"price": 1}]}"#,
        r#"{"total": 2, "tier": "none", "gift": null, "tags": [], "items": []}"#,
    ] {
        sample.add(Ref::Value(&record.parse::<Value>().unwrap()));
    }
    let schema = sample.finish();
    for (body, expected) in [
        ("['get', 'o.country']", Some(UnknownKey)),
        ("['get', 'o.items.0.prize']", Some(UnknownKey)),
        ("['string/trim', ['get', 'o.total']]", Some(WrongType)),
        ("['get', 'o.note']", Some(UnguardedOptional)),
        ("['=', ['get', 'o.tier'], 'silver']", None),
        (
            "['+', ['get', 'o.gift.cost'], ['get', 'o.tags.0.rank']]",
            None,
        ),
    ] {
        let program = lowered(&format!("['lambda', ['o'], {body}]"));
        let found = lion_shapes::check(
            &program,
            &called_with(Kinds::ANY),
            &[(Root::Argument(0), &schema)],
        );
        let lints: Vec<Lint> = found.iter().map(|report| report.lint.unwrap()).collect();
        assert_eq!(lints, expected.as_slice(), "{body}");
    }
}

/// Followed naively, each of these would take longer than anyone waits.
#[test]
fn schemas_and_programs_that_double_at_each_level_end() {
    let level = |n: usize| {
        let next = format!("{{'$ref': '#/$defs/d{}'}}", n + 1);
        format!(
            "'d{n}': {{'anyOf': [{next}, {{'allOf': [{next}, {next}]}}], 'properties': {{'a': {next}}}}}"
        )
    };
    let levels: Vec<String> = (0..500).map(level).collect();
    let schema = format!(
        "{{'$ref': '#/$defs/d0', '$defs': {{{}}}}}",
        levels.join(", ")
    );
    finds(
        &schema,
        &[(
            "['object/get', ['object/get', ['object/get', 'o', 'a'], 'a'], 'a']",
            None,
        )],
    );

    let helper = |n: usize| {
        format!(
            "['define', ['f{}', 'x'], ['array/make', ['f{n}', 'x'], ['f{n}', 'x']]]",
            n + 1
        )
    };
    let helpers: Vec<String> = (0..40).map(helper).collect();
    let program = format!(
        "['begin', ['define', ['f0', 'x'], 'x'], {}, ['lambda', ['o'], ['f40', 'o'], ['get', 'o.totl']]]",
        helpers.join(", ")
    );
    let found = reports_against("{'properties': {'total': {}}}", &lowered(&program));
    assert_eq!(
        found.iter().map(|report| report.lint).collect::<Vec<_>>(),
        [Some(UnknownKey)]
    );
}
