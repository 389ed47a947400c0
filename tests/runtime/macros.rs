//! What runs while a program is being read.

use lion::{Env, ErrorKind, Limit, Limits, Program};

use crate::support::{assert_fails, limit, run, run_in};

#[test]
fn a_macro_cannot_loop_hoard_or_grow_without_end() {
    let load = |body: &str| {
        Program::parse(&format!(
            r#"["begin", ["define-macro", ["m", "x"], {body}], ["m", 1]]"#
        ))
    };
    let endless = r#"["letrec", [["f", ["lambda", [], ["string/length", "s"], ["f"]]], ["s", ["string/padEnd", "", 1e6, "a"]]], ["f"]]"#;
    assert_eq!(limit(load(endless)), Some(Limit::Steps));
    assert_eq!(
        limit(load(r#"["string/padEnd", "", 5e8, "a"]"#)),
        Some(Limit::Memory)
    );
    assert_fails(
        load(r#"["array/make", "begin", ["quote", ["m", 1]], ["quote", ["m", 1]]]"#),
        "nest past the limit",
    );
    let deep = r#"["array/reduce", ["array/range", 0, 300], 1, ["lambda", ["inner"], ["array/make", "begin", "inner"]]]"#;
    assert_eq!(limit(load(deep)), Some(Limit::Size));
}

#[test]
fn the_hosts_limits_hold_while_macros_run() {
    let program = r#"["unquote", ["letrec", [["f", ["lambda", [], ["f"]]]], ["f"]]]"#;
    let error = Limits::new()
        .max_steps(1000)
        .run(|| Program::parse(program))
        .unwrap_err();
    assert!(error.message().contains("1000 steps"), "{error}");
}

#[test]
fn build_time_sees_no_host_binding_and_leaves_no_trace() {
    let env = Env::new();
    env.set("secret", 1);
    let program = r#"["array/make", ["unquote", ["begin", ["define", "trace", 1], ["value/string?", "secret"]]], "trace"]"#;
    assert_eq!(
        run_in(&env, program).unwrap().to_string(),
        r#"[true,"trace"]"#
    );
}

#[test]
fn only_the_definitions_that_a_macro_needs_run_early() {
    let program =
        r#"["begin", ["define", "late", ["host"]], ["define", "early", 2], ["unquote", "early"]]"#;
    assert!(Program::parse(program).is_ok());
    assert_fails(
        Program::parse(&program.replace(r#""early"]]"#, r#""late"]]"#)),
        "at build time",
    );
}

#[test]
fn a_failing_macro_is_reported_at_its_call() {
    let error =
        run("[\"begin\", [\"define-macro\", [\"m\"], [\"func/raise\", \"no\"]],\n [\"m\"]]")
            .unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string()),
        (ErrorKind::Raised, "the macro `m` failed: no, at 2:2".into())
    );
}
