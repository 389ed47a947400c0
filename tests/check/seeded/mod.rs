//! Generated rules over generated types: sound ones draw no warning, and a planted slip is found.

mod rules;
mod types;

use lion::{Env, Program};
use lion_runtime::support::checking::{Demand, Found, Word};
use lion_runtime::value::Kinds;
use lion_shapes::{OwnedWord, Plan, Root};

use crate::{called_with, lowered, reports_against};
use rules::Writer;
use types::Type;

const SEEDS: u64 = 200;

/// Seeded choices, by SplitMix64.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}

/// The warnings against the outline that the derive would give `ty`, judged as rustc judges them.
fn against_outline(ty: &Type, program: &str) -> Vec<String> {
    let program = lowered(program);
    let world = called_with(Kinds::ANY);
    let mut reports = lion_runtime::check::check(&program, &world);
    let plan = Plan::of(&program, &world, &[Root::Argument(0)], &mut reports);
    let mut found: Vec<Found<'_>> = Vec::new();
    for route in &plan.routes {
        found.push(match &route.from {
            None => Found::whole(ty.outline()),
            Some((from, turn)) => turn.after(&found[from.0]),
        });
    }
    for need in &plan.needs {
        let words: Vec<Word<'_>> = need.words.iter().map(OwnedWord::word).collect();
        if !Demand(need.route.0, need.test, &words).is_met(&found) {
            reports.push(need.report.clone());
        }
    }
    reports.into_iter().map(|report| report.message).collect()
}

fn against_schema(ty: &Type, program: &str) -> Vec<String> {
    let reports = reports_against(&ty.schema(), &lowered(program));
    reports.into_iter().map(|report| report.message).collect()
}

#[test]
fn sound_rules_draw_no_warning_and_planted_slips_are_found() {
    let mut missed = Vec::new();
    for seed in 0..SEEDS {
        let mut dice = Dice(seed);
        let ty = Type::record(&mut dice, 1 + seed as usize % 2);
        let (sound, chances) = Writer::rule(&ty, seed, None);

        // The rule is sound by construction, and running it shows that the generator is right.
        let rule = Program::parse(&sound.replace('\'', "\""))
            .unwrap()
            .run(&Env::new())
            .unwrap();
        for _ in 0..2 {
            let value = ty.value(&mut dice);
            let result = rule.call(std::slice::from_ref(&value));
            assert!(
                result.is_ok(),
                "seed {seed}: {sound} on {value} gives {result:?}"
            );
        }

        let (slipped, _) = Writer::rule(&ty, seed, Some(dice.below(chances)));
        assert_ne!(slipped, sound);
        for warnings in [against_outline, against_schema] {
            assert_eq!(
                warnings(&ty, &sound),
                [""; 0],
                "seed {seed}: {sound} over {}",
                ty.schema()
            );
            if warnings(&ty, &slipped).is_empty() {
                missed.push(format!("seed {seed}: {slipped} over {}", ty.schema()));
            }
        }
    }
    let planted = 2 * SEEDS as usize;
    println!("{} of {planted} slips were missed", missed.len());
    assert!(missed.len() * 100 <= planted * 5, "{missed:#?}");
}
