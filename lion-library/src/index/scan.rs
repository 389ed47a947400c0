//! The tests of an index as they were written, kept as data and run in order by the builtins themselves.
//!
//! Compiled code takes this way when an index has no answer, which mostly means that a test is about
//! to fail. As Rust, the same tests would take minutes to build.

use lion_core::env::Run;
use lion_core::error::{Error, Position, Result};
use lion_core::function;
use lion_core::limits::stack;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;

/// What a step does. A step is an array of this number and the parts that are named here.
#[derive(Clone, Copy)]
pub enum StepKind {
    /// Its place among the constants.
    Constant,
    /// Its slot.
    Variable,
    /// A slot, the step for its value, and the step that follows.
    Let,
    /// A test and a result for each clause, and the last result.
    Cond,
    /// The place of the builtin among the functions, that of the origin, line, column, and the arguments.
    Apply,
    /// The target, and for each field its key, slot and test.
    Pattern,
    /// The test.
    Attempt,
}

const STEPS: [StepKind; 7] = [
    StepKind::Constant,
    StepKind::Variable,
    StepKind::Let,
    StepKind::Cond,
    StepKind::Apply,
    StepKind::Pattern,
    StepKind::Attempt,
];

/// Runs `script`: an array of the first step, the constants and the origins. An origin is an array
/// of a file's name and the functions that a step is in. The first slots hold the `inputs`.
pub(super) fn run(script: &Value, functions: &Value, inputs: Vec<Value>) -> Result<Value> {
    let script = items(script);
    let mut scan = Scan {
        run: Run::default(),
        constants: items(&script[1]),
        origins: items(&script[2]),
        functions: items(functions),
        slots: inputs,
    };
    scan.step(&script[0])
}

struct Scan<'s> {
    run: Run<'s>,
    constants: &'s [Value],
    origins: &'s [Value],
    functions: &'s [Value],
    slots: Vec<Value>,
}

impl Scan<'_> {
    fn step(&mut self, step: &Value) -> Result<Value> {
        let step = items(step);
        let parts = &step[1..];
        stack::guard(|| match STEPS[number(&step[0])] {
            StepKind::Constant => Ok(self.constants[number(&parts[0])].clone()),
            StepKind::Variable => Ok(self.slots[number(&parts[0])].clone()),
            StepKind::Let => {
                let value = self.step(&parts[1])?;
                self.bind(&parts[0], value);
                self.step(&parts[2])
            }
            StepKind::Cond => {
                let (clauses, otherwise) = parts.as_chunks();
                for [test, then] in clauses {
                    if self.step(test)?.is_truthy() {
                        return self.step(then);
                    }
                }
                self.step(&otherwise[0])
            }
            StepKind::Apply => {
                let arguments = parts[4..].iter().map(|argument| self.step(argument));
                let mut arguments = arguments.collect::<Result<Vec<_>>>()?;
                let callee = Ref::Value(&self.functions[number(&parts[0])]);
                function::call(&self.run, callee, &mut arguments)
                    .map_err(|error| self.locate(&parts[1..4], error))
            }
            StepKind::Pattern => self.pattern(&parts[0], parts[1..].as_chunks().0),
            StepKind::Attempt => match self.step(&parts[0]) {
                Ok(answer) => Ok((answer.as_bool() == Some(true)).into()),
                Err(error) => error.catchable().map(|_| false.into()),
            },
        })
    }

    fn bind(&mut self, slot: &Value, value: Value) {
        let slot = number(slot);
        if self.slots.len() <= slot {
            self.slots.resize(slot + 1, Value::NULL);
        }
        self.slots[slot] = value;
    }

    fn pattern(&mut self, target: &Value, fields: &[[Value; 3]]) -> Result<Value> {
        let target = self.step(target)?;
        let target = Ref::Value(&target);
        let spare = Spare::default();
        for [key, slot, _] in fields {
            let key = Ref::Value(key).as_key();
            match key.and_then(|key| target.member(&key, &spare)) {
                Some(field) => self.bind(slot, field.to_value()),
                None => return Ok(false.into()),
            }
        }
        let mut all = target.kinds() == Kinds::OBJECT;
        for [.., test] in fields {
            all = all && self.step(test)?.is_truthy();
        }
        Ok(all.into())
    }

    /// Gives `error` the origin, line and column in `place`. Line 0 is no place.
    fn locate(&self, place: &[Value], error: Error) -> Error {
        let origin = items(&self.origins[number(&place[0])]);
        let mut names = origin.iter().filter_map(Value::as_str).map(Into::into);
        let line = number(&place[1]) as u32;
        let column = number(&place[2]) as u32;
        let file = names.next().filter(|_| line > 0);
        let error = error.at(|| Some(Position::new(file?, line, column)));
        names.fold(error, |error, name| error.within(&name))
    }
}

fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap_or_default()
}

fn number(number: &Value) -> usize {
    number.as_f64().unwrap_or_default() as usize
}
