//! `Program::check` and `Loader::check`.

use std::fs;
use std::path::Path;

use lion::{Diagnostic, Env, Loader, Program, Severity};

fn place(found: &Diagnostic) -> (Severity, String, Option<&str>) {
    (
        found.severity(),
        found.position().unwrap().to_string(),
        found.pointer(),
    )
}

#[test]
fn diagnostics_come_in_written_order_with_their_places() {
    let text = "\u{feff}[\"let\", [[\"x\", 1]],\r\n  {\"é/~\": [\"number/add\", 1, true]}]";
    let found = Loader::new().name("a.json").check(text, &Env::new());
    let expected = [
        (Severity::Warning, "a.json:1:11".into(), Some("/1/0/0")),
        (Severity::Error, "a.json:2:29".into(), Some("/2/é~1~0/2")),
    ];
    assert_eq!(found.iter().map(place).collect::<Vec<_>>(), expected);
    assert_eq!(
        found[1].message(),
        "number/add: argument 2: expected a number, found the boolean true"
    );
    assert_eq!(
        found[0].to_string(),
        format!(
            "a.json:1:11: warning: {} ({})",
            found[0].message(),
            found[0].help().unwrap()
        )
    );
}

#[test]
fn the_environment_gives_names_and_types() {
    let text = r#"["double", ["number/add", "score", 1]]"#;
    let env = Env::new();
    assert_eq!(Program::check(text, &env).len(), 2);
    env.set_fn("double", |x: f64| x * 2.0);
    env.set("score", "high");
    assert_eq!(Program::check(text, &env).len(), 1);
    env.set("score", 1);
    assert!(Program::check(text, &env).is_empty());
}

#[test]
fn bad_json_has_a_position_but_no_pointer() {
    let found = Loader::new().name("a.json").check("[1,\n 2,]", &Env::new());
    assert_eq!(
        found.iter().map(place).collect::<Vec<_>>(),
        [(Severity::Error, "a.json:2:3".into(), None)]
    );
}

#[test]
fn a_mistake_in_an_import_is_placed_in_that_file() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("dev/ui/rules");
    let found = Loader::new()
        .name("importer.json")
        .imports_under(&folder)
        .check_file(folder.join("importer.json"), &Env::new());
    assert_eq!(
        found.iter().map(place).collect::<Vec<_>>(),
        [(Severity::Error, "typo.json:2:4".into(), Some("/2/0"))]
    );
}

#[test]
fn a_missing_file_has_no_position() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("absent.json");
    assert!(!fs::exists(&path).unwrap());
    let found = Loader::new().check_file(path, &Env::new());
    assert!(
        matches!(found.as_slice(), [only] if only.position().is_none() && only.message().contains("no such file"))
    );
}
