//! Deep calls, programs and values, on a thread with little stack.

use lion::{Env, Error, Limit, Limits, Program, Value, lion};

use crate::support::{limit, on_small_thread, run};

/// The results of one program, which reads `n`, on the interpreter, as a block and as a rule.
macro_rules! three_ways {
    ($n:expr, $program:tt) => {{
        lion::rules! { fn rule(n: f64) -> Result<Value, Error> { $program } }
        let env = Env::new();
        env.set("n", $n);
        [
            crate::support::run_in(&env, stringify!($program)),
            lion! { in &env; $program },
            rule($n),
        ]
    }};
}

#[test]
fn recursion_goes_100_000_deep() {
    on_small_thread(|| {
        let results = three_ways!(
            100_000.0,
            [
                "begin",
                [
                    "define",
                    ["depth", "k"],
                    [
                        "if",
                        "k",
                        ["number/add", 1, ["depth", ["number/subtract", "k", 1]]],
                        0
                    ]
                ],
                ["number/add", ["depth", "n"]]
            ]
        );
        assert_eq!(results.map(Result::unwrap), [100_000; 3].map(Value::from));
    });
}

#[test]
fn endless_recursion_is_an_error_that_nothing_catches() {
    on_small_thread(|| {
        let results = three_ways!(
            0.0,
            [
                "begin",
                ["define", ["f", "k"], ["not", ["f", "k"]]],
                [
                    "not",
                    [
                        "match",
                        "n",
                        [
                            [
                                "lambda",
                                [],
                                ["func/catch", ["lambda", [], ["f", "n"]], "value/any?"]
                            ],
                            "value/any?"
                        ],
                        "value/any?"
                    ]
                ]
            ]
        );
        assert_eq!(results.map(limit), [Some(Limit::Depth); 3]);
        let through_eval =
            r#"["begin", ["define", "code", ["quote", ["eval", "code"]]], ["eval", "code"]]"#;
        assert_eq!(
            limit(Limits::new().max_depth(2000).run(|| run(through_eval))),
            Some(Limit::Depth)
        );
    });
}

#[test]
fn tail_position_carries_through_every_form() {
    let results = Limits::new().max_depth(20).run(|| {
        three_ways!(
            1000.0,
            [
                "begin",
                ["define-macro", ["same", "x"], "x"],
                [
                    "define",
                    ["down", "k"],
                    [
                        "if",
                        ["=", "k", 0],
                        true,
                        [
                            "begin",
                            0,
                            [
                                "cond",
                                [false, 0],
                                [
                                    true,
                                    0,
                                    [
                                        "when",
                                        true,
                                        [
                                            "unless",
                                            false,
                                            [
                                                "and",
                                                true,
                                                [
                                                    "or",
                                                    false,
                                                    [
                                                        "case",
                                                        1,
                                                        [
                                                            [1],
                                                            [
                                                                "let",
                                                                [[["j"], ["array/make", "k"]]],
                                                                [
                                                                    "let*",
                                                                    [["j", ["number/subtract", "j", 1]]],
                                                                    [
                                                                        "letrec",
                                                                        [["i", "j"]],
                                                                        [
                                                                            "same",
                                                                            [
                                                                                [
                                                                                    "lambda",
                                                                                    ["h"],
                                                                                    [
                                                                                        "match",
                                                                                        "h",
                                                                                        [
                                                                                            [
                                                                                                "lambda",
                                                                                                ["x"],
                                                                                                [
                                                                                                    "number/lessThan",
                                                                                                    "x",
                                                                                                    300
                                                                                                ]
                                                                                            ],
                                                                                            [
                                                                                                "lambda",
                                                                                                ["x"],
                                                                                                ["down", "x"]
                                                                                            ]
                                                                                        ],
                                                                                        [
                                                                                            [
                                                                                                "lambda",
                                                                                                ["x"],
                                                                                                [
                                                                                                    "number/lessThan",
                                                                                                    "x",
                                                                                                    600
                                                                                                ]
                                                                                            ],
                                                                                            "down"
                                                                                        ],
                                                                                        "down"
                                                                                    ]
                                                                                ],
                                                                                "i"
                                                                            ]
                                                                        ]
                                                                    ]
                                                                ]
                                                            ]
                                                        ]
                                                    ]
                                                ]
                                            ]
                                        ]
                                    ]
                                ]
                            ]
                        ]
                    ]
                ],
                [
                    "letrec",
                    [[
                        "again",
                        ["lambda", ["k", "&more"], ["if", "k", ["again", ["number/subtract", "k", 1], 0], true]]
                    ]],
                    ["boolean/and", ["down", "n"], ["again", "n"]]
                ]
            ]
        )
    });
    assert_eq!(results.map(Result::unwrap), [true; 3].map(Value::from));
}

#[test]
fn a_program_nests_250_deep_and_no_deeper_than_the_limit() {
    on_small_thread(|| {
        let nested = |open: &str, close: &str, depth| {
            format!("{}1{}", open.repeat(depth), close.repeat(depth))
        };
        for (open, close) in [
            (r#"["number/add", "n", "#, "]"),
            (r#"["if", "n", "#, "]"),
            (r#"["lambda", [], "#, "]"),
            (r#"{"k": "#, "}"),
        ] {
            let env = Env::new();
            env.set("n", 1);
            assert!(
                Program::parse(&nested(open, close, 250))
                    .unwrap()
                    .run(&env)
                    .is_ok()
            );
            assert_eq!(
                limit(Program::parse(&nested(open, close, 100_000))),
                Some(Limit::Size)
            );
        }
        assert_eq!(
            limit(nested("[", "]", 100_000).parse::<Value>()),
            Some(Limit::Size)
        );
        let pattern = format!(r#"["string/matches?", "1", "{}"]"#, nested("(a|", ")*", 80));
        assert_eq!(run(&pattern).unwrap(), true.into());
    });
}

#[test]
fn a_value_1_000_000_deep_prints_compares_and_drops() {
    on_small_thread(|| {
        let deep = run(
            r#"["array/reduce", ["array/range", 0, 500000], 0, ["lambda", ["inner"], {"k": ["array/make", "inner"]}]]"#,
        );
        let deep = deep.unwrap();
        assert_eq!(deep.to_string().len(), 4_000_001);
        assert!(deep == deep.clone());
        assert_eq!(limit(deep.to::<serde_json::Value>()), Some(Limit::Size));
        assert_eq!(limit(lion! { ["eval", #deep] }), Some(Limit::Size));
    });
}

#[test]
fn every_other_walk_goes_deep_too() {
    on_small_thread(|| {
        for link in [
            r#"["lambda", [], "f"]"#,
            r#"["func/partial", "f"]"#,
            r#"["delay", "f"]"#,
            r#"["array/make", "f"]"#,
        ] {
            let chain = format!(
                r#"["array/reduce", ["array/range", 0, 30000], ["lambda", [], "g"], ["lambda", ["f"], {link}]]"#
            );
            assert!(run(&chain).unwrap().is_truthy());
        }
        let json = (0..30_000).fold(serde_json::Value::Null, |inner, _| vec![inner].into());
        let deep = Value::from(json);
        assert_eq!(serde_json::to_string(&deep).unwrap().len(), 60_004);
        assert_eq!(lion! { ["value/compare", #deep, #deep] }.unwrap(), 0.into());
    });
}

/// Calls `visit` at each depth of a recursion, after a loop of calls there.
fn descend(depth: usize, visit: impl Fn(usize) + Send + Sync + 'static) -> Result<Value, Error> {
    let env = Env::new();
    env.set("depth", depth);
    env.set_fn("visit", move |depth: usize| visit(depth));
    let program = r#"["begin",
        ["define", "turns", ["array/range", 0, 100]],
        ["define", ["down", "n"],
            ["array/map", "turns", "value/identity"],
            ["visit", "n"],
            ["when", "n", ["not", ["down", ["number/subtract", "n", 1]]]]],
        ["down", "depth"]]"#;
    crate::support::run_in(&env, program)
}

/// Each new segment costs a page fault at least, which shows without a clock.
#[test]
#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
fn a_loop_of_calls_at_the_end_of_a_stack_reuses_one_segment() {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    fn page_faults() -> u64 {
        let figures = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
        let (_, after_name) = figures.rsplit_once(") ").unwrap();
        after_name.split(' ').nth(7).unwrap().parse().unwrap()
    }
    static BEFORE: AtomicU64 = AtomicU64::new(u64::MAX);
    static MOST: AtomicU64 = AtomicU64::new(0);
    on_small_thread(|| {
        let note = |_| {
            let now = page_faults();
            MOST.fetch_max(now.saturating_sub(BEFORE.swap(now, Relaxed)), Relaxed);
        };
        descend(2000, note).unwrap();
    });
    let most = MOST.load(Relaxed);
    assert!((1..50).contains(&most), "{most} faults in 100 calls");
}

#[test]
fn a_panic_passes_through_segments_and_leaves_the_stack_usable() {
    on_small_thread(|| {
        let at_the_bottom = |depth| assert_ne!(depth, 0);
        assert!(std::panic::catch_unwind(|| descend(1000, at_the_bottom).is_ok()).is_err());
        assert!(descend(1000, |_| ()).is_ok());
    });
}
