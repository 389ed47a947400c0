//! Cycles are freed. Each cycle here holds a witness, whose count of owners tells.

use std::sync::Arc;

use lion::{Env, Error, HostObject, Limits, Program, Value, lion};

use crate::support::run_in;

struct Witness(#[expect(dead_code)] Arc<()>);

impl HostObject for Witness {}

/// How many witnesses are alive after `work`, which is given a way to make them.
fn survivors(work: impl FnOnce(&dyn Fn() -> Value)) -> usize {
    let count = Arc::new(());
    work(&|| Value::host(Witness(Arc::clone(&count))));
    Arc::strong_count(&count) - 1
}

/// Programs that end in a function of a witness, which it puts in a cycle and gives back.
const CYCLES: [&str; 6] = [
    r#"["lambda", ["w"], ["define", "f", ["lambda", [], "w", "f"]]]"#,
    r#"["lambda", ["w"], ["letrec", [["f", ["lambda", [], ["array/make", "w", "g"]]], ["g", ["lambda", [], "f"]]], "g"]]"#,
    r#"["lambda", ["w"], ["let", ["x"], ["set!", "x", {"w": "w", "f": ["lambda", [], "x"]}]]]"#,
    r#"["lambda", ["w"], ["letrec", [["p", ["delay", ["array/make", "w", "p"]]]], ["value/force", "p"]]]"#,
    r#"["lambda", ["w"], ["eval", ["quote", ["set!", "w", ["func/partial", ["lambda", [], "w"], "w"]]]]]"#,
    r#"["lambda", ["w"], ["let", ["x"], ["func/raise", ["set!", "x", ["lambda", [], ["array/make", "w", "x"]]]]]]"#,
];

#[test]
fn a_cycle_that_leaves_its_run_ends_with_its_last_handle() {
    for cycle in CYCLES {
        let program = Program::parse(cycle).unwrap();
        assert_eq!(
            survivors(|witness| drop(program.run(&Env::new()).unwrap().call(&[witness()]))),
            0,
            "{cycle}"
        );
    }
}

#[test]
fn a_cycle_that_stays_in_its_run_ends_with_it() {
    let env = Env::new();
    for cycle in &CYCLES[1..5] {
        let function =
            run_in(&env, &format!(r#"["lambda", ["w"], [{cycle}, "w"], null]"#)).unwrap();
        assert_eq!(
            survivors(|witness| _ = function.call(&[witness()]).unwrap()),
            0,
            "{cycle}"
        );
    }
}

#[test]
fn a_cycle_is_freed_when_a_limit_ends_the_run() {
    let env = Env::new();
    let endless = format!(
        r#"["define", ["f", "w"], [{}, "w"], ["f", "w"]]"#,
        CYCLES[2]
    );
    let function = run_in(&env, &endless).unwrap();
    assert_eq!(
        survivors(|witness| assert!(
            Limits::new()
                .max_steps(999)
                .run(|| function.call(&[witness()]))
                .is_err()
        )),
        0
    );
}

#[test]
fn nothing_stays_of_100_000_environments_and_rule_calls() {
    lion::rules! {
        fn knots(w: &Value) -> Result<Value, Error> {
            ["begin", ["define", "f", ["lambda", [], ["array/make", "w", "f"]]],
                ["letrec", [["g", ["lambda", [], ["array/make", "w", "g"]]], ["p", ["delay", ["array/make", "w", "p"]]]],
                    ["array/make", "f", "g", ["value/force", "p"]]]]
        }
    }
    let left = survivors(|witness| {
        for _ in 0..100_000 {
            let env = Env::new();
            env.set("w", witness());
            lion! { in &env; ["define", "f", ["lambda", [], "f"]] }.unwrap();
            knots(&witness()).unwrap();
        }
    });
    assert_eq!(left, 0);
}

#[test]
fn a_function_that_comes_back_does_not_keep_its_env_alive() {
    let left = survivors(|witness| {
        let env = Env::new();
        env.set("w", witness());
        env.set_fn("same", |value: Value| value);
        let function = run_in(
            &env,
            r#"["lambda", ["x"], ["define", "argument", ["lambda", [], "x"]]]"#,
        )
        .unwrap();
        env.set("set", [function.clone()]);
        function.call(std::slice::from_ref(&function)).unwrap();
        run_in(
            &env,
            r#"["let", [["f", ["same", "set"]]], ["define", "returned", ["lambda", [], "f"]]]"#,
        )
        .unwrap();
        lion! { in &env; ["define", "spliced", ["lambda", [], #function]] }.unwrap();
    });
    assert_eq!(left, 0);
}
