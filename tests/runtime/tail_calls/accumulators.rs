//! Values that grow in a loop take linear steps, and their old versions stay as they were.

use lion::{Env, Error, Limit, Limits, Program, Value};

use super::three_ways;
use crate::support::{json, limit, on_small_thread, run, run_in};

/// Checks that each result is `n`, within the same steps per item at two sizes. Copying the
/// accumulator on every turn would take several hundred at the larger one.
#[track_caller]
fn assert_linear<const WAYS: usize>(results: impl Fn(f64) -> [Result<Value, Error>; WAYS]) {
    const STEPS_PER_ITEM: f64 = 100.0;
    for n in [300.0, 3000.0] {
        let limits = Limits::new().max_steps((STEPS_PER_ITEM * n) as u64);
        for (way, result) in limits.run(|| results(n)).into_iter().enumerate() {
            let result = result.map_err(|error| error.to_string());
            assert_eq!(result, Ok(n.into()), "way {way}");
        }
    }
}

#[test]
fn grouping_is_linear_however_it_is_written() {
    assert_linear(three_ways! {
        ["define", "items", ["array/range", 0, "n"]],
        ["define", ["key", "x"], ["array/at", ["quote", ["a", "b", "c"]], ["number/remainder", "x", 3]]],
        ["define", ["count", "lists"], ["aggregate/sum", ["array/map", "lists", "array/length"]]],
        ["define", "by-key", ["array/reduce", "items", {}, ["lambda", ["groups", "x"],
          ["let", [["k", ["key", "x"]]],
            ["object/set", "groups", "k", ["array/concat", ["object/get", "groups", "k", []], ["array/make", "x"]]]]]]],
        ["define", "rebuilt", ["array/reduce", "items", {"even": [], "odd": []}, ["lambda", ["groups", "x"],
          ["if", ["number/remainder", "x", 2],
            {"even": ["object/get", "groups", "even"], "odd": ["array/concat", ["object/get", "groups", "odd"], ["array/make", "x"]]},
            {"even": ["array/concat", ["array/make", "x"], ["object/get", "groups", "even"]], "odd": ["object/get", "groups", "odd"]}]]]],
        ["define", "destructured", ["array/reduce", "items", ["array/make", [], []], ["lambda", ["pair", "x"],
          ["let", [[["even", "odd"], "pair"]],
            ["if", ["number/remainder", "x", 2],
              ["array/make", "even", ["array/concat", "odd", ["array/make", "x"]]],
              ["array/make", ["array/concat", "even", ["array/make", "x"]], "odd"]]]]]],
        ["number/min", ["count", ["object/values", "by-key"]], ["count", ["object/values", "rebuilt"]], ["count", "destructured"]]
    });
}

#[test]
fn prepending_is_linear() {
    assert_linear(three_ways! {
        ["define", "items", ["array/range", 0, "n"]],
        ["define", "piece", "0123456789012345678901234567890123456789"],
        ["define", ["up-to", "k"], ["if", "k", ["array/concat", ["array/make", "k"], ["up-to", ["number/subtract", "k", 1]]], []]],
        ["number/min",
          ["array/length", ["up-to", "n"]],
          ["array/length", ["array/reduce", "items", [], ["lambda", ["all", "x"], ["array/concat", ["array/make", "x"], "all"]]]],
          ["number/divide", ["string/length", ["array/reduce", "items", "", ["lambda", ["all"], ["string/concat", "piece", "all", "piece"]]]], 80]]
    });
}

#[test]
fn assigning_is_linear_for_local_captured_and_top_level_variables() {
    assert_linear(three_ways! {
        ["define", "piece", "0123456789012345678901234567890123456789"],
        ["define", "top", []],
        ["define", "table", {}],
        ["define", "add", ["let", [["captured", ""]], ["lambda", [], ["set!", "captured", ["string/concat", "captured", "piece", "piece"]]]]],
        ["let", [["local", []]],
          ["array/every?", ["array/range", 0, "n"], ["lambda", ["x"],
            ["set!", "local", ["array/concat", ["array/make", "x"], "local"]],
            ["set!", "top", ["array/concat", "top", ["array/make", "x"]]],
            ["let", [["key", "x"]], ["set!", "table", ["object/set", "table", "key", ["object/get", "table", "key", 1]]]],
            ["add"],
            true]],
          ["number/min", ["array/length", "local"], ["array/length", "top"],
            ["array/length", ["object/keys", "table"]], ["string/length", ["add"]]]]
    });
}

#[test]
fn accumulators_are_linear_in_mutual_recursion_around_host_calls_and_in_eval() {
    let mutual = r#"["letrec", [
        ["ping", ["lambda", ["t", "k"], ["if", "k", ["pong", {"all": ["array/concat", ["object/get", "t", "all"], ["array/make", "k"]]}, "k"], "t"]]],
        ["pong", ["lambda", ["t", "k"], ["ping", "t", ["number/subtract", "k", 1]]]]],
        ["array/length", ["object/get", ["ping", {"all": []}, "n"], "all"]]]"#;
    let with_host_call = r#"["array/length", ["object/get",
        ["array/reduce", ["array/range", 0, "n"], {}, ["lambda", ["t", "x"],
          ["object/set", "t", "all", ["array/concat", ["array/make", ["host", "x"]], ["object/get", "t", "all", []]]]]], "all"]]"#;
    for program in [mutual, with_host_call] {
        assert_linear(|n| {
            let env = Env::new();
            env.set("n", n);
            env.set_fn("host", |x: f64| x);
            let evaluated = format!(r#"["eval", ["quote", {program}]]"#);
            [run_in(&env, program), run_in(&env, &evaluated)]
        });
    }
}

#[test]
fn a_failure_leaves_a_variable_as_it_was() {
    let env = Env::new();
    let fill = r#"["begin", ["define", "all", []],
        ["array/map", ["array/range", 0, 100], ["lambda", ["x"], ["set!", "all", ["array/concat", "all", ["array/make", "x"]]], 0]]]"#;
    run_in(&env, fill).unwrap();
    let caught = r#"["func/catch", ["lambda", [], ["set!", "all", ["array/concat", "all", ["quote", [1]], 2]]], "value/any?"]"#;
    run_in(&env, caught).unwrap();
    let too_long = r#"["set!", "all", ["array/concat", "all", ["quote", [1]], "more"]]"#;
    env.set("more", Value::array(0..5000));
    let stopped = Limits::new().max_steps(1000).run(|| run_in(&env, too_long));
    assert_eq!(limit(stopped), Some(Limit::Steps));
    assert_eq!(env.get("all"), Some(Value::array(0..100)));
}

#[test]
fn copies_that_were_put_off_still_count() {
    let kept_versions = r#"["let", [["all", ["array/range", 0, 1000]]],
        ["array/every?", ["array/map", ["array/range", 0, 1000], ["lambda", ["x"], ["set!", "all", ["array/concat", "all", ["array/make", "x"]]]]], "array/length"]]"#;
    let many_branches = r#"["let", [["all", ["array/concat", ["array/range", 0, 1000], ["quote", [1]]]]],
        ["value/any?", ["array/map", ["array/range", 0, 1000], ["lambda", ["x"], ["array/concat", "all", ["array/make", "x"]]]]]]"#;
    for program in [kept_versions, many_branches] {
        let within = |limits: Limits| limit(limits.run(|| run(program)));
        assert_eq!(within(Limits::new().max_steps(200_000)), Some(Limit::Steps));
        assert_eq!(
            within(Limits::new().max_memory(4 << 20)),
            Some(Limit::Memory)
        );
    }
}

#[test]
fn a_deep_nest_of_unread_additions_drops_on_a_small_stack() {
    on_small_thread(|| {
        let wrap = r#"["array/reduce", ["array/range", 0, 5000], 0, ["lambda", ["inner"],
            ["let", [["base", ["array/concat", ["array/range", 0, 30], ["quote", [0]]]]],
              ["array/head", ["array/make", ["array/concat", "base", ["array/make", "inner"]], "base"]]]]]"#;
        assert!(run(wrap).unwrap().is_truthy());
    });
}

/// Changes random versions of an array, a string and an object, and holds each against plain Rust.
#[test]
fn every_version_keeps_its_own_contents() {
    let function = |text: &str| Program::parse(text).unwrap().run(&Env::new()).unwrap();
    let join_arrays = function(r#"["lambda", ["a", "b"], ["array/concat", "a", "b"]]"#);
    let join_strings = function(r#"["lambda", ["a", "b"], ["string/concat", "a", "b"]]"#);
    let set = function(r#""object/set""#);
    let tail = function(r#""array/tail""#);
    let call = |function: &Value, arguments: &[Value]| function.call(arguments).unwrap();

    let mut seed = 1_u64;
    let mut below = |bound: usize| {
        seed = seed * 48_271 % 0x7FFF_FFFF;
        seed as usize % bound
    };
    let first = Version {
        values: [json("[]"), "".into(), json("{}")],
        ..Version::default()
    };
    let mut versions = vec![first];
    for turn in 0..3000 {
        let place = if below(10) == 0 {
            below(versions.len())
        } else {
            versions.len() - 1
        };
        let mut next = versions[place].clone();
        let [array, string, object] = next.values.clone();
        let item = Value::array([turn]);
        let piece = format!("é{turn:20}");
        if below(2) == 0 {
            next.values[0] = call(&join_arrays, &[array, item]);
            next.values[1] = call(&join_strings, &[string, piece.as_str().into()]);
            next.items.push(turn);
            next.text += &piece;
        } else {
            next.values[0] = call(&join_arrays, &[item, array]);
            next.values[1] = call(&join_strings, &[piece.as_str().into(), string]);
            next.items.insert(0, turn);
            next.text.insert_str(0, &piece);
        }
        if below(4) == 0 {
            next.values[0] = call(&tail, &next.values[..1]);
            next.items.remove(0);
        }
        let key = below(100).to_string();
        next.values[2] = call(&set, &[object, key.as_str().into(), turn.into()]);
        match next.entries.iter_mut().find(|(other, _)| *other == key) {
            Some(entry) => entry.1 = turn,
            None => next.entries.push((key, turn)),
        }
        if below(4) != 0 {
            versions.remove(place);
        }
        if versions.len() > 3 {
            versions.remove(0).check();
        }
        if below(20) == 0 {
            next.check();
        }
        versions.push(next);
    }
    versions.iter().for_each(Version::check);
}

/// An array, a string and an object, and what they should hold.
#[derive(Clone, Default)]
struct Version {
    values: [Value; 3],
    items: Vec<u32>,
    text: String,
    entries: Vec<(String, u32)>,
}

impl Version {
    fn check(&self) {
        let [array, string, object] = &self.values;
        assert_eq!(*array, Value::array(self.items.iter().copied()));
        assert_eq!(string.as_str(), Some(self.text.as_str()));
        let expected = Value::object(self.entries.iter().cloned());
        assert_eq!(object.to_string(), expected.to_string());
        assert_eq!(expected, *object);
    }
}
