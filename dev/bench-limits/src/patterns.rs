//! Regular expressions that are costly to compile or to search with.

use crate::Case;
use crate::text::{caught, filled};

/// Letters `a` and `b` in no order, which lead a lazy automaton through ever new states.
const NOISE: &str = r#"["string/join",["array/map",["array/range",0,20000],["lambda",["i"],
    ["if",["number/lessThan",["number/remainder",["number/multiply","i","i","i",0.618034],1],0.5],"a","b"]]],""]"#;

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for (name, pattern) in costly_to_compile() {
        cases.extend(constant_and_computed(
            name,
            "string/matches?",
            r#""a""#,
            &pattern,
        ));
    }
    for (name, function, text, pattern) in costly_to_search() {
        cases.extend(constant_and_computed(name, function, &text, &pattern));
    }
    cases
}

#[rustfmt::skip]
fn costly_to_compile() -> Vec<(&'static str, String)> {
    let scattered = (0..5000).rev().filter_map(|index| char::from_u32(0x4E00 + 2 * index));
    let words: Vec<String> = (0..2000).map(|index| format!("{:x}", index * 7919)).collect();
    vec![
        ("folded classes", format!("(?i){}", r"[\S]".repeat(500))),
        ("a folded class", r"(?i)[\s\S]".to_owned()),
        ("folded properties", format!("(?i){}", r"\p{Any}".repeat(20))),
        ("folded nested classes", format!("(?i){}a{}", "[a[^".repeat(60), "]]".repeat(60))),
        ("folded letters", format!("(?i){}", "k".repeat(16_000))),
        ("tables", r"\W".repeat(8000)),
        ("unused tables", r"\W{0}".repeat(600)),
        ("joined tables", format!("[{}]", r"\w\W".repeat(300))),
        ("properties", format!("[{}]", r"\p{Age=15.0}".repeat(300))),
        ("scattered letters", format!("[{}]", scattered.collect::<String>())),
        ("repetition", r"\w{80}".to_owned()),
        ("too much repetition", r"(?:\w{100}){100}".to_owned()),
        ("empty repetition", r"(?:(?:(?:\b){1000}){1000}){1000}".to_owned()),
        ("words", words.join("|")),
        ("short literals", "[a-j][a-j]".repeat(1500)),
        ("groups", "(a)".repeat(500)),
        ("little", "a".to_owned()),
    ]
}

#[rustfmt::skip]
fn costly_to_search() -> Vec<(&'static str, &'static str, String, String)> {
    let run_of = |letter: &str, length: usize| format!(r#"["string/padEnd","",{length},"{letter}"]"#);
    vec![
        ("optional groups", "string/match", run_of("a", 5000), "(a?)".repeat(400)),
        ("fewer optional groups", "string/match", run_of("a", 5000), "(a?)".repeat(200)),
        ("repeated groups", "string/match", run_of("a", 100_000), format!("(?:{})*", "(a?)".repeat(20))),
        ("ever new states", "string/matches?", NOISE.to_owned(), "[ab]*a[ab]{14}[cd]".to_owned()),
        ("many live states", "string/matches?", NOISE.to_owned(), "[ab]*a[ab]{1000}[cd]".to_owned()),
        ("word boundaries", "string/matches?", run_of("é", 10_000), r"(?:\B\w?){30}\d".to_owned()),
        ("many boundaries", "string/matches?", run_of("é", 10_000), r"(?:\B|\b){400}\d".to_owned()),
        ("backtracking", "string/match", run_of("a", 2000), "(?:a?){300}(a*)$".to_owned()),
        ("an empty text", "string/match", run_of("a", 0), "(?:(a?)|b?){9000}".to_owned()),
        ("searches that read on", "string/matchAll", run_of("a", 100_000), ".*b|a".to_owned()),
        ("empty matches that read on", "string/matchAll", run_of("é", 50_000), r"(?:.*\bb)?".to_owned()),
        ("long names", "string/matchAll", run_of("a", 20_000), format!("(?<{}>a)", "n".repeat(15_000))),
    ]
}

/// Searches without end: with many constants, and with a new computed pattern each time.
fn constant_and_computed(name: &str, function: &str, text: &str, pattern: &str) -> [Case; 2] {
    let pattern = pattern.replace('\\', r"\\").replace('^', r"\u005e");
    let turns = |body: &str| {
        let turn = format!(r#"["lambda",["n"],{body},0]"#);
        format!(r#"["let",[["text",{text}]],["array/map",["array/range",0,20000],{turn}]]"#)
    };
    let constant = caught(&format!(r#"["{function}","text","{pattern}(?:#)?"]"#));
    let computed = format!(r#"["string/concat","{pattern}(?:",["number/toString","n"],")?"]"#);
    let computed = caught(&format!(r#"["{function}","text",{computed}]"#));
    [
        Case::new(format!("pattern: {name}"), filled(&turns("…"), &constant)),
        Case::new(format!("pattern: {name}, computed"), turns(&computed)),
    ]
}
