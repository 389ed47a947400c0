//! The steps of a run, as data and as text.

use std::fmt;
use std::sync::Arc;

use crate::point::{Point, Purpose};
use crate::snapshot::shortened;
use lion_core::error::Position;
use lion_core::value::{Text, Value};

/// The tests that a run made and the branches that it took. It displays for people.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub(crate) steps: Vec<Step>,
    pub(crate) is_cut: bool,
}

/// A test, a fallback that was taken, or a row of a table that matched.
#[derive(Clone, Debug)]
pub struct Step {
    pub(crate) point: Arc<Point>,
    pub(crate) outcome: Option<Value>,
    pub(crate) values: Vec<Seen>,
}

/// A value that a step looked at.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Seen {
    pub(crate) text: Text,
    /// `None` for a key that is not there.
    pub(crate) value: Option<Value>,
}

impl Explanation {
    /// The steps, in the order in which they ended.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Whether the run had too many steps, so that the later ones are left out.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// All of it as JSON data: `{"steps": […], "cut": false}`.
    pub fn to_value(&self) -> Value {
        let steps = Value::array(self.steps.iter().map(Step::to_value));
        Value::object([("steps", steps), ("cut", self.is_cut.into())])
    }
}

impl Step {
    /// Where the clause, test, fallback or row is written.
    pub fn position(&self) -> Option<&Position> {
        self.point.position.as_ref()
    }

    /// The test or row as it is written, on one line of up to 100 characters. `None` for a fallback.
    pub fn text(&self) -> Option<&str> {
        self.point.text.as_deref()
    }

    /// The number of the table's row, as a spreadsheet shows it, if this is one.
    pub fn row(&self) -> Option<usize> {
        match self.point.purpose {
            Purpose::Row(number) => Some(number),
            _ => None,
        }
    }

    /// Whether the test held, as a row and a fallback always do. `None` if it failed with an error.
    pub fn holds(&self) -> Option<bool> {
        self.outcome.as_ref().map(Value::is_truthy)
    }

    /// The text and the value of each operand that was reached, or of each input of the table.
    /// Constants are left out, and a large value is cut short.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value)> {
        static MISSING: Value = Value::UNDEFINED;
        let values = self.values.iter();
        values.map(|seen| (seen.text.as_str(), seen.value.as_ref().unwrap_or(&MISSING)))
    }

    fn to_value(&self) -> Value {
        let kind = match self.point.purpose {
            Purpose::Clause => "clause",
            Purpose::Test => "test",
            Purpose::Fallback | Purpose::NoRow => "fallback",
            Purpose::Row(_) => "row",
        };
        let seen = |(text, value): (&str, &Value)| {
            Value::object([("text", text.into()), ("value", value.clone())])
        };
        let at = self.position();
        let entries = [
            ("kind", Some(kind.into())),
            ("file", at.and_then(Position::file).map(Value::from)),
            ("line", at.map(|at| at.line().into())),
            ("column", at.map(|at| at.column().into())),
            ("row", self.row().map(Value::from)),
            ("text", self.text().map(Value::from)),
            ("holds", Some(self.holds().map_or(Value::NULL, Value::from))),
            ("values", Some(Value::array(self.values().map(seen)))),
        ];
        let present = entries.map(|(key, value)| Some((key, value?)));
        Value::object(present.into_iter().flatten())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in &self.steps {
            writeln!(f, "{step}")?;
        }
        if self.is_cut {
            writeln!(f, "(cut after {} steps)", self.steps.len())?;
        }
        Ok(())
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let brief = |value: &Value| shortened(&format!("{value:?}"));
        let verdict = match (self.point.purpose, self.holds()) {
            (_, None) => "failed",
            (Purpose::Test, Some(true)) => "holds",
            (Purpose::Test, Some(false)) => "does not hold",
            (_, Some(true)) => "taken",
            (_, Some(false)) => "not taken",
        };
        self.point.describe(verdict, f)?;
        if let Some(outcome) = &self.outcome
            && outcome.as_bool().is_none()
        {
            write!(f, " is {}", brief(outcome))?;
        }
        for Seen { text, value } in &self.values {
            let value = value.as_ref().map_or_else(|| "(missing)".into(), brief);
            write!(f, "\n  {text} = {value}")?;
        }
        Ok(())
    }
}
