//! The command line that the benchmarks share.

use std::process::ExitCode;
use std::time::Duration;

use crate::case::TIMED_INPUTS;
use crate::sampling::measure;
use crate::sides::{BY_HAND, INTERPRETER, JSON, REPLACEABLE, REPLACED, STRUCTS, VALUE};
use crate::{Case, Row, Side, geometric_mean};

const USAGE: &str = "\
usage: [--long] [TEXT]...     times the rules whose names hold a TEXT, for 0.1 s or 1 s each
       repeat RULE SIDE N     makes N calls of one side, for a profiler";

/// How many inputs the answers are compared on before timing.
pub const CHECKED_INPUTS: usize = 1000;

/// The columns of ratios, each as a side and the side that it is divided by.
const RATIOS: [(&str, &str); 5] = [
    (STRUCTS, BY_HAND),
    (VALUE, BY_HAND),
    (JSON, VALUE),
    (INTERPRETER, BY_HAND),
    (REPLACED, INTERPRETER),
];

/// Tells by its name whether a case is wanted.
pub type Wanted<'a> = &'a dyn Fn(&str) -> bool;

type Cases = Box<dyn FnOnce(Wanted, usize) -> Vec<Case>>;

/// Does what the command line asks.
///
/// `cases` gives the wanted cases, each on so many inputs. The summary leaves out the rows that
/// are named in `apart`.
pub fn main(cases: impl FnOnce(Wanted, usize) -> Vec<Case> + 'static, apart: &[&str]) -> ExitCode {
    let cases = Box::new(cases);
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments.as_slice() {
        ["repeat", rule, side, calls] => repeat(cases, rule, side, calls),
        ["--long", texts @ ..] => compare(cases, texts, Duration::from_secs(1), apart),
        texts => compare(cases, texts, Duration::from_millis(100), apart),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn repeat(cases: Cases, rule: &str, side: &str, calls: &str) -> Result<(), String> {
    let calls: usize = calls.parse().map_err(|_| USAGE)?;
    let mut case = cases(&|name| name == rule, TIMED_INPUTS)
        .pop()
        .ok_or(format!("no rule {rule:?} is compiled"))?;
    case.check()?;
    let mut sides = case.sides.iter_mut();
    let side = sides
        .find(|candidate| candidate.name == side)
        .ok_or(format!("no side {side:?} is compiled"))?;
    repeated_calls(side, calls);
    Ok(())
}

/// Apart, so that callgrind can count it alone: `--toggle-collect='*repeated_calls*'`.
#[inline(never)]
fn repeated_calls(side: &mut Side, calls: usize) {
    for _ in 0..calls.div_ceil(side.calls) {
        (side.batch)();
    }
}

fn compare(cases: Cases, texts: &[&str], time: Duration, apart: &[&str]) -> Result<(), String> {
    let wanted = |name: &str| texts.is_empty() || texts.iter().any(|text| name.contains(text));
    let cases = cases(&wanted, CHECKED_INPUTS);
    if cases.is_empty() {
        return Err(format!("no compiled rule matches {texts:?}\n{USAGE}"));
    }
    print_table(&measure(cases, time)?, apart);
    Ok(())
}

fn print_table(rows: &[Row], apart: &[&str]) {
    let sides: Vec<&str> = [
        BY_HAND,
        STRUCTS,
        REPLACEABLE,
        VALUE,
        JSON,
        INTERPRETER,
        REPLACED,
    ]
    .into_iter()
    .filter(|side| rows.iter().any(|row| row.nanos(side).is_some()))
    .collect();
    let ratios: Vec<_> = RATIOS
        .into_iter()
        .filter(|(side, base)| sides.contains(side) && sides.contains(base))
        .collect();
    let print_line = |name: &str, times: Vec<String>, ratios: Vec<String>| {
        let times: String = times.iter().map(|cell| format!("{cell:>12}")).collect();
        let ratios: String = ratios.iter().map(|cell| format!("{cell:>22}")).collect();
        println!("{name:<20}{times}{ratios}");
    };
    let cell = |number: Option<f64>, decimals: usize| {
        number.map_or(String::new(), |number| format!("{number:.decimals$}"))
    };

    let headings = ratios.iter().map(|(side, base)| format!("{side}/{base}"));
    let side_names = sides.iter().map(|side| side.to_string());
    print_line("ns a call", side_names.collect(), headings.collect());
    for row in rows {
        let times = sides.iter().map(|side| cell(row.nanos(side), 1));
        let ratios = ratios
            .iter()
            .map(|(side, base)| cell(row.ratio(side, base), 2));
        print_line(&row.name, times.collect(), ratios.collect());
    }

    let print_summary = |name: &str, summary: fn(Vec<f64>) -> f64| {
        let cells = ratios.iter().map(|(side, base)| {
            let counted = rows.iter().filter(|row| !apart.contains(&&*row.name));
            let column: Vec<f64> = counted.filter_map(|row| row.ratio(side, base)).collect();
            cell((!column.is_empty()).then(|| summary(column)), 2)
        });
        print_line(name, vec![String::new(); sides.len()], cells.collect());
    };
    print_summary("geometric mean", geometric_mean);
    print_summary("worst", |column| column.into_iter().fold(0.0, f64::max));
}
