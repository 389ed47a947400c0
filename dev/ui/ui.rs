//! The messages of the macros. After changing one, run this with `TRYBUILD=overwrite` and read the diff.

use std::fs;
use std::path::Path;

/// A mistake on the second line, after text that takes more bytes than columns.
const MISPLACED: &str = "[\"begin\",\n  {\"größe\": \"né\", \"n\": [\"number/ad\", 1, 2]}]\n";

/// Files whose exact bytes an editor or git might not keep.
fn encoded_files() -> [(&'static str, Vec<u8>); 4] {
    let windows = format!("\u{feff}{}", MISPLACED.replace('\n', "\r\n"));
    [
        ("bom.json", "\u{feff}[\"number/ad\", 1, 2]".into()),
        (
            "utf-16.json",
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("crlf.json", windows.into()),
        ("latin-1.json", b"[\"begin\",\n  \"caf\xe9\"]\n".into()),
    ]
}

#[test]
fn ui() {
    // Paths start from the crate being built, and that is one which trybuild writes.
    let project = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .with_file_name("tests")
        .join("trybuild");
    let rules = project.join(env!("CARGO_PKG_NAME")).join("rules");
    fs::create_dir_all(&rules).unwrap();
    for file in fs::read_dir("rules").unwrap().map(Result::unwrap) {
        fs::copy(file.path(), rules.join(file.file_name())).unwrap();
    }
    for (name, bytes) in encoded_files() {
        fs::write(rules.join(name), bytes).unwrap();
    }

    let cases = trybuild::TestCases::new();
    cases.compile_fail("fail/*.rs");
    cases.pass("pass/*.rs");
}
