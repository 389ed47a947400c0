//! datalogic-rs: `Engine::evaluate` on `ParsedData`, with the arena reset for each record.

use std::hint::black_box;

use datalogic_rs::bumpalo::Bump;
use datalogic_rs::{DataValue, Engine, EvalInput, FromDataValue, Logic, ParsedData};
use lion_bench_generated::table::{Kind, Row, Table, Test};
use lion_bench_support::Workload::{Pricing, Routing, Screening};
use lion_bench_support::sides::{DATALOGIC, DATALOGIC_JSON};
use lion_bench_support::{Bench, inputs};
use lion_bench_timing::Side;
use serde_json::{Value, json};

use super::jsonlogic::{is, pricing, routing, screening, var};
use super::keep;

pub fn register(bench: &mut Bench) {
    let parsed = inputs::converted(parse);
    for (workload, rule) in [
        (Pricing, pricing()),
        (Screening, screening()),
        (Routing, routing()),
    ] {
        let port = Port::compile(&rule);
        for side in [
            port.side(DATALOGIC, parsed),
            port.side(DATALOGIC_JSON, inputs::json()),
        ] {
            bench.batch(workload, side.name, &side.answers, side.calls, side.batch);
        }
    }
}

pub fn twin(table: &Table, people: &[Value]) -> Side {
    let parsed = Vec::from_iter(people.iter().map(parse)).leak();
    Port::compile(&generated(table)).side(DATALOGIC, &*parsed)
}

/// Any rule on `data`, or `None` if the engine refuses the rule or fails on it.
pub fn original(rule: &Value, data: &[Value]) -> Option<Side> {
    let engine = Engine::builder().with_templating(true).build();
    let logic = engine.compile(rule).ok()?;
    let parsed = &*Vec::from_iter(data.iter().map(parse)).leak();
    let runs = |input| engine.evaluate(&logic, input, &Bump::new()).is_ok();
    let runs_on_all = parsed.iter().all(runs);
    runs_on_all.then(|| keep(Port { engine, logic }).side(DATALOGIC, parsed))
}

fn parse(input: &Value) -> ParsedData {
    ParsedData::from_json(&input.to_string()).expect("an input parses")
}

/// A rule in JSONLogic, compiled.
struct Port {
    engine: Engine,
    logic: Logic,
}

impl Port {
    fn compile(rule: &Value) -> &'static Self {
        let engine = Engine::builder().with_templating(true).build();
        let logic = engine.compile(rule).expect("the JSONLogic port compiles");
        keep(Self { engine, logic })
    }

    fn run<'a>(&'a self, input: impl EvalInput<'a>, arena: &'a Bump) -> &'a DataValue<'a> {
        self.engine
            .evaluate(&self.logic, input, arena)
            .expect("the JSONLogic port runs")
    }

    /// Answers borrow from the arena, so the side brings its own loop.
    fn side<T>(&'static self, name: &'static str, inputs: &'static [T]) -> Side
    where
        for<'a> &'a T: EvalInput<'a>,
    {
        let answer = |input| Value::from_arena(self.run(input, &Bump::new())).expect("it is JSON");
        let timed = inputs::timed(inputs);
        let mut arena = Bump::new();
        let batch = move || {
            for input in timed {
                arena.reset();
                black_box(self.run(black_box(input), &arena));
            }
        };
        Side {
            name,
            answers: inputs.iter().map(answer).collect(),
            calls: timed.len(),
            batch: Box::new(batch),
        }
    }
}

fn generated(table: &Table) -> Value {
    let rows = table.rows.iter();
    match table.kind {
        Kind::Scorecard => {
            let points = rows.map(|row| json!({"if": [condition(row), row.amount, 0]}));
            json!({"+": Value::from_iter(points)})
        }
        Kind::Tariff => {
            let branches = rows.flat_map(|row| [condition(row), row.amount.into()]);
            json!({"if": Value::from_iter(branches.chain([0.into()]))})
        }
        Kind::Reasons => {
            let reasons = rows.map(|row| json!({"if": [condition(row), row.reason(), []]}));
            json!({"merge": Value::from_iter(reasons)})
        }
    }
}

fn condition(row: &Row) -> Value {
    let tests = row.tests.iter().map(|test| match test {
        Test::Country(code) => is("country", code),
        Test::Tier(name) => is("tier", name),
        Test::AgeFrom(age) => json!({">=": [var("age"), age]}),
        Test::AgeBetween(low, high) => json!({"<=": [low, var("age"), high]}),
        Test::RiskBelow(risk) => json!({"<": [var("risk"), risk]}),
        Test::RiskAbove(risk) => json!({">": [var("risk"), risk]}),
    });
    json!({"and": Value::from_iter(tests)})
}
