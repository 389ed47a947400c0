//! A short tour of blocks: `cargo run --example tour`.

use lion::{Env, Error, Program, lion};

fn main() -> Result<(), Error> {
    // A block is compiled with your crate, and runs where it stands. Plain blocks share their globals.
    lion! { ["define", ["double", "x"], ["*", "x", 2]] }?;
    lion! { ["console/log", ["double", 21]] }?;

    // Rust values are spliced in as data, never as code.
    let prices = vec![4.5, 20.0, 12.25];
    let floor = 10;
    lion! {
        ["console/log", ["aggregate/sum",
            ["array/filter", #prices, ["lambda", ["price"], [">", "price", #floor]]]]]
    }?;

    // An environment of your own holds your values and functions.
    let env = Env::new();
    env.set("user", serde_json::json!({"name": "Ada", "age": 36}));
    env.set_fn("shout", |text: &str| text.to_uppercase());
    let greet = lion! { in &env;
        ["define", ["greet", "who"],
            ["match", "who",
                [{"name": "value/string?"}, ["lambda", ["named"], ["shout", ["get", "named.name"]]]],
                ["lambda", [], "stranger"]]]
    }?;

    // Rust can call a compiled function, and so can a program that arrives at run time.
    env.set("answer", greet.call(&[7.into()])?);
    Program::parse(r#"["console/log", ["array/make", ["greet", "user"], "answer"]]"#)?.run(&env)?;

    // An error says what was expected, and where in this file.
    if let Err(error) = lion! { ["double", "two"] } {
        lion! { ["console/log", #(error.to_string())] }?;
    }
    Ok(())
}

#[test]
fn the_tour_prints_its_results() {
    let (result, printed) = lion::console::capture(main);
    result.unwrap();
    assert_eq!(printed[..3], ["42", "32.25", r#"["ADA","stranger"]"#]);
    assert!(printed[3].starts_with(
        r#"number/multiply: argument 1: expected a number, found the string "two", at "#
    ));
}
