//! Work that must grow no faster than its size, at n and at 10n, compiled and interpreted.

use std::hint::black_box;
use std::time::{Duration, Instant};

use lion::{Env, Error, Program, Value};

const ROUNDS: usize = 9;

/// A row of the table: its name, the sizes, and the same function of n for each back end.
struct Case {
    name: &'static str,
    small: usize,
    compiled: fn(f64) -> Result<f64, Error>,
    text: &'static str,
}

macro_rules! case {
    ($name:literal, $small:expr, $program:tt) => {{
        lion::rules! { fn compiled(n: f64) -> Result<f64, Error> { $program } }
        Case {
            name: $name,
            small: $small,
            compiled,
            text: stringify!($program),
        }
    }};
}

/// Each gives n, which is checked.
#[rustfmt::skip]
fn cases() -> Vec<Case> {
    vec![
        case!("`array/concat` in a `reduce`", 20_000,
            ["lambda", ["n"], ["array/length", ["array/reduce", ["array/range", 0, "n"], [],
                ["lambda", ["all", "i"], ["array/concat", "all", ["array/make", "i"]]]]]]),
        case!("`string/concat` in a `reduce`", 20_000,
            ["lambda", ["n"], ["string/length", ["array/reduce", ["array/range", 0, "n"], "",
                ["lambda", ["all", "_"], ["string/concat", "all", "x"]]]]]),
        case!("`object/set` in a `reduce`", 10_000,
            ["lambda", ["n"], ["array/length", ["object/keys", ["array/reduce", ["array/range", 0, "n"], {},
                ["lambda", ["all", "i"], ["object/set", "all", "i", ["number/add", 1, ["object/get", "all", "i", 0]]]]]]]]),
        case!("`array/concat` in a tail loop", 20_000,
            ["letrec", [["go", ["lambda", ["i", "all"], ["if", "i",
                ["go", ["number/subtract", "i", 1], ["array/concat", "all", ["array/make", "i"]]], ["array/length", "all"]]]]],
                ["lambda", ["n"], ["go", "n", []]]]),
        case!("`string/concat` in a tail loop", 20_000,
            ["letrec", [["go", ["lambda", ["i", "all"], ["if", "i",
                ["go", ["number/subtract", "i", 1], ["string/concat", "all", "x"]], ["string/length", "all"]]]]],
                ["lambda", ["n"], ["go", "n", ""]]]),
        case!("`object/set` in a tail loop", 10_000,
            ["letrec", [["go", ["lambda", ["i", "all"], ["if", "i",
                ["go", ["number/subtract", "i", 1], ["object/set", "all", "i", true]], ["array/length", ["object/keys", "all"]]]]]],
                ["lambda", ["n"], ["go", "n", {}]]]),
        case!("n lookups in an object of n keys", 10_000,
            ["lambda", ["n"], ["let*", [["keys", ["array/map", ["array/range", 0, "n"], "number/toString"]],
                                        ["table", ["object/fromEntries", ["array/zip", "keys", "keys"]]]],
                ["array/length", ["array/filter", "keys", ["func/partial", "object/has?", "table"]]]]]),
    ]
}

/// The median times of `work` at `small` and at ten times that, taken in turn.
fn times(small: usize, work: impl Fn(usize)) -> [Duration; 2] {
    let time = |size| {
        let start = Instant::now();
        work(black_box(size));
        start.elapsed()
    };
    let rounds: Vec<[Duration; 2]> = (0..ROUNDS)
        .map(|_| [time(small), time(10 * small)])
        .collect();
    [0, 1].map(|side| {
        let mut samples: Vec<Duration> = rounds.iter().map(|round| round[side]).collect();
        samples.sort();
        samples[ROUNDS / 2]
    })
}

fn row(name: &str, way: &str, small: usize, work: impl Fn(usize)) {
    let [at_n, at_10n] = times(small, work);
    println!(
        "| {name} | {way} | {small} | {at_n:.2?} | {at_10n:.2?} | {:.1}× |",
        at_10n.div_duration_f64(at_n)
    );
}

fn ladder(size: usize) -> String {
    let clauses: String = (0..size)
        .map(|i| format!(r#"[["string/equals?", "code", "c{i}"], ["number/add", "x", {i}]],"#))
        .collect();
    format!(r#"["lambda", ["code", "x"], ["cond", {clauses} ["else", -1]]]"#)
}

fn definitions(size: usize) -> String {
    let define = |i| {
        format!(
            r#"["define", ["f{i}", "x"], ["if", ["number/lessThan", "x", 0], {i}, ["f{}", ["number/subtract", "x", 1]]]],"#,
            i / 2
        )
    };
    format!(
        r#"["begin", {} "f0"]"#,
        (0..size).map(define).collect::<String>()
    )
}

fn records(size: usize) -> String {
    format!(
        "[{}0]",
        r#"{"id":12345,"name":"a name of some length","tags":[1.5,true,null]},"#.repeat(size)
    )
}

fn main() -> Result<(), Error> {
    println!(
        "| Work | Back end | n | Time at n | Time at 10n | Ratio |\n|---|---|--:|--:|--:|--:|"
    );
    for Case {
        name,
        small,
        compiled,
        text,
    } in cases()
    {
        let interpreted = Program::parse(text)?.run(&Env::new())?;
        row(name, "compiled", small, |n| {
            assert_eq!(compiled(n as f64).ok(), Some(n as f64))
        });
        row(name, "interpreted", small, |n| {
            assert_eq!(interpreted.call(&[n.into()]).ok(), Some(n.into()))
        });
    }

    let at_size = |small: usize, size: usize| usize::from(size > small);
    for (name, text) in [
        (
            "Loading a ladder of n branches",
            ladder as fn(usize) -> String,
        ),
        ("Loading n definitions", definitions),
    ] {
        let texts = [text(2000), text(20_000)];
        row(name, "interpreted", 2000, |n| {
            assert!(Program::parse(&texts[at_size(2000, n)]).is_ok())
        });
    }
    let texts = [records(10_000), records(100_000)];
    row("Reading and printing n records", "both", 10_000, |n| {
        let text = &texts[at_size(10_000, n)];
        assert!(
            text.parse::<Value>()
                .is_ok_and(|value| value.to_string() == *text)
        );
    });

    let ladders = [
        Program::parse(&ladder(200))?.run(&Env::new())?,
        Program::parse(&ladder(2000))?.run(&Env::new())?,
    ];
    row(
        "10,000 calls that take the last of n branches",
        "interpreted",
        200,
        |n| {
            let arguments = [format!("c{}", n - 1).into(), 1.into()];
            (0..10_000).for_each(|_| {
                assert_eq!(
                    ladders[at_size(200, n)].call(&arguments).ok(),
                    Some(n.into())
                )
            });
        },
    );
    Ok(())
}
