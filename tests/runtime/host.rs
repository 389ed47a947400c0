//! Rust functions and objects that Lion calls.

use std::error::Error as _;
use std::num::ParseIntError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use lion::{Env, ErrorKind, HostObject, Limit, Limits, Value, lion};

use crate::support::{assert_fails, json, limit, run_in};

#[test]
fn types_give_arity_and_conversions() {
    let env = Env::new();
    env.set_fn("repeat", |text: &str, times: u8, end: Option<String>| {
        text.repeat(times.into()) + &end.unwrap_or_default()
    });
    env.set_fn("sizes", |a: &[Value], b: Vec<f64>, c: &Value| {
        [a.len(), b.len(), c.to_string().len()]
    });
    assert_eq!(run_in(&env, r#"["repeat", "a", 2]"#).unwrap(), "aa".into());
    assert_eq!(
        run_in(&env, r#"["repeat", "a", 2, "!", "surplus"]"#).unwrap(),
        "aa!".into()
    );
    assert_eq!(
        lion! { in &env; ["sizes", [], ["quote", [1]], {}] }.unwrap(),
        json("[0, 1, 2]")
    );
    assert_fails(
        run_in(&env, r#"["repeat", "a"]"#),
        "repeat: expected at least 2 arguments, found 1",
    );
    assert_fails(
        run_in(&env, r#"["repeat", "a", 300]"#),
        "repeat: argument 2: expected a whole number that fits `u8`",
    );
}

#[test]
fn a_failure_keeps_its_source_and_can_be_caught() {
    let env = Env::new();
    env.set_fn("parse", |text: &str| text.parse::<i32>());
    let error = run_in(&env, r#"["parse", "x"]"#).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Host);
    assert_eq!(
        error.to_string(),
        "parse: invalid digit found in string, at 1:1"
    );
    assert!(error.source().unwrap().is::<ParseIntError>());
    let caught = run_in(
        &env,
        r#"["func/catch", ["lambda", [], ["parse", ""]], "value/identity"]"#,
    )
    .unwrap();
    assert_eq!(caught.get("failure"), Some(&"host".into()));
}

#[test]
fn a_panic_leaves_every_env_and_the_limits_usable() {
    for env in [&Env::new(), Env::global()] {
        env.set_fn("panic/now", || -> bool {
            std::panic::resume_unwind(Box::new(()))
        });
        let program = r#"["begin",
            ["define", ["panic/deep", "n"], ["if", "n", ["not", ["panic/deep", ["number/subtract", "n", 1]]], ["panic/now"]]],
            ["define", "panic/promise", ["delay", ["panic/deep", 5000]]],
            ["value/force", "panic/promise"]]"#;
        let limits = Limits::new().max_depth(6000).max_steps(15_000);
        assert!(catch_unwind(AssertUnwindSafe(|| limits.run(|| run_in(env, program)))).is_err());
        env.set_fn("panic/now", || true);
        let after =
            lion! { in env; ["and", ["value/force", "panic/promise"], ["panic/deep", 20000]] };
        assert_eq!(after.unwrap(), true.into());
    }
}

#[test]
fn a_host_function_can_enter_lion_again() {
    let env = Env::global();
    env.set_fn("again/run", |code: &str| run_in(Env::global(), code));
    env.set_fn("again/twice", |f: &Value| {
        Env::global().set("again/twice", "gone");
        f.call(&[f.call(&[1.into()])?])
    });
    let result = lion! {
        ["again/twice", ["lambda", ["x"], ["number/add", "x", ["again/run", "[\"define\", \"again/n\", 10]"], "again/n"]]]
    };
    assert_eq!(result.unwrap(), 41.into());
    assert_eq!(env.get("again/twice"), Some("gone".into()));
}

#[test]
fn a_limit_passes_through_a_host_function_uncaught() {
    let env = Env::new();
    env.set_fn("plain", |f: &Value| f.call(&[]));
    env.set_fn("wrapped", |f: &Value| {
        anyhow::Context::context(f.call(&[]), "in the callback")
    });
    env.set_fn("hidden", |f: &Value| anyhow::Ok(f.call(&[])?));
    for host in ["plain", "wrapped", "hidden"] {
        let program = format!(
            r#"["begin", ["define", ["f"], ["{host}", "f"]], ["func/catch", "f", "value/identity"]]"#
        );
        assert_eq!(
            limit(Limits::new().max_depth(100).run(|| run_in(&env, &program))),
            Some(Limit::Depth),
            "{host}"
        );
    }
}

struct Counter(AtomicU32);

impl HostObject for Counter {
    fn field(&self, name: &str) -> Option<Value> {
        (name == "count").then(|| self.0.load(Ordering::Relaxed).into())
    }

    fn field_names(&self) -> Vec<String> {
        vec!["count".into()]
    }

    fn method(self: Arc<Self>, name: &str) -> Option<Value> {
        (name == "add").then(|| {
            Value::function(name, move |more: u32| {
                self.0.fetch_add(more, Ordering::Relaxed)
            })
        })
    }
}

#[test]
fn a_host_object_has_fields_methods_and_a_constructor() {
    let env = Env::new();
    env.set_fn("Counter", |start: u32| Value::host(Counter(start.into())));
    macro_rules! both {
        ($program:tt) => {
            [
                lion! { in &env; $program }.unwrap(),
                run_in(&env, stringify!($program)).unwrap(),
            ]
        };
    }
    let results = both!(["let*", [["c", ["object/new", "Counter", 1]], ["before", ["object/get", "c", "count"]]],
        ["object/call-method", "c", "add", 2],
        ["object/call-method-path", {"inner": "c"}, "inner.add", 4],
        ["array/make", "c", "before", ["object/get", "c", "count"], ["object/keys", "c"], ["=", "c", "c"],
            ["match", "c", [{"count": "value/number?"}, "object/values"], "value/identity"]]]);
    for result in results {
        assert_eq!(
            result.to_string(),
            r#"[{"count":7},1,7,["count"],true,[7]]"#
        );
        assert!(result.as_array().unwrap()[0].as_host::<Counter>().is_some());
    }
    assert_fails(
        run_in(&env, r#"["object/call-method", ["Counter", 0], "reset"]"#),
        r#"has no method "reset""#,
    );
    assert_fails(run_in(&env, r#"["eval", ["Counter", 0]]"#), "a host object");
}

#[test]
fn host_objects_in_a_circle_print_and_convert_in_finite_space() {
    struct Endless;
    impl HostObject for Endless {
        fn field(&self, _: &str) -> Option<Value> {
            Some(Value::host(Self))
        }

        fn field_names(&self) -> Vec<String> {
            vec!["next".into()]
        }
    }
    let value = Value::host(Endless);
    assert_eq!(serde_json::to_string(&value).unwrap(), value.to_string());
    assert_eq!(limit(value.to::<serde_json::Value>()), Some(Limit::Size));
}
