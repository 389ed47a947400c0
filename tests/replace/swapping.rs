use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};

use lion::{Error, Limit};

use crate::{Order, Quote, limits, order};

#[test]
fn a_replacement_answers_until_it_is_reverted() {
    lion::rules! {
        #[replaceable(QUOTE)]
        fn quote(order: &Order) -> Result<Quote, Error> { {"fee": 5} }
    }
    assert!(!QUOTE.is_replaced());
    assert_eq!(quote(&order(20.0)).unwrap().fee, 5.0);

    for text in [
        r#"{"fee": ["/", ["get", "order.total"], 10]}"#,
        r#"["lambda", ["o"], {"fee": ["/", ["get", "o.total"], 10]}]"#,
    ] {
        assert!(QUOTE.replace(text, &limits()).unwrap().is_empty());
        assert!(QUOTE.is_replaced());
        assert_eq!(quote(&order(20.0)).unwrap().fee, 2.0);
    }

    QUOTE.revert();
    assert!(!QUOTE.is_replaced());
    assert_eq!(quote(&order(20.0)).unwrap().fee, 5.0);
}

#[test]
fn the_text_that_was_compiled_brings_back_the_compiled_code() {
    lion::rules! {
        #[replaceable(FEE)]
        fn fee(net: f64) -> Result<f64, Error> { ["*", "net", 0.10, 1e2, -0.0] }
    }
    for (text, is_replaced) in [
        (r#"["*", "net", 0.10, 1e2, 0]"#, true),
        ("[\"*\",\n  \"net\", 0.10, 1e2, -0.0]", false),
        (r#"["*", "net", 0.11, 1e2, -0.0]"#, true),
    ] {
        FEE.replace(text, &limits()).unwrap();
        assert_eq!(FEE.is_replaced(), is_replaced, "{text}");
        assert_eq!(fee(1.0).unwrap(), 0.0);
    }
}

#[test]
fn a_replacement_uses_the_files_that_its_rule_was_compiled_with() {
    lion::rules! {
        #[replaceable(POSTAGE)]
        fn postage(kg: f64) -> Result<f64, Error> = "tests/replace/rules/postage.json";
    }
    let compiled = include_str!("rules/postage.json");
    assert_eq!(postage(7.0).unwrap(), 10.0);
    POSTAGE
        .replace(&compiled.replace("\"+\"", "\"-\""), &limits())
        .unwrap();
    assert_eq!(postage(7.0).unwrap(), 8.0);

    let other = compiled.replace("handling.json", "../../../Cargo.toml");
    let refusal = POSTAGE.replace(&other, &limits()).unwrap_err().to_string();
    assert!(
        refusal.contains("only use the files that its rule was compiled with"),
        "{refusal}"
    );

    POSTAGE.replace(compiled, &limits()).unwrap();
    assert!(!POSTAGE.is_replaced());
    let (_, why) = POSTAGE.explain(|| postage(7.0));
    assert!(
        why.to_string()
            .starts_with("tests/replace/rules/rates.csv:3:1: taken: row 3"),
        "{why}"
    );
}

#[test]
fn each_call_of_a_replacement_has_the_limits_afresh() {
    lion::rules! {
        #[replaceable(COUNT)]
        fn count(n: f64) -> Result<f64, Error> { "n" }
    }
    let text = r#"["letrec", [["down", ["lambda", ["i"], ["if", [">", "i", 0], ["down", ["-", "i", 1]], 0]]]],
        ["down", "n"]]"#;
    COUNT.replace(text, &limits()).unwrap();
    assert_eq!(count(1e9).unwrap_err().limit(), Some(Limit::Steps));
    for _ in 0..3 {
        assert_eq!(count(60_000.0).unwrap(), 0.0);
    }
}

#[test]
fn an_error_in_a_replacement_names_its_place_and_its_data() {
    lion::rules! {
        #[replaceable(DOUBLE)]
        fn double(order: &serde_json::Value) -> Result<f64, Error> { 0 }
    }
    DOUBLE
        .replace(r#"["*", 2, ["object/get", "order", "totl"]]"#, &limits())
        .unwrap();
    let error = double(&serde_json::json!({"total": 1})).unwrap_err();
    assert_eq!(error.position().unwrap().to_string(), "replacement:1:1");
    assert!(error.note().unwrap().contains("order.totl"), "{error}");
}

#[test]
fn every_call_sees_one_whole_version_while_others_swap_them() {
    lion::rules! {
        #[replaceable(PAIR)]
        fn pair(n: f64) -> Result<(f64, f64), Error> { ["array/make", "n", "n"] }
    }
    let is_done = AtomicBool::new(false);
    let start = Barrier::new(4);
    let swap = || {
        start.wait();
        for step in 1..=60 {
            let text = format!(r#"["array/make", ["+", "n", {step}], ["+", {step}, "n"]]"#);
            PAIR.replace(&text, &limits()).unwrap();
            if step % 3 == 0 {
                PAIR.revert();
            }
        }
    };
    let call = || {
        start.wait();
        while !is_done.load(Ordering::Relaxed) {
            let (first, second) = pair(1.0).unwrap();
            assert_eq!(first, second);
        }
    };
    std::thread::scope(|scope| {
        let swappers = [scope.spawn(swap), scope.spawn(swap)];
        scope.spawn(call);
        scope.spawn(call);
        let outcomes = swappers.map(|swapper| swapper.join());
        is_done.store(true, Ordering::Relaxed);
        assert!(outcomes.iter().all(Result::is_ok));
    });
    assert!(!PAIR.is_diverted());
}

#[test]
fn a_rule_explains_itself_at_the_positions_of_its_tokens() {
    const LINE: u32 = line!();
    lion::rules! {
        #[replaceable(FEE)]
        fn fee(order: &Order) -> Result<f64, Error> {
            ["cond",
                [[">", ["get", "order.total"], 100], 0],
                ["else", 5]]
        }
    }
    let (answer, why) = FEE.explain(|| {
        let elsewhere = std::thread::spawn(|| fee(&order(500.0)).unwrap());
        (fee(&order(80.0)).unwrap(), elsewhere.join().unwrap())
    });
    assert_eq!(answer, (5.0, 0.0));
    let [test, _fallback] = why.steps() else {
        panic!("{why}");
    };
    let at = test.position().unwrap();
    assert_eq!(
        (at.file(), at.line(), at.column()),
        (Some(file!()), LINE + 5, 17)
    );
    assert_eq!(test.values().next().unwrap().1, &80.into());
    assert!(!FEE.is_diverted());

    FEE.replace(
        r#"["if", ["=", ["get", "order.tier"], "gold"], 1, 2]"#,
        &limits(),
    )
    .unwrap();
    let (answer, why) = FEE.explain(|| fee(&order(500.0)));
    assert_eq!(answer.unwrap(), 1.0);
    assert!(
        why.to_string().starts_with("replacement:1:8: taken"),
        "{why}"
    );
}

#[test]
fn a_result_that_does_not_fit_has_the_place_of_the_last_expression() {
    lion::rules! {
        #[replaceable(POINTS)]
        fn points(order: &Order) -> Result<u8, Error> { 0 }
    }
    for (text, place) in [
        (r#"["*", ["get", "order.total"], 2]"#, (1, 1)),
        (r#"["get", "order.total"]"#, (1, 1)),
        (
            "[\"lambda\", [\"o\"],\n [\"let\", [[\"t\", [\"get\", \"o.total\"]]],\n  [\"*\", \"t\", \"t\"]]]",
            (3, 3),
        ),
        (
            "[\"begin\",\n [\"if\", [\"get\", \"order.coupon\"], 1, [\"get\", \"order.total\"]]]",
            (2, 2),
        ),
    ] {
        POINTS.replace(text, &limits()).expect(text);
        let error = points(&order(300.0)).unwrap_err();
        assert!(error.message().starts_with("the result: "), "{error}");
        let position = error.position().expect(text);
        assert_eq!((position.line(), position.column()), place, "{text}");
        assert!(error.to_string().contains("replacement"), "{error}");
    }
}
