//! Work that must grow no faster than its size, at n and at 10n.

use std::hint::black_box;
use std::time::{Duration, Instant};

use lion::{Env, Error, Program};

const ROUNDS: usize = 9;
/// No further round starts after this long, so that quadratic work does not take minutes.
const PATIENCE: Duration = Duration::from_secs(3);

/// The shortest times of some work at two sizes.
pub struct Growth {
    /// What is done.
    pub work: &'static str,
    /// Who does it.
    pub back_end: &'static str,
    /// The smaller size.
    pub n: usize,
    /// The time at that size.
    pub at_n: Duration,
    /// The time at ten times that size.
    pub at_10n: Duration,
}

impl Growth {
    /// Times `run` at the two sizes in turn.
    pub fn measure(
        work: &'static str,
        back_end: &'static str,
        n: usize,
        run: impl Fn(usize),
    ) -> Self {
        let time = |size| {
            let start = Instant::now();
            run(black_box(size));
            start.elapsed()
        };
        let mut at_n = Duration::MAX;
        let mut at_10n = Duration::MAX;
        let start = Instant::now();
        for _ in (0..ROUNDS).take_while(|_| start.elapsed() < PATIENCE) {
            at_n = at_n.min(time(n));
            at_10n = at_10n.min(time(10 * n));
        }
        Self {
            work,
            back_end,
            n,
            at_n,
            at_10n,
        }
    }
}

/// A Lion function that is given a size and must give it back.
pub struct Loop {
    /// What it does.
    pub work: &'static str,
    n: usize,
    compiled: fn(f64) -> Result<f64, Error>,
    text: &'static str,
}

impl Loop {
    /// Its growth when compiled, and when interpreted.
    ///
    /// # Panics
    ///
    /// If it gives a wrong answer.
    pub fn measure(&self) -> Result<[Growth; 2], Error> {
        let interpreted = Program::parse(self.text)?.run(&Env::new())?;
        Ok([
            Growth::measure(self.work, "compiled", self.n, |n| {
                assert_eq!((self.compiled)(n as f64).ok(), Some(n as f64));
            }),
            Growth::measure(self.work, "interpreted", self.n, |n| {
                assert_eq!(interpreted.call(&[n.into()]).ok(), Some(n.into()));
            }),
        ])
    }
}

macro_rules! case {
    ($work:literal, $n:expr, $program:tt) => {{
        lion::rules! { fn compiled(n: f64) -> Result<f64, Error> { $program } }
        Loop {
            work: $work,
            n: $n,
            compiled,
            text: stringify!($program),
        }
    }};
}

/// Loops that build up a collection.
#[rustfmt::skip]
pub fn loops() -> Vec<Loop> {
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
        case!("Grouping into three arrays in a `reduce`", 4_000,
            ["lambda", ["n"], ["let", [["groups", ["array/reduce", ["array/range", 0, "n"], {"low": [], "mid": [], "high": []},
                ["lambda", ["all", "i"], ["let", [["key", ["case", ["number/remainder", "i", 3], [[0], "low"], [[1], "mid"], ["else", "high"]]]],
                    ["object/set", "all", "key", ["array/concat", ["object/get", "all", "key"], ["array/make", {"id": "i"}]]]]]]]],
                ["aggregate/sum", ["array/map", ["object/values", "groups"], "array/length"]]]]),
        case!("Grouping, and reading each group first", 4_000,
            ["lambda", ["n"], ["let", [["groups", ["array/reduce", ["array/range", 0, "n"], {},
                ["lambda", ["all", "i"], ["let", [["key", ["number/remainder", "i", 3]]],
                    ["if", ["number/lessThan", ["array/length", ["object/get", "all", "key", []]], "n"],
                        ["object/set", "all", "key", ["array/concat", ["object/get", "all", "key", []], ["array/make", "i"]]],
                        "all"]]]]]],
                ["aggregate/sum", ["array/map", ["object/values", "groups"], "array/length"]]]]),
        case!("`object/set` in an object of objects", 4_000,
            ["lambda", ["n"], ["let", [["groups", ["array/reduce", ["array/range", 0, "n"], {},
                ["lambda", ["all", "i"], ["let", [["key", ["number/remainder", "i", 3]]],
                    ["object/set", "all", "key", ["object/set", ["object/get", "all", "key", {}], "i", true]]]]]]],
                ["array/length", ["array/flat-map", ["object/values", "groups"], "object/keys"]]]]),
        case!("`object/set` in a field of a total", 4_000,
            ["lambda", ["n"], ["array/length", ["object/keys", ["object/get", ["array/reduce", ["array/range", 0, "n"], {"seen": {}, "count": 0},
                ["lambda", ["all", "i"], {"seen": ["object/set", ["object/get", "all", "seen"], "i", true], "count": "i"}]], "seen"]]]]),
        case!("`object/merge` in a `reduce`", 4_000,
            ["lambda", ["n"], ["array/length", ["object/keys", ["array/reduce", ["array/range", 0, "n"], {},
                ["lambda", ["all", "i"], ["object/merge", "all", ["object/set", {}, "i", "i"]]]]]]]),
        case!("`object/set` in a total that a function value reads", 4_000,
            ["lambda", ["n"], ["let", [["kind", ["if", "n", "value/boolean?", "value/null?"]]],
                ["array/length", ["object/keys", ["array/reduce", ["array/range", 0, "n"], {},
                    ["lambda", ["all", "i"], ["object/set", "all", "i", ["kind", "all"]]]]]]]]),
        case!("Appending a part of what each turn makes", 4_000,
            ["lambda", ["n"], ["array/length", ["array/reduce", ["array/range", 0, "n"], [],
                ["lambda", ["all", "i"], ["let", [["parts", ["string/split", ["number/toString", "i"], "."]]],
                    ["array/concat", "all", ["array/make", ["array/head", "parts"]]]]]]]]),
        case!("Prepending in a `reduce`", 4_000,
            ["lambda", ["n"], ["array/length", ["array/reduce", ["array/range", 0, "n"], [],
                ["lambda", ["all", "i"], ["array/concat", ["array/make", "i"], "all"]]]]]),
        case!("Appending with `set!`", 4_000,
            ["lambda", ["n"], ["let", [["all", []]],
                ["array/map", ["array/range", 0, "n"],
                    ["lambda", ["i"], ["set!", "all", ["array/concat", "all", ["array/make", "i"]]], null]],
                ["array/length", "all"]]]),
    ]
}
