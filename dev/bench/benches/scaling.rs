//! Work that must grow no faster than its size, at n and at 10n, compiled and interpreted.
//!
//! `cargo bench --bench scaling -- grouping 'set!'` runs only the rows that hold one of the texts.

use lion::{Env, Error, Program, Value};
use lion_bench_support::growth::{Growth, loops};

fn print(growth: &Growth) {
    let Growth {
        work,
        back_end,
        n,
        at_n,
        at_10n,
    } = growth;
    let ratio = at_10n.div_duration_f64(*at_n);
    println!("| {work} | {back_end} | {n} | {at_n:.2?} | {at_10n:.2?} | {ratio:.1}× |");
}

/// Prints the growth of `run`, on inputs that `prepare` makes beforehand.
fn row<T>(
    work: &'static str,
    back_end: &'static str,
    n: usize,
    prepare: impl Fn(usize) -> T,
    run: impl Fn(&T, usize),
) {
    if is_wanted(work) {
        let small = prepare(n);
        let large = prepare(10 * n);
        print(&Growth::measure(work, back_end, n, |size| {
            run(if size == n { &small } else { &large }, size);
        }));
    }
}

fn is_wanted(work: &str) -> bool {
    // Cargo adds the flag `--bench`.
    let texts: Vec<String> = std::env::args()
        .skip(1)
        .filter(|text| !text.starts_with('-'))
        .collect();
    texts.is_empty()
        || texts
            .iter()
            .any(|text| work.to_lowercase().contains(&text.to_lowercase()))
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
    println!("| Work | Back end | n | Time at n | Time at 10n | Ratio |");
    println!("|---|---|--:|--:|--:|--:|");
    for each in loops().iter().filter(|each| is_wanted(each.work)) {
        each.measure()?.iter().for_each(print);
    }

    let load = |text: &String, _| assert!(Program::parse(text).is_ok());
    row(
        "Loading a ladder of n branches",
        "interpreted",
        2000,
        ladder,
        load,
    );
    row(
        "Loading n definitions",
        "interpreted",
        2000,
        definitions,
        load,
    );
    row(
        "Reading and printing n records",
        "both",
        10_000,
        records,
        |text, _| {
            assert!(
                text.parse::<Value>()
                    .is_ok_and(|value| value.to_string() == *text)
            );
        },
    );
    row(
        "10,000 calls that take the last of n branches",
        "interpreted",
        200,
        |n| {
            Program::parse(&ladder(n))
                .and_then(|program| program.run(&Env::new()))
                .expect("a ladder loads")
        },
        |function, n| {
            let arguments = [format!("c{}", n - 1).into(), 1.into()];
            for _ in 0..10_000 {
                assert_eq!(function.call(&arguments).ok(), Some(n.into()));
            }
        },
    );
    Ok(())
}
