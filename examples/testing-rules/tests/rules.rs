//! What `assert_lion!` cannot test: that the files draw no warning, and that a misuse does not build.

use std::fs;
use std::path::Path;

use lion::{Env, Loader};

#[test]
fn the_rules_draw_no_warning() {
    let found = Loader::new()
        .imports_under("rules")
        .check_file("rules/shipping.json", &Env::new());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn misuses_do_not_build() {
    // Paths start from the crate being built, which trybuild writes under the target folder.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let rules = target
        .join("tests/trybuild")
        .join(env!("CARGO_PKG_NAME"))
        .join("rules");
    fs::create_dir_all(&rules).unwrap();
    for file in fs::read_dir("rules").unwrap().map(Result::unwrap) {
        fs::copy(file.path(), rules.join(file.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/misuses/*.rs");
}
