use lion::{Error, Severity};

use crate::{Line, Order, Quote, limits, order};

struct Shop {
    rate: f64,
}

impl Shop {
    fn tax(&self, line: &Line) -> f64 {
        line.price * self.rate
    }

    lion::rules! {
        #[natives(Self::tax)]
        #[replaceable(QUOTE)]
        fn quote(&self, order: &Order) -> Result<Quote, Error> { {"fee": 0} }
    }
}

#[test]
fn a_text_that_does_not_fit_is_refused_and_the_running_one_stays() {
    let running = r#"{"fee": ["tax", ["array/head", ["get", "order.lines"]]]}"#;
    Shop::QUOTE.replace(running, &limits()).unwrap();
    for (text, wanted) in [
        (
            r#"{"fee": ["get", "order.totl"]}"#,
            r#"did you mean "total""#,
        ),
        (r#"{"fee": ["get", "order.tier"]}"#, "order.tier"),
        (
            r#"{"fee": ["if", ["=", ["get", "order.tier"], "Gold"], 0, 1]}"#,
            "gold",
        ),
        (
            r#"{"fee": ["string/length", ["get", "order.coupon"]]}"#,
            "order.coupon",
        ),
        (
            r#"["let", [["line", ["array/head", ["get", "order.lines"]]]], {"fee": ["if", ["tax", "line"], ["get", "line.prize"], 0]}]"#,
            "prize",
        ),
        (r#"{"fees": 1}"#, "fee"),
        (r#""free""#, "result"),
        (r#"{"fee": ["tax", 3]}"#, "tax"),
        (r#"{"fee": ["taks", 3]}"#, "taks"),
        (
            r#"["lambda", ["a", "b"], {"fee": 1}]"#,
            "`quote` has 1 parameter",
        ),
        (r#"{"fee": ["if"]}"#, "malformed `if`"),
        (r#"{"fee": "#, "replacement:1:"),
        ("", "replacement:1:"),
    ] {
        let refusal = Shop::QUOTE.replace(text, &limits()).expect_err(text);
        assert!(refusal.to_string().contains(wanted), "{text}: {refusal}");
        let is_error = |found: &lion::Diagnostic| found.severity() == Severity::Error;
        assert!(refusal.diagnostics().iter().any(is_error));
        assert_eq!(Shop { rate: 0.5 }.quote(&order(1.0)).unwrap().fee, 2.0);
    }
}

#[test]
fn warnings_are_given_back_or_refused_or_allowed_as_the_rule_says() {
    lion::rules! {
        #[replaceable(LENIENT)]
        fn lenient(n: f64) -> Result<f64, Error> { "n" }

        #[strict]
        #[replaceable(STRICT)]
        fn strict(n: f64) -> Result<f64, Error> { "n" }

        #[strict]
        #[allow(lion::unused_local)]
        #[replaceable(ALLOWING)]
        fn allowing(n: f64) -> Result<f64, Error> { "n" }
    }
    let text = r#"["let", [["spare", 1]], ["+", "n", 1]]"#;
    let warnings = LENIENT.replace(text, &limits()).unwrap();
    assert_eq!(warnings[0].name(), Some("unused_local"));
    assert!(STRICT.replace(text, &limits()).is_err());
    assert!(ALLOWING.replace(text, &limits()).unwrap().is_empty());
    let answers = [lenient(1.0), strict(1.0), allowing(1.0)];
    assert_eq!(answers.map(Result::unwrap), [2.0, 1.0, 2.0]);
}

#[test]
fn a_replacement_is_held_against_the_schema_of_its_rule() {
    lion::rules! {
        #[schema(order = "tests/replace/rules/order.schema.json")]
        #[replaceable(TOTAL)]
        fn total(order: &serde_json::Value) -> Result<f64, Error> { 0 }
    }
    assert!(
        TOTAL
            .replace(r#"["get", "order.totl"]"#, &limits())
            .is_err()
    );
    TOTAL
        .replace(r#"["get", "order.total"]"#, &limits())
        .unwrap();
    assert_eq!(total(&serde_json::json!({"total": 3})).unwrap(), 3.0);
}

#[test]
fn bands_of_whole_numbers_leave_a_gap_only_for_a_type_with_fractions() {
    #[derive(lion::Data)]
    struct Person {
        age: u8,
        weight: f64,
    }
    lion::rules! {
        #[strict]
        #[replaceable(BAND)]
        fn band(person: &Person) -> Result<lion::Value, Error> {
            ["table/first", [["person.age", "then band"], ["<= 17", 1], ["[18..64]", 2], [">= 65", 3]]]
        }
    }
    let table = |heading: &str, second: &str| {
        format!(r#"["table/first", [["{heading}", "then band"], ["<= 17", 1], ["{second}", 4]]]"#)
    };
    for (text, gap) in [
        (table("person.weight", ">= 18"), "person.weight = 17.5"),
        (table("person.age", ">= 19"), "person.age = 18"),
    ] {
        let refusal = BAND.replace(&text, &limits()).unwrap_err().to_string();
        assert!(refusal.contains(gap), "{refusal}");
    }
    BAND.replace(&table("person.age", ">= 18"), &limits())
        .unwrap();
    let person = Person {
        age: 18,
        weight: 17.5,
    };
    assert_eq!(band(&person).unwrap().to_string(), r#"{"band":4}"#);
}
