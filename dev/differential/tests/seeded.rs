//! The passes against the plain interpreter, and a short seeded run of each fuzz target.

use std::panic::catch_unwind;

use lion_differential::compare::{applied, interpreted};
use lion_differential::{
    Choices, Outcome, Sample, inputs, limits, lowered, run_unoptimized, seeds, shrink, targets,
};

fn sample(seed: u64) -> String {
    Sample::new(&mut Choices::seeded(seed)).text
}

#[test]
fn the_passes_change_no_outcome() {
    // This is the longest test of all, so two threads share its seeds.
    std::thread::scope(|scope| {
        for first in 0..2 {
            scope.spawn(move || compare_passes(seeds(2000).skip(first).step_by(2)));
        }
    });
}

fn compare_passes(seeds: impl Iterator<Item = u64>) {
    let mut failures = 0;
    for seed in seeds {
        let text = sample(seed);
        let inputs = inputs(seed, 3);
        let check = |text: &str| {
            catch_unwind(std::panic::AssertUnwindSafe(|| interpreted(text, &inputs)))
                .unwrap_or(Err("a panic".into()))
        };
        if check(&text).is_err() {
            let small = shrink(&text, |text| check(text).is_err());
            eprintln!(
                "seed {seed}: {small}\n{}\n",
                check(&small).or(check(&text)).err().unwrap_or_default()
            );
            failures += 1;
            assert!(failures < 10, "too many differences to go on");
        }
    }
    assert_eq!(failures, 0);
}

#[test]
fn generated_programs_are_well_formed_and_most_give_a_value() {
    let gives_value = |seed: &u64| {
        let text = sample(*seed);
        let input = &inputs(*seed, 1)[0];
        lowered(&text)
            .ok()
            .unwrap_or_else(|error| panic!("{error} in {text}"));
        Outcome::of(|| limits().run(|| applied(run_unoptimized(&text, &input.env())?, input)))
            .result
            .is_ok()
    };
    let values = (0..300).filter(gives_value).count();
    assert!((200..290).contains(&values), "{values} of 300 give a value");
}

/// `text` with a few bytes removed, repeated or replaced.
fn mutated(text: &str, choices: &mut Choices<'_>) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..choices.below(3) {
        let start = choices.below(bytes.len() + 1);
        let end = bytes.len().min(start + choices.below(4));
        let others = [
            "", "", "[", "]", "{", "}", ",", ":", "\"", "\\", "\\ud83d", "-0", "1e999", ".", "\n",
            "null",
        ];
        bytes.splice(start..end, choices.pick(&others).bytes());
    }
    bytes
}

fn fuzz(target: fn(&[u8]), usual: u64) {
    for seed in seeds(usual) {
        target(&mutated(&sample(seed), &mut Choices::seeded(seed)));
    }
}

#[test]
fn the_reader_agrees_with_serde_json() {
    fuzz(targets::reader, 1000);
}

#[test]
fn what_the_checker_passes_becomes_rust() {
    fuzz(targets::compiler, 300);
}

#[test]
fn damaged_programs_run_alike() {
    fuzz(targets::interpreter, 500);
}

#[test]
fn partial_reading_agrees_with_full_reading() {
    for seed in seeds(300) {
        let orders: Vec<String> = inputs(seed, 3)
            .iter()
            .map(|input| input.order.to_string())
            .collect();
        let records = if seed % 4 == 0 {
            format!("[{}]", orders.join(",\n"))
        } else {
            orders.join("\n")
        };
        let records = mutated(&records, &mut Choices::seeded(seed));
        targets::stream(&[sample(seed).as_bytes(), b"\n", &records].concat());
    }
}
