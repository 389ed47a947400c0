use std::cell::Cell;

use lion::{Error, Limit, Limits, Value};

use crate::{Line, Order, limits, order};

/// Counts how often it is converted, which a copy of its struct would do.
#[derive(Default)]
pub(crate) struct Tripwire(pub(crate) Cell<u32>);

impl serde::Serialize for Tripwire {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.set(self.0.get() + 1);
        serializer.serialize_str("tripped")
    }
}

#[derive(lion::Data)]
struct Parcel {
    kg: f64,
    wire: Tripwire,
}

#[derive(lion::Data)]
struct Van {
    driver: Parcel,
    parcels: Vec<Parcel>,
    wire: Tripwire,
}

fn van() -> Van {
    let parcel = |kg| Parcel {
        kg,
        wire: Tripwire::default(),
    };
    Van {
        driver: parcel(80.0),
        parcels: [1.0, 5.0, 9.0].map(parcel).into(),
        wire: Tripwire::default(),
    }
}

fn conversions(van: &Van) -> u32 {
    let parcels = van.parcels.iter().chain([&van.driver]);
    van.wire.0.get() + parcels.map(|parcel| parcel.wire.0.get()).sum::<u32>()
}

#[test]
fn a_replacement_converts_only_what_it_reads() {
    lion::rules! {
        #[replaceable(ANSWER)]
        fn answer(van: &Van) -> Result<Value, Error> { null }
    }
    let heavy = r#"["lambda", ["p"], [">", ["get", "p.kg"], 2]]"#;
    let kg = r#"["lambda", ["p"], ["get", "p.kg"]]"#;
    let parcels = r#"["get", "van.parcels"]"#;
    let long_sum = r#", ["get", "p.kg"]"#.repeat(200);
    for (text, expected, converted) in [
        (r#"["get", "van.driver.kg"]"#.to_owned(), "80", 0),
        (
            r#"["get", "van.driver.wire"]"#.to_owned(),
            r#""tripped""#,
            1,
        ),
        (
            r#"["let", [["d", ["get", "van.driver"]]], ["+", ["get", "d.kg"], ["get", "d.kg"]]]"#
                .to_owned(),
            "160",
            0,
        ),
        (format!(r#"["array/length", {parcels}]"#), "3", 0),
        (
            format!(r#"["array/map", ["array/filter", {parcels}, {heavy}], {kg}]"#),
            "[5,9]",
            0,
        ),
        (
            format!(r#"["object/get", ["array/find", {parcels}, {heavy}], "kg"]"#),
            "5",
            0,
        ),
        (format!(r#"["array/some?", {parcels}, {heavy}]"#), "true", 0),
        (
            r#"["match", "van", [{"driver": {"kg": "value/number?"}}, ["lambda", ["_"], "yes"]], ["lambda", ["_"], "no"]]"#.to_owned(),
            r#""yes""#,
            0,
        ),
        (
            format!(
                r#"["begin", ["define", ["weigh", "p"], ["+"{long_sum}]],
                    ["+", ["weigh", ["get", "van.driver"]], ["aggregate/sum", ["array/map", {parcels}, "weigh"]]]]"#
            ),
            "19000",
            0,
        ),
        (
            format!(r#"["array/map", ["array/slice", ["array/sortBy", {parcels}, ["lambda", ["p"], ["-", ["get", "p.kg"]]]], 0, 2], {kg}]"#),
            "[9,5]",
            0,
        ),
        (
            format!(r#"["array/map", ["array/sort", {parcels}, ["lambda", ["a", "b"], [">", ["get", "a.kg"], ["get", "b.kg"]]]], {kg}]"#),
            "[9,5,1]",
            0,
        ),
        (format!(r#"["array/length", ["array/filter", {parcels}, {heavy}]]"#), "2", 0),
        (r#"["let", [[{"kg": "kg"}, ["get", "van.driver"]]], "kg"]"#.to_owned(), "80", 0),
        (format!(r#"["object/get", ["array/head", ["array/reverse", {parcels}]], "kg"]"#), "9", 0),
        (
            format!(
                r#"["array/map", {parcels}, ["lambda", ["_", "i"], ["object/get", ["array/at", {parcels}, ["-", 2, "i"], {{}}], "kg"]]]"#
            ),
            "[9,5,1]",
            0,
        ),
        // What is used as a value is copied once, however often the loop turns.
        (
            format!(
                r#"["array/map", {parcels}, ["lambda", ["_", "i"], ["object/get", ["array/at", ["object/get", ["object/set", {{}}, ["number/toString", "i"], {parcels}], "i"], ["-", 2, "i"]], "wire"]]]"#
            ),
            r#"["tripped","tripped","tripped"]"#,
            3,
        ),
    ] {
        ANSWER.replace(&text, &limits()).expect(&text);
        let van = van();
        assert_eq!(answer(&van).unwrap().to_string(), expected, "{text}");
        assert_eq!(conversions(&van), converted, "{text}");
    }
}

#[test]
fn a_native_of_a_replacement_borrows_the_very_struct() {
    fn address(line: &Line) -> String {
        format!("{line:p}")
    }
    lion::rules! {
        #[natives(address)]
        #[replaceable(ADDRESSES)]
        fn addresses(order: &Order) -> Result<Vec<String>, Error> { [] }
    }
    let text =
        r#"["array/map", ["get", "order.lines"], ["lambda", ["line"], ["address", "line"]]]"#;
    ADDRESSES.replace(text, &limits()).unwrap();
    let order = order(1.0);
    let expected: Vec<String> = order.lines.iter().map(address).collect();
    assert_eq!(addresses(&order).unwrap(), expected);
}

#[test]
fn copies_of_the_input_count_as_steps() {
    lion::rules! {
        #[replaceable(LENGTHS)]
        fn lengths(texts: &[String]) -> Result<f64, Error> { 0 }
    }
    let text =
        r#"["array/length", ["array/map", "texts", ["lambda", ["text"], ["array/make", "text"]]]]"#;
    LENGTHS
        .replace(text, &Limits::new().max_steps(1000))
        .unwrap();
    assert_eq!(lengths(&vec!["x".into(); 10]).unwrap(), 10.0);
    let error = lengths(&vec!["x".repeat(64_000); 10]).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Steps));
}
