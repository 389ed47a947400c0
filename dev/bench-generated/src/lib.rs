//! Scorecards, tariffs and rule lists of 10 to 1,000 conditions, beside their twins in Rust.
//!
//! ```sh
//! cargo run --release -p lion-bench-generated --features large             # a table of ratios
//! cargo run --release -p lion-bench-generated -- repeat tariff_100 interpreter 100000
//! ```
//!
//! `LION_BENCH_ONLY=tariff_100,reasons_10` compiles only those rules, and
//! `LION_BENCH_SIDES=interpreter` only those of the sides `structs`, `value`, `json` and
//! `interpreter`. `dev/bench-peers` adds LuaJIT and datalogic-rs.

mod compiled;
mod person;
pub mod table;

use lion::{Env, Program};
use lion_bench_timing::answers::{outcome, to_json};
use lion_bench_timing::{Case, Side, sides};

use person::Person;
use table::Table;

/// The same people in the form that each side takes, kept for the rest of the run.
struct Inputs {
    structs: &'static [Person],
    values: &'static [lion::Value],
    json: &'static [serde_json::Value],
}

/// The wanted rules, each on so many inputs.
pub fn cases(wanted: &dyn Fn(&str) -> bool, inputs: usize) -> Vec<Case> {
    cases_beside(wanted, inputs, |_, _| Vec::new())
}

/// Like [`cases`], with the further sides that `peers` gives for a table and its inputs.
pub fn cases_beside(
    wanted: &dyn Fn(&str) -> bool,
    inputs: usize,
    peers: fn(&Table, &'static [serde_json::Value]) -> Vec<Side>,
) -> Vec<Case> {
    let case = |table: &Table| {
        let name = table.name();
        let compiled_sides = compiled::find(&name).filter(|_| wanted(&name))?;
        let inputs = Inputs::new(table, inputs);
        let mut sides = compiled_sides(&inputs);
        if cfg!(side = "interpreter") {
            sides.push(interpreted(table, inputs.values));
        }
        sides.extend(peers(table, inputs.json));
        Some(Case { name, sides })
    };
    Table::all().iter().filter_map(case).collect()
}

fn interpreted(table: &Table, people: &'static [lion::Value]) -> Side {
    let function = Program::parse(&table.to_lion())
        .and_then(|program| program.run(&Env::new()))
        .expect("a generated rule loads");
    let call = move |person| function.call(std::slice::from_ref(person));
    Side::new(sides::INTERPRETER, people, call, outcome)
}

impl Inputs {
    fn new(table: &Table, count: usize) -> Self {
        let structs = person::people(table, count).leak();
        let json = Vec::from_iter(structs.iter().map(to_json)).leak();
        let values = Vec::from_iter(json.iter().map(lion::Value::from)).leak();
        Self {
            structs,
            values,
            json,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_side_gives_the_hand_written_answers() {
        let cases = super::cases(&|_| true, 100);
        assert!(!cases.is_empty());
        for case in cases {
            assert_eq!(case.check(), Ok(()));
            let answers = &case.sides[0].answers;
            let varies = answers.iter().any(|answer| *answer != answers[0]);
            assert!(varies, "{} always gives {}", case.name, answers[0]);
        }
    }
}
