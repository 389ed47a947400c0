//! One piece of work, and the ways of doing it.

use std::fmt::Display;
use std::hint::black_box;

use serde::Serialize;
use serde_json::Value;

use crate::answers::{first_difference, to_json};

/// How many of a side's inputs are timed.
///
/// More would overflow a core's own cache as JSON trees, and the times would then show the
/// machine's memory more than the code.
pub const TIMED_INPUTS: usize = 100;

/// One piece of work. The answers of its first side are taken to be right.
pub struct Case {
    /// What the work is called.
    pub name: String,
    /// The ways of doing it.
    pub sides: Vec<Side>,
}

/// One way of doing the work.
pub struct Side {
    /// Who does it.
    pub name: &'static str,
    /// The answer for each input.
    pub answers: Vec<Value>,
    /// How many calls one batch makes.
    pub calls: usize,
    /// Makes the calls, with inputs and answers passed through [`black_box`].
    pub batch: Box<dyn FnMut()>,
}

impl Case {
    /// Confirms that all sides give the same answers.
    pub fn check(&self) -> Result<(), String> {
        let Some((first, others)) = self.sides.split_first() else {
            return Err(format!("{} has no sides", self.name));
        };
        for side in others {
            if let Some(difference) = first_difference(&first.answers, &side.answers, 0.0) {
                return Err(format!("{} by {}: {difference}", self.name, side.name));
            }
        }
        Ok(())
    }
}

impl Side {
    /// Runs `call` on each input. Dropping the answer is timed, and `to_json` is not.
    pub fn new<I, O>(
        name: &'static str,
        inputs: &'static [I],
        mut call: impl FnMut(&'static I) -> O + 'static,
        mut to_json: impl FnMut(O) -> Value,
    ) -> Self {
        let answers = inputs.iter().map(|input| to_json(call(input))).collect();
        let timed = &inputs[..inputs.len().min(TIMED_INPUTS)];
        let batch = move || {
            for input in timed {
                // By reference, so that no side pays for moving its answer.
                black_box(&call(black_box(input)));
            }
        };
        Self {
            name,
            answers,
            calls: timed.len(),
            batch: Box::new(batch),
        }
    }

    /// A hand-written function. It is called through a pointer, as a [rule](Self::rule) is, so
    /// that neither is inlined into the timing loop.
    pub fn function<I, O: Serialize + 'static>(
        name: &'static str,
        inputs: &'static [I],
        function: fn(&I) -> O,
    ) -> Self {
        Self::new(name, inputs, black_box(function), to_json)
    }

    /// A compiled rule.
    pub fn rule<I, O: Serialize + 'static, E: Display + 'static>(
        name: &'static str,
        inputs: &'static [I],
        rule: fn(&I) -> Result<O, E>,
    ) -> Self {
        Self::new(name, inputs, black_box(rule), crate::answers::outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::{Case, Side};

    #[test]
    fn a_wrong_answer_is_reported_with_its_side_and_place() {
        let case = Case {
            name: "double".into(),
            sides: vec![
                Side::function("sum", &[2, 3], |n| n + n),
                Side::function("square", &[2, 3], |n| n * n),
            ],
        };
        assert_eq!(
            case.check().unwrap_err(),
            "double by square: answer 2: expected 6, found 9"
        );
    }
}
