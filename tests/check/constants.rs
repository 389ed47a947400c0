//! The plan that rustc evaluates, here at run time.
#![allow(dead_code, reason = "only the outline of the type is used")]

use lion_runtime::support::checking::{
    Check, Deeper, Kinds, Last, MISSING, Of, Plan, Step, Test, Word,
};

#[derive(lion::Data)]
struct Order {
    a: f64,
    b: Option<f64>,
    c: String,
    d: f64,
    e: f64,
}

const CHECKS: &[Check] = &[
    Check::new(Test::Exists, &[]),
    Check::new(Test::Serves(Kinds::NUMBER, Kinds::STRING), &[]),
    Check::new(Test::IsNever(MISSING), &[]),
];

#[test]
fn each_key_gets_its_own_verdicts_whichever_others_are_read() {
    // With a bit for each check that it fails.
    let all = [
        ("a", 0),
        ("b", 0b100),
        ("c", 0b010),
        ("e", 0),
        ("f", 0b001),
        ("ab", 0b001),
        ("total", 0b001),
    ];
    for chosen in 1..1_usize << all.len() {
        let is_chosen = |index: &usize| chosen >> index & 1 == 1;
        let mut keys = Vec::from_iter((0..all.len()).filter(is_chosen).map(|index| all[index]));
        keys.sort_by_key(|(key, _)| Word::new(key).1);
        let hashes = Vec::from_iter(keys.iter().map(|(key, _)| Word::new(key).1));
        let texts = Vec::from_iter(keys.iter().map(|(key, _)| *key));
        let demands = (1..=keys.len()).flat_map(|data| [data, 0, data, 1, data, 2]);
        let plan = Plan {
            roots: &[Of::<Order, Deeper<Last>>::OUTLINE],
            steps: vec![Step::Root(0), Step::Keys(0, hashes.leak(), texts.leak())].leak(),
            checks: CHECKS,
            demands: Vec::from_iter(demands).leak(),
            excuses: &[],
        };

        let mut expected = [0; 4];
        for (index, (_, failed)) in keys.iter().enumerate() {
            expected[index / 2] |= failed << (3 * (index % 2));
        }
        assert_eq!(plan.unmet::<8, 4>(), expected, "{keys:?}");
    }
}
