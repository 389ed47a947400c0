//! One test for each generated program, as a rule or as a block.

use std::fs;
use std::path::Path;

use lion_differential::{Choices, Input, Sample, lowered, seeds};
use lion_runtime::check::{World, check, examine};
use lion_runtime::syntax::Report;
use lion_runtime::tree::{Ending, ending};
use lion_runtime::value::{Kinds, Text};

use crate::tokens::allow_all;

const USUAL_COUNT: u64 = 150;
const LARGE_ONE_IN: u64 = 6;

/// Writes `differential.rs` with one test on each line, so that rustc's errors show the seed.
pub fn write(out: &Path) {
    println!("cargo::rerun-if-env-changed=LION_SEED");
    println!("cargo::rerun-if-env-changed=LION_COUNT");
    let test = |seed| {
        let choices = &mut Choices::seeded(seed);
        let mut sample = Sample::new(choices);
        if seed % LARGE_ONE_IN == 0 {
            sample.text = made_large(&sample.text);
        }
        let (way, body) = if choices.one_in(4) {
            ("block", block(&sample, choices)?)
        } else {
            ("rule", rule(&sample, choices)?)
        };
        Some(format!(
            "#[test] fn seed_{seed}_as_a_{way}() {{ let case = Generated::new({seed}); {body} }}\n"
        ))
    };
    fs::write(
        out.join("differential.rs"),
        seeds(USUAL_COUNT).filter_map(test).collect::<String>(),
    )
    .unwrap();
}

/// `text` after code that never runs, of which there is so much that the emitter changes its ways.
fn made_large(text: &str) -> String {
    let items = r#", "unused""#.repeat(1300);
    let never = format!(r#"["when", ["=", "unused", 2], ["host/same", ["array/make"{items}]]]"#);
    format!(r#"["begin", ["let", [["unused", ["host/same", 1]]], {never}], {text}]"#)
}

/// `None` if the checker refuses the program.
fn block(Sample { text, .. }: &Sample, choices: &mut Choices<'_>) -> Option<String> {
    passes(
        text,
        &World {
            is_open: true,
            ..World::default()
        },
    )?;
    let allow = allow_all();
    // Quoted code cannot hold a splice, and a lambda of the inputs has its own `order`.
    if choices.one_in(2)
        && !text.contains(r#""eval""#)
        && text.starts_with(r#"["begin""#)
        && !text.contains(r#"["lambda", ["order""#)
    {
        let spliced = text.replace(r#""order""#, "#order");
        return Some(format!(
            "case.block(|env, order| {{ let _ = order; lion::lion! {{ #![{allow}] in env; {spliced} }} }});"
        ));
    }
    Some(format!(
        "case.block(|env, _| lion::lion! {{ #![{allow}] in env; {text} }});"
    ))
}

fn rule(Sample { text, result }: &Sample, choices: &mut Choices<'_>) -> Option<String> {
    let (parameters, arguments, kinds) = choices.pick(&[
        (
            "rate: f64, rush: bool",
            "rate, rush",
            [Kinds::ANY, Kinds::NUMBER, Kinds::BOOL],
        ),
        (
            "rate: &dyn Data, rush: &dyn Data",
            "&rate, &rush",
            [Kinds::ANY; 3],
        ),
    ]);
    let natives = Input::hosts().names();
    let mut world = World::default();
    world.bindings.extend(
        natives
            .iter()
            .map(|name| (Text::new(name), Kinds::FUNCTION)),
    );
    match ending(&lowered(text).main) {
        Ending::Lambda(_) => world.arguments = Some(kinds.to_vec()),
        _ => world
            .bindings
            .extend(Input::NAMES.map(Text::new).into_iter().zip(kinds)),
    }
    passes(text, &world)?;

    let natives: Vec<String> = natives
        .iter()
        .map(|name| format!("{name:?} = {}", name.replace('/', "::")))
        .collect();
    let natives = natives.join(", ");
    let limits = choices.pick(&["", "", "#[limits]"]);
    let (typed, kinds) = match *result {
        "N" => ("f64", Kinds::NUMBER),
        "B" => ("bool", Kinds::BOOL),
        "S" => ("String", Kinds::STRING),
        "I" => ("Item", Kinds::ANY),
        "[N]" => ("Vec<f64>", Kinds::ARRAY),
        "[S]" => ("Vec<String>", Kinds::ARRAY),
        "[I]" => ("Vec<Item>", Kinds::ARRAY),
        _ => ("Json", Kinds::ANY),
    };
    // The macro refuses a return type that the result can never fit.
    let fits = examine(&lowered(text), &world).result.overlaps(kinds);
    let result = choices.pick(&["Value", if fits { typed } else { "Value" }]);
    let allow = allow_all();
    let signature = format!("fn rule(order: &dyn Data, {parameters}) -> Result<{result}, Error>");
    Some(format!(
        "lion::rules! {{ #[{allow}] #[natives({natives})] {limits} {signature} {{ {text} }} }} \
         case.rule(|order, rate, rush| rule(order, {arguments}));"
    ))
}

fn passes(text: &str, world: &World) -> Option<()> {
    (!check(&lowered(text), world).iter().any(Report::is_error)).then_some(())
}
