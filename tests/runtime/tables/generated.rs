//! Lookups and findings against a plain scan of generated tables.

use lion::{Diagnostic, Env, Program, Value};

use crate::support::json;

/// The values of each column, in order. Cells name every second one, so that the others stand for
/// all that lie between and beyond.
const COLUMNS: [(&str, &[&str]); 3] = [
    ("size", &["-1", "0", "0.25", "0.5", "1", "3", "4"]),
    ("tier", &["\"other\"", "\"a\"", "\"z\"", "\"b\""]),
    ("flag", &["false", "true"]),
];
const SIZE: usize = 0;
const FLAG: usize = 2;

/// For each column, the place of its value, or `None` for `null`.
type Input = [Option<usize>; 3];

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }
}

enum Cell {
    Any,
    Null,
    Equal(usize),
    Below(usize),
    AtLeast(usize),
    /// Without its lower end.
    Range(usize, usize),
    Either(Box<[Self; 2]>),
    Not(Box<Self>),
}

impl Cell {
    fn new(dice: &mut Dice, column: usize) -> Self {
        match dice.below(8) {
            0..3 => Self::Any,
            3 => Self::Not(Box::new(Self::simple(dice, column))),
            4 => Self::Either(Box::new([(); 2].map(|()| Self::simple(dice, column)))),
            _ => Self::simple(dice, column),
        }
    }

    fn simple(dice: &mut Dice, column: usize) -> Self {
        let named = match column {
            FLAG => dice.below(2),
            _ => 1 + 2 * dice.below(COLUMNS[column].1.len() / 2),
        };
        match dice.below(10) {
            0 => Self::Null,
            1..4 if column == SIZE => Self::Below(named),
            4..7 if column == SIZE => Self::AtLeast(named),
            7..9 if column == SIZE && named > 1 => Self::Range(1, named),
            _ => Self::Equal(named),
        }
    }

    fn text(&self, values: &[&str]) -> String {
        match self {
            Self::Any => "-".into(),
            Self::Null => "null".into(),
            Self::Equal(place) => values[*place].into(),
            Self::Below(place) => format!("< {}", values[*place]),
            Self::AtLeast(place) => format!(">= {}", values[*place]),
            Self::Range(low, high) => format!("({}..{}]", values[*low], values[*high]),
            Self::Either(both) => format!("{}, {}", both[0].text(values), both[1].text(values)),
            Self::Not(cell) => format!("not({})", cell.text(values)),
        }
    }

    /// Whether it lists two bounds that overlap.
    fn is_suspect(&self) -> bool {
        let Self::Either(both) = self else {
            return false;
        };
        matches!(
            **both,
            [Self::AtLeast(low), Self::Below(high)] | [Self::Below(high), Self::AtLeast(low)] if low < high
        )
    }

    fn passes(&self, value: Option<usize>) -> bool {
        match (self, value) {
            (Self::Any, _) | (Self::Null, None) => true,
            (Self::Either(both), _) => both.iter().any(|cell| cell.passes(value)),
            (Self::Null, _) | (_, None) => false,
            (Self::Equal(place), Some(value)) => value == *place,
            (Self::Below(place), Some(value)) => value < *place,
            (Self::AtLeast(place), Some(value)) => value >= *place,
            (Self::Range(low, high), Some(value)) => *low < value && value <= *high,
            (Self::Not(cell), _) => !cell.passes(value),
        }
    }
}

struct Table(Vec<[Cell; 3]>);

impl Table {
    fn new(seed: u64) -> Self {
        let dice = &mut Dice(seed);
        let rows = 0..1 + dice.below(9);
        Self(
            rows.map(|_| std::array::from_fn(|column| Cell::new(dice, column)))
                .collect(),
        )
    }

    /// Each row gives its number, and every second one computes it.
    fn program(&self, form: &str) -> String {
        let row = |(cells, number): (&[Cell; 3], usize)| {
            let cells = cells.iter().zip(COLUMNS);
            let cells = cells.map(|(cell, (_, values))| Value::from(cell.text(values)));
            let output = match number % 2 {
                0 => number.into(),
                _ => json(&format!(r#"["+", {number}, 0]"#)),
            };
            Value::array(cells.chain([output]))
        };
        let headings = json(r#"["size", "tier", "flag", "then row"]"#);
        let rows = [headings]
            .into_iter()
            .chain(self.0.iter().zip(2..).map(row));
        Value::array([form.into(), Value::array(rows)]).to_string()
    }

    /// The numbers of the rows that match.
    fn scan(&self, input: Input) -> Vec<usize> {
        let passes = |cells: &[Cell; 3]| {
            cells
                .iter()
                .zip(input)
                .all(|(cell, value)| cell.passes(value))
        };
        let rows = self.0.iter().zip(2..).filter(|(cells, _)| passes(cells));
        rows.map(|(_, number)| number).collect()
    }

    /// Whether a gap at `input` counts: it has `null` only where a cell names that.
    fn expects(&self, input: Input) -> bool {
        let names_null = |column: usize| {
            let mut cells = self
                .0
                .iter()
                .map(|cells| cells[column].text(COLUMNS[column].1));
            cells.any(|text| text.contains("null"))
        };
        (0..COLUMNS.len()).all(|column| input[column].is_some() || names_null(column))
    }
}

fn inputs() -> Vec<Input> {
    let values = |column: usize| (0..COLUMNS[column].1.len()).map(Some).chain([None]);
    let mut inputs = Vec::new();
    for size in values(0) {
        for tier in values(1) {
            inputs.extend(values(2).map(|flag| [size, tier, flag]));
        }
    }
    inputs
}

fn env_of(input: Input) -> Env {
    let env = Env::new();
    for ((name, values), place) in COLUMNS.into_iter().zip(input) {
        env.set(name, place.map_or(Value::NULL, |place| json(values[place])));
    }
    env
}

/// The input that a message ends in. A value that cells cannot name is taken for its like.
fn example(message: &str) -> Input {
    let (_, shown) = message.split_once("size = ").unwrap();
    let shown = json(&format!(
        "[{}]",
        shown.replace("tier = ", "").replace("flag = ", "")
    ));
    std::array::from_fn(|column| {
        let value = &shown.as_array().unwrap()[column];
        let values: Vec<Value> = COLUMNS[column].1.iter().map(|text| json(text)).collect();
        let named = values.iter().skip(1).step_by(2);
        let like = 2 * named
            .filter(|named| column == SIZE && named.as_f64() < value.as_f64())
            .count();
        let place = values.iter().position(|known| known == value);
        (!value.is_null()).then_some(place.unwrap_or(like))
    })
}

/// The numbers of the rows that a message names.
fn rows_in(message: &str) -> Vec<usize> {
    let (words, _) = message.split_once("size = ").unwrap_or((message, ""));
    words
        .split(' ')
        .filter_map(|word| word.parse().ok())
        .collect()
}

fn messages<'d>(findings: &'d [Diagnostic], name: Option<&str>) -> Vec<&'d str> {
    let named = findings.iter().filter(|finding| finding.name() == name);
    named.map(Diagnostic::message).collect()
}

#[test]
fn lookups_answer_as_a_scan_does() {
    let inputs: Vec<_> = inputs()
        .into_iter()
        .map(|input| (input, env_of(input)))
        .collect();
    for seed in 0..100 {
        let table = Table::new(seed);
        let first = Program::parse(&table.program("table/first")).unwrap();
        let all = Program::parse(&table.program("table/all")).unwrap();
        for (input, env) in &inputs {
            let output = |number| Value::object([("row", number)]);
            let outputs: Vec<Value> = table.scan(*input).into_iter().map(output).collect();
            let expected = outputs.first().cloned().unwrap_or(Value::NULL);
            assert_eq!(first.run(env).unwrap(), expected, "seed {seed}");
            assert_eq!(all.run(env).unwrap(), Value::array(outputs), "seed {seed}");
        }
    }
}

#[test]
fn findings_are_those_of_a_scan_and_their_examples_hold() {
    let env = env_of([None; 3]);
    let mut counts = [0; 3];
    for seed in 0..300 {
        let table = Table::new(seed);
        let scans: Vec<_> = inputs()
            .into_iter()
            .map(|input| (input, table.scan(input)))
            .collect();
        let numbers = || 2..table.0.len() + 2;
        let findings = Program::check(&table.program("table/first"), &env);

        let gaps = messages(&findings, Some("table_gap"));
        let has_gap = scans
            .iter()
            .any(|(input, rows)| rows.is_empty() && table.expects(*input));
        assert_eq!(gaps.len(), usize::from(has_gap), "seed {seed}");
        assert!(
            gaps.iter().all(|gap| table.scan(example(gap)).is_empty()),
            "seed {seed}"
        );

        let unreached = messages(&findings, Some("unreachable_row"));
        let is_unreached =
            |number: &usize| scans.iter().all(|(_, rows)| rows.first() != Some(number));
        let found = unreached.iter().map(|message| rows_in(message)[0]);
        assert!(found.eq(numbers().filter(is_unreached)), "seed {seed}");
        for message in &unreached {
            let matched = table.scan(example(message));
            let named = rows_in(message);
            assert!(
                matched.contains(&named[0]) && matched[0] == named[1],
                "{message}"
            );
        }
        let suspects = table
            .0
            .iter()
            .flatten()
            .filter(|cell| cell.is_suspect())
            .count();
        assert_eq!(
            messages(&findings, Some("suspect_cell")).len(),
            suspects,
            "seed {seed}"
        );
        assert_eq!(
            findings.len(),
            gaps.len() + unreached.len() + suspects,
            "{findings:?}"
        );

        let findings = Program::check(&table.program("table/unique"), &env);
        let overlaps = messages(&findings, None);
        let comes_later = |number: &usize| {
            scans
                .iter()
                .any(|(_, rows)| rows.iter().skip(1).any(|row| row == number))
        };
        let found = overlaps.iter().map(|message| rows_in(message)[1]);
        assert!(found.eq(numbers().filter(comes_later)), "seed {seed}");
        for message in &overlaps {
            let matched = table.scan(example(message));
            assert!(
                rows_in(message).iter().all(|row| matched.contains(row)),
                "{message}"
            );
        }
        for (count, found) in counts
            .iter_mut()
            .zip([gaps.len(), unreached.len(), overlaps.len()])
        {
            *count += usize::from(found > 0);
        }
    }
    assert!(
        counts.iter().all(|count| (30..290).contains(count)),
        "{counts:?}"
    );
}
