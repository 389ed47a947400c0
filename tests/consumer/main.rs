//! Builds crates that depend on Lion, with cargo and clippy, as a user would.
//!
//! They share one workspace and one target folder, and go without the default features, so that
//! few dependencies are built, and few twice.

mod workspace;

use workspace::Workspace;

const ODD_TEXT: &str = "\"quoted\" {braces} */ \\ #hash \u{202e}reversed\0";
/// Windows allows no double quote in a file name.
const ODD_NAME: &str = if cfg!(windows) {
    "it's {an} odd name.json"
} else {
    "it's {an} \"odd\" name.json"
};

const LINTS: &str = r#"
[lints.rust]
warnings = "deny"
unsafe_code = "forbid"
missing_docs = "warn"
unused_qualifications = "warn"
unused_results = "warn"
rust_2018_idioms = { level = "warn", priority = -1 }

[lints.clippy]
pedantic = { level = "warn", priority = -1 }
unwrap_used = "warn"
expect_used = "warn"
"#;

/// A member that uses every macro under strict lints, and knows Lion as `zoo`.
fn add_strict_member(workspace: &Workspace, name: &str, edition: &str, serde_json: &str) {
    workspace.add_member(
        name,
        edition,
        &format!("serde_json = {serde_json}\n{LINTS}"),
    );
    workspace.write(&format!("{name}/src/main.rs"), include_str!("strict.rs"));
    for (file, text) in [
        ("closures", include_str!("../data/workloads/closures.json")),
        ("fib", include_str!("../data/workloads/fib.json")),
        ("loan", include_str!("../data/workloads/loan.json")),
        ("pricing", include_str!("../data/workloads/pricing.json")),
        ("routing", include_str!("../data/workloads/routing.json")),
        (
            "screening",
            include_str!("../data/workloads/screening.json"),
        ),
    ] {
        workspace.write(&format!("{name}/rules/{file}.json"), text);
    }
}

#[test]
fn lints_hold_on_edition_2024_with_serde_json_as_it_comes() {
    let workspace = Workspace::take();
    add_strict_member(&workspace, "plain", "2024", "\"1\"");
    // Sorted keys and a rounded number show that Lion switches neither feature on.
    assert_eq!(workspace.run("plain", "."), "[\"a\",\"b\"] 0.1\n");
}

#[test]
fn lints_hold_on_edition_2021_with_the_features_of_serde_json() {
    let workspace = Workspace::take();
    let serde_json = r#"{ version = "1", features = ["preserve_order", "arbitrary_precision"] }"#;
    add_strict_member(&workspace, "featured", "2021", serde_json);
    assert_eq!(
        workspace.run("featured", "."),
        "[\"b\",\"a\"] 0.10000000000000000001\n"
    );
}

#[test]
fn only_the_documented_features_of_serde_json_are_switched_on() {
    let workspace = Workspace::take();
    workspace.add_member("listed", "2024", "");
    workspace.write("listed/src/lib.rs", "");
    for (features, expected) in [
        (
            "zoo/regex,zoo/zones,zoo/normalize,zoo/version",
            "[default,float_roundtrip,std]",
        ),
        ("zoo/full", "[default,float_roundtrip,raw_value,std]"),
    ] {
        let packages = workspace.packages("listed", features);
        let lines: Vec<&str> = packages
            .lines()
            .filter(|line| line.starts_with("serde_json "))
            .collect();
        assert!(!lines.is_empty(), "{packages}");
        assert!(
            lines.iter().all(|line| line.contains(expected)),
            "{lines:?}"
        );
    }
}

#[test]
fn a_function_whose_feature_is_off_names_it_at_run_time() {
    let workspace = Workspace::take();
    workspace.add_member("bare", "2024", "");
    workspace.write(
        "bare/src/main.rs",
        r##"fn main() {
            for call in [
                r#"["decimal/begin", ["+", 1, 2]]"#,
                r#"["time/add", 0, 1, "months"]"#,
                r#"["time/add", 0, 1, "days", "Europe/Oslo"]"#,
                r#"["string/normalize", "a"]"#,
                r#"["version/compare", "1", "2"]"#,
            ] {
                let error = zoo::Program::parse(call).unwrap().run(&zoo::Env::new()).unwrap_err();
                assert_eq!(error.kind(), zoo::ErrorKind::Unsupported);
                print!("{} ", error.message().split('`').nth(1).unwrap());
            }
        }"##,
    );
    assert_eq!(
        workspace.run("bare", "."),
        "decimal time zones normalize version "
    );
}

#[test]
fn the_members_own_files_are_read_and_tracked() {
    let workspace = Workspace::take();
    workspace.add_member("tracked", "2024", "");
    workspace.write(
        "tracked/src/main.rs",
        r#"zoo::rules! { fn rule() -> Result<String, zoo::Error> = "rules/rule.json"; }
        zoo::assert_lion!(file("rules/asserted.json"), 1);
        fn main() { print!("{} {}", rule().unwrap(), zoo::include_lion!("rules/block.json").unwrap()); }"#,
    );
    for decoy in ["rule", "block", "import", "asserted"] {
        workspace.write(&format!("rules/{decoy}.json"), r#""decoy""#);
    }
    workspace.write(
        "tracked/rules/rule.json",
        r#"["begin", ["import", "import.json"], "word"]"#,
    );
    workspace.write(
        "tracked/rules/import.json",
        r#"["define", "word", "first"]"#,
    );
    workspace.write("tracked/rules/block.json", "1");
    workspace.write("tracked/rules/asserted.json", "1");
    assert_eq!(workspace.run("tracked", "."), "first 1");

    workspace.write(
        "tracked/rules/import.json",
        r#"["define", "word", "second"]"#,
    );
    assert_eq!(workspace.run("tracked", "tracked"), "second 1");
    workspace.write("tracked/rules/block.json", "2");
    assert_eq!(workspace.run("tracked", "."), "second 2");
    workspace.write("tracked/rules/rule.json", r#""third""#);
    assert_eq!(workspace.run("tracked", "tracked"), "third 2");
    workspace.write("tracked/rules/asserted.json", "2");
    assert!(
        workspace
            .errors("tracked")
            .contains("does not give the expected value")
    );
}

#[test]
fn odd_strings_and_file_names_stay_text() {
    let workspace = Workspace::take();
    workspace.add_member("odd", "2024", LINTS);
    let text = lion::Value::from(ODD_TEXT);
    let program = format!(
        r#"["begin", ["define", ["f {}], {{{text}: {text}}}], "f {}]"#,
        "*/ {}\"", "*/ {}\""
    );
    workspace.write(&format!("odd/{ODD_NAME}"), &program);
    workspace.write(
        "odd/src/main.rs",
        &format!(
            r#"//! Odd text.
            zoo::rules! {{ fn rule() -> Result<zoo::Value, zoo::Error> = {ODD_NAME:?}; }}
            fn main() -> Result<(), zoo::Error> {{
                let inline = zoo::lion! {{ ["let", [[{ODD_TEXT:?}, 1]], ["if", {ODD_TEXT:?}, ["quote", {ODD_TEXT:?}]]] }}?;
                print!("{{}} {{}} {{inline}}", rule()?, zoo::include_lion!({ODD_NAME:?})?.call(&[])?);
                Ok(())
            }}"#
        ),
    );
    assert_eq!(
        workspace.run("odd", "."),
        format!("{{{text}:{text}}} {{{text}:{text}}} {text}")
    );
}

#[test]
fn a_missing_feature_or_file_is_explained() {
    let workspace = Workspace::take();
    workspace.add_member("lacking", "2024", "");
    workspace.write(
        "lacking/src/main.rs",
        r#"zoo::rules! { fn rule(text: &str) -> Result<bool, zoo::Error> { ["string/matches?", "text", "^a"] } }
        fn main() {
            let _ = (rule("a"), zoo::lion! { ["time/parse", "2024-01-01"] }, zoo::include_lion!("absent.json"));
            let _ = zoo::lion! { ["begin", ["import", "gone.json"], ["imported", 1]] };
        }"#,
    );
    let errors = workspace.errors("lacking");
    let looked_for = |name| {
        format!(
            "looked for {}",
            workspace.folder.join("lacking").join(name).display()
        )
    };
    for words in [
        "string/matches?: this needs the cargo feature `regex` of lion-lang",
        "add `features = [\"time\"]`",
        "cannot read `absent.json`: there is no such file",
        &format!(
            "{}; the path starts from the folder of the crate's Cargo.toml",
            looked_for("absent.json")
        ),
        &looked_for("gone.json"),
        "due to 4 previous errors\n",
    ] {
        assert!(errors.contains(words), "{words:?} is not in:\n{errors}");
    }
}
