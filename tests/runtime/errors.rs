//! Run-time errors, which are the same from every back end.

use lion::{Env, Error, ErrorKind, Loader, Value, include_lion, lion};

use crate::support::{json, run};

lion::rules! {
    fn invoice(order: &Value) -> Result<Value, Error> = "tests/runtime/rules/invoice.json";
}

/// The error for `order`, once all three ways agree on it.
#[track_caller]
fn failure(order: &str) -> String {
    let order = json(order);
    let call =
        |function: Result<Value, Error>| function.unwrap().call(std::slice::from_ref(&order));
    let loaded = Loader::new()
        .imports_under("tests/runtime/rules")
        .load("tests/runtime/rules/invoice.json")
        .unwrap();
    let [rule, block, program] = [
        invoice(&order),
        call(include_lion!(in &Env::new(); "tests/runtime/rules/invoice.json")),
        call(loaded.run(&Env::new())),
    ]
    .map(|result| {
        format!("{:?}", result.unwrap_err())
            .replace('\\', "/")
            .replace("tests/runtime/rules/", "")
    });
    assert_eq!((&rule, &block), (&program, &program));
    program
}

#[test]
fn an_error_in_an_imported_function_names_its_file_and_callers() {
    assert_eq!(
        failure(r#"{"id": 1, "lines": [{"price": 1, "count": "2"}]}"#),
        "Type error: number/multiply: argument 2: expected a number, found the string \"2\", \
         at lib/lines.json:4:7, in `cost`, called from `total`, called from `invoice`"
    );
}

#[test]
fn a_failed_destructuring_points_at_the_target() {
    assert_eq!(
        failure(r#"{"id": 1, "lines": [{"price": 1}]}"#),
        "Missing error: cannot destructure: there is no key \"count\", \
         at lib/lines.json:3:15, in `cost`, called from `total`, called from `invoice`"
    );
}

#[test]
fn an_error_in_a_macros_argument_points_at_what_was_written() {
    assert_eq!(
        failure(r#"{"id": 1, "lines": [], "payers": []}"#),
        "Range error: array/head: the array is empty, at invoice.json:7:46, in `invoice`"
    );
}

#[test]
fn an_error_in_what_a_macro_wrote_points_at_its_call() {
    assert_eq!(
        failure("{}"),
        "Raised error: refused, at invoice.json:6:5, in `invoice`"
    );
}

#[test]
fn a_missing_path_and_a_wrong_list_are_located() {
    assert!(
        failure(r#"{"id": 1}"#)
            .ends_with("at invoice.json:4:37, in `total`, called from `invoice`")
    );
    assert!(
        failure(r#"{"id": 1, "lines": 1}"#)
            .ends_with("at invoice.json:4:23, in `total`, called from `invoice`")
    );
}

#[test]
fn an_error_in_a_block_points_into_the_rust_file() {
    let empty: [u8; 0] = [];
    let (error, line) = (lion! { ["array/head", #empty] }.unwrap_err(), line!());
    let position = error.position().unwrap();
    assert_eq!(
        (position.file(), position.line(), position.column()),
        (Some(file!()), line, 34)
    );
}

#[test]
fn an_error_in_evaluated_code_points_at_the_eval() {
    let error = run("[\"begin\", \"é😀\", [\"eval\", [\"quote\", [\"if\"]]]]").unwrap_err();
    assert_eq!(
        (error.kind(), error.position().unwrap().to_string()),
        (ErrorKind::Syntax, "1:17".into())
    );
}

#[test]
fn the_chain_of_callers_stays_short() {
    let error = run(r#"["begin",
        ["define", ["ping", "n"], ["if", "n", ["pong", ["number/subtract", "n", 1]], ["func/raise", "end"]]],
        ["define", ["pong", "n"], ["ping", "n"]],
        ["ping", 1000]]"#)
    .unwrap_err();
    assert_eq!(
        error.callers().collect::<Vec<_>>(),
        ["ping", "pong"].repeat(16)
    );
}
