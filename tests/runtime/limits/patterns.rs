//! Regular expressions under limits.

use lion::{Env, Error, Limit, Limits, Program, Value};

use crate::support::{assert_fails, limit, run};

/// The outcome of one search, which is the same for a constant and a computed pattern.
#[track_caller]
fn search(limits: &Limits, function: &str, text: &str, pattern: &str) -> Result<Value, Error> {
    let env = Env::new();
    env.set("text", text);
    env.set("computed", pattern);
    let [constant, computed] = [pattern, "computed"].map(|pattern| {
        let program = Value::array([function, "text", pattern]).to_string();
        // A thread remembers its patterns.
        std::thread::scope(|scope| {
            let fresh = scope.spawn(|| limits.run(|| Program::parse(&program)?.run(&env)));
            fresh.join().unwrap()
        })
    });
    assert_eq!(
        constant.as_ref().map_err(Error::message),
        computed.as_ref().map_err(Error::message)
    );
    constant
}

#[test]
fn ignoring_case_is_paid_for_before_it_is_done() {
    let limits = Limits::new().max_steps(30_000);
    for class in [
        r"[\S]",
        r"[a\D]",
        r"[\x00-\x{10FFFF}]",
        r"[a[^b]]",
        r"[a[:^digit:]]",
        r"[\W&&a]",
        r"\p{Any}",
        r"\P{Any}",
        r"[\P{Greek}]",
    ] {
        let outcome = |pattern: &str| limit(search(&limits, "string/matches?", "a", pattern));
        assert_eq!(outcome(class), None, "{class}");
        assert_eq!(
            outcome(&format!("(?i){class}")),
            Some(Limit::Steps),
            "{class}"
        );
        assert_eq!(
            outcome(&format!("a(?i:{class})")),
            Some(Limit::Steps),
            "{class}"
        );
    }
    let everyday = search(&limits, "string/matches?", "A@B.c", r"(?i)^[\w.]+@[^@ ]+$");
    assert_eq!(everyday.unwrap(), true.into());
}

#[test]
fn loading_compiles_no_pattern_and_checking_only_what_it_can_afford() {
    let costly = format!("(?i){}", r"[\\S]".repeat(500));
    let program = format!(
        r#"["lambda", ["t"], ["string/matches?", "t", "{costly}"], ["string/matches?", "t", "("]]"#
    );
    let few_steps = Limits::new().max_steps(10_000);
    assert!(few_steps.run(|| Program::parse(&program)).is_ok());
    let findings = Program::check(&program, &Env::new());
    assert_eq!(findings.len(), 1);
    assert!(findings[0].message().contains("unclosed group"));
}

#[test]
fn a_bad_constant_pattern_fails_in_its_turn() {
    assert_fails(run(r#"["string/matches?", 1, "("]"#), "argument 1");
    assert_fails(
        run(r#"["string/matchAll", "a", "("]"#),
        "string/matchAll: bad pattern",
    );
}

#[test]
fn what_compiling_and_searching_take_counts_as_memory() {
    let limits = Limits::new().max_memory(4 << 20);
    for pattern in ["(a?)".repeat(400), r"\W{0}".repeat(600), r"\w{99}".into()] {
        let outcome = search(&limits, "string/match", &"a".repeat(5000), &pattern);
        assert_eq!(limit(outcome), Some(Limit::Memory), "{pattern}");
    }
    assert!(search(&limits, "string/match", "a@b.c", r"^(\w+)@(\w+)\.(\w+)$").is_ok());
}

#[test]
fn old_patterns_make_room_for_new_ones() {
    let constants: Vec<String> = (0..100)
        .map(|number| format!(r#"["string/matches?", "text", "[a-z]+{number}"]"#))
        .collect();
    let program = format!(r#"["array/make", {}]"#, constants.join(", "));
    let limits = Limits::new().max_memory(256 << 10);
    assert_eq!(limit(limits.run(|| run(&program))), None);
}

#[test]
fn a_pattern_is_compiled_once() {
    let env = Env::new();
    env.set("text", "a");
    let program = Program::parse(r#"["string/matches?", "text", "a+b"]"#).unwrap();
    for limits in [Limits::new().max_memory(1 << 20), Limits::new()] {
        limits.run(|| program.run(&env)).unwrap();
        assert_eq!(limit(limits.max_steps(100).run(|| program.run(&env))), None);
    }
}

#[test]
fn searches_pay_for_the_text_that_they_read_again() {
    let limits = Limits::new().max_steps(100_000);
    let count = |text: &str, pattern| {
        let matches = search(&limits, "string/matchAll", text, pattern);
        matches.map(|all| all.as_array().unwrap().len())
    };
    let letters = "a".repeat(2000);
    assert_eq!(limit(count(&letters, ".*b|a")), Some(Limit::Steps));
    assert_eq!(limit(count(&letters, "(?:.*b)?")), Some(Limit::Steps));
    assert_eq!(count(&letters, "a|.*b").unwrap(), 2000);
    assert_eq!(count(&"<é> ".repeat(2000), "<.*?>").unwrap(), 2000);
    assert_eq!(count(&"да ".repeat(2000), r"\b[а-я]+\b").unwrap(), 2000);
    assert_eq!(count(&"é".repeat(2000), "x*").unwrap(), 2001);
}
