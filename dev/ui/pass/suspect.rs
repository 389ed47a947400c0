//! Warnings, and failures that are caught, leave the build clean.
#![deny(warnings)]

lion::rules! {
    fn suspect(order: f64) -> Result<String, lion::Error> {
        ["let", [["unused", {"a": 1, "a": 2}]], ["cond", ["else", "ordre"], ["order", 1]]]
    }

    fn caught() -> Result<String, lion::Error> {
        ["func/catch", ["lambda", [], ["number/add", 1, true]], ["lambda", ["e"], ["object/get", "e", "failure"]]]
    }

    fn unmatched(text: &str) -> Result<bool, lion::Error> {
        ["match", 1, [["lambda", ["n"], ["number/lessThan", "n", "text"]], ["lambda", [], true]], ["lambda", [], false]]
    }
}

fn main() -> Result<(), lion::Error> {
    assert_eq!(suspect(1.0)?, "ordre");
    assert_eq!(caught()?, "type");
    assert!(!unmatched("a")?);
    Ok(())
}
