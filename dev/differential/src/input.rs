//! What generated programs are given: inputs, host functions and environments.

use std::sync::atomic::{AtomicU32, Ordering};

use lion_runtime::env::{Env, Run};
use lion_runtime::error::Error;
use lion_runtime::function::host::call_host;
use lion_runtime::value::{HostObject, Value};
use lion_runtime::view::Ref;

use crate::Choices;
use crate::reference::run_unoptimized;

/// Definitions that break what a block's fast paths assume.
const REBINDINGS: [&str; 8] = [
    r#"["define", "number/add", "number/multiply"]"#,
    r#"["define", "number/equals?", "number/lessThan"]"#,
    r#"["define", "array/filter", "array/map"]"#,
    r#"["define", "array/make", ["lambda", "items", ["array/reverse", "items"]]]"#,
    r#"["define", "value/identity", "console/log"]"#,
    r#"["define", "price", "count"]"#,
    r#"["begin", ["define", "a", "gold"], ["define", "k3", "k12"]]"#,
    r#"["begin", ["define", "v1a", 7], ["define", "v2a", "b"], ["define", "v1f", "value/identity"]]"#,
];

/// The values for one run.
pub struct Input {
    /// A record whose keys are sorted at every level, as serde_json sorts them.
    pub order: Value,
    /// A number.
    pub rate: f64,
    /// A boolean.
    pub rush: bool,
}

impl Input {
    /// The names of the inputs, in the order of [`Input::values`].
    pub const NAMES: [&str; 3] = ["order", "rate", "rush"];

    /// Some have a field of the wrong type, or a host object in the place of a plain one.
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let mut fields = [
            (
                "big",
                json(
                    choices,
                    &[
                        "3",
                        "9007199254740992",
                        "9007199254740993",
                        "18446744073709551615",
                    ],
                ),
            ),
            ("count", choices.below(5).into()),
            ("flag", choices.one_in(2).into()),
            ("items", list(choices, item)),
            (
                "mixed",
                list(choices, |choices| {
                    if choices.one_in(2) {
                        number(choices)
                    } else {
                        odd(choices)
                    }
                }),
            ),
            ("name", word(choices)),
            ("note", json(choices, &["null", r#""a""#])),
            ("numbers", list(choices, number)),
            ("odd", odd(choices)),
            ("owner", item(choices)),
            ("price", number(choices)),
            ("words", list(choices, word)),
        ];
        match choices.below(8) {
            0 => fields[choices.below(fields.len())].1 = odd(choices),
            1 => fields[9].1 = Value::host(Hosted(item(choices))),
            _ => {}
        }
        let rate = choices.pick(&[
            0.0,
            -0.0,
            1.0,
            2.0,
            3.0,
            0.5,
            -4.0,
            12.0,
            13.5,
            120.0,
            f64::NAN,
        ]);
        Self {
            order: Value::object(fields),
            rate,
            rush: choices.one_in(2),
        }
    }

    /// The inputs as values.
    pub fn values(&self) -> [Value; 3] {
        [self.order.clone(), self.rate.into(), self.rush.into()]
    }

    /// An environment with the host functions.
    pub fn hosts() -> Env {
        let env = Env::new();
        env.set_fn("host/half", half);
        env.set_fn("host/same", same);
        env.set_fn("host/call", call);
        env.set_fn("host/fail", fail);
        env.set_fn("host/tally", tally);
        env.set_fn("host/bump", bump);
        env
    }

    /// Calls the host function `name` as the native of a rule.
    pub(crate) fn call_native(
        run: &Run<'_>,
        name: &str,
        arguments: &[Ref<'_>],
    ) -> Option<Result<Value, Error>> {
        Some(match name {
            "host/half" => call_host(run, name, &half, arguments),
            "host/same" => call_host(run, name, &same, arguments),
            "host/call" => call_host(run, name, &call, arguments),
            "host/fail" => call_host(run, name, &fail, arguments),
            "host/tally" => call_host(run, name, &tally, arguments),
            "host/bump" => call_host(run, name, &bump, arguments),
            _ => return None,
        })
    }

    /// An environment with the host functions and the inputs.
    pub fn env(&self) -> Env {
        let env = Self::hosts();
        Self::NAMES
            .into_iter()
            .zip(self.values())
            .for_each(|(name, value)| env.set(name, value));
        env
    }

    /// Like [`Input::env`], but with a builtin or some text rebound, whichever `choice` picks.
    pub fn rebound_env(&self, choice: usize) -> Env {
        let env = self.env();
        run_unoptimized(REBINDINGS[choice % REBINDINGS.len()], &env)
            .expect("a definition cannot fail");
        env
    }
}

fn json(choices: &mut Choices<'_>, texts: &[&str]) -> Value {
    choices.pick(texts).parse().expect("it is JSON")
}

fn number(choices: &mut Choices<'_>) -> Value {
    choices
        .pick(&[
            0.0, 1.0, 2.0, 3.0, 5.0, 7.0, 12.0, 14.0, -1.0, -4.0, 0.5, 2.25, 100.0, 1e21,
        ])
        .into()
}

fn word(choices: &mut Choices<'_>) -> Value {
    choices
        .pick(&[
            "",
            "a",
            "b",
            "k1",
            "k3",
            "k12",
            "gold",
            "price",
            "é😀",
            "a text too long to be held in line",
        ])
        .into()
}

fn odd(choices: &mut Choices<'_>) -> Value {
    let texts = [
        "null",
        "true",
        "0",
        "2",
        "13",
        "9007199254740993",
        r#""k3""#,
        "[]",
        "[1, [2]]",
        "{}",
        r#"{"c": 3}"#,
    ];
    json(choices, &texts)
}

fn item(choices: &mut Choices<'_>) -> Value {
    let count = choices.below(15).into();
    Value::object([
        ("count", count),
        ("extra", odd(choices)),
        ("name", word(choices)),
        ("price", number(choices)),
    ])
}

fn list(choices: &mut Choices<'_>, item: fn(&mut Choices<'_>) -> Value) -> Value {
    Value::array((0..choices.pick(&[0, 1, 2, 3, 3, 4])).map(|_| item(choices)))
}

/// An object behind the trait, whose fields cannot be borrowed.
struct Hosted(Value);

impl HostObject for Hosted {
    fn field(&self, key: &str) -> Option<Value> {
        self.0.get(key).cloned()
    }

    fn field_names(&self) -> Vec<String> {
        self.0
            .entries()
            .into_iter()
            .flatten()
            .map(|(key, _)| key.to_owned())
            .collect()
    }
}

/// An item whose numbers change, and which gains a key once they have.
struct Tally(AtomicU32);

impl HostObject for Tally {
    fn field(&self, key: &str) -> Option<Value> {
        match (key, self.0.load(Ordering::Relaxed)) {
            ("name", count) => Some(format!("k{count}").into()),
            ("price" | "count" | "extra", count) | ("absent", count @ 1..) => Some(count.into()),
            _ => None,
        }
    }

    fn field_names(&self) -> Vec<String> {
        ["name", "price", "count", "extra"]
            .map(str::to_owned)
            .into()
    }
}

/// `host/tally`, a host object that [`bump`] changes.
pub fn tally() -> Value {
    Value::host(Tally(AtomicU32::new(0)))
}

/// `host/bump`, which counts a tally up and gives any value back.
pub fn bump(value: &Value) -> Value {
    value
        .as_host::<Tally>()
        .inspect(|tally| _ = tally.0.fetch_add(1, Ordering::Relaxed));
    value.clone()
}

/// `host/half`.
pub fn half(number: f64) -> f64 {
    number / 2.0
}

/// `host/same`, which hides a value from the passes.
pub fn same(value: &Value) -> Value {
    value.clone()
}

/// `host/call`, which enters Lion again.
pub fn call(function: &Value, argument: Value) -> Result<Value, Error> {
    function.call(&[argument])
}

/// `host/fail`.
pub fn fail(why: &str) -> Result<bool, std::io::Error> {
    Err(std::io::Error::other(why.to_owned()))
}
