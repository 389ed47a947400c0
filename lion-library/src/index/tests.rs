//! Each kind of index against a plain scan of generated rows.

use lion_core::builtin::Relation;
use lion_core::value::compare::order_scalars;
use lion_core::value::{Kinds, Number, Value};
use lion_core::view::Ref;

use super::{Diagram, Gather, Index, IndexTable, Row, Set, Sieve, Strategy, describe};

const SUBJECTS: usize = 3;
const RELATIONS: [Relation; 5] = [
    Relation::Equal,
    Relation::Less,
    Relation::Greater,
    Relation::AtMost,
    Relation::AtLeast,
];

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

fn scalars() -> Vec<Value> {
    let doubles = [f64::NEG_INFINITY, -1.0, -0.0, 0.0, 0.5, 1.0, f64::INFINITY];
    let large = (0..4).map(|more| Number::integer((1 << 53) + more));
    let alphabet = "abcdefghijklmnopqrs";
    let prefixes = (0..alphabet.len()).map(|length| &alphabet[..length]);
    let texts = prefixes.chain(["aaaa", "aaaaa", "abcdefXhijklmnop", "\u{e000}", "😀"]);
    let others = [Value::UNDEFINED, Value::NULL, true.into(), false.into()];
    (doubles.map(Value::from).into_iter())
        .chain(large.map(Value::from))
        .chain(texts.map(Value::from))
        .chain(others)
        .collect()
}

fn values() -> Vec<Value> {
    let others = [
        f64::NAN.into(),
        Value::array([1]),
        Value::object([("a", 1)]),
    ];
    scalars().into_iter().chain(others).collect()
}

fn set(dice: &mut Dice, relations: &[Relation]) -> Set {
    match dice.below(8) {
        0 => set(dice, relations).complement(),
        1 | 2 => set(dice, relations).union(&set(dice, relations)),
        3 => Set::of_kinds(dice.pick(&[Kinds::NUMBER, Kinds::STRING, Kinds::CONTAINER])),
        _ => Set::related(dice.pick(relations), &dice.pick(&scalars())).unwrap_or_default(),
    }
}

fn rows(dice: &mut Dice, gather: Gather) -> Vec<Row> {
    let relations = &RELATIONS[..dice.pick(&[1, RELATIONS.len()])];
    let rows_per_group = dice.pick(&[1, 3, 200]);
    let row = |place: u32| Row {
        group: place / rows_per_group,
        outcome: (dice.below(40) > 0).then(|| match gather {
            Gather::Sum => (f64::from(place) / 10.0).into(),
            Gather::List => Value::array([place]),
        }),
        tests: (0..SUBJECTS)
            .filter_map(|subject| {
                let test = (subject, set(dice, relations));
                (dice.below(3) > 0).then_some(test)
            })
            .collect(),
    };
    (0..70).map(row).collect()
}

/// The outcomes of the rows that count.
fn scan(rows: &[Row], subjects: &[Value]) -> Option<Vec<Value>> {
    let passes = |(subject, set): &(usize, Set)| set.contains(Ref::Value(&subjects[*subject]));
    let groups = rows.chunk_by(|a, b| a.group == b.group);
    let counting = groups.filter_map(|group| group.iter().find(|row| row.tests.iter().all(passes)));
    counting.map(|row| row.outcome.clone()).collect()
}

#[test]
fn a_set_holds_the_values_that_stand_in_its_relation() {
    for relation in RELATIONS {
        for constant in scalars() {
            let Some(set) = Set::related(relation, &constant) else {
                continue;
            };
            let constant = Ref::Value(&constant);
            for value in values().iter().map(Ref::Value) {
                let holds = value.kinds() == constant.kinds()
                    && !value.as_f64().is_some_and(f64::is_nan)
                    && relation.holds(order_scalars(value.shape(), constant.shape()));
                assert_eq!(set.contains(value), holds);
                assert_eq!(set.complement().contains(value), !holds);
                assert_eq!(Set::truthy().contains(value), value.is_truthy());
            }
        }
    }
}

#[test]
fn every_plan_answers_as_a_scan_does() {
    let plans: [fn(&mut IndexTable) -> Option<Strategy>; 3] = [
        |table| Diagram::new(table, usize::MAX).map(Strategy::Diagram),
        |table| Some(Strategy::Sieve(Sieve::new(table, usize::MAX))),
        |table| Some(Strategy::Sieve(Sieve::new(table, 0))),
    ];
    let values = values();
    let mut answered = [0; 3];
    for seed in 0..40 {
        let dice = &mut Dice(seed);
        let gather = dice.pick(&[Gather::Sum, Gather::List]);
        let rows = rows(dice, gather);
        let description = describe(gather, SUBJECTS, &rows);
        for (plan, answered) in plans.iter().zip(&mut answered) {
            let mut table = IndexTable::read(&description).unwrap();
            let Some(plan) = plan(&mut table) else {
                continue;
            };
            let columns = table.columns;
            let index = Value::host(Index { columns, plan });
            for _ in 0..100 {
                let subjects = [(); SUBJECTS].map(|()| dice.pick(&values));
                let expected = scan(&rows, &subjects);
                *answered += usize::from(expected.is_some());
                let subjects = subjects.iter().map(Ref::Value);
                if gather == Gather::Sum {
                    let sum = super::sum(Ref::Value(&index), subjects);
                    let total = |all: Vec<Value>| all.iter().filter_map(Value::as_f64).sum();
                    assert_eq!((!sum.is_nan()).then_some(sum), expected.map(total));
                } else {
                    let list = super::list(Ref::Value(&index), subjects).unwrap();
                    let item = |list: &Value| list.as_array().unwrap()[0].clone();
                    let joined = |all: Vec<Value>| Value::array(all.iter().map(item));
                    assert_eq!(list, expected.map_or(Value::NULL, joined));
                }
            }
        }
    }
    assert!(answered.iter().all(|count| *count > 1000), "{answered:?}");
}
