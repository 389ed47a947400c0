//! Calls in tail position, and accumulators.

mod accumulators;

use std::time::Duration;

use lion::{Env, Error, ErrorKind, Limit, Limits, Value};

use crate::support::{json, limit, run, run_in};

/// A function of `n` that gives the program's results on the interpreter, as a block and as a rule.
macro_rules! three_ways {
    ($($program:tt)*) => {{
        lion::rules! { #[limits] fn rule(n: f64) -> Result<Value, Error> { ["value/identity", ["begin", $($program)*]] } }
        |n: f64| {
            let with_n = || {
                let env = Env::new();
                env.set("n", n);
                env
            };
            [
                run_in(&with_n(), stringify!(["begin", $($program)*])),
                lion::lion! { in &with_n(); ["begin", $($program)*] },
                rule(n),
            ]
        }
    }};
}
use three_ways;

/// Too little for anything that grows with the number of calls.
fn little_room() -> Limits {
    Limits::new().max_depth(12).max_memory(64 << 10)
}

/// The result of `program` in code that is given to `eval`, which no pass has optimised.
fn evaluated(program: &str) -> Result<Value, Error> {
    run(&format!(r#"["eval", ["quote", {program}]]"#))
}

#[test]
fn two_functions_call_each_other_in_constant_space_and_can_be_stopped() {
    let is_even = three_ways! {
        ["define", ["even?", "k"], ["if", ["=", "k", 0], true, ["odd?", ["number/subtract", "k", 1]]]],
        ["define", ["odd?", "k"], ["if", ["=", "k", 0], false, ["even?", ["number/subtract", "k", 1]]]],
        ["even?", "n"]
    };
    let results = little_room().run(|| is_even(5000.0));
    assert_eq!(results.map(Result::unwrap), [true; 3].map(Value::from));

    let endless = || is_even(-1.0).map(limit);
    assert_eq!(
        little_room().max_steps(10_000).run(endless),
        [Some(Limit::Steps); 3]
    );
    let timeout = little_room().timeout(Duration::from_millis(2));
    assert_eq!(timeout.run(endless), [Some(Limit::Deadline); 3]);
}

#[test]
fn continuations_take_no_depth() {
    let fib = three_ways! {
        ["define", ["fib", "i", "k"],
          ["if", ["number/lessThan", "i", 2], ["k", "i"],
            ["fib", ["number/subtract", "i", 1],
              ["lambda", ["a"], ["fib", ["number/subtract", "i", 2], ["lambda", ["b"], ["k", ["number/add", "a", "b"]]]]]]]],
        ["fib", "n", "value/identity"]
    };
    let results = little_room().run(|| fib(15.0));
    assert_eq!(results.map(Result::unwrap), [610; 3].map(Value::from));
}

#[test]
fn every_way_to_call_a_value_is_a_tail_call() {
    let count_down = three_ways! {
        ["define", ["via", "f", "x"], ["f", "x"]],
        ["define", ["down", "k"],
          ["let", [["j", ["number/subtract", "k", 1]]],
            ["case", ["number/floor", ["number/divide", "k", 100]],
              [[0], "k"],
              [[1], ["func/apply", "other", null, "j"]],
              [[2], [["func/partial", "other", "j"]]],
              [[3], ["object/call-method", {"m": "other"}, "m", "j"]],
              [[4], ["object/call-method-path", {"a": {"m": "other"}}, "a.m", "j"]],
              [[5], ["object/new", "other", "j"]],
              [[6], ["func/spread", "other", ["array/make", "j"]]],
              [[7], ["func/catch", ["lambda", [], ["func/raise", 0]], ["lambda", [], ["other", "j"]]]],
              [[8], ["func/apply", "func/apply", null, "other", null, "j"]],
              [[9], ["via", "other", "j"]],
              ["else", [["array/head", ["array/make", "other", "k"]], "j"]]]]],
        ["define", ["other", "k", "&more"], ["down", "k"]],
        ["down", "n"]
    };
    let results = little_room().run(|| count_down(1100.0));
    assert_eq!(results.map(Result::unwrap), [99; 3].map(Value::from));
}

#[test]
fn evaluated_code_and_redefined_builtins_make_tail_calls() {
    let mutual = r#"["letrec", [
        ["ping", ["lambda", ["k"], ["if", "k", ["func/apply", "pong", null, ["number/subtract", "k", 1]], "done"]]],
        ["pong", ["lambda", ["k"], ["ping", "k"]]]], ["ping", 2000]]"#;
    let redefined = r#"["begin",
        ["define", ["number/floor", "f", "k"], ["f", "k"]],
        ["define", ["down", "k"],
          ["let", [["on", ["lambda", ["j"], ["number/floor", "down", "j"]]]],
            ["if", "k", ["on", ["number/subtract", "k", 1]], "done"]]],
        ["down", 2000]]"#;
    for program in [mutual, redefined] {
        for way in [run, evaluated] {
            assert_eq!(little_room().run(|| way(program)).unwrap(), "done".into());
        }
    }
}

#[test]
fn an_error_shows_the_same_callers_however_the_calls_unwound() {
    let failure = three_ways! {
        ["define", ["ping", "k"], ["if", "k", ["pong", ["number/subtract", "k", 1]], ["func/raise", "k"]]],
        ["define", ["pong", "k"], ["ping", "k"]],
        ["define", ["start"], ["not", ["ping", "n"]]],
        ["start"]
    };
    let expected = [["ping", "pong"].repeat(10), vec!["ping", "start"]].concat();
    for limits in [Limits::new(), Limits::new().max_depth(100), little_room()] {
        for error in limits.run(|| failure(10.0)).map(Result::unwrap_err) {
            assert_eq!(error.kind(), ErrorKind::Raised);
            assert_eq!(error.callers().collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn an_error_without_a_place_of_its_own_points_at_the_last_tail_call() {
    let program = |turns: usize, last: &str| {
        format!(
            r#"["letrec", [["last", {last}],
["f", ["lambda", ["k"], ["if", "k", [["value/identity", "g"], ["number/subtract", "k", 1]],
["last"]]]], ["g", ["lambda", ["k"], ["f", "k"]]]], ["f", {turns}]]"#
        )
    };
    let too_few_arguments = r#"["lambda", ["x"], "x"]"#;
    let fails_in_eval = r#"["eval", ["quote", ["lambda", [], ["array/head", []]]]]"#;
    for last in [too_few_arguments, fails_in_eval] {
        for turns in 0..8 {
            let limits = Limits::new().max_depth(40);
            let error = limits.run(|| run(&program(turns, last))).unwrap_err();
            assert_eq!(error.position().unwrap().to_string(), "3:1", "{turns}");
        }
    }
}

#[test]
fn a_call_that_is_not_last_keeps_what_follows_it() {
    let program = r#"["letrec", [
        ["down", ["lambda", ["k"], ["if", "k", ["func/apply", "down", null, ["number/subtract", "k", 1]], ["func/raise", 7]]]],
        ["caught", ["lambda", [], ["func/catch", ["lambda", [], ["down", 100]], ["lambda", ["e"], ["object/get", "e", "value"]]]]]],
        ["array/make", ["func/apply", "caught", null], ["value/force", ["delay", ["caught"]]]]]"#;
    for way in [run, evaluated] {
        assert_eq!(way(program).unwrap(), json("[7, 7]"));
    }
}

#[test]
fn a_function_loops_once_a_builtin_that_it_ends_in_is_bound_to_it() {
    let text = r#"["lambda", ["n"], ["if", ["number/greaterThan", "n", 0], ["number/floor", ["number/subtract", "n", 1]], -7]]"#;
    let env = lion::Env::new();
    let function = lion::Program::parse(text).unwrap().run(&env).unwrap();
    let limits = lion::Limits::new().max_depth(10);
    let answer = || limits.run(|| function.call(&[50_000.into()])?.to::<f64>());
    assert_eq!(answer().unwrap(), 49_999.0);
    env.set("number/floor", function.clone());
    assert_eq!(answer().unwrap(), -7.0);
}
