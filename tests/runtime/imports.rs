//! `import`, and what the host lets it reach.

use lion::{Env, ErrorKind, Loader, console};

use crate::support::{Folder, assert_fails, json, run};

const MATH: &str = r#"["begin", ["console/log", "loaded"],
    ["define", ["helper", "x"], ["number/multiply", "x", 2]],
    ["define", ["double", "x"], ["helper", "x"]],
    ["define-macro", ["doubled", "x"], ["quasiquote", ["helper", ["unquote", "x"]]]]]"#;

#[test]
fn all_names_a_prefix_or_a_list() {
    let folder = Folder::new("choices", &[("math.json", MATH)]);
    let run = |import: &str, body: &str| {
        folder.run(&format!(
            r#"["begin", ["import", "math.json"{import}], {body}]"#
        ))
    };
    assert_eq!(
        run("", r#"["double", ["helper", ["doubled", 1]]]"#).unwrap(),
        8.into()
    );
    assert_eq!(
        run(
            r#", "m""#,
            r#"["array/make", ["m/double", ["m/doubled", 1]], "double"]"#
        )
        .unwrap(),
        json(r#"[4, "double"]"#)
    );
    assert_eq!(
        run(
            r#", ["double"]"#,
            r#"["array/make", ["double", 1], "helper"]"#
        )
        .unwrap(),
        json(r#"[2, "helper"]"#)
    );
    assert_eq!(
        run(r#", "m""#, r#"["eval", ["quote", ["m/double", 1]]]"#).unwrap(),
        2.into()
    );
    assert_fails(run(r#", ["triple"]"#, "1"), "does not define `triple`");
}

#[test]
fn an_importers_definitions_do_not_disturb_the_imported_file() {
    let folder = Folder::new("private", &[("math.json", MATH)]);
    let result = folder.run(
        r#"["begin", ["import", "math.json"], ["define", ["helper", "x"], "mine"],
            ["array/make", ["helper", 1], ["double", 1], ["doubled", 1]]]"#,
    );
    assert_eq!(result.unwrap(), json(r#"["mine", 2, 2]"#));
}

#[test]
fn a_file_runs_once_and_passes_on_what_it_imports() {
    let folder = Folder::new(
        "once",
        &[
            ("lib/math.json", MATH),
            ("lib/a.json", r#"["import", "math.json"]"#),
            ("b/b.json", r#"["import", "../lib/./math.json", "m"]"#),
        ],
    );
    let program = r#"["begin", ["import", "lib/a.json"], ["import", "b/b.json", "b"], ["doubled", ["b/m/double", 1]]]"#;
    let (result, logs) = console::capture(|| folder.run(program));
    assert_eq!(
        (result.unwrap(), logs),
        (4.into(), vec!["loaded".to_owned()])
    );
}

#[test]
fn macros_of_two_files_never_make_the_same_name() {
    let second = r#"["define-macro", ["second", "a", "b"], ["let", [["t", ["gensym"]]],
        ["quasiquote", ["let", [[["unquote", "t"], ["unquote", "a"]]], ["unquote", "b"]]]]]"#;
    let program = r#"["begin", ["import", "second.json"],
        ["define-macro", ["m"], ["let", [["t", ["gensym"]]],
            ["quasiquote", ["let", [[["unquote", "t"], 1]], ["second", 2, ["unquote", "t"]]]]]],
        ["m"]]"#;
    assert_eq!(
        Folder::new("gensym", &[("second.json", second)])
            .run(program)
            .unwrap(),
        1.into()
    );
}

#[test]
fn a_cycle_is_reported_with_its_chain() {
    let folder = Folder::new(
        "cycle",
        &[
            ("a.json", r#"["import", "b.json"]"#),
            ("b.json", r#"["import", "a.json"]"#),
        ],
    );
    let error = folder.run(r#"["import", "a.json"]"#).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Import);
    assert!(
        error.message().contains("a.json → b.json → a.json"),
        "{error}"
    );
    assert_eq!(error.position().unwrap().to_string(), "b.json:1:12");
}

#[test]
fn only_the_host_allows_imports() {
    let folder = Folder::new(
        "forbidden",
        &[("a.json", "1"), ("main.json", r#"["import", "a.json"]"#)],
    );
    assert_fails(run(r#"["import", "a.json"]"#), "may not import");
    assert_fails(
        Loader::new().load(folder.0.join("main.json")),
        "may not import",
    );
    assert_fails(
        folder.run(r#"["eval", ["quote", ["import", "a.json"]]]"#),
        "may not import",
    );
}

#[test]
fn nothing_outside_the_folder_can_be_read_or_detected() {
    let folder = Folder::new(
        "confined",
        &[
            ("in/a.json", "1"),
            ("in/sub/b.json", "1"),
            ("in-too/secret.json", "1"),
        ],
    );
    let import = |path: &str| {
        let program = lion::Value::from(["import", path]).to_string();
        Loader::new()
            .imports_under(folder.0.join("in"))
            .parse(&program)
            .and_then(|program| program.run(&Env::new()))
    };
    let absolute = folder.0.join("in-too").join("secret.json");
    let mut outside = vec![
        "../in-too/secret.json",
        "../in-too/absent.json",
        absolute.to_str().unwrap(),
    ];
    outside.extend(["../in-too/../in/a.json", "../absent/../in/a.json"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, folder.0.join("in/link.json")).unwrap();
        std::os::unix::fs::symlink(folder.0.join("in-too"), folder.0.join("in/door")).unwrap();
        outside.extend(["link.json", "door/secret.json"]);
    }
    for path in outside {
        assert_fails(
            import(path),
            "no such file in the folder that the host allows",
        );
    }
    assert!(import("sub/../a.json").is_ok() && import("../in/a.json").is_ok());
    assert_fails(import("sub"), "not a regular file");
}
