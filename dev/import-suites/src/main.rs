//! Runs every case, and lists the answers that are not the published ones.

use std::process::ExitCode;

use lion::{Env, Error, Program, Severity, Value};
use lion_import_suites::compiled;
use lion_import_suites::suites::{self, Case, Suite};
use serde_json::json;

/// How the right answers of a suite were reached.
#[derive(Default)]
struct Tally {
    interpreted: usize,
    compiled: usize,
    refused: usize,
}

fn main() -> ExitCode {
    let suites = suites::all().inspect_err(|error| eprintln!("error: {error}"));
    match suites.map(|suites| suites.iter().map(count_wrong).sum()) {
        Ok(0_usize) => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

fn count_wrong(suite: &Suite) -> usize {
    let mut tally = Tally::default();
    let mut wrong = 0;
    for case in &suite.cases {
        if let Err(fault) = check(case, &mut tally) {
            println!("{}\n  on {}\n  {fault}", case.rule, case.data);
            wrong += 1;
        }
    }
    println!(
        "{}: {} cases, {wrong} wrong; right: {} interpreted, {} compiled, {} refused on import",
        suite.name,
        suite.cases.len(),
        tally.interpreted,
        tally.compiled,
        tally.refused,
    );
    wrong
}

fn check(case: &Case, tally: &mut Tally) -> Result<(), String> {
    let program = match case.import() {
        Ok(program) => program,
        // Arguments that can never be right are found before the rule runs.
        Err(refusal)
            if refusal.starts_with("invalid arguments")
                && case.expected == Err(json!({"type": "Invalid Arguments"})) =>
        {
            tally.refused += 1;
            return Ok(());
        }
        Err(refusal) => return Err(format!("refused: {refusal}")),
    };
    let env = Env::new();
    let findings = Program::check(&program, &env);
    if let Some(error) = findings.iter().find(|it| it.severity() == Severity::Error) {
        return Err(format!("the checker finds {error}"));
    }

    let data = Value::from(&case.data);
    let function = Program::parse(&program).and_then(|program| program.run(&env));
    let answer = function.and_then(|function| function.call(std::slice::from_ref(&data)));
    judge(case, &answer).map_err(|fault| format!("interpreted, {fault}"))?;
    tally.interpreted += 1;

    if let Some(rule) = compiled(&program) {
        judge(case, &rule(&data)).map_err(|fault| format!("compiled, {fault}"))?;
        tally.compiled += 1;
    } else if option_env!("LION_SUITES_COMPILE") == Some("all") {
        return Err("it was not compiled".into());
    }
    Ok(())
}

fn judge(case: &Case, answer: &Result<Value, Error>) -> Result<(), String> {
    let is_right = match (&case.expected, answer) {
        (Ok(expected), Ok(found)) => Value::from(expected) == *found,
        (Err(thrown), Err(error)) => error.raised() == Some(&Value::from(thrown)),
        _ => false,
    };
    if is_right {
        return Ok(());
    }
    Err(format!("expected {:?}, found {answer:?}", case.expected))
}
