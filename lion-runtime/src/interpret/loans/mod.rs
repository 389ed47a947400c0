//! Running the nodes that read the host's data in place.
//!
//! A slot can only hold a `Value`, which owns what it has. So a variable that stands for a part of a
//! rule's input gets a loan instead: a borrow on the Rust stack, which lasts while its scope runs.

mod answer;
pub(super) mod builtins;
mod calls;
pub(super) mod copies;
mod lenders;
pub(super) mod node;

use super::node::{Each, FieldTests, Node, Route};
use super::quick::{Double, Peek, Truth, View};
use super::walk::Frame;
use copies::{Copies, Copying, copy, is_cheap_to_copy};
use lion_core::error::Result;
use lion_core::value::{Text, Value};
use lion_core::view::Ref;
use lion_core::view::path::Spare;
use node::{Lent, Source};

pub(super) struct Loan<'a> {
    /// It hides an earlier loan of the same level.
    level: usize,
    /// It stays where it was written, since a processor stalls at copying that at once.
    pub(super) data: &'a Ref<'a>,
    earlier: Option<&'a Loan<'a>>,
    copies: &'a Copies,
}

/// What structs and maps have under `keys`, if it can be read in place.
#[inline(always)]
fn fields<'d>(data: &Ref<'d>, keys: &[Text]) -> Option<Ref<'d>> {
    let (last, keys) = keys.split_last()?;
    let Ref::Record(mut record) = *data else {
        return None;
    };
    for key in keys {
        let Some(Ref::Record(inner)) = record.field(key) else {
            return None;
        };
        record = inner;
    }
    record.field(last)
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub(super) fn loan(&self, level: usize) -> &'a Loan<'a> {
        let mut loans = std::iter::successors(self.loans, |loan| loan.earlier);
        loans
            .find(|loan| loan.level == level)
            .expect("a loan outlasts the nodes that read it")
    }

    /// Runs `node` with a loan of each of `inputs`, at the level of its index.
    pub(super) fn lend_inputs(&mut self, inputs: &[Ref<'_>], node: &Node) -> Result<Value> {
        match inputs.split_last() {
            None => self.eval(node),
            Some((only, [])) => self.lending(0, only, |inner| inner.eval(node)),
            Some((last, others)) => {
                self.lending(others.len(), last, |inner| inner.lend_inputs(others, node))
            }
        }
    }

    /// Runs `work` in this frame, with one more loan.
    #[inline(always)]
    fn lending<T>(
        &mut self,
        level: usize,
        data: &Ref<'_>,
        work: impl FnOnce(&mut Frame<'_>) -> T,
    ) -> T {
        let loan = Loan {
            level,
            data,
            earlier: self.loans,
            copies: &Copies::default(),
        };
        self.with_loan(&loan, work)
    }

    #[inline(always)]
    fn with_loan<T>(&mut self, loan: &Loan<'_>, work: impl FnOnce(&mut Frame<'_>) -> T) -> T {
        let mut inner = Frame::new(self.context, self.this, self.slots);
        inner.is_untouched = self.is_untouched;
        inner.loans = Some(loan);
        let outcome = work(&mut inner);
        self.restarts = inner.restarts;
        outcome
    }

    /// Runs `work` on `source`, and on its copies. A whole loan shares those that it has.
    #[inline(always)]
    fn with_source(
        &mut self,
        source: &Source,
        work: impl FnOnce(&mut Self, &Ref<'_>, &Copies) -> Result<Value>,
    ) -> Result<Value> {
        let spare = Spare::default();
        let new_copies = Copies::default();
        let from = self.loan(source.level);
        let field = match &source.route {
            Some(route) => fields(from.data, &route.keys),
            None => None,
        };
        let unusual: Ref<'_>;
        let (data, copies) = match (&field, &source.route) {
            (Some(field), _) => (field, &new_copies),
            (None, None) => (from.data, from.copies),
            (None, Some(route)) => {
                unusual = self.unusual_part(from.data, route, &spare)?;
                (&unusual, &new_copies)
            }
        };
        work(self, data, copies)
    }

    #[inline(always)]
    fn source<'d>(&self, source: &Source, spare: &'d Spare) -> Result<Ref<'d>>
    where
        'a: 'd,
    {
        let data = self.loan(source.level).data;
        match &source.route {
            Some(route) => self.part(data, route, spare),
            None => Ok(*data),
        }
    }

    /// Like [`Frame::follow`], but quicker on structs.
    #[inline(always)]
    fn part<'d>(&self, data: &Ref<'d>, route: &Route, spare: &'d Spare) -> Result<Ref<'d>> {
        match fields(data, &route.keys) {
            Some(part) => Ok(part),
            None => self.unusual_part(data, route, spare),
        }
    }

    #[inline(never)]
    fn unusual_part<'d>(&self, data: &Ref<'d>, route: &Route, spare: &'d Spare) -> Result<Ref<'d>> {
        self.follow(*data, route, spare)
    }

    /// Each arm is a call, so that this needs no stack frame.
    #[inline(never)]
    pub(super) fn lent(&mut self, lent: &Lent) -> Result<Value> {
        match lent {
            Lent::Peek(peek, general) => self.lent_peek(peek, general),
            Lent::Double(double, general) => self.lent_number(double, general),
            Lent::Truth(truth, general) => self.lent_boolean(truth, general),
            Lent::Copy(source, copying) => self.copy_source(source, copying),
            Lent::Answer(source) => self.answer(source),
            Lent::Holds(source) => self.holds(source),
            Lent::Lend(level, lender, scope) => self.lend(*level, lender, scope),
            Lent::Each(list, level, each) => self.lent_each(list, *level, each),
            Lent::Pattern(target, pattern, levels) => self.lent_pattern(target, pattern, levels),
            Lent::Compute(computing, apply) => self.compute(*computing, apply),
            Lent::Pick(picking, apply) => self.copy_pick(*picking, apply),
            Lent::Native(name, arguments, site) => self.native(name, arguments, site),
            Lent::Direct(procedure, arguments, site) => {
                self.direct_with_loans(*procedure, arguments, site)
            }
        }
    }

    /// Whether `lent` holds as a condition.
    #[inline(never)]
    pub(super) fn test_lent(&mut self, lent: &Lent) -> Result<bool> {
        let value = match lent {
            Lent::Truth(truth, general) => match truth.get_in_line(View::lent(self)) {
                Some(truth) => return Ok(truth),
                None => self.eval(general),
            },
            _ => self.lent(lent),
        };
        Ok(value?.is_truthy())
    }

    #[inline(never)]
    pub(super) fn lent_double(&self, double: &Double) -> Option<f64> {
        double.get(View::lent(self))
    }

    #[inline(never)]
    fn lent_peek(&mut self, peek: &Peek, general: &Node) -> Result<Value> {
        match peek.get(View::lent(self)) {
            Some(data) if is_cheap_to_copy(data) => Ok(data.to_value()),
            _ => self.eval(general),
        }
    }

    #[inline(never)]
    fn lent_number(&mut self, double: &Double, general: &Node) -> Result<Value> {
        match self.lent_double(double) {
            Some(double) => Ok(double.into()),
            None => self.eval(general),
        }
    }

    #[inline(never)]
    fn lent_boolean(&mut self, truth: &Truth, general: &Node) -> Result<Value> {
        match truth.get(View::lent(self)) {
            Some(truth) => Ok(truth.into()),
            None => self.eval(general),
        }
    }

    #[inline(never)]
    fn copy_source(&mut self, source: &Source, copying: &Copying) -> Result<Value> {
        let spare = Spare::default();
        let part = self.source(source, &spare)?;
        Ok(self.loan(source.level).copy_once(copying, part))
    }

    #[inline(never)]
    fn holds(&self, source: &Source) -> Result<Value> {
        Ok(self.source(source, &Spare::default())?.is_truthy().into())
    }

    #[inline(never)]
    fn lent_each(&mut self, list: &Source, level: usize, each: &Each) -> Result<Value> {
        self.with_source(list, |frame, list, _| {
            let seed = frame.eval(&each.seed)?;
            let list = frame.items(*list, each.builtin, &each.site)?;
            let keep = |index: usize| list.get(index).map_or(Value::UNDEFINED, copy);
            frame.turns(each, seed, 0..list.len(), keep, |frame, index| {
                let item = list.get(index);
                let item = item.as_ref().unwrap_or(&Ref::Undefined);
                frame.lending(level, item, |inner| inner.operand(&each.body))
            })
        })
    }

    #[inline(never)]
    fn lent_pattern(
        &mut self,
        target: &Source,
        pattern: &FieldTests,
        levels: &[Option<usize>],
    ) -> Result<Value> {
        let spare = Spare::default();
        let target = self.source(target, &spare)?;
        self.lend_fields(target, pattern, levels).map(Value::from)
    }

    /// Binds the last fields of `pattern`, one for each of `levels`, and then runs its tests.
    fn lend_fields(
        &mut self,
        target: Ref<'_>,
        pattern: &FieldTests,
        mut levels: &[Option<usize>],
    ) -> Result<bool> {
        while let [level, later @ ..] = levels {
            let (key, slot, _) = &pattern.fields[pattern.fields.len() - levels.len()];
            let spare = Spare::default();
            match (target.member(key, &spare), level) {
                (None, _) => return Ok(false),
                (Some(field), None) => self.slots[*slot] = copy(field),
                (Some(field), Some(level)) => {
                    return self.lending(*level, &field, |inner| {
                        inner.lend_fields(target, pattern, later)
                    });
                }
            }
            levels = later;
        }
        self.passes_tests(target, pattern)
    }
}
