//! The macros refuse each conformance case that the checker does. `conformance.rs` builds all the others.

use std::collections::BTreeSet;
use std::process::Command;

#[cfg(refused)]
fn calls() {
    use lion::{Env, Error, Value};
    include!(concat!(env!("OUT_DIR"), "/refused.rs"));
}

#[test]
fn each_refused_case_is_an_error_of_the_macro() {
    let output = Command::new(env!("CARGO"))
        .args(["rustc", "--offline", "--package", env!("CARGO_PKG_NAME"), "--test", "refused"])
        .args(["--message-format=json", "--", "--cfg", "refused"])
        .output()
        .unwrap();
    let mut lines = BTreeSet::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let event: serde_json::Value = serde_json::from_str(line).unwrap();
        let message = &event["message"];
        if let Some(span) = message["spans"].get(0) {
            // Rust's own errors and lints have a code, and `compile_error!` has none.
            assert!(message["code"].is_null(), "{}", message["rendered"].as_str().unwrap());
            lines.insert(span["line_start"].as_u64().unwrap());
        }
    }
    // The first line and the last are the braces around the calls.
    let count = include_str!(concat!(env!("OUT_DIR"), "/refused.rs")).lines().count() as u64;
    assert!(count > 50, "the checker refuses hardly anything");
    assert_eq!(lines, (2..count).collect(), "{}", String::from_utf8_lossy(&output.stderr));
}
