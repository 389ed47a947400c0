//! Numeric recursion, beside plain Rust on the same doubles.

// Which items are used depends on the rules that are compiled.
#![cfg_attr(not(every_rule), allow(unused))]

use lion_bench_timing::sides::{BY_HAND, STRUCTS};
use lion_bench_timing::{Case, Side};

/// The names of the cases.
pub const NAMES: [&str; 2] = ["takeuchi", "ackermann"];

#[cfg(rule = "rules/takeuchi.json")]
lion::rules! {
    fn takeuchi_rule(x: f64, y: f64, z: f64) -> Result<f64, lion::Error> = "rules/takeuchi.json";
}

#[cfg(rule = "rules/ackermann.json")]
lion::rules! {
    fn ackermann_rule(m: f64, n: f64) -> Result<f64, lion::Error> = "rules/ackermann.json";
}

fn takeuchi(x: f64, y: f64, z: f64) -> f64 {
    if y < x {
        takeuchi(
            takeuchi(x - 1.0, y, z),
            takeuchi(y - 1.0, z, x),
            takeuchi(z - 1.0, x, y),
        )
    } else {
        z
    }
}

fn ackermann(m: f64, n: f64) -> f64 {
    if m == 0.0 {
        n + 1.0
    } else if n == 0.0 {
        ackermann(m - 1.0, 1.0)
    } else {
        ackermann(m - 1.0, ackermann(m, n - 1.0))
    }
}

/// The wanted functions.
pub fn cases(wanted: &dyn Fn(&str) -> bool) -> Vec<Case> {
    let mut cases: Vec<Case> = vec![
        #[cfg(rule = "rules/takeuchi.json")]
        Case {
            name: "takeuchi".into(),
            sides: {
                let arguments = &[(18.0, 12.0, 6.0)];
                vec![
                    Side::function(BY_HAND, arguments, |&(x, y, z)| takeuchi(x, y, z)),
                    Side::rule(STRUCTS, arguments, |&(x, y, z)| takeuchi_rule(x, y, z)),
                ]
            },
        },
        #[cfg(rule = "rules/ackermann.json")]
        Case {
            name: "ackermann".into(),
            sides: {
                let arguments = &[(3.0, 5.0)];
                vec![
                    Side::function(BY_HAND, arguments, |&(m, n)| ackermann(m, n)),
                    Side::rule(STRUCTS, arguments, |&(m, n)| ackermann_rule(m, n)),
                ]
            },
        },
    ];
    cases.retain(|case| wanted(&case.name));
    cases
}
