//! Following data through a rule: each finding beside the sound programs that look like it.

use lion_runtime::check::Lint::{self, *};

use crate::{lowered, reports_against};

const ORDER: &str = "{'title': 'Order', 'type': 'object', 'additionalProperties': false,
    'required': ['total', 'name', 'blocked', 'tier', 'discount', 'ship', 'items', 'rates'],
    'properties': {
        'total': {'type': 'number'},
        'name': {'type': 'string'},
        'blocked': {'type': 'boolean'},
        'tier': {'title': 'Tier', 'enum': ['gold', 'silver', 'none']},
        'discount': {'type': ['number', 'null']},
        'note': {'type': 'string'},
        'ship': {'type': ['object', 'null'], 'required': ['city'], 'properties': {'city': {'type': 'string'}}},
        'items': {'type': 'array', 'items': {'type': 'object', 'additionalProperties': false,
            'required': ['price', 'weight'],
            'properties': {'price': {'type': 'number'}, 'weight': {'type': ['number', 'null']}}}},
        'rates': {'type': 'object', 'additionalProperties': {'type': 'number'}}}}";

fn lints(body: &str) -> (Vec<Option<Lint>>, String) {
    let found = reports_against(ORDER, &lowered(&format!("['lambda', ['o'], {body}]")));
    let texts = found
        .iter()
        .map(|report| format!("{} ({})\n", report.message, report.help.as_ref().unwrap()));
    (
        found.iter().map(|report| report.lint).collect(),
        texts.collect::<String>().replace('"', "'"),
    )
}

#[track_caller]
fn draws(lint: Lint, bodies: &[&str]) {
    for body in bodies {
        let (found, texts) = lints(body);
        assert_eq!(found, [Some(lint)], "{body} draws {texts}");
    }
}

#[track_caller]
fn pass(bodies: &[&str]) {
    for body in bodies {
        assert_eq!(lints(body).1, "", "{body}");
    }
}

#[test]
fn messages_name_the_data_and_the_fix() {
    for (body, words) in [
        (
            "['get', 'o.blokced']",
            "`o` has no key 'blokced' (did you mean 'blocked', a key of `Order`?)",
        ),
        (
            "['=', ['get', 'o.tier'], 'Gold']",
            "`o.tier` can never equal 'Gold' (did you mean 'gold', a variant of `Tier`?)",
        ),
        (
            "['+', ['get', 'o.name'], 1]",
            "`o.name` is not a number, which number/add needs (it is a string; ",
        ),
        (
            "['+', ['get', 'o.discount'], 1]",
            "`o.discount` is optional, and this fails without it (it is a number or null; ",
        ),
        (
            "['case', ['get', 'o.tier'], [['gold', 'none'], 1]]",
            "(no clause takes 'silver'; ",
        ),
    ] {
        let (_, texts) = lints(body);
        assert!(texts.contains(words), "{body} draws {texts}");
    }
}

#[test]
fn unknown_keys() {
    draws(
        UnknownKey,
        &[
            "['if', ['object/get', 'o', 'blokced'], 'deny', 'allow']",
            "['value/null?', ['object/get', 'o', 'discont']]",
            "['and', ['get', 'o.ship'], ['get', 'o.ship.cty']]",
            "['let', [[{'totl': 't'}, 'o']], 't']",
            "['get', 'o.items.price']",
            "['array/sortBy', ['get', 'o.items'], ['lambda', ['i'], ['get', 'i.cost']]]",
            "['object/get', 'o', 'ship.city']",
            "['array/map', ['get', 'o.items'], ['lambda', ['i'], ['get', 'i.prize']]]",
            "['array/sort', ['get', 'o.items'], ['lambda', ['a', 'b'], ['<', ['get', 'a.price'], ['get', 'b.cost']]]]",
            "['object/get', ['array/find', ['array/reverse', ['get', 'o.items']], 'value/any?'], 'cost']",
            "['let', [['w', {'inner': 'o'}]], ['get', 'w.inner.totl']]",
            "['match', 'o', [{'totl': 'value/number?'}, 'value/identity'], 'value/identity']",
            "['let', [['getter', ['lambda', ['key'], ['lambda', ['x'], ['object/get', 'x', 'key']]]]], [['getter', 'totl'], 'o']]",
        ],
    );
    pass(&[
        "['object/get', 'o', 'extra', 0]",
        "['get', 'o.extra.deep', 0]",
        "['if', ['object/has?', 'o', 'extra'], ['+', ['get', 'o.extra'], 1], 0]",
        "['let', [['x', ['object/get', 'o', 'extra']]], ['if', ['value/missing?', 'x'], 0, 'x']]",
        "['+', ['get', 'o.rates.DE'], ['get', 'o.items.length'], ['get', 'o.items.0.price']]",
        "['object/get', ['get', 'o.rates'], 'example.com']",
        "['match', 'o', [{'extra': 'value/any?'}, 'value/identity'], 'value/identity']",
        "['value/null?', ['object/get', 'o', 'discount']]",
    ]);
    draws(
        NullForAbsent,
        &[
            "['value/null?', ['object/get', 'o', 'note']]",
            "['value/null?', ['object/get', ['get', 'o.rates'], 'DE']]",
        ],
    );
}

#[test]
fn data_that_is_used_as_another_type() {
    draws(
        WrongType,
        &[
            "['string/length', ['get', 'o.total']]",
            "['get', 'o.total.net']",
            "['aggregate/sum', ['get', 'o.items']]",
            "['array/map', ['get', 'o.items'], 'string/trim']",
            "['string/trim', ['get', 'o.discount', 'none']]",
            "['array/reduce', ['get', 'o.items'], 0, ['lambda', ['sum', 'i'], ['+', 'sum', 'i']]]",
        ],
    );
    pass(&[
        "['let', [['size', ['lambda', ['v'], ['if', ['value/number?', 'v'], ['+', 'v', 0], ['string/length', 'v']]]]],
            ['+', ['size', ['get', 'o.total']], ['size', ['get', 'o.name']]]]",
        "['let', [['show', ['lambda', ['how', 'v'], ['if', ['=', 'how', 'text'], ['string/trim', 'v'], ['+', 'v', 1]]]]],
            ['show', 'text', ['get', 'o.name']]]",
        "['let', [[['n', 't'], ['array/make', ['get', 'o.name'], ['get', 'o.total']]]], ['+', ['string/length', 'n'], 't']]",
        "['aggregate/sum', ['array/filter', ['array/make', ['get', 'o.name'], ['get', 'o.total']], 'value/number?']]",
    ]);
}

#[test]
fn comparisons_that_never_hold() {
    draws(
        NeverEqual,
        &[
            "['!=', 'Gold', ['get', 'o.tier']]",
            "['string/equals?', ['get', 'o.tier'], 'bronze']",
            "['=', ['get', 'o.total'], '100']",
            "['=', ['get', 'o.blocked'], 1]",
            "['=', ['get', 'o.total'], ['get', 'o.name']]",
            "['=', ['get', 'o.name'], ['+', 1, 2]]",
            "['in', ['get', 'o.tier'], ['quote', ['gold', 'Silver']]]",
            "['in', ['get', 'o.total'], ['quote', ['1', '2']]]",
            "['array/includes?', ['get', 'o.items'], 'pen']",
            "['case', ['get', 'o.tier'], [['Gold'], 1], ['else', 2]]",
            "['match', 'o', [{'tier': ['func/partial', 'value/equals?', 'Gold']}, 'value/identity'], 'value/identity']",
        ],
    );
    pass(&[
        "['=', ['get', 'o.tier', 'unset'], 'unset']",
        "['=', ['get', 'o.total'], null]",
        "['in', ['get', 'o.total'], ['quote', [0, '', null]]]",
        "['=', ['get', 'o.tier'], ['get', 'o.name']]",
        "['let', [['blank?', ['lambda', ['v'], ['or', ['=', 'v', ''], ['=', 'v', 0]]]]],
            ['or', ['blank?', ['get', 'o.name']], ['blank?', ['get', 'o.total']]]]",
    ]);
}

#[test]
fn optional_data_needs_a_guard() {
    draws(
        UnguardedOptional,
        &[
            "['get', 'o.ship.city']",
            "['get', 'o.note']",
            "['+', ['object/get', 'o', 'discount', 0], 1]",
            "['if', ['object/has?', 'o', 'discount'], ['+', ['get', 'o.discount'], 1]]",
            "['if', ['value/null?', ['get', 'o.discount']], ['+', ['get', 'o.discount'], 1]]",
            "['if', ['or', ['get', 'o.discount'], ['get', 'o.blocked']], ['+', ['get', 'o.discount'], 1]]",
            "['begin', ['when', ['get', 'o.discount'], 1], ['+', ['get', 'o.discount'], 1]]",
            "['aggregate/sum', ['array/map', ['get', 'o.items'], ['lambda', ['i'], ['get', 'i.weight']]]]",
        ],
    );
    pass(&[
        "['+', ['get', 'o.discount', 0], ['or', ['get', 'o.discount'], 0]]",
        "['string/trim', ['get', 'o.ship.city', '']]",
        "['and', ['get', 'o.blocked'], ['get', 'o.ship'], ['get', 'o.ship.city']]",
        "['cond', [['=', ['get', 'o.discount'], null], 0], [['>', ['get', 'o.discount'], 5], 1]]",
        "['unless', ['or', ['get', 'o.blocked'], ['value/missing?', ['get', 'o.ship']]], ['get', 'o.ship.city']]",
        "['if', ['>', ['get', 'o.discount', 0], 0], ['*', ['get', 'o.discount'], 2]]",
        "['if', ['=', ['get', 'o.ship.city', ''], 'Oslo'], ['get', 'o.ship.city']]",
        "['if', ['boolean/and', ['get', 'o.blocked'], ['value/integer?', ['get', 'o.discount']]], ['+', ['get', 'o.discount'], 1]]",
        "['let', [['ships?', ['lambda', ['x'], ['not', ['value/null?', ['get', 'x.ship']]]]]], ['when', ['ships?', 'o'], ['get', 'o.ship.city']]]",
        "['let', [['known', ['value/number?', ['get', 'o.discount']]]], ['when', 'known', ['+', ['get', 'o.discount'], 1]]]",
        "['begin', ['unless', ['get', 'o.ship'], ['func/raise', 'nowhere']], ['get', 'o.ship.city']]",
        "['func/catch', ['lambda', [], ['get', 'o.ship.city']], 'value/identity']",
        "['match', ['get', 'o.discount'], [['func/partial', 'number/lessThan', 5], ['lambda', ['d'], ['+', 'd', 1]]], 'value/identity']",
        "['match', ['get', 'o.discount'], ['value/null?', 'value/identity'], ['lambda', ['d'], ['+', 'd', 1]]]",
        "['match', 'o', [{'ship': {'city': 'value/string?'}}, ['lambda', ['x'], ['get', 'x.ship.city']]], 'value/identity']",
        "['array/map', ['array/filter', ['get', 'o.items'], ['lambda', ['i'], ['get', 'i.weight']]], ['lambda', ['i'], ['+', ['get', 'i.weight'], 1]]]",
        "['when', ['array/every?', ['get', 'o.items'], ['lambda', ['i'], ['get', 'i.weight']]],
            ['array/map', ['get', 'o.items'], ['lambda', ['i'], ['+', ['get', 'i.weight'], 1]]]]",
    ]);
}

#[test]
fn a_case_takes_every_variant() {
    draws(
        MissingVariant,
        &["['case', ['get', 'o.tier'], [['gold'], 1], [['silver'], 2]]"],
    );
    pass(&[
        "['case', ['get', 'o.tier'], [['gold'], 1], [['silver', 'none'], 2]]",
        "['case', ['get', 'o.tier'], [['gold'], 1], ['else', null]]",
        "['case', ['get', 'o.name'], [['Ada'], 1]]",
        "['unless', ['=', ['get', 'o.tier'], 'none'], ['case', ['get', 'o.tier'], [['gold', 'silver'], 1]]]",
    ]);
}

#[test]
fn a_recursive_helper_is_followed_through_a_recursive_type() {
    let tree = "{'type': 'object', 'required': ['size', 'children'],
        'properties': {'size': {'type': 'number'}, 'children': {'type': 'array', 'items': {'$ref': '#'}}}}";
    let count = |key: &str| {
        let program = format!(
            "['define', ['sum', 'n'], ['+', ['get', 'n.{key}'], ['aggregate/sum', ['array/map', ['get', 'n.children'], 'sum']]]]"
        );
        reports_against(tree, &lowered(&program)).len()
    };
    assert_eq!(count("size"), 0);
    assert_eq!(count("siez"), 1);
}
