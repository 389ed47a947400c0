//! `Limits`, against programs that try to get round them.

mod patterns;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use lion::{CancelToken, Env, Error, Limit, Limits, Value, console, lion};

use crate::support::{limit, run, run_in};

const ENDLESS: &str = r#"["letrec", [["f", ["lambda", [], ["f"]]]], ["f"]]"#;

/// Large values, made before any limit is in force.
fn large() -> Env {
    let env = Env::new();
    let text = "a".repeat(1 << 20);
    env.set("text", &text);
    env.set("twin", &text);
    env.set("list", Value::array(0..20_000));
    env.set("words", Value::array(vec!["a"; 20_000]));
    env.set("pairs", Value::array((0..20_000).map(|key| [key, 0])));
    env.set(
        "table",
        Value::object((0..20_000).map(|key| (key.to_string(), 0))),
    );
    env.set(
        "wide",
        Value::object([(&text, Value::function("f", || true))]),
    );
    env.set(
        "tree",
        (0..60).fold(Value::NULL, |tree, _| [tree.clone(), tree].into()),
    );
    env
}

/// Each line of `programs` must reach the limit, even under `func/catch`.
#[track_caller]
fn assert_each_stops(limits: &Limits, reached: Limit, programs: &str) {
    let env = large();
    for program in programs
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
    {
        let caught =
            format!(r#"["func/catch", ["lambda", [], ["value/any?", {program}]], "value/any?"]"#);
        let program = lion::Program::parse(&caught).unwrap();
        let (result, _) = limits.run(|| console::capture(|| program.run(&env)));
        assert_eq!(limit(result), Some(reached), "{caught}");
    }
}

#[test]
fn work_inside_builtins_counts_as_steps() {
    let programs = r#"
        ["array/range", 0, 20000]
        ["array/concat", "list", "list"]
        ["array/slice", "list", 1]
        ["array/reverse", "list"]
        ["array/zip", "list", "list"]
        ["array/sort", ["array/slice", "list", 0, 2500]]
        ["array/includes?", "list", -1]
        ["array/map", "list", "value/identity"]
        ["array/filter", "list", ["lambda", [], false]]
        ["array/flat-map", ["quote", [0]], ["lambda", [], "list"]]
        ["aggregate/sum", "list"]
        ["aggregate/unique", "words"]
        ["let", [[["&all"], "list"]], "all"]
        ["string/length", "text"]
        ["string/equals?", "text", "twin"]
        ["string/lessThan", "text", "twin"]
        ["string/startsWith", "text", "twin"]
        ["string/indexOf", "text", "b"]
        ["string/concat", "text", "b"]
        ["string/slice", "text", 1]
        ["string/trim", "text"]
        ["string/toUpperCase", "text"]
        ["string/split", "text", "b"]
        ["string/chars", "text"]
        ["string/join", "words", ""]
        ["string/replaceAll", "text", "b", ""]
        ["string/padStart", "", 1e6, "ab"]
        ["string/matches?", "text", "b"]
        ["string/matches?", ["string/padEnd", "", 5000, "a"], "(a{30}){30}b"]
        ["string/matches?", "", ["string/concat", "\\w{40}", ["array/head", "words"]]]
        ["string/matchAll", ["string/padEnd", "", 1000, "a"], "a"]
        ["number/fromString", "text"]
        ["time/parse", "text"]
        ["object/keys", "table"]
        ["object/fromEntries", "pairs"]
        ["object/set", "table", "k", 1]
        ["object/set", "wide", "k", 1]
        ["object/remove", "wide", "k"]
        ["object/merge", {}, "table"]
        ["object/get", "table", "text"]
        ["object/get-path", "table", "text"]
        ["object/get-method", "wide", "text"]
        ["object/json-parse", "text"]
        ["object/json-stringify", "tree"]
        ["console/log", "tree"]
        ["console/log", "text"]
        ["value/equals?", "tree", "tree"]
        ["value/compare", "tree", "tree"]
        ["func/raise", "text"]
        ["match", {}, ["wide", "value/any?"], "value/any?"]
        ["eval", "tree"]
        ["eval", ["object/set", {}, ["string/padEnd", "", 3e5, "a"], 0]]
    "#;
    assert_each_stops(&Limits::new().max_steps(10_000), Limit::Steps, programs);
}

#[test]
fn memory_is_bounded_however_it_is_taken() {
    let programs = r#"
        ["array/reduce", ["array/range", 0, 40], "ab", ["lambda", ["s"], ["string/concat", "s", "s"]]]
        ["array/reduce", ["array/range", 0, 40], "words", ["lambda", ["a"], ["array/concat", "a", "a"]]]
        ["array/map", ["array/range", 0, 5000], ["lambda", [], ["string/concat", "text", "!"]]]
        ["array/map", ["array/range", 0, 5000], ["lambda", ["i"], ["object/set", "table", "i", 1]]]
        ["array/range", 0, 1e7]
        ["string/padEnd", "", 1e8, "a"]
        ["string/replaceAll", "text", "a", "text"]
        ["string/join", "words", "text"]
        ["string/chars", "text"]
        ["object/json-stringify", ["array/map", "words", ["lambda", [], "text"]]]
        ["array/map", "words", ["lambda", [], ["console/log", "text"]]]
        ["letrec", [["f", ["lambda", ["g"], ["f", ["lambda", [], "g"]]]]], ["f", 0]]
        ["letrec", [["f", ["lambda", [], ["not", ["f"]]]]], ["f"]]
        ["letrec", [["f", ["lambda", [], ["let", ["x"], ["set!", "x", ["lambda", [], "x"]]], ["f"]]]], ["f"]]
        ["eval", ["array/make", "quote", "list"]]
        ["func/raise", "tree"]
    "#;
    assert_each_stops(&Limits::new().max_memory(2 << 20), Limit::Memory, programs);
}

#[test]
fn what_is_freed_does_not_count() {
    let program = r#"["array/every?", ["array/range", 0, 100], ["lambda", [], ["string/concat", "text", "!"]]]"#;
    let env = large();
    assert_eq!(
        Limits::new()
            .max_memory(3 << 20)
            .run(|| run_in(&env, program))
            .unwrap(),
        true.into()
    );
}

#[test]
fn a_result_must_fit_in_memory_when_it_is_written_out() {
    let env = large();
    let limits = Limits::new().max_memory(1 << 20);
    let functions = r#"["array/map", ["array/range", 0, 2000], ["lambda", [], "shared"]]"#;
    run_in(&env, r#"["define", "shared", ["array/map", ["array/range", 0, 20], ["lambda", [], ["lambda", [], "g"]]]]"#)
        .unwrap();
    for program in [r#""tree""#, functions] {
        assert_eq!(
            limit(limits.run(|| run_in(&env, program))),
            Some(Limit::Memory)
        );
    }
    assert_eq!(
        limit(limits.run(|| env.get("tree").unwrap().to_json())),
        Some(Limit::Memory)
    );
}

#[test]
fn accumulating_in_place_takes_linear_steps() {
    for (start, more) in [
        ("[]", r#"["array/concat", "all", ["array/make", "i"]]"#),
        (
            r#""""#,
            r#"["string/concat", "all", "0123456789012345678901234567890123456789"]"#,
        ),
        ("{}", r#"["object/set", "all", "i", 0]"#),
    ] {
        let reduce = format!(
            r#"["array/reduce", ["array/range", 0, 5000], {start}, ["lambda", ["all", "i"], {more}]]"#
        );
        let tail_loop = format!(
            r#"["begin", ["define", ["f", "all", "i"], ["if", "i", ["f", {more}, ["number/subtract", "i", 1]], "all"]], ["f", {start}, 5000]]"#
        );
        for program in [reduce, tail_loop] {
            assert_eq!(
                limit(Limits::new().max_steps(100_000).run(|| run(&program))),
                None,
                "{program}"
            );
        }
    }
}

#[test]
fn an_endless_loop_stops_in_programs_blocks_and_rules_that_opt_in() {
    lion::rules! {
        #[limits]
        fn counted(n: f64) -> Result<bool, Error> { ["define", ["f", "k"], ["or", ["=", "k", 0], ["f", ["number/subtract", "k", 1]]]] }
        fn free(n: f64) -> Result<bool, Error> { ["define", ["f", "k"], ["or", ["=", "k", 0], ["f", ["number/subtract", "k", 1]]]] }
    }
    let limits = Limits::new().max_steps(1000);
    assert_eq!(
        limits.run(|| run(ENDLESS)).unwrap_err().message(),
        "the limit of 1000 steps was reached"
    );
    assert_eq!(
        limit(limits.run(|| lion! { ["letrec", [["f", ["lambda", [], ["f"]]]], ["f"]] })),
        Some(Limit::Steps)
    );
    assert_eq!(limit(limits.run(|| counted(-1.0))), Some(Limit::Steps));
    assert!(
        limits.run(|| counted(100.0)).unwrap()
            && counted(5000.0).unwrap()
            && limits.run(|| free(5000.0)).unwrap()
    );
}

#[test]
fn an_inner_budget_cannot_lift_an_outer_one() {
    let tight = Limits::new().max_steps(1000);
    let loose = Limits::new().max_steps(u64::MAX).max_memory(usize::MAX);
    assert_eq!(
        limit(tight.run(|| loose.run(|| run(ENDLESS)))),
        Some(Limit::Steps)
    );
    loose.run(|| {
        assert_eq!(limit(tight.run(|| run(ENDLESS))), Some(Limit::Steps));
        assert!(run(r#"["array/range", 0, 5000]"#).is_ok());
    });
}

#[test]
fn another_thread_cancels_a_run_that_has_started() {
    let env = Env::new();
    let token = CancelToken::new();
    let (started, waiting) = std::sync::mpsc::channel();
    env.set_fn("started", move || started.send(()));
    let limits = Limits::new().cancel_with(&token);
    let running = std::thread::spawn(move || {
        limits.run(|| run_in(&env, &format!(r#"["begin", ["started"], {ENDLESS}]"#)))
    });
    waiting.recv().unwrap();
    token.cancel();
    assert_eq!(limit(running.join().unwrap()), Some(Limit::Cancelled));
}

#[test]
fn a_deadline_stops_loops_and_builtins() {
    assert_eq!(
        limit(Limits::new().deadline(Instant::now()).run(|| run(ENDLESS))),
        Some(Limit::Deadline)
    );
    let limits = Limits::new().timeout(Duration::from_millis(5));
    assert_each_stops(
        &limits,
        Limit::Deadline,
        &format!("{ENDLESS}\n{}", r#"["=", "tree", "tree"]"#),
    );
    assert!(
        Limits::new()
            .timeout(Duration::MAX)
            .run(|| run("1"))
            .is_ok()
    );
}

/// How often `program` calls `count` after it has called `cancel`.
fn calls_after_cancelling(program: &str) -> usize {
    let token = CancelToken::new();
    let calls = Arc::new(AtomicUsize::new(0));
    let env = Env::new();
    let limits = Limits::new().cancel_with(&token);
    env.set_fn("cancel", move || token.cancel());
    let counter = Arc::clone(&calls);
    env.set_fn("count", move || counter.fetch_add(1, Ordering::Relaxed));
    let outcome = limits.run(|| run_in(&env, program));
    assert_eq!(limit(outcome), Some(Limit::Cancelled));
    calls.load(Ordering::Relaxed)
}

#[test]
fn straight_code_cannot_put_off_a_look_at_the_clock() {
    let straight = vec![r#""x""#; 20_000].join(", ");
    let long_turns = format!(
        r#"["letrec", [["f", ["lambda", [], ["count"], ["array/make", {straight}], ["f"]]]], ["cancel"], ["f"]]"#
    );
    assert!(calls_after_cancelling(&long_turns) < 4);

    let way_back = r#"["letrec", [["f", ["lambda", ["n"],
        ["if", "n", ["not", ["f", ["number/subtract", "n", 1]]], ["cancel"]]]]], ["f", 1000]]"#;
    assert_eq!(calls_after_cancelling(way_back), 0);
}

#[test]
fn a_recursion_counts_the_objects_that_wait_for_it() {
    let members: Vec<String> = (0..500).map(|key| format!(r#""k{key}": 0"#)).collect();
    let program = format!(
        r#"["letrec", [["f", ["lambda", [], {{{}, "last": ["f"]}}]]], ["f"]]"#,
        members.join(", ")
    );
    let limits = Limits::new().max_memory(1 << 20).max_depth(100);
    assert_eq!(limit(limits.run(|| run(&program))), Some(Limit::Memory));
}
