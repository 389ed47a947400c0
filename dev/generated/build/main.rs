//! Writes the Rust for the tests in `tests/`.

mod conformance;
mod differential;
mod tokens;

use std::path::PathBuf;

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    conformance::write(&out);
    differential::write(&out);
}
