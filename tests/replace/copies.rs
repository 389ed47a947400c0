//! A struct that a replacement must own is copied only as far as the rest of the text reads it.

use lion::{Error, Value};

use crate::limits;
use crate::places::{Part, bike, check};

#[test]
fn a_part_in_a_new_object_or_array_brings_only_the_fields_that_are_read() {
    check! {
        r#"["array/map",
            ["array/sortBy", ["array/map", ["get", "bike.parts"], ["lambda", ["p"], {"part": "p", "rank": ["get", "p.price"]}]],
              ["lambda", ["x"], ["get", "x.rank"]]],
            ["lambda", ["x"], ["get", "x.part.name"]]]"# => r#"["wheel","frame","wheel"]"#, 0;
        r#"["array/map", ["array/reverse", ["array/map", ["get", "bike.parts"], ["lambda", ["p", "i"], ["array/make", "i", "p"]]]],
            ["lambda", ["pair"], ["array/make", ["get", "pair.0"], ["array/length", ["get", "pair.1.parts"]]]]]"# => "[[2,0],[1,1],[0,2]]", 0;
        r#"["array/map", ["array/map", ["get", "bike.parts"], ["lambda", ["p"], ["object/merge", {"tax": 1}, ["object/set", "p", "net", 2]]]],
            ["lambda", ["p"], ["+", ["get", "p.price"], ["get", "p.net"], ["get", "p.tax"]]]]"# => "[33,23,13]", 0;
    }
}

#[test]
fn a_computed_key_keeps_every_key_and_their_order() {
    check! {
        r#"["let", [["by-name", ["object/fromEntries", ["array/map", ["get", "bike.parts"], ["lambda", ["p"], ["array/make", ["get", "p.name"], "p"]]]]]],
            ["object/get", ["object/get", "by-name", ["get", "bike.parts.1.name"]], "price"]]"# => "20", 0;
        r#"["let", [["all", ["object/set", ["get", "bike.by_code"], "0", "bike"]]],
            ["array/make", ["object/keys", "all"], ["get", "all.b.name"], ["array/map", ["object/values", "all"], ["lambda", ["p"], ["get", "p.price"]]]]]"#
            => r#"[["a","b","0"],"lamp",[3,4,100]]"#, 0;
    }
}

#[test]
fn what_a_later_turn_or_call_reads_is_kept() {
    check! {
        // Only the next turn reads the price, and only the end reads the name.
        r#"["object/get-path", ["array/reduce", ["get", "bike.parts"], {"part": "bike"},
            ["lambda", ["least", "p"], ["if", ["<", ["get", "p.price"], ["get", "least.part.price"]], {"part": "p"}, "least"]]], "part.name"]"# => r#""wheel""#, 0;
        // What is put under one key is read under another, two turns later.
        r#"["object/get-path", ["array/reduce", ["get", "bike.parts"], {"new": "bike", "old": "bike", "older": "bike"},
            ["lambda", ["t", "p"], {"new": "p", "old": ["get", "t.new"], "older": ["get", "t.old"]}]], "older.price"]"# => "30", 0;
        r#"["let", [["least", "bike"]],
            ["array/map", ["get", "bike.parts"], ["lambda", ["p"], ["if", ["<", ["get", "p.price"], ["get", "least.price"]], ["set!", "least", "p"], 0]]],
            ["get", "least.name"]]"# => r#""wheel""#, 0;
        // A recursion over a tree reads parts at any depth, so all below the first is copied.
        r#"["begin", ["define", ["all", "p"], ["array/concat", ["array/make", "p"], ["array/flat-map", ["array/reverse", ["get", "p.parts"]], "all"]]],
            ["array/map", ["all", ["get", "bike.parts.0"]], ["lambda", ["p"], ["get", "p.name"]]]]"# => r#"["wheel","tyre","rim"]"#, 2;
    }
}

#[test]
fn a_closure_captures_what_it_reads() {
    check! {
        r#"["array/map", ["array/map", ["get", "bike.parts"], ["lambda", ["p"], ["lambda", ["n"], ["*", "n", ["get", "p.price"]]]]],
            ["lambda", ["times"], ["times", 2]]]"# => "[60,40,20]", 0;
        r#"["array/map", ["array/map", ["get", "bike.parts.1.parts"], ["lambda", ["p"], ["lambda", [], "p"]]],
            ["lambda", ["give"], ["object/get", ["give"], "wire"]]]"# => r#"["tripped"]"#, 1;
    }
}

#[test]
fn a_part_that_is_compared_or_returned_is_copied_whole() {
    check! {
        r#"["let", [["all", ["array/map", ["get", "bike.parts.1.parts"], ["lambda", ["p"], {"part": "p"}]]]],
            ["array/make", ["get", "all.0.part.name"], ["=", ["get", "all.0.part"], {"name": "fork"}]]]"# => r#"["fork",false]"#, 1;
        r#"["array/map", ["get", "bike.parts.1.parts"], ["lambda", ["p"], {"part": "p"}]]"#
            => r#"[{"part":{"name":"fork","price":5,"parts":[],"spare":null,"by_code":{},"wire":"tripped"}}]"#, 1;
    }
}

#[test]
fn an_answer_in_a_rust_type_is_built_from_the_input_itself() {
    #[derive(lion::Data, Debug, PartialEq)]
    struct Label {
        name: String,
    }
    lion::rules! {
        #[replaceable(LABELS)]
        fn labels(bike: &Part) -> Result<Vec<Label>, Error> { [] }
        #[replaceable(BYTES)]
        fn bytes(numbers: &[f64]) -> Result<Vec<u8>, Error> { [] }
    }
    let text = r#"["if", [">", ["get", "bike.price"], 50],
        ["array/filter", ["get", "bike.parts"], ["lambda", ["p"], [">", ["get", "p.price"], 15]]],
        ["array/make", {"name": "none"}]]"#;
    LABELS.replace(text, &limits()).unwrap();
    let names =
        |part: &Part| Vec::from_iter(labels(part).unwrap().into_iter().map(|label| label.name));
    let whole = bike();
    assert_eq!(names(&whole), ["wheel", "frame"]);
    assert_eq!(whole.copies(), 0);
    assert_eq!(names(&Part::default()), ["none"]);

    BYTES
        .replace(r#"["array/reverse", "numbers"]"#, &limits())
        .unwrap();
    assert_eq!(bytes(&[1.0, 2.0]).unwrap(), [2, 1]);
    let error = bytes(&[0.5]).unwrap_err();
    assert!(error.message().starts_with("the result"), "{error}");
    assert_eq!(error.position().unwrap().file(), Some("replacement"));
}

#[test]
fn a_made_value_in_an_answer_is_weighed_even_beside_parts_of_the_input() {
    lion::rules! {
        #[replaceable(ANSWER)]
        fn answer(bike: &Part) -> Result<serde_json::Value, Error> { null }
    }
    let text = r#"["array/make", ["get", "bike.parts"],
        ["array/reduce", ["array/range", 0, ["get", "bike.parts.0.price"]], 0, ["lambda", ["t"], ["array/make", "t", "t"]]]]"#;
    let limits = lion::Limits::new().max_memory(1 << 20);
    ANSWER.replace(text, &limits).unwrap();
    let error = answer(&bike()).unwrap_err();
    assert_eq!(error.limit(), Some(lion::Limit::Memory), "{error}");
}
