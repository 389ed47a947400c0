//! The checker: what it reports, and what it must let pass.

mod api;
mod constants;
mod corpus;
mod entries;
mod errors;
mod outputs;
mod schemas;
mod seeded;
mod shapes;
mod size;
mod slips;
mod tables;
mod variants;
mod warnings;

use lion_runtime::check::{World, check};
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::syntax::Report;
use lion_runtime::value::Kinds;
use lion_shapes::Schema;

fn block() -> World {
    World {
        is_open: true,
        ..World::default()
    }
}

/// A rule with the parameters `order: f64` and `name: &str`.
fn rule() -> World {
    World {
        bindings: vec![
            ("order".into(), Kinds::NUMBER),
            ("name".into(), Kinds::STRING),
        ],
        ..World::default()
    }
}

/// A rule whose function is called with one argument.
fn called_with(kinds: Kinds) -> World {
    World {
        arguments: Some(vec![kinds]),
        ..World::default()
    }
}

/// The reports about `program`, which is written with single quotes.
fn reports(world: &World, program: &str) -> Vec<Report> {
    check(&lowered(program), world)
}

/// Reads `program`, which is written with single quotes.
fn lowered(program: &str) -> Lowered {
    let root = Root::Text {
        name: String::new(),
        text: program.replace('\'', "\""),
    };
    lower(root, &Imports::Forbidden)
}

/// The reports about `program`, given the schema of its argument. Both have single quotes.
fn reports_against(schema: &str, program: &Lowered) -> Vec<Report> {
    let schema = Schema::parse(&schema.replace('\'', "\"")).unwrap();
    let schemas = [(lion_shapes::Root::Argument(0), &schema)];
    lion_shapes::check(program, &called_with(Kinds::ANY), &schemas)
}

/// Asserts that there is just one report, and that `severity: message (help)` holds `words`.
#[track_caller]
fn says(world: &World, program: &str, words: &str) {
    let line = |report: &Report| {
        format!(
            "{}: {} ({})",
            report.severity,
            report.message,
            report.help.as_deref().unwrap_or_default()
        )
    };
    let lines: Vec<String> = reports(world, program)
        .iter()
        .map(|report| line(report).replace('"', "'"))
        .collect();
    assert!(
        matches!(lines.as_slice(), [only] if only.contains(words)),
        "{program} draws {lines:#?}"
    );
}

#[track_caller]
fn is_clean(world: &World, program: &str) {
    let found = reports(world, program);
    assert!(found.is_empty(), "{program} draws {found:#?}");
}
