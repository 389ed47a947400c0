//! The text of a rule on the interpreter.

use std::sync::{Arc, OnceLock};

use lion_runtime::env::Run;
use lion_runtime::error::Result;
use lion_runtime::explain::instrument;
use lion_runtime::function::natives::Natives;
use lion_runtime::lower::Lowered;
use lion_runtime::optimize::{self, FEWEST_TESTS_INTERPRETED};
use lion_runtime::origins::{Outline, Script};
use lion_runtime::value::Kinds;
use lion_runtime::view::{Output, Ref};

use crate::{Borrower, Description, InPlace, NamedNative};

/// A program that is ready to answer the calls of a rule.
pub(crate) struct Loaded {
    unit: InPlace,
    script: Arc<Script>,
}

impl Loaded {
    pub(crate) fn new(program: Lowered, rule: &Description) -> Self {
        Self::prepared(program, rule, |_| {})
    }

    /// Notes on errors speak of the program as it was before `prepare`.
    fn prepared(mut program: Lowered, rule: &Description, prepare: fn(&mut Lowered)) -> Self {
        let given = rule.given_to(&program);
        let script = Script::of(Outline::of(&program, &given));
        prepare(&mut program);
        let mut variables = program.variables;
        let (optimized, inputs) = optimize::rule(program.main, &given, &mut variables);
        let module = optimized
            .indexed(FEWEST_TESTS_INTERPRETED, &mut variables)
            .finish(inputs, &mut variables);
        let natives = rule.natives.iter().map(|native| NamedNative {
            name: native.name.into(),
            function: native.function.clone(),
        });
        let natives: Vec<NamedNative> = natives.collect();
        let borrower = Borrower {
            natives: &natives,
            copier: &lion_reads::copiers(&module),
            answers_with_container: rule.result.kinds.overlaps(Kinds::CONTAINER),
        };
        let unit = InPlace::new(&module, &variables, program.sources, borrower);
        Self { unit, script }
    }

    pub(crate) fn call<T: Output>(&self, inputs: &[Ref<'_>], natives: &dyn Natives) -> Result<T> {
        let answer = self.unit.call(&Run::with_natives(natives), inputs);
        answer.map_err(|error| self.script.explain(error, None, inputs))
    }
}

/// The version of a text that explains itself, once that has been asked for.
#[derive(Default)]
pub(crate) struct Explaining(OnceLock<Loaded>);

impl Explaining {
    pub(crate) const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// A load that reaches a limit is tried again by the next call.
    pub(crate) fn get(&self, rule: &Description, name: &str, text: &str) -> Result<&Loaded> {
        if let Some(loaded) = self.0.get() {
            return Ok(loaded);
        }
        let program = rule.source.lower(name, text);
        program.ok()?;
        let loaded = Loaded::prepared(program, rule, |program| _ = instrument(program));
        Ok(self.0.get_or_init(|| loaded))
    }
}
