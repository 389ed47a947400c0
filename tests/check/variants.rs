//! The outlines of enums with data, flattened fields and tuples, and narrowing by a tag.
#![allow(dead_code, reason = "only the outlines of these types are used")]

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;
use std::num::NonZero;

use lion::Data;
use lion_runtime::check::Lint::{self, *};
use lion_runtime::support::checking::{Deeper, Described, Last, Of};
use lion_runtime::syntax::Report;
use lion_runtime::value::Kinds;
use lion_shapes::{Plan, Root};

use crate::{called_with, lowered};

#[derive(Data)]
struct Bank {
    iban: String,
    amount: f64,
}

#[derive(Data)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Pay {
    Card { number: String, amount: f64 },
    Bank(Bank),
    Cash,
}

#[derive(Data)]
#[serde(tag = "t", content = "c")]
enum Event {
    Paid(f64),
    Named(String),
    Moved(f64, String),
}

#[derive(Data)]
enum Ship {
    Pickup,
    Post { zip: String },
    Wire(Bank),
}

#[derive(Data)]
#[serde(untagged)]
enum Limit {
    Fixed(f64),
    Range { low: f64, high: f64 },
}

#[derive(Data)]
#[serde(tag = "v")]
enum Loose {
    #[serde(alias = "One")]
    Known {
        n: f64,
    },
    Open(BTreeMap<String, f64>),
}

#[derive(Data)]
struct Line {
    sku: String,
    #[serde(flatten)]
    pay: Pay,
}

#[derive(Data)]
struct Point(f64, String);

#[derive(Data)]
#[serde(transparent)]
struct Code {
    text: String,
}

#[derive(Data)]
struct Order {
    pay: Pay,
    pays: Vec<Pay>,
    event: Event,
    ship: Ship,
    limit: Limit,
    loose: Loose,
    line: Line,
    point: Point,
    pair: (Bank, char),
    code: Code,
    counts: BTreeSet<NonZero<u8>>,
    by_id: BTreeMap<u32, Bank>,
    by_address: Option<BTreeMap<IpAddr, Bank>>,
}

type Depth = Deeper<Deeper<Deeper<Deeper<Last>>>>;

/// The findings about a function of `o`, where `root` is a `T`. `@o.a` stands for `["get", "o.a"]`.
fn findings<T: Described>(root: Root, body: &str) -> Vec<Report> {
    let mut pieces = body.split('@');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let end = piece.find([',', ']', '}']).unwrap_or(piece.len());
        text += &format!("['get', '{}']{}", &piece[..end], &piece[end..]);
    }
    let program = lowered(&format!("['lambda', ['o'], {text}]"));
    let world = called_with(Kinds::ANY);
    let mut reports = lion_runtime::check::check(&program, &world);
    let plan = Plan::of(&program, &world, &[root], &mut reports);
    reports.extend(plan.unmet(&[Of::<T, Depth>::OUTLINE]));
    reports
}

#[track_caller]
fn each_draws<T: Described>(root: &Root, expected: &[Lint], bodies: &[&str]) {
    for body in bodies {
        let found = findings::<T>(root.clone(), body);
        let lints: Vec<_> = found.iter().filter_map(|report| report.lint).collect();
        assert!(
            lints == expected && found.len() == expected.len(),
            "{body} draws {found:#?}"
        );
    }
}

#[track_caller]
fn reads(expected: &[Lint], bodies: &[&str]) {
    each_draws::<Order>(&Root::Argument(0), expected, bodies);
}

const IS_CARD: &str = "['func/partial', 'value/equals?', 'card']";

#[test]
fn a_variants_field_can_be_read_under_its_tag() {
    reads(
        &[],
        &[
            "['case', @o.pay.kind, [['card'], @o.pay.number], [['bank'], @o.pay.iban], [['cash'], 0]]",
            "['if', ['=', @o.pay.kind, 'cash'], 0, ['*', @o.pay.amount, 2]]",
            "['if', ['or', ['=', @o.pay.kind, 'card'], ['=', @o.pay.kind, 'bank']], @o.pay.amount, 0]",
            "['if', ['and', ['=', @o.pay.kind, 'card'], ['>', @o.pay.amount, 5]], 0, @o.pay.number]",
            "['if', ['=', ['get', 'o.pay.kind', 'card'], 'card'], ['get', 'o.pay.iban', 0], 0]",
            "['when', ['string/startsWith', @o.pay.kind, 'b'], @o.pay.iban]",
            "['case', @o.event.t, [['Paid'], ['+', @o.event.c, 1]], [['Named'], ['string/trim', @o.event.c]], ['else', ['+', @o.event.c.0, 1]]]",
            "['when', ['=', @o.line.kind, 'bank'], ['string/concat', @o.line.sku, @o.line.iban]]",
            "['if', ['=', @o.ship, 'Pickup'], 0, ['object/has?', @o.ship, 'Post'], @o.ship.Post.zip, @o.ship.Wire.iban]",
            "['if', ['value/number?', @o.limit], ['+', @o.limit, 1], ['+', @o.limit.low, 1]]",
            "['if', ['=', @o.loose.v, 'One'], @o.loose.n, @o.loose.any]",
            "['+', @o.point.0, @o.pair.0.amount, ['aggregate/sum', @o.counts], ['string/length', @o.code]]",
        ],
    );
}

#[test]
fn another_variants_field_is_found() {
    let arms = |first: &str, rest: &str| {
        format!(
            "['match', @o.pay, [{{'kind': {IS_CARD}}}, ['lambda', ['p'], {first}]], ['lambda', ['p'], {rest}]]"
        )
    };
    reads(&[], &[&arms("@p.number", "@p.iban")]);
    reads(
        &[UnknownKey],
        &[
            &arms("@p.iban", "@p.iban"),
            &arms("@p.number", "@p.number"),
            "['case', @o.pay.kind, [['card'], @o.pay.iban], ['else', 0]]",
            "['case', @o.pay.kind, [['card', 'bank'], 0], ['else', @o.pay.amount]]",
            "['if', ['!=', 'card', @o.pay.kind], @o.pay.number, 0]",
            "['and', ['in', @o.pay.kind, ['quote', ['bank', 'cash']]], @o.pay.number]",
            "['let', [[{'kind': 'k'}, @o.pay], ['f', ['lambda', ['p'], @p.iban]]], ['when', ['=', 'k', 'card'], ['f', @o.pay]]]",
            "['let', [['k', @o.pay.kind]], ['if', ['=', 'k', 'card'], @o.pay.iban, 0]]",
            "['let', [['k', ['object/get', @o.pay, 'kind']]], ['if', ['=', 'k', 'card'], 0, @o.pay.number]]",
            "['when', ['=', @o.line.kind, 'cash'], @o.line.iban]",
            "['array/map', @o.pays, ['lambda', ['p'], ['when', ['=', @p.kind, 'card'], @p.iban]]]",
            "['array/map', ['array/filter', @o.pays, ['lambda', ['p'], ['=', @p.kind, 'card']]], ['lambda', ['p'], @p.iban]]",
        ],
    );
    reads(
        &[WrongType],
        &["['when', ['=', @o.event.t, 'Named'], ['+', @o.event.c, 1]]"],
    );
}

#[test]
fn a_tag_says_nothing_of_other_items_or_of_code_that_it_cannot_reach() {
    let pair = "['and', ['=', @a.kind, 'card'], ['=', @b.iban, @a.number]]";
    let deep = "['and', ['=', @a.p.kind, 'card'], @b.p.iban]";
    let pairs = |list: &str, test: &str| {
        format!(
            "['let', [['all', {list}]], ['array/some?', 'all', ['lambda', ['a'], ['array/some?', 'all', ['lambda', ['b'], {test}]]]]]"
        )
    };
    let under_card = |helper: &str| {
        format!(
            "['let', [['f', ['lambda', ['p'], {helper}]]], ['when', ['=', @o.pay.kind, 'card'], ['f', @o.pay]]]"
        )
    };
    reads(
        &[],
        &[
            &pairs("@o.pays", pair),
            &pairs(
                "['array/filter', @o.pays, ['lambda', ['p'], ['!=', @p.kind, 'cash']]]",
                pair,
            ),
            &pairs(
                "['array/map', @o.pays, ['lambda', ['p'], {'p': 'p'}]]",
                deep,
            ),
            &format!("['array/sort', @o.pays, ['lambda', ['a', 'b'], {pair}]]"),
            &format!(
                "['let', [['a', ['array/at', @o.pays, 0]], ['b', ['array/at', @o.pays, 1]]], {pair}]"
            ),
            &under_card("['case', @p.kind, [['bank'], @p.iban], ['else', 0]]"),
            &under_card(
                "['when', ['or', ['=', @p.kind, 'bank'], ['=', @p.kind, 'cash']], @p.iban]",
            ),
            &under_card(&format!(
                "['match', 'p', [{{'kind': {IS_CARD}}}, ['lambda', [], 0]], ['lambda', [], @p.iban]]"
            )),
            "['let', [['f', ['lambda', ['p'], ['or', ['object/get', 'p', 'iban'], 0]]]], ['if', ['=', @o.pay.kind, 'card'], ['f', @o.pay], ['f', @o.pay]]]",
        ],
    );
}

#[test]
fn slips_in_keys_tags_and_types_are_found() {
    let keys = [
        "pay.numbr",
        "line.ibn",
        "ship.Post.zap",
        "ship.Pots",
        "limit.lo",
        "point.2",
        "pair.0.ibn",
        "by_id.1.ibn",
    ];
    for key in keys {
        reads(&[UnknownKey], &[&format!("@o.{key}")]);
    }
    for key in [
        "pay.number",
        "line.iban",
        "point.1",
        "pair.1",
        "code",
        "counts",
    ] {
        reads(&[WrongType], &[&format!("['+', @o.{key}, 1]")]);
    }
    for key in ["pay.kind", "line.kind", "event.t", "ship"] {
        reads(&[NeverEqual], &[&format!("['=', @o.{key}, 'crad']")]);
    }
    reads(
        &[MissingVariant],
        &["['case', @o.pay.kind, [['card', 'bank'], 1]]"],
    );
}

#[test]
fn the_help_names_the_variant_or_the_nearest_key() {
    for (body, help) in [
        ("@o.line.ibn", r#"did you mean "iban", a key of `Line`?"#),
        (
            "['when', ['=', @o.line.kind, 'card'], @o.line.iban]",
            r#"the variant "bank" has it, but a test of the tag rules that out here"#,
        ),
    ] {
        let found = findings::<Order>(Root::Argument(0), body);
        assert_eq!(found[0].help.as_deref(), Some(help));
    }
}

#[test]
fn a_result_is_held_against_the_variant_that_it_names() {
    let sound = [
        "{'sku': 'a', 'kind': 'bank', 'iban': 'DE', 'amount': 1}",
        "{'sku': 'a', 'kind': 'cash'}",
        "{'sku': 'a', 'kind': 'o', 'number': '1'}",
    ];
    each_draws::<Line>(&Root::Result, &[], &sound);
    let unfit = [
        "{'sku': 'a', 'kind': 'bank', 'iban': 'DE'}",
        "{'sku': 'a', 'kind': 'cash', 'amount': 1}",
        "{'sku': 'a', 'kind': 'card', 'number': 1, 'amount': 1}",
        "{'sku': 'a', 'kind': 'crad', 'amount': 1}",
        "{'sku': 'a'}",
    ];
    each_draws::<Line>(&Root::Result, &[UnfitResult], &unfit);
    each_draws::<Ship>(&Root::Result, &[], &["'Pickup'", "{'Post': {'zip': '1'}}"]);
    each_draws::<Ship>(&Root::Result, &[UnfitResult], &["'Post'", "{'Post': {}}"]);
    each_draws::<Limit>(&Root::Result, &[], &["5", "{'low': 1, 'high': 2}"]);
}

#[test]
fn a_map_has_the_outline_of_its_items_whatever_its_keys() {
    let each = |key| format!("['when', @o.by_address, @o.by_address.::1.{key}]");
    reads(&[], &[&each("iban"), "@o.by_id.1.iban"]);
    reads(&[UnknownKey], &[&each("ibn")]);
}

#[test]
fn a_result_must_give_a_foreign_field_that_is_no_option() {
    type Via = Option<IpAddr>;
    #[derive(Data)]
    struct Host(IpAddr);
    #[derive(Data)]
    struct Request {
        from: IpAddr,
        to: Host,
        via: Via,
        proxy: Option<Host>,
    }
    each_draws::<Request>(&Root::Result, &[], &["{'from': '::1', 'to': '::1'}"]);
    each_draws::<Request>(
        &Root::Result,
        &[UnfitResult],
        &["{'to': '::1'}", "{'from': '::1'}"],
    );
}
