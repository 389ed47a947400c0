//! A short name means what it did before there were any, wherever something binds it.

use lion::{Env, Error, Program, Value, console};
use lion_runtime::lower::{Imports, Root, lower, short};
use lion_runtime::optimize;
use lion_runtime::tree::Kind;

use crate::support::{Folder, assert_fails, json, run, run_in};

const USES: &str =
    r#"["array/make", ["+", 1, 2], ["get", "o.id"], ["get", "o.id", ["console/log", 0]]]"#;

/// A Lion function that gives its arguments.
fn listing() -> Value {
    run(r#"["lambda", "arguments", "arguments"]"#).unwrap()
}

fn host_that_binds_short_names() -> Env {
    let env = Env::new();
    env.set("o", json(r#"{"id": 7}"#));
    env.set("+", listing());
    env.set("get", listing());
    env
}

#[track_caller]
fn assert_calls_the_host(uses: impl FnOnce() -> Result<Value, Error>) {
    let (result, logs) = console::capture(uses);
    assert_eq!(result.unwrap(), json(r#"[[1, 2], ["o.id"], ["o.id", 0]]"#));
    assert_eq!(logs, ["0"]);
}

#[test]
fn a_host_binding_wins_on_the_interpreter_and_in_eval() {
    let env = host_that_binds_short_names();
    assert_calls_the_host(|| run_in(&env, USES));
    assert_calls_the_host(|| run_in(&env, &format!(r#"["eval", ["quote", {USES}]]"#)));
}

#[test]
fn a_host_binding_wins_in_a_block() {
    let env = host_that_binds_short_names();
    assert_calls_the_host(|| {
        lion::lion! {
            in &env;
            ["array/make", ["+", 1, 2], ["get", "o.id"], ["get", "o.id", ["console/log", 0]]]
        }
    });
}

#[test]
fn a_native_and_a_parameter_win_in_a_rule() {
    fn pair(a: f64, b: f64) -> Vec<f64> {
        vec![a, b]
    }
    lion::rules! {
        #[natives("+" = pair)]
        fn rule(get: &Value) -> Result<Value, Error> {
            ["array/make", ["+", 1, 2], ["get", "o.id"], ["get", "o.id", ["console/log", 0]]]
        }
    }
    assert_calls_the_host(|| rule(&listing()));
}

#[test]
fn a_bound_name_still_ignores_surplus_arguments() {
    let env = Env::new();
    run_in(&env, r#"["define", "-", "number/subtract"]"#).unwrap();
    assert_eq!(run_in(&env, r#"["-", 3, 2, 1]"#).unwrap(), json("1"));
}

#[test]
fn a_function_follows_a_binding_that_is_made_later() {
    let source = r#"["lambda", ["o"], ["+", ["get", "o.id", 0], 2]]"#;
    let interpreted = |env: &Env| Program::parse(source).unwrap().run(env);
    let compiled =
        |env: &Env| lion::lion! { in env; ["lambda", ["o"], ["+", ["get", "o.id", 0], 2]] };
    for make in [&interpreted as &dyn Fn(&Env) -> _, &compiled] {
        let env = Env::new();
        let function = make(&env).unwrap();
        let call = || function.call(&[json(r#"{"id": 7}"#)]).unwrap();
        assert_eq!(call(), json("9"));
        env.set_fn("+", |a: f64, b: f64| a * b);
        assert_eq!(call(), json("14"));
        env.set_fn("get", |path: String, _default: f64| path.len());
        assert_eq!(call(), json("8"));
    }
}

#[test]
fn an_imported_file_sees_its_own_definition_and_else_its_importers() {
    let files = [
        ("uses.json", r#"["define", ["f"], ["+", 2, 3]]"#),
        (
            "defines.json",
            r#"["begin", ["define", "+", "number/min"], ["define", ["f"], ["+", 2, 3]]]"#,
        ),
    ];
    let folder = Folder::new("short-names", &files);
    let results = [
        r#"["begin", ["import", "uses.json"], ["f"]]"#,
        r#"["begin", ["import", "uses.json"], ["define", "+", "number/multiply"], ["f"]]"#,
        r#"["begin", ["import", "defines.json", ["f"]], ["+", ["f"], 10]]"#,
    ]
    .map(|program| folder.run(program).unwrap());
    assert_eq!(Value::from(results), json("[5, 6, 12]"));
}

#[test]
fn nesting_grows_the_tree_in_proportion() {
    let size = |depth: usize| {
        let text = format!(
            "{}0{}",
            r#"["get", "o.a", ["<", 0, 1, ["+", 1, "#.repeat(depth),
            "]]]".repeat(depth)
        );
        let name = String::new();
        let mut lowered = lower(Root::Text { name, text }, &Imports::Forbidden);
        short::resolve_open(&mut lowered.main, &mut lowered.variables);
        lowered.main.size()
    };
    assert!(size(20) <= 2 * size(10));
}

#[test]
fn a_rest_mark_without_a_name_says_so() {
    for program in [
        r#"[["lambda", ["&"], 1], 1]"#,
        r#"["lambda", "&", 1]"#,
        r#"["let", [[["a", "&", "b"], []]], 1]"#,
    ] {
        assert_fails(run(program), "`&` needs a name");
    }
}

#[test]
fn a_rule_comes_to_the_same_tree_with_short_names_as_with_long_ones() {
    let shape = |body: &str| {
        let text = format!(r#"["lambda", ["o"], {body}]"#);
        let name = String::new();
        let mut lowered = lower(Root::Text { name, text }, &Imports::Forbidden);
        let optimized = optimize::closed(lowered.main, Vec::new(), &[], &mut lowered.variables);
        let mut nodes = Vec::new();
        optimized.main.walk(&mut |expr| {
            let builtin = match expr.kind {
                Kind::Apply(builtin, _) => builtin.name,
                _ => "",
            };
            nodes.push((std::mem::discriminant(&expr.kind), builtin));
        });
        nodes
    };
    assert_eq!(
        shape(r#"["if", ["!=", ["get", "o.a.b"], 1], [">", ["*", ["get", "o.c"], 2], 3]]"#),
        shape(
            r#"["if", ["not", ["=", ["object/get-path", "o", "a.b"], 1]],
                ["number/greaterThan", ["number/multiply", ["object/get-path", "o", "c"], 2], 3]]"#
        )
    );
}
