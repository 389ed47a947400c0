//! The rules that the build script chose, each with its twin in Rust.

use lion_bench_timing::{Side, sides};

use crate::Inputs;
use crate::person::{Person, Tier};

/// Gives the hand-written side of a rule, then its compiled sides.
pub type Sides = fn(&Inputs) -> Vec<Side>;

/// On dynamic values the answer is a `lion::Value`, as each peer's answer is a value of its own.
macro_rules! compile {
    ($file:tt, $($output:tt)+) => {
        #[cfg(side = "structs")]
        lion::rules! { #[strict] fn on_structs(person: &Person) -> Result<$($output)+, lion::Error> = $file; }
        #[cfg(side = "value")]
        lion::rules! { fn on_value(person: &lion::Value) -> Result<lion::Value, lion::Error> = $file; }
        #[cfg(side = "json")]
        lion::rules! { fn on_json(person: &serde_json::Value) -> Result<lion::Value, lion::Error> = $file; }

        pub fn sides(inputs: &Inputs) -> Vec<Side> {
            vec![
                Side::function(sides::BY_HAND, inputs.structs, by_hand),
                #[cfg(side = "structs")]
                Side::rule(sides::STRUCTS, inputs.structs, on_structs),
                #[cfg(side = "value")]
                Side::rule(sides::VALUE, inputs.values, on_value),
                #[cfg(side = "json")]
                Side::rule(sides::JSON, inputs.json, on_json),
            ]
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

/// The sides of the rule of this name, if it is compiled.
pub fn find(name: &str) -> Option<Sides> {
    let (_, sides) = COMPILED.iter().find(|(known, _)| *known == name)?;
    Some(*sides)
}
