//! Errors that name the data at fault.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lion::{Data, Env, Error, ErrorKind, HostObject, Limits, Program, Value, lion};

use crate::support::{Folder, json, on_small_thread, run, run_in};

const TOTAL_IS_MISSPELT: &str = r#"`order.totl` is missing; did you mean "total"?"#;

#[track_caller]
fn note<T: Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().note().unwrap_or("no note").to_owned()
}

/// Declares a function that gives the note for an `order` in JSON, once every way to run agrees on it.
macro_rules! everywhere {
    (fn $name:ident $($body:tt)*) => {
        #[track_caller]
        fn $name(text: &str) -> String {
            lion::rules! {
                fn rule(order: &dyn Data) -> Result<Value, Error> { ["lambda", ["order"], $($body)*] }
            }
            let order = json(text);
            let arguments = std::slice::from_ref(&order);
            let env = Env::new();
            env.set("order", order.clone());
            let body = stringify!($($body)*);
            let function = format!(r#"["lambda", ["order"], {body}]"#);
            let block = lion! { in &Env::new(); ["lambda", ["order"], $($body)*] };
            let notes = [
                note(rule(&order)),
                note(rule(&text.parse::<serde_json::Value>().unwrap())),
                note(block.unwrap().call(arguments)),
                note(run(&function).unwrap().call(arguments)),
                note(run_in(&env, body)),
            ];
            assert!(notes.iter().all(|note| *note == notes[0]), "{notes:#?}");
            notes[0].clone()
        }
    };
}

/// The note of a `Program` that is given `order` as a binding.
#[track_caller]
fn interpreted(program: &str, order: &str) -> String {
    let env = Env::new();
    env.set("order", json(order));
    note(run_in(&env, program))
}

#[test]
fn the_note_stands_between_the_message_and_the_position() {
    let env = Env::new();
    env.set("order", json(r#"{"total": 5}"#));
    let error = run_in(&env, r#"["*", 2, ["object/get", "order", "totl"]]"#).unwrap_err();
    let message = "number/multiply: argument 2: expected a number, found undefined";
    assert_eq!(error.message(), message);
    assert_eq!(
        error.to_string(),
        format!("{message} ({TOTAL_IS_MISSPELT}), at 1:1")
    );
}

#[test]
fn a_field_is_followed_through_a_let_and_a_helper_that_is_called_from_several_places() {
    everywhere!(fn taxed
        ["let*", [["with-tax", ["lambda", ["amount"], ["*", "amount", 1.2]]],
                  ["goods", ["object/get", "order", "net"]],
                  ["_unused", ["object/get", "order", "tip"]],
                  ["post", ["object/get", "order", "postage"]]],
          ["+", ["with-tax", "goods"], ["with-tax", "post"]]]);
    assert_eq!(taxed(r#"{"postage": 1}"#), "`order.net` is missing");
    assert_eq!(
        taxed(r#"{"net": 1, "Postage": 1}"#),
        r#"`order.postage` is missing; did you mean "Postage"?"#
    );
    assert_eq!(taxed("{}"), "`order.net` is missing");
    assert_eq!(taxed(r#"{"net": null}"#), "`order.net` is null");
    assert_eq!(taxed(r#"{"net": "1"}"#), "no note");
}

#[test]
fn an_item_has_the_index_that_it_had_in_the_input() {
    everywhere!(fn taxable_total
        ["aggregate/sum", ["array/map",
          ["array/filter", ["get", "order.items"], ["lambda", ["item"], ["get", "item.taxed"]]],
          ["lambda", ["item"], ["object/get", "item", "price"]]]]);
    assert_eq!(
        taxable_total(
            r#"{"items": [{"taxed": false}, {"taxed": true, "price": 1}, {"taxed": true, "prise": 2}]}"#
        ),
        r#"`order.items.2.price` is missing; did you mean "prise"?"#
    );
    assert_eq!(
        taxable_total(r#"{"items": [{"taxed": false}, {}]}"#),
        "`order.items.1.taxed` is missing"
    );
    assert_eq!(
        taxable_total(r#"{"items": [null]}"#),
        "`order.items.0` is null"
    );
    assert_eq!(taxable_total(r#"{"items": null}"#), "`order.items` is null");
}

#[test]
fn a_read_of_something_missing_names_the_first_part_that_is() {
    everywhere!(fn city
        ["if", ["get", "order.pickup", false],
          ["get", "order.shop.address.city"],
          ["object/get", ["object/get", "order", "ship"], "city"]]);
    assert_eq!(
        city(r#"{"shop": 1}"#),
        r#"`order.ship` is missing; did you mean "shop"?"#
    );
    assert_eq!(
        city(r#"{"pickup": true, "shop": {"adress": {}}}"#),
        r#"`order.shop.address` is missing; did you mean "adress"?"#
    );
    assert_eq!(
        city(r#"{"pickup": true, "shop": null}"#),
        "`order.shop` is null"
    );
}

#[test]
fn text_that_could_not_be_read_is_shown() {
    everywhere!(fn per_day
        ["/", ["number/fromString", ["string/trim", ["get", "order.amount"]]],
              ["time/parse", ["get", "order.date"]]]);
    assert_eq!(
        per_day(r#"{"amount": "1", "date": "31/01/2026"}"#),
        r#"time/parse gave null for the string "31/01/2026" in `order.date`"#
    );
    assert_eq!(
        per_day(r#"{"amount": " 1,5 ", "date": "soon"}"#),
        r#"number/fromString gave null for the string "1,5""#
    );
}

#[derive(Data, Debug)]
struct Line {
    price: f64,
    discount: Option<f64>,
}

#[derive(Data, Debug)]
struct Order {
    total: f64,
    lines: Vec<Line>,
}

#[test]
fn the_fields_of_a_derived_struct_are_named() {
    lion::rules! {
        fn scaled(order: &Order, key: &str, factor: f64) -> Result<f64, Error> {
            ["*", "factor", ["object/get", "order", "key"]]
        }
        fn column(order: &Order, key: &str) -> Result<Vec<f64>, Error> {
            ["array/map", ["get", "order.lines"], ["lambda", ["line"], ["object/get", "line", "key"]]]
        }
    }
    let line = |discount| Line {
        price: 1.0,
        discount,
    };
    let order = Order {
        total: 2.0,
        lines: vec![line(Some(0.5)), line(None)],
    };
    assert_eq!(note(scaled(&order, "totl", 2.0)), TOTAL_IS_MISSPELT);
    assert_eq!(
        note(column(&order, "discount")),
        "`order.lines.1.discount` is null"
    );
}

#[test]
fn a_result_that_does_not_fit_its_type_names_its_source() {
    lion::rules! {
        fn rebuilt(order: &Value) -> Result<Order, Error> {
            {"total": ["object/get", "order", "totl"], "lines": ["get", "order.rows"]}
        }
    }
    let rebuilt = |order| note(rebuilt(&json(order)));
    assert_eq!(rebuilt(r#"{"total": 1, "rows": []}"#), TOTAL_IS_MISSPELT);
    assert_eq!(
        rebuilt(r#"{"totl": 1, "rows": [{"price": 1}, {"prize": 1}]}"#),
        r#"`order.rows.1.price` is missing; did you mean "prize"?"#
    );
}

#[test]
fn a_block_names_its_bindings_and_spliced_values() {
    let order = json(r#"{"total": 1}"#);
    let env = Env::new();
    env.set("order", order.clone());
    let bound = lion! { in &env; ["-", ["object/get", "order", "totl"]] };
    assert_eq!(note(bound), TOTAL_IS_MISSPELT);
    let spliced = lion! { in &Env::new(); ["-", ["object/get", #order, "totl"]] };
    assert_eq!(note(spliced), TOTAL_IS_MISSPELT);
}

#[test]
fn an_item_is_known_wherever_builtins_move_it() {
    let order = r#"{"items": [{"id": 3, "price": 1}, {"id": 1}, {"id": 2, "price": 1}]}"#;
    for list in [
        r#"["array/reverse", "items"]"#,
        r#"["array/tail", "items"]"#,
        r#"["array/slice", "items", 1, 2]"#,
        r#"["array/sort", "items"]"#,
        r#"["array/sort", "items", ["lambda", ["a", "b"], [">", ["get", "a.id"], ["get", "b.id"]]]]"#,
        r#"["array/concat", ["array/make", {"price": 1}], "items"]"#,
        r#"["aggregate/unique", "items"]"#,
        r#"["array/sortBy", "items", ["lambda", ["item"], ["get", "item.id"]]]"#,
        r#"["object/get", ["array/groupBy", "items", ["lambda", ["item"], ["get", "item.id"]]], 1]"#,
        r#"["array/flat-map", ["array/zip", "items", "items"], "value/identity"]"#,
        r#"["object/get", ["object/merge", "order", {"more": 1}], ["quote", "items"]]"#,
        r#"["array/make", ["array/at", "items", -2]]"#,
        r#"["array/make", ["array/find", "items", ["lambda", ["item"], ["=", ["get", "item.id"], 1]]]]"#,
        r#"["let", [[["first", "&others"], "items"]], "others"]"#,
        r#"[["lambda", "all", "all"], ["get", "items.0"], ["get", "items.1"]]"#,
        r#"["match", "order", [{"items": "value/array?"}, ["lambda", [], "items"]], "value/identity"]"#,
    ] {
        let program = format!(
            r#"["let", [["items", ["get", "order.items"]]],
                 ["array/reduce", {list}, 0, ["lambda", ["sum", "item"], ["+", "sum", ["object/get", "item", "price"]]]]]"#
        );
        assert_eq!(
            interpreted(&program, order),
            "`order.items.1.price` is missing",
            "{list}"
        );
    }
}

#[test]
fn a_value_is_followed_through_every_kind_of_call_and_variable() {
    for program in [
        r#"[["func/partial", "number/add", MISSING], 1]"#,
        r#"["func/apply", "number/floor", null, MISSING]"#,
        r#"["array/map", ["array/make", 1, MISSING], "number/floor"]"#,
        r#"["array/groupBy", ["array/make", 1, 2], ["lambda", ["n"], ["if", ["=", "n", 1], "a", MISSING]]]"#,
        r#"["decimal/begin", ["*", 1.1, ["+", 0.1, 0.2], MISSING]]"#,
        r#"["string/join", ["array/make", "a", MISSING], ","]"#,
        r#"["-", ["get", "order.tip", MISSING]]"#,
        r#"["let", [["box", {"in": MISSING}]], ["-", ["get", "box.in"]]]"#,
        r#"["let", [["last", 0]], ["set!", "last", MISSING], ["-", "last"]]"#,
        r#"["let", [[{"a": "a"}, MISSING]], "a"]"#,
        r#"["let", [[["a"], MISSING]], "a"]"#,
        r#"["let", [[{"totl": "a"}, "order"]], "a"]"#,
        r#"["begin", ["define", "sum", MISSING], ["<", 0, "sum", 9]]"#,
        r#"["begin", ["define", ["down", "n", "x"], ["if", "n", ["down", ["-", "n", 1], "x"], ["-", "x"]]], ["down", 500, MISSING]]"#,
        r#"["begin", ["define-macro", ["twice", "x"], ["quasiquote", ["*", 2, ["unquote", "x"]]]], ["twice", MISSING]]"#,
    ] {
        let program = program.replace("MISSING", r#"["object/get", "order", "totl"]"#);
        assert_eq!(
            interpreted(&program, r#"{"total": 1}"#),
            TOTAL_IS_MISSPELT,
            "{program}"
        );
    }
}

#[test]
fn an_imported_helper_is_followed_even_once_its_file_is_gone() {
    let helper = r#"["define", ["double", "x"], ["*", 2, ["object/get", "x", "totl"]]]"#;
    let folder = Folder::new("origins", &[("helper.json", helper)]);
    let function = folder
        .run(r#"["begin", ["import", "helper.json"], ["lambda", ["order"], ["double", "order"]]]"#);
    drop(folder);
    assert_eq!(
        note(function.unwrap().call(&[json(r#"{"total": 1}"#)])),
        TOTAL_IS_MISSPELT
    );
}

#[test]
fn a_failure_that_was_caught_is_not_blamed() {
    let program = r#"["let", [["negated", ["lambda", ["key"], ["-", ["object/get", "order", "key"]]]]],
        ["func/catch", ["lambda", [], ["negated", "caught"]], "value/identity"],
        ["match", "tested", ["negated", "value/identity"], "value/identity"],
        ["negated", "fatal"]]"#;
    assert_eq!(interpreted(program, "{}"), "`order.fatal` is missing");
}

#[test]
fn a_handler_sees_no_note_and_an_outer_program_adds_none() {
    lion::rules! {
        fn negated(order: &Value) -> Result<f64, Error> { ["-", ["object/get", "order", "totl"]] }
    }
    let env = Env::new();
    env.set("cart", json(r#"{"total": 1}"#));
    env.set_fn("negated", |order: &Value| negated(order));
    assert_eq!(
        note(run_in(&env, r#"["negated", "cart"]"#)),
        TOTAL_IS_MISSPELT
    );
    let caught = r#"["func/catch", ["lambda", [], ["negated", "cart"]], ["lambda", ["e"], ["get", "e.message"]]]"#;
    assert_eq!(
        run_in(&env, caught).unwrap().as_str(),
        Some("-: argument 1: expected a number, found undefined")
    );
}

struct CountedReads(Arc<AtomicUsize>);

impl HostObject for CountedReads {
    fn field(&self, _: &str) -> Option<Value> {
        Some(self.0.fetch_add(1, Ordering::Relaxed).into())
    }

    fn field_names(&self) -> Vec<String> {
        vec!["next".into()]
    }
}

#[test]
fn no_host_code_runs_again() {
    let count = Arc::new(AtomicUsize::new(0));
    let env = Env::new();
    env.set("order", json(r#"{"total": 1}"#));
    env.set("meter", Value::host(CountedReads(Arc::clone(&count))));
    let calls = Arc::clone(&count);
    env.set_fn("rate", move || calls.fetch_add(1, Ordering::Relaxed));
    let program = r#"["begin", ["get", "meter.next"], ["object/values", "meter"],
        ["*", ["rate"], ["object/get", "order", "totl"]]]"#;
    assert_eq!(note(run_in(&env, program)), TOTAL_IS_MISSPELT);
    assert_eq!(count.load(Ordering::Relaxed), 3);
}

#[test]
fn where_the_host_decides_there_is_a_note_only_if_every_way_agrees() {
    let env = Env::new();
    env.set("order", json(r#"{"total": 1}"#));
    env.set_fn("yes", || true);
    env.set_fn("nothing", || Value::UNDEFINED);
    env.set_fn("tax", |amount: f64| amount / 5.0);
    let note_of = |body: &str| {
        let program = format!(
            r#"["let", [["negated", ["lambda", ["x"], ["-", "x"]]],
                        ["slip", ["object/get", "order", "totl"]],
                        ["other", ["object/get", "order", "tip"]]], {body}]"#
        );
        note(run_in(&env, &program))
    };
    for certain in [
        r#"["tax", "slip"]"#,
        r#"["if", ["yes"], ["negated", "slip"], ["negated", 1]]"#,
        r#"["if", ["yes"], ["negated", "slip"], ["-", "other"]]"#,
    ] {
        assert_eq!(note_of(certain), TOTAL_IS_MISSPELT, "{certain}");
    }
    for doubtful in [
        r#"["if", ["yes"], ["negated", "slip"], ["negated", "other"]]"#,
        r#"["negated", ["if", ["yes"], "slip", "other"]]"#,
        r#"["begin", ["negated", ["nothing"]], ["negated", "other"]]"#,
        r#"["begin", ["when", ["yes"], ["set!", "other", "slip"]], ["negated", "other"]]"#,
        r#"["begin", ["eval", ["quote", ["negated", "slip"]]], ["negated", "other"]]"#,
        r#"["begin", ["func/catch", ["lambda", [], ["tax", "a"], ["set!", "slip", "other"]], "value/identity"], ["negated", "slip"]]"#,
    ] {
        assert_eq!(note_of(doubtful), "no note", "{doubtful}");
    }
}

#[test]
fn state_that_has_changed_since_is_not_trusted() {
    let counting = r#"["let", [["at", -1]], ["lambda", ["rows"],
        ["set!", "at", ["+", "at", 1]], ["-", ["object/get", ["array/at", "rows", "at"], "n"]]]]"#;
    let next = run(counting).unwrap();
    next.call(&[json(r#"[{"n": 1}]"#)]).unwrap();
    assert_eq!(note(next.call(&[json("[{}, {}]")])), "no note");

    let env = Env::new();
    let keyed = r#"["begin", ["define", "key", "a"], ["lambda", ["row"], ["-", ["object/get", "row", "key"]]]]"#;
    let negated = run_in(&env, keyed).unwrap();
    assert_eq!(note(negated.call(&[json("{}")])), "`row.a` is missing");
    env.set("key", "b");
    assert_eq!(note(negated.call(&[json("{}")])), "`row.b` is missing");

    env.set("order", json(r#"{"inner": {}}"#));
    let overwriting = r#"["let", [["n", ["object/get", "order", "n"]]], ["define", "order", {"m": 1}], ["-", "n"]]"#;
    assert_eq!(note(run_in(&env, overwriting)), "no note");
}

/// With its own path in place of each missing field, the same run fails on the same field, and the
/// message then shows which that is.
#[test]
fn the_field_that_is_named_is_the_one_that_failed() {
    let program = r#"["begin",
        ["define", ["scaled", "item", "key"], ["*", 2, ["object/get", "item", "key"]]],
        ["define", ["cost", "item"], ["if", ["get", "item.big"], ["scaled", "item", "a"], ["scaled", "item", "b"]]],
        ["lambda", ["rows"], ["let", [["kept", ["array/filter", "rows", ["lambda", ["row"], ["get", "row.kept"]]]]],
          ["+", ["aggregate/sum", ["array/map", ["array/reverse", "kept"], "cost"]],
                ["aggregate/sum", ["array/map", "rows", ["lambda", ["row"], ["object/get", "row", "c"]]]]]]]]"#;
    let total = run(program).unwrap();
    const FIELDS: [&str; 3] = ["a", "b", "c"];
    // Every way to set two flags and leave out three fields, in each of two rows.
    let rows = (0..32).map(|bits: u32| [0, 1, 2, 3, 4].map(|bit| bits >> bit & 1 == 1));
    let mut failures = 0;
    for pair in rows
        .clone()
        .flat_map(|first| rows.clone().map(move |second| [first, second]))
    {
        let input = |with_paths: bool| {
            Value::array(
                pair.iter()
                    .enumerate()
                    .map(|(index, [big, kept, present @ ..])| {
                        let fields = FIELDS.iter().zip(present).filter_map(|(key, is_present)| {
                            let path =
                                with_paths.then(|| Value::from(format!("rows.{index}.{key}")));
                            Some((*key, if *is_present { Value::from(1) } else { path? }))
                        });
                        Value::object(
                            fields
                                .chain([("big", Value::from(*big)), ("kept", Value::from(*kept))]),
                        )
                    }),
            )
        };
        if let Err(shown) = total.call(&[input(true)]) {
            let path = shown.message().split('"').nth(1).unwrap();
            assert_eq!(
                note(total.call(&[input(false)])),
                format!("`{path}` is missing")
            );
            failures += 1;
        }
    }
    assert_eq!(failures, 880);
}

#[test]
fn odd_keys_and_tables_are_shown_plainly() {
    let read = r#"["-", ["object/get", "order", ["get", "order.key"]]]"#;
    assert_eq!(
        interpreted(read, r#"{"key": "a.b\n"}"#),
        r#"`order."a.b\n"` is missing"#
    );
    let table = r#"["-", ["object/get", ["quote", {"gold": 2}], ["get", "order.tier"]]]"#;
    assert_eq!(
        interpreted(table, r#"{"tier": "Gold"}"#),
        r#"there is no key "Gold"; did you mean "gold"?"#
    );
    assert_eq!(
        interpreted(r#"["-", ["array/at", "order", 2]]"#, "[1]"),
        "`order.2` is missing"
    );
}

#[test]
fn a_run_that_is_too_long_to_retrace_keeps_its_error_and_its_steps() {
    let program = r#"["lambda", ["order", "turns"], ["letrec", [["down", ["lambda", ["n"],
        ["if", "n", ["down", ["-", "n", 1]], ["-", ["object/get", "order", "totl"]]]]]], ["down", "turns"]]]"#;
    on_small_thread(move || {
        let down = Program::parse(program).unwrap().run(&Env::new()).unwrap();
        let fail = |turns: u32| {
            down.call(&[json(r#"{"total": 1}"#), turns.into()])
                .unwrap_err()
        };
        let error = fail(200_000);
        assert_eq!((error.kind(), error.note()), (ErrorKind::Type, None));
        // The budget is enough for the runs and for retracing one, but not for retracing all.
        Limits::new().max_steps(5_000).run(|| {
            (0..20).for_each(|_| assert_eq!(fail(50).note(), Some(TOTAL_IS_MISSPELT)));
        });
    });
}
