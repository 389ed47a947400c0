//! Faults of emitted code that need Rust beside the program. The others are conformance cases.

use lion::{Error, Value};
use lion_differential::input::{bump, tally};

#[test]
fn a_host_field_is_read_again_after_it_changes() {
    lion::rules! {
        #[natives(bump)]
        fn rule(tally: &Value) -> Result<Value, Error> {
            ["array/make",
                ["object/get", "tally", "absent", "none"], ["object/get", "tally", "count"],
                ["object/get", ["bump", "tally"], "name"],
                ["object/get", "tally", "absent", "none"], ["object/get", "tally", "count"]]
        }
    }
    assert_eq!(
        rule(&tally()).unwrap().to_string(),
        r#"["none",0,"k1",1,1]"#
    );
}

#[test]
fn a_stage_that_changes_a_host_object_ends_before_the_next_starts() {
    lion::rules! {
        #[natives(bump)]
        fn rule(tally: &Value) -> Result<Vec<u32>, Error> {
            ["array/map",
                ["array/map", ["array/make", "tally", "tally"], "bump"],
                ["lambda", ["item"], ["object/get", "item", "count"]]]
        }
    }
    assert_eq!(rule(&tally()).unwrap(), [2, 2]);
}

#[test]
fn emitted_names_do_not_hide_a_native() {
    struct Text;
    impl Text {
        fn shout(text: &str) -> String {
            text.to_uppercase()
        }
    }
    fn program(text: &str) -> String {
        format!("{text}!")
    }
    lion::rules! {
        #[natives(Text::shout, program)]
        fn rule(word: &str) -> Result<String, Error> { ["shout", ["func/apply", "program", null, "word"]] }
    }
    assert_eq!(rule("hi").unwrap(), "HI!");
}

#[test]
fn a_native_equals_itself_and_no_other() {
    lion::rules! {
        #[natives(bump, tally)]
        fn rule() -> Result<Vec<bool>, Error> { ["array/make", ["=", "bump", "bump"], ["=", "bump", "tally"]] }
    }
    assert_eq!(rule().unwrap(), [true, false]);
}

#[test]
fn a_loop_whose_result_stops_borrowing_still_builds() {
    lion::rules! {
        #[limits]
        fn rule(items: &Value) -> Result<u32, Error> {
            ["begin",
                ["define", ["wrap", "m", "k"],
                    ["if", [">", "m", 0], ["wrap", ["-", "m", 1], ["lambda", ["x"], ["k", "x"]]], ["k", 0]]],
                ["define", ["go", "n", "list"],
                    ["if", [">", "n", 0],
                        ["go", ["-", "n", 1], ["wrap", 2, ["lambda", ["_"], "list"]]],
                        ["array/at", "list", 0]]],
                ["go", 3, "items"]]
        }
    }
    assert_eq!(rule(&Value::array([7, 8])).unwrap(), 7);
}

#[test]
fn a_constant_result_may_have_an_empty_array() {
    #[derive(lion::Data, Debug, PartialEq)]
    struct Verdict {
        allowed: bool,
        reasons: Vec<String>,
    }
    lion::rules! {
        fn rule() -> Result<Verdict, Error> { {"allowed": true, "reasons": []} }
    }
    let expected = Verdict {
        allowed: true,
        reasons: Vec::new(),
    };
    assert_eq!(rule().unwrap(), expected);
}

#[test]
fn a_variable_can_change_while_a_list_of_its_parts_is_in_scope() {
    lion::rules! {
        fn by_tail_call(start: &Value) -> Result<Value, Error> {
            ["letrec", [["go", ["lambda", ["n", "state"],
                ["if", [">", "n", 0],
                    ["let", [["pairs", ["object/entries", "state"]]],
                        ["if", ["=", "n", 2],
                            ["go", ["-", "n", 1], "state"],
                            ["go", ["-", "n", 1], ["object/json-parse", ["object/json-stringify", {"was": ["get", "pairs.0.1"], "n": "n"}]]]]],
                    "state"]]]],
                ["go", 3, "start"]]
        }
        fn by_reduce(start: &Value) -> Result<Value, Error> {
            ["array/reduce", ["array/range", 0, ["get", "start.a"]], "start", ["lambda", ["state", "n"],
                ["let", [["pairs", ["object/entries", "state"]]],
                    ["object/json-parse", ["object/json-stringify", {"was": ["get", "pairs.0.1"], "n": "n"}]]]]]
        }
        fn by_assignment(start: &Value) -> Result<Value, Error> {
            ["let*", [["state", ["object/json-parse", ["object/json-stringify", "start"]]], ["pairs", ["object/entries", "state"]]],
                ["set!", "state", ["object/json-parse", "{\"n\": 1}"]],
                {"was": ["get", "pairs.0.1"], "n": ["get", "state.n"]}]
        }
    }
    let start = Value::object([("a", 2)]);
    for rule in [by_tail_call, by_reduce, by_assignment] {
        assert_eq!(rule(&start).unwrap().to_string(), r#"{"was":2,"n":1}"#);
    }
}
