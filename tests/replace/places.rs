//! What a replacement reads in place beyond paths and loops: choices, builtins and recursion.

use std::cell::RefCell;
use std::collections::BTreeMap;

use lion::{Env, Error, Limits, Program, Value};

use crate::in_place::Tripwire;
use crate::limits;

#[derive(lion::Data, Default)]
pub(crate) struct Part {
    name: String,
    price: f64,
    parts: Vec<Part>,
    spare: Option<Box<Part>>,
    by_code: BTreeMap<String, Part>,
    wire: Tripwire,
}

impl Part {
    fn new(name: &str, price: f64, parts: Vec<Self>) -> Self {
        Self {
            name: name.into(),
            price,
            parts,
            ..Self::default()
        }
    }

    /// How many of the structs in this were copied.
    pub(crate) fn copies(&self) -> u32 {
        let inner = (self.parts.iter())
            .chain(self.spare.as_deref())
            .chain(self.by_code.values());
        self.wire.0.get() + inner.map(Self::copies).sum::<u32>()
    }
}

pub(crate) fn bike() -> Part {
    let leaf = |name, price| Part::new(name, price, Vec::new());
    let parts = vec![
        Part::new("wheel", 30.0, vec![leaf("rim", 7.0), leaf("tyre", 9.0)]),
        Part::new("frame", 20.0, vec![leaf("fork", 5.0)]),
        leaf("wheel", 10.0),
    ];
    Part {
        spare: Some(Box::new(leaf("tube", 2.0))),
        by_code: [
            ("a".into(), leaf("bell", 3.0)),
            ("b".into(), leaf("lamp", 4.0)),
        ]
        .into(),
        ..Part::new("bike", 100.0, parts)
    }
}

/// Declares a rule, and checks each text for its value and for how many structs it copies.
macro_rules! check {
    ($($text:literal => $expected:literal, $copies:literal;)*) => {
        lion::rules! {
            #[replaceable(ANSWER)]
            fn answer(bike: &Part) -> Result<Value, Error> { null }
        }
        for (text, expected, copies) in [$(($text, $expected, $copies)),*] {
            ANSWER.replace(text, &limits()).expect(text);
            let bike = bike();
            assert_eq!(answer(&bike).unwrap().to_string(), expected, "{text}");
            assert_eq!(bike.copies(), copies, "{text}");
        }
    };
}
pub(crate) use check;

#[test]
fn a_branch_or_a_default_is_read_in_place() {
    check! {
        r#"["object/get", ["if", [">", ["get", "bike.price"], 50], ["get", "bike.parts.1"], "bike"], "name"]"# => r#""frame""#, 0;
        r#"["object/get", ["if", ["<", ["get", "bike.price"], 50], "bike", {"name": "none"}], "name"]"# => r#""none""#, 0;
        r#"["let", [["p", ["or", ["get", "bike.spare"], "bike"]]], ["+", ["get", "p.price"], ["get", "p.price"]]]"# => "4", 0;
        r#"["let", [["p", ["or", ["get", "bike.parts.0.spare"], "bike"]]], ["get", "p.price"]]"# => "100", 0;
        r#"["and", ["get", "bike.spare"], ["string/toUpperCase", ["get", "bike.name"]]]"# => r#""BIKE""#, 0;
        r#"["object/get", ["array/at", ["get", "bike.parts"], 7, "bike"], "name"]"# => r#""bike""#, 0;
        r#"["object/get", ["array/find", ["get", "bike.parts"], ["lambda", ["p"], [">", ["get", "p.price"], 50]], "bike"], "name"]"# => r#""bike""#, 0;
        r#"["array/length", ["if", ["get", "bike.price"], ["array/filter", ["get", "bike.parts"], ["lambda", ["p"], [">", ["get", "p.price"], 15]]], []]]"# => "2", 0;
    }
}

#[test]
fn a_pattern_lends_the_fields_that_its_tests_look_into() {
    check! {
        r#"["match", "bike",
            [{"name": ["lambda", ["n"], ["=", ["string/toUpperCase", "n"], "CAR"]], "parts": "value/array?"}, ["lambda", [], 1]],
            [{"spare": {"name": ["lambda", ["n"], ["=", ["string/toUpperCase", "n"], "TUBE"]]},
              "price": "value/number?",
              "parts": ["lambda", ["all"], ["array/some?", "all", ["lambda", ["p"], ["=", ["string/toUpperCase", ["get", "p.name"]], "FRAME"]]]]},
             ["lambda", [], 2]],
            ["lambda", [], 3]]"# => "2", 0;
    }
}

#[test]
fn a_reduce_that_keeps_an_item_copies_at_most_its_result() {
    check! {
        r#"["object/get", ["array/reduce", ["get", "bike.parts"], "bike",
            ["lambda", ["least", "p"], ["if", ["<", ["get", "p.price"], ["get", "least.price"]], "p", "least"]]], "price"]"# => "10", 0;
        r#"["object/get", ["array/reduce", ["get", "bike.parts"], "bike",
            ["lambda", ["most", "p"], ["if", [">", ["get", "p.price"], ["get", "most.price"]], "p", "most"]]], "price"]"# => "100", 0;
        r#"["object/get", ["array/reduce", ["get", "bike.parts"], {"name": "none"},
            ["lambda", ["kept", "p", "i"], ["if", ["=", "i", 1], "p", "kept"]]], "name"]"# => r#""frame""#, 0;
        r#"["array/reduce", ["get", "bike.parts"], null, ["lambda", ["_", "p"], "p"]]"#
            => r#"{"name":"wheel","price":10,"parts":[],"spare":null,"by_code":{},"wire":"tripped"}"#, 1;
    }
}

#[test]
fn builtins_look_into_lists_and_maps_in_place() {
    check! {
        r#"["array/map", ["object/entries", ["array/groupBy", ["get", "bike.parts"], ["lambda", ["p"], ["get", "p.name"]]]],
            ["lambda", ["group"], ["array/make", ["array/at", "group", 0], ["array/length", ["array/at", "group", 1]]]]]"# => r#"[["wheel",2],["frame",1]]"#, 0;
        r#"["object/keys", ["get", "bike.by_code"]]"# => r#"["a","b"]"#, 0;
        r#"["aggregate/max", ["array/map", ["object/values", ["get", "bike.by_code"]], ["lambda", ["p"], ["get", "p.price"]]]]"# => "4", 0;
        r#"["array/map", ["quote", ["b", "c"]], ["lambda", ["code"], ["object/has?", ["get", "bike.by_code"], "code"]]]"# => "[true,false]", 0;
        r#"["array/map", ["quote", ["b", "c"]], ["lambda", ["code"], ["object/get", ["object/get", ["get", "bike.by_code"], "code", "bike"], "name"]]]"# => r#"["lamp","bike"]"#, 0;
        r#"["string/join", ["array/map", ["array/flat-map", ["get", "bike.parts"], ["lambda", ["p"], ["get", "p.parts"]]], ["lambda", ["p"], ["get", "p.name"]]], "+"]"# => r#""rim+tyre+fork""#, 0;
        r#"["aggregate/unique", ["array/map", ["get", "bike.parts"], ["lambda", ["p"], ["get", "p.name"]]]]"# => r#"["frame","wheel"]"#, 0;
        r#"["let", [["prices", ["array/map", ["array/tail", ["get", "bike.parts"]], ["lambda", ["p"], ["get", "p.price"]]]]],
            ["array/make", ["aggregate/sum", "prices"], ["aggregate/mean", "prices"], ["aggregate/min", "prices"], ["decimal/sum", "prices"],
              ["array/indexOf", "prices", 10], ["array/reverse", "prices"], "prices"]]"# => "[30,15,10,30,1,[10,20],[20,10]]", 0;
    }
}

#[test]
fn a_new_array_of_parts_that_is_only_looked_into_copies_none() {
    check! {
        r#"["array/map", ["array/concat", ["get", "bike.parts.0.parts"], ["get", "bike.parts.1.parts"], ["array/make", "bike"]],
            ["lambda", ["p"], ["get", "p.price"]]]"# => "[7,9,5,100]", 0;
        r#"["array/map", ["array/zip", ["get", "bike.parts"], ["array/tail", ["get", "bike.parts"]]],
            ["lambda", ["pair"], ["-", ["get", "pair.0.price"], ["get", "pair.1.price"]]]]"# => "[10,10]", 0;
        r#"["array/length", ["array/filter", ["array/make", "bike", ["get", "bike.spare"], ["get", "bike.parts.0.spare"]], "value/object?"]]"# => "2", 0;
        r#"["if", ["array/find", ["get", "bike.parts"], ["lambda", ["p"], ["<", ["get", "p.price"], 25]]], 1, 2]"# => "1", 0;
    }
}

#[test]
fn an_array_that_doubles_a_part_many_times_shares_it() {
    lion::rules! {
        #[replaceable(SIZE)]
        fn size(numbers: &[f64]) -> Result<f64, Error> { 0 }
    }
    let doubling = |level: usize| {
        let last = level - 1;
        format!(r#", ["a{level}", ["array/zip", "a{last}", "a{last}"]]"#)
    };
    let doublings: String = (1..=40).map(doubling).collect();
    let sizes: String = (1..=40).map(|level| format!(r#", ["array/length", ["array/sort", ["array/map", "a{level}", ["lambda", ["x"], {{"pair": "x"}}]], ["lambda", ["a", "b"], false]]]"#)).collect();
    let text = format!(r#"["let*", [["a0", "numbers"]{doublings}], ["+"{sizes}]]"#);
    SIZE.replace(&text, &limits()).unwrap();
    assert_eq!(size(&[1.0, 2.0]).unwrap(), 80.0);
}

#[test]
fn recursive_functions_read_in_place() {
    check! {
        r#"["begin", ["define", ["cost", "p"], ["+", ["get", "p.price"], ["aggregate/sum", ["array/map", ["get", "p.parts"], "cost"]]]],
            ["cost", "bike"]]"# => "181", 0;
        r#"["begin",
            ["define", ["even", "p"], ["+", ["get", "p.price"], ["aggregate/sum", ["array/map", ["get", "p.parts"], "odd"]]]],
            ["define", ["odd", "p"], ["-", ["aggregate/sum", ["array/map", ["get", "p.parts"], "even"]], ["get", "p.price"]]],
            ["even", "bike"]]"# => "61", 0;
        // A loop that passes a place on, and one that captures it.
        r#"["begin", ["define", ["add", "i", "list", "total"],
              ["if", ["<", "i", ["array/length", "list"]],
                ["let", [["p", ["array/at", "list", "i"]]], ["add", ["+", "i", 1], "list", ["+", "total", ["get", "p.price"]]]],
                "total"]],
            ["add", 0, ["get", "bike.parts"], 0]]"# => "60", 0;
        r#"["begin", ["define", ["steps", "n"], ["if", [">", "n", ["get", "bike.price"]], "n", ["steps", ["*", "n", 2]]]], ["steps", 1]]"# => "128", 0;
        // What a recursion uses as a value, or takes the tails of, is copied once.
        r#"["begin", ["define", ["all", "p"], ["array/concat", ["array/make", "p"], ["array/flat-map", ["get", "p.parts"], "all"]]],
            ["array/length", ["aggregate/unique", ["all", ["get", "bike.parts.0"]]]]]"# => "3", 3;
        r#"["begin", ["define", ["add", "list"], ["if", ["array/length", "list"], ["+", ["get", "list.0.price"], ["add", ["array/tail", "list"]]], 0]],
            ["add", ["get", "bike.parts"]]]"# => "60", 0;
        r#"["begin", ["define", ["last", "list"], ["if", [">", ["array/length", "list"], 1], ["last", ["array/tail", "list"]], ["array/head", "list"]]],
            ["last", ["get", "bike.parts"]]]"# => r#"{"name":"wheel","price":10,"parts":[],"spare":null,"by_code":{},"wire":"tripped"}"#, 6;
    }
}

#[test]
fn a_deep_recursion_over_tails_takes_linear_time_and_no_more_stack() {
    lion::rules! {
        #[replaceable(SUM)]
        fn sum(numbers: &[f64]) -> Result<f64, Error> { 0 }
    }
    let text = r#"["begin",
        ["define", ["add", "list"], ["if", ["array/length", "list"], ["+", ["array/head", "list"], ["add", ["array/tail", "list"]]], 0]],
        ["add", "numbers"]]"#;
    let limits = Limits::new().max_steps(200_000).max_depth(100_000);
    SUM.replace(text, &limits).unwrap();
    assert_eq!(sum(&[1.0; 30_000]).unwrap(), 30_000.0);
}

#[test]
fn a_native_borrows_a_struct_with_skipped_fields_from_a_branch_or_a_default() {
    #[derive(lion::Data)]
    struct Card {
        limit: f64,
        #[lion(skip)]
        pin: u32,
    }
    fn pin(card: &Card) -> u32 {
        card.pin
    }
    lion::rules! {
        #[natives(pin)]
        #[replaceable(PIN)]
        fn chosen_pin(main: &Card, others: &[Card]) -> Result<u32, Error> { 0 }
    }
    let card = |limit, pin| Card { limit, pin };
    for (choice, expected) in [
        (
            r#"["if", [">", ["get", "main.limit"], 5], "main", ["array/head", "others"]]"#,
            22,
        ),
        (r#"["array/at", "others", 9, "main"]"#, 11),
        (r#"["or", ["array/at", "others", 1], "main"]"#, 33),
        (
            r#"["array/find", "others", ["lambda", ["c"], [">", ["get", "c.limit"], 9]], "main"]"#,
            11,
        ),
        (
            r#"["array/reduce", "others", "main", ["lambda", ["a", "b"], ["if", [">", ["get", "b.limit"], ["get", "a.limit"]], "b", "a"]]]"#,
            22,
        ),
    ] {
        PIN.replace(&format!(r#"["pin", {choice}]"#), &limits())
            .expect(choice);
        let found = chosen_pin(&card(1.0, 11), &[card(3.0, 22), card(2.0, 33)]);
        assert_eq!(found.expect(choice), expected, "{choice}");
    }
}

#[test]
fn effects_and_errors_come_in_the_order_of_a_program() {
    thread_local!(static NOTES: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });
    fn note(number: f64) -> f64 {
        NOTES.with_borrow_mut(|notes| notes.push(number));
        number
    }
    lion::rules! {
        #[natives(note)]
        #[replaceable(ANSWER)]
        fn answer(data: &serde_json::Value) -> Result<Value, Error> { null }
    }
    let outcome = |result: Result<Value, Error>| {
        let result = result.map_err(|error| (error.kind(), error.message().to_owned()));
        (result, NOTES.take())
    };
    let noted = r#"["array/filter", ["get", "data.b"], "note"]"#;
    for text in [
        format!(r#"["object/get", ["get", "data.a"], ["note", 0], {noted}]"#),
        format!(r#"["=", ["get", "data.a"], {noted}]"#),
        format!(r#"["array/length", ["array/at", {noted}, ["note", 9], ["get", "data.a"]]]"#),
        format!(r#"["aggregate/sum", ["if", ["note", 1], {noted}, ["get", "data.a"]]]"#),
        format!(r#"["array/length", ["array/find", ["get", "data.a"], "note", {noted}]]"#),
        format!(r#"["array/length", ["array/concat", ["get", "data.a"], {noted}]]"#),
        format!(r#"["array/length", ["array/zip", ["get", "data.a"], {noted}]]"#),
        r#"["array/slice", ["get", "data.a"], ["note", 0.5]]"#.to_owned(),
        r#"["aggregate/sum", ["array/flat-map", ["get", "data.b"], ["lambda", ["x"], ["get", "x.n"]]]]"#.to_owned(),
    ] {
        ANSWER.replace(&text, &limits()).expect(&text);
        let program = Program::parse(&text).unwrap();
        for data in [
            serde_json::json!({"a": [1, 2], "b": [3, 0, 4]}),
            serde_json::json!({"a": [0], "b": [{"n": [1, 2]}, {"n": 3}]}),
            serde_json::json!({"a": 5, "b": [3, "x"]}),
            serde_json::json!({"a": [], "b": 5}),
            serde_json::json!({"b": [3]}),
        ] {
            let env = Env::new();
            env.set_fn("note", note);
            env.set("data", Value::from_data(&data));
            let expected = outcome(program.run(&env));
            assert_eq!(outcome(answer(&data)), expected, "{text} on {data}");
        }
    }
}
