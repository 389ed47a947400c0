//! Rules of many tests, which become indexes.

use std::sync::{Arc, Mutex};

use lion::{Data, Env, Error, HostObject, Program, Value};
use lion_runtime::interpret::Unit;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::optimize;
use lion_runtime::tree::Kind;

const TARIFF_FILE: &str = "tests/data/ladders/tariff.json";

lion::rules! {
    fn tariff(person: &Value) -> Result<f64, Error> = "tests/data/ladders/tariff.json";
    fn assessment(person: &Value) -> Result<Value, Error> = "tests/data/ladders/assessment.json";
    fn tariff_of_struct(person: &Person) -> Result<f64, Error> = "tests/data/ladders/tariff.json";
}

#[derive(Data)]
struct Person {
    country: &'static str,
    tier: &'static str,
    age: Value,
}

/// A host object that notes which fields are read.
struct Watched {
    fields: Value,
    reads: Arc<Mutex<Vec<String>>>,
}

impl HostObject for Watched {
    fn field(&self, name: &str) -> Option<Value> {
        self.reads.lock().unwrap().push(name.to_owned());
        self.fields.get(name).cloned()
    }
}

fn json(text: &str) -> Value {
    text.parse().unwrap()
}

fn lowered(text: &str) -> Lowered {
    let root = Root::Text {
        name: TARIFF_FILE.into(),
        text: text.into(),
    };
    let lowered = lower(root, &Imports::Forbidden);
    lowered.ok().unwrap();
    lowered
}

/// The function that `text` gives, with no pass run on it.
fn as_written(text: &str) -> Value {
    let program = lowered(text);
    let module = optimize::plain(program.main, Vec::new(), &program.variables);
    let unit = Unit::new(module, &program.variables, program.sources);
    unit.run(Some(&Env::new()), &mut []).unwrap()
}

/// The function that `text` gives, which must have an index, and fails wherever that has no answer.
fn by_index_alone(text: &str) -> Value {
    let mut program = lowered(text);
    let mut optimized = optimize::open(program.main, &mut program.variables);
    let mut indexes = 0;
    optimized.main.rewrite(&mut |expr| {
        if optimize::is_slow_path(expr) {
            indexes += 1;
            let raise = lion_runtime::library::find("func/raise").unwrap();
            expr.kind = Kind::Apply(raise, vec![expr.site.constant("no answer")]);
        }
    });
    assert!(indexes > 0, "no index in {text}");
    let module = optimized.finish(Vec::new(), &mut program.variables);
    let unit = Unit::new(module, &program.variables, program.sources);
    unit.run(Some(&Env::new()), &mut []).unwrap()
}

/// `row` for each number from 1 to 20 in the place of `$`.
fn rows(row: &str) -> String {
    let rows = (1..=20).map(|number| row.replace('$', &number.to_string()));
    rows.collect::<Vec<_>>().join(", ")
}

/// Checks that an index alone answers for each of `inputs` as `body`, a rule about `p`, does.
#[track_caller]
fn assert_indexed(body: &str, inputs: &[&str]) {
    let text = format!(
        r#"["begin",
            ["define", ["tier-is", "who", "wanted"], ["=", ["get", "who.tier"], "wanted"]],
            ["lambda", ["p"], {body}]]"#
    );
    let written = as_written(&text);
    let indexed = by_index_alone(&text);
    for input in inputs {
        let arguments = [json(input)];
        let expected = written.call(&arguments).unwrap();
        assert_eq!(indexed.call(&arguments).unwrap(), expected, "on {input}");
    }
}

const PEOPLE: [&str; 4] = [
    r#"{"tier": "t3", "age": 3, "risk": 0.5, "tags": []}"#,
    r#"{"tier": "t7", "age": 19.5, "risk": 4, "tags": ["t1", "t2"]}"#,
    r#"{"tier": "t20", "age": 9007199254740993, "risk": -1, "tags": [1]}"#,
    r#"{"tier": "none", "age": -0, "risk": 100, "tags": []}"#,
];

#[test]
fn ladders_sums_and_lists_are_answered_by_an_index() {
    let test = r#"["and", ["tier-is", "p", "t$"], ["or", [">=", ["get", "p.age"], $], ["<", 0, ["get", "p.risk"], 1]]]"#;
    let each = |row: &str| rows(&row.replace("TEST", test));
    let bodies = [
        format!(r#"["cond", {}, ["else", 0]]"#, each("[TEST, $]")),
        format!(r#"["cond", {}]"#, each(r#"[TEST, {"queue": "q$"}]"#)),
        format!(
            r#"["if", {}, "p"]"#,
            each(r#"TEST, ["*", $, ["get", "p.age"]]"#)
        ),
        format!(r#"["or", {}]"#, each("TEST")),
        format!(r#"["+", {}]"#, each(r#"["if", TEST, 0.$, 0]"#)),
        format!(
            r#"["+", ["get", "p.risk"], {}]"#,
            each(r#"["if", TEST, 0.$, 0.1]"#)
        ),
        format!(
            r#"["aggregate/sum", ["array/make", {}]]"#,
            each(r#"["if", TEST, $, 0]"#)
        ),
        format!(
            r#"["array/concat", {}]"#,
            each(r#"["if", TEST, ["array/make", "r$"], []]"#)
        ),
        format!(
            r#"["array/filter", ["array/make", {}], "value/string?"]"#,
            each(r#"["when", TEST, "reason $"]"#)
        ),
        format!(
            r#"["case", ["get", "p.age"], {}]"#,
            rows(r#"[[$, 10$], "c$"]"#)
        ),
        format!(
            r#"["cond", {}]"#,
            rows(
                r#"[["and", [">", ["array/length", ["get", "p.tags"]], 1], ["<", ["*", 2, ["get", "p.risk"]], $]], $]"#
            )
        ),
    ];
    for body in bodies {
        assert_indexed(&body, &PEOPLE);
    }
}

#[test]
fn a_missing_field_that_is_guarded_is_answered_by_the_index() {
    let inputs = [
        r#"{"kind": "bike", "weight": null}"#,
        r#"{"kind": "bike"}"#,
        r#"{"kind": "car", "weight": 7}"#,
    ];
    let weight = r#"["object/get", "p", "weight"]"#;
    let heavy = format!(r#"[">", {weight}, $]"#);
    let is_car = r#"["=", ["get", "p.kind"], "car"]"#;
    let sum_of = |test: String| format!(r#"["+", {}]"#, rows(&format!(r#"["if", {test}, $, 0]"#)));
    let ladder = rows(&format!(r#"[["<", {weight}, $], $]"#));
    let bodies = [
        sum_of(format!(r#"["and", {weight}, {heavy}]"#)),
        sum_of(format!(r#"["and", ["value/number?", {weight}], {heavy}]"#)),
        sum_of(format!(r#"["and", {is_car}, {heavy}]"#)),
        sum_of(r#"[">", ["get", "p.weight", 0], $]"#.into()),
        sum_of(r#"["and", ["object/has?", "p", "colour"], ["=", ["get", "p.colour"], $]]"#.into()),
        format!(r#"["cond", [["value/missing?", {weight}], 0], {ladder}]"#),
        format!(r#"["cond", [["not", {is_car}], 0], {ladder}]"#),
        format!(
            r#"["match", "p", {}, ["lambda", [], 0]]"#,
            rows(r#"[{"weight": ["func/partial", "number/greaterThan", $]}, ["lambda", [], $]]"#)
        ),
    ];
    for body in bodies {
        assert_indexed(&body, &inputs);
    }
}

#[test]
fn a_string_that_the_host_binds_is_not_taken_for_text() {
    let ladder = rows(r#"[["=", ["get", "p.tier"], "t$"], $]"#);
    let program = Program::parse(&format!(r#"["lambda", ["p"], ["cond", {ladder}]]"#)).unwrap();
    let env = Env::new();
    let rule = program.run(&env).unwrap();
    let tier = |name: &str| rule.call(&[Value::object([("tier", name)])]).unwrap();
    assert_eq!(tier("t7"), Value::from(7));
    env.set("t7", "gold");
    assert_eq!((tier("t7"), tier("gold")), (Value::NULL, Value::from(7)));
}

/// All that can be seen of a result.
fn seen(result: Result<Value, Error>) -> String {
    match result {
        Ok(value) => value.to_string(),
        Err(error) => {
            let place = error.position().map(|place| (place.line(), place.column()));
            let callers: Vec<&str> = error.callers().collect();
            format!(
                "{:?} {} {place:?} {callers:?}",
                error.kind(),
                error.message()
            )
        }
    }
}

/// Checks that `compiled` does as `file` is written to, on plain objects and on host objects. Gives
/// the number of `inputs` that fail.
#[track_caller]
fn failures(file: &str, compiled: fn(&Value) -> Result<Value, Error>, inputs: &[&str]) -> usize {
    let written = as_written(&std::fs::read_to_string(file).unwrap());
    let mut failures = 0;
    for fields in inputs.iter().map(|input| json(input)) {
        let expected = written.call(std::slice::from_ref(&fields));
        failures += usize::from(expected.is_err());
        assert_eq!(seen(compiled(&fields)), seen(expected));

        let watch = |rule: &dyn Fn(Value) -> Result<Value, Error>| {
            let reads = Arc::default();
            let result = rule(Value::host(Watched {
                fields: fields.clone(),
                reads: Arc::clone(&reads),
            }));
            (seen(result), std::mem::take(&mut *reads.lock().unwrap()))
        };
        assert_eq!(
            watch(&|person| compiled(&person)),
            watch(&|person| written.call(&[person]))
        );
    }
    failures
}

#[test]
fn a_compiled_ladder_fails_and_calls_the_host_as_written() {
    let inputs = [
        r#"{"country": "FR", "tier": "gold", "age": 30}"#,
        r#"{"country": "US", "tier": "gold"}"#,
        r#"{"country": "FR", "tier": "basic", "age": "old"}"#,
        r#"{"country": "FR", "tier": 3, "age": 30}"#,
        r#"{"country": "JP", "tier": "gold"}"#,
        r#"{"tier": "gold", "age": 30}"#,
        "null",
    ];
    let compiled = |person: &Value| tariff(person).map(Value::from);
    assert_eq!(failures(TARIFF_FILE, compiled, &inputs), 5);
}

#[test]
fn compiled_patterns_sums_and_lists_fail_and_call_the_host_as_written() {
    let inputs = [
        r#"{"tier": "t3", "age": 2, "base": 0.7, "risk": 5}"#,
        r#"{"tier": "t7", "age": 30, "base": 1}"#,
        r#"{"tier": "other", "age": "old", "base": 1}"#,
        r#"{"tier": "t3", "age": "old", "base": 1}"#,
        r#"{"tier": "t3", "age": 2, "base": "none"}"#,
        r#"{"tier": "t3", "age": 2, "base": 1, "risk": "high"}"#,
    ];
    let file = "tests/data/ladders/assessment.json";
    assert_eq!(failures(file, assessment, &inputs), 3);
}

#[test]
fn a_compiled_ladder_reads_a_struct() {
    let written = as_written(&std::fs::read_to_string(TARIFF_FILE).unwrap());
    for age in [17.into(), 25.into(), Value::NULL] {
        let person = Person {
            country: "DE",
            tier: "gold",
            age,
        };
        let expected = written.call(&[Value::from_data(&person)]);
        assert_eq!(
            seen(tariff_of_struct(&person).map(Value::from)),
            seen(expected)
        );
    }
}

#[test]
fn interpreted_tests_that_share_a_read_each_see_what_is_there() {
    let text = r#"["lambda", ["o"], ["cond",
        [["=", ["object/get", "o", "kind"], "a"], 1],
        [["value/undefined?", ["object/get", "o", "size"]], 2],
        [["value/null?", ["object/get-path", "o", "kind"]], 3],
        [["=", ["object/get", "o", "size"], "big"], 4],
        [["number/lessThan", ["object/get", "o", "size"], 5], 5],
        [["begin", ["set!", "o", {"kind": "z"}], false], 6],
        [["=", ["object/get", "o", "kind"], "z"], 7],
        ["else", 8]]]"#;
    let program = lion::Program::parse(text).unwrap();
    let choose = program.run(&lion::Env::new()).unwrap();
    for (data, expected) in [
        (serde_json::json!({"kind": "a"}), Ok(1)),
        (serde_json::json!({}), Ok(2)),
        (
            serde_json::json!({"size": 1}),
            Err(lion::ErrorKind::Missing),
        ),
        (serde_json::json!({"kind": null, "size": 1}), Ok(3)),
        (serde_json::json!({"kind": "b", "size": "big"}), Ok(4)),
        (serde_json::json!({"kind": "b", "size": 1}), Ok(5)),
        (
            serde_json::json!({"kind": "b", "size": "x"}),
            Err(lion::ErrorKind::Type),
        ),
        (serde_json::json!({"kind": "b", "size": 9}), Ok(7)),
    ] {
        let found = choose
            .call(&[(&data).into()])
            .and_then(|answer| answer.to::<u8>());
        assert_eq!(found.map_err(|error| error.kind()), expected, "{data}");
    }
}
