//! The macros refuse each conformance case that the checker does. `conformance.rs` builds all the others.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// A block with one macro call on each line between its braces.
const CALLS: &str = include_str!(concat!(env!("OUT_DIR"), "/refused.rs"));

#[test]
fn each_refused_case_is_an_error_of_the_macro() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let source = folder.join("refused.rs");
    fs::write(
        &source,
        format!("#[allow(unused_imports)] use lion::{{Env, Error, Value}}; pub fn calls() {CALLS}"),
    )
    .unwrap();

    // Cargo might choose other features and build everything again, so rustc gets what is built.
    let built = env::current_exe().unwrap().parent().unwrap().to_owned();
    let is_facade = |name: &str| name.starts_with("liblion-") && name.ends_with(".rlib");
    let facades = fs::read_dir(&built)
        .unwrap()
        .flatten()
        .filter(|file| is_facade(&file.file_name().to_string_lossy()));
    let facade = facades
        .max_by_key(|file| file.metadata().unwrap().modified().unwrap())
        .unwrap()
        .path();
    let output = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args([
            "--edition=2024",
            "--crate-type=lib",
            "--emit=metadata",
            "--error-format=json",
        ])
        .arg(format!("--extern=lion={}", facade.display()))
        .arg(format!("-Ldependency={}", built.display()))
        .arg(format!("--out-dir={}", folder.display()))
        .arg(source)
        .output()
        .unwrap();

    let mut lines = BTreeSet::new();
    for line in String::from_utf8(output.stderr).unwrap().lines() {
        let message: serde_json::Value = serde_json::from_str(line).unwrap();
        // Rust's own errors and lints have a code, and `compile_error!` has none.
        assert!(
            message["code"].is_null(),
            "{}",
            message["rendered"].as_str().unwrap()
        );
        lines.extend(message["spans"][0]["line_start"].as_u64());
    }
    assert!(!lines.is_empty());
    assert_eq!(lines, (2..CALLS.lines().count() as u64).collect());
}
