//! A table as the Rust that a person would write.

use crate::table::{Kind, Row, Table, Test};

pub fn result_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Scorecard | Kind::Tariff => "u32",
        Kind::Reasons => "Vec<String>",
    }
}

/// The function `by_hand`.
pub fn function(table: &Table) -> String {
    let lines = |line: fn(&Row) -> String| table.rows.iter().map(line).collect::<String>();
    let body = match table.kind {
        Kind::Scorecard => format!(
            "let mut score = 0;\n{}score",
            lines(|row| format!("if {} {{ score += {}; }}\n", condition(row), row.amount))
        ),
        Kind::Tariff => format!(
            "match (person.country.as_str(), person.tier, person.age) {{\n{}_ => 0,\n}}",
            lines(|row| format!("({}) => {},\n", patterns(row), row.amount))
        ),
        Kind::Reasons => format!(
            "let mut reasons = Vec::new();\n{}reasons",
            lines(|row| format!(
                "if {} {{ reasons.push({:?}.to_owned()); }}\n",
                condition(row),
                row.reason()
            ))
        ),
    };
    format!(
        "fn by_hand(person: &Person) -> {} {{\n{body}\n}}\n",
        result_type(table.kind)
    )
}

fn condition(row: &Row) -> String {
    let tests = row.tests.iter().map(|test| match test {
        Test::Country(code) => format!("person.country == {code:?}"),
        Test::Tier(name) => format!("person.tier == {}", variant(name)),
        Test::AgeFrom(age) => format!("person.age >= {age}"),
        Test::AgeBetween(low, high) => format!("({low}..={high}).contains(&person.age)"),
        Test::RiskBelow(risk) => format!("person.risk < {risk:?}"),
        Test::RiskAbove(risk) => format!("person.risk > {risk:?}"),
    });
    tests.collect::<Vec<_>>().join(" && ")
}

fn patterns(row: &Row) -> String {
    match row.tests[..] {
        [
            Test::Country(code),
            Test::Tier(name),
            Test::AgeBetween(low, high),
        ] => {
            format!("{code:?}, {}, {low}..={high}", variant(name))
        }
        _ => unreachable!("a tariff's row tests a country, a tier and an age band"),
    }
}

fn variant(tier: &str) -> String {
    let (initial, rest) = tier.split_at(1);
    format!("Tier::{}{rest}", initial.to_uppercase())
}
