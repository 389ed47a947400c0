#![deny(warnings)]

use lion::{Error, Value};

lion::rules! {
    fn names(order: f64, name: &str) -> Result<Value, Error> {
        ["begin",
            ["define", "double", ["lambda", ["x"], ["number/multiply", "x", 2]]],
            ["duoble", 2],
            ["lamda", ["x"], ["number/add", "x", 1]],
            ["add", 1, 2],
            ["array/length", ["red", "green"]],
            ["number/add", "ordre", 1],
            ["number/add", "name", 1],
            ["string/length", ["double", 2]],
            ["order", 1],
            ["match", "name", ["gold", "value/identity"], "other"],
            ["set!", "count", 1],
            ["define-native", "tax/rate"],
            ["string/matches?", "name", "^a", "g"]]
    }

    fn argument(text: &str) -> Result<f64, Error> { ["lambda", ["n"], ["number/add", "n", 1]] }

    fn count(width: f64) -> Result<f64, Error> { ["lambda", ["width", "height"], "width"] }

    fn result(score: f64) -> Result<bool, Error> { ["if", ["number/lessThan", "score", 5], "low", "high"] }

    fn no_result() { 1 }

    fn no_program() -> Result<f64, Error>;

    fn splice(price: f64) -> Result<f64, Error> { #price }

    fn pattern((a, b): (f64, f64)) -> Result<f64, Error> { "a" }

    #[natives("rate")]
    #[limits(100)]
    fn attributes() -> Result<f64, Error> { 1 }

    const LIMIT: f64 = 1.0;

    fn sound() -> Result<f64, Error> { 1 }
}

fn main() -> Result<(), Error> {
    println!("{} {} {} {}", names(1.0, "a")?, argument("a")?, count(1.0)?, result(1.0)?);
    println!("{} {} {} {}", no_result()?, no_program()?, splice(1.0)?, pattern((1.0, 2.0))?);
    println!("{} {}", attributes()?, sound()?);
    Ok(())
}
