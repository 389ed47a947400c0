//! Loops and patterns, which lend the items or the fields of a source.

use super::source::LoanPart;
use super::{items, lending};
use lion_core::error::Result;
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_core::view::path::Spare;
use lion_runtime::interpret::Frame;
use lion_runtime::interpret::loan::{Lent, copy};
use lion_runtime::interpret::node::{Each, FieldTests};

/// A loop over `list`, which lends each item in turn at `level`.
pub(crate) struct LendingLoop {
    pub(crate) list: LoanPart,
    pub(crate) level: usize,
    pub(crate) each: Each,
}

impl Lent for LendingLoop {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let each = &self.each;
        self.list.with_data(frame, |frame, list, _| {
            let seed = frame.eval(&each.seed)?;
            let list = items(frame, *list, each.builtin, &each.site)?;
            let keep = |index: usize| list.get(index).map_or(Value::UNDEFINED, copy);
            frame.turns(each, seed, 0..list.len(), keep, |frame, index| {
                let item = list.get(index);
                let item = item.as_ref().unwrap_or(&Ref::Undefined);
                lending(frame, self.level, item, |inner| inner.operand(&each.body))
            })
        })
    }
}

/// An object pattern.
pub(crate) struct LendingPattern {
    pub(crate) target: LoanPart,
    pub(crate) tests: FieldTests,
    /// The level of each field that is lent.
    pub(crate) levels: Vec<Option<usize>>,
}

impl Lent for LendingPattern {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        let spare = Spare::default();
        let target = self.target.read(frame, &spare)?;
        self.bind_from(0, frame, target).map(Value::from)
    }
}

impl LendingPattern {
    /// Binds the fields from `first` on, and then runs the tests.
    fn bind_from(&self, first: usize, frame: &mut Frame<'_>, target: Ref<'_>) -> Result<bool> {
        for (index, (key, slot, _)) in self.tests.fields.iter().enumerate().skip(first) {
            let spare = Spare::default();
            match (target.member(key, &spare), self.levels[index]) {
                (None, _) => return Ok(false),
                (Some(field), None) => frame.slots[*slot] = copy(field),
                (Some(field), Some(level)) => {
                    return lending(frame, level, &field, |inner| {
                        self.bind_from(index + 1, inner, target)
                    });
                }
            }
        }
        frame.passes_tests(target, &self.tests)
    }
}
