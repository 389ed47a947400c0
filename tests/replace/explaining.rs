//! An explained rule reads its inputs in place, as the plain one does.

use lion::{Error, Value};

use crate::limits;

#[derive(lion::Data)]
struct Line {
    count: u32,
    #[lion(skip)]
    cost: u32,
}

#[derive(lion::Data)]
struct Cart {
    gift: Option<Line>,
    lines: Vec<Line>,
}

fn cost(line: &Line) -> u32 {
    line.cost
}

fn cart() -> Cart {
    let line = |count, cost| Line { count, cost };
    Cart {
        gift: None,
        lines: vec![line(1, 4), line(2, 7)],
    }
}

#[test]
fn a_native_borrows_the_original_wherever_a_test_shows_it() {
    lion::rules! {
        #[replaceable(ANSWER)]
        #[natives(cost)]
        fn answer(cart: &Cart) -> Result<Value, Error> { null }
    }
    for (text, expected) in [
        (r#"[">", ["cost", ["get", "cart.lines.1"]], 5]"#, "true"),
        (r#"["if", ["cost", ["get", "cart.lines.1"]], 1, 0]"#, "1"),
        (
            r#"["array/some?", ["get", "cart.lines"], ["lambda", ["l"], [">", ["cost", "l"], 5]]]"#,
            "true",
        ),
        (
            r#"["array/every?", ["get", "cart.lines"], ["lambda", ["l"], [">", ["cost", "l"], 0]]]"#,
            "true",
        ),
        (r#"["cost", ["cond", [["get", "cart.lines.0"]]]]"#, "4"),
        (
            r#"["cost", ["or", ["get", "cart.gift"], ["get", "cart.lines.1"]]]"#,
            "7",
        ),
        (
            r#"["begin",
                ["define", ["dear?", "l", "n"], ["if", ["=", "n", 0], [">", ["cost", "l"], 5], ["not", ["dear?", "l", ["-", "n", 1]]]]],
                ["if", ["dear?", ["get", "cart.lines.1"], 2], 1, 0]]"#,
            "1",
        ),
    ] {
        ANSWER.replace(text, &limits()).expect(text);
        assert_eq!(answer(&cart()).expect(text).to_string(), expected, "{text}");
        let (explained, why) = ANSWER.explain(|| answer(&cart()));
        assert_eq!(explained.expect(text).to_string(), expected, "{text}");
        assert!(!why.steps().is_empty(), "{text}");
    }
}

#[test]
fn a_struct_shows_the_fields_that_go_through_serde() {
    #[derive(lion::Data)]
    struct Caller {
        address: std::net::IpAddr,
    }
    lion::rules! {
        #[replaceable(KNOWN)]
        fn known(caller: &Caller) -> Result<bool, Error> {
            ["match", "caller", [{"address": "value/string?"}, ["lambda", ["c"], ["value/object?", "c"]]], ["lambda", ["c"], false]]
        }
    }
    let caller = Caller {
        address: [10, 0, 0, 1].into(),
    };
    let (answer, why) = KNOWN.explain(|| known(&caller));
    assert!(answer.unwrap());
    let values = why.steps().iter().flat_map(|step| step.values());
    assert_eq!(
        Vec::from_iter(values.map(|(_, value)| value.to_string())),
        [r#""10.0.0.1""#, r#"{"address":"10.0.0.1"}"#]
    );
}
