//! Running nodes.

use std::mem::take;
use std::sync::Arc;

use super::Unit;
use super::loan::Loan;
use super::node::{BlockStep, Branch, CallNode, Home, Node, Operands, Procedure};
use super::quick::{SharedReads, Truth, View};
use lion_core::env::{Link, Run, Standing};
use lion_core::error::{Error, Result};
use lion_core::function::{self, Bodies, Cell, This, with_slots};
use lion_core::limits::{meter, stack};
use lion_core::value::{Blanks, Object, Value};
use lion_core::view::Ref;
use lion_front::tree::Site;
use lion_library::Builtin;

/// Builds a rule's answer from a part of its inputs, and keeps it.
pub(super) type Build<'a> = &'a dyn Fn(Ref<'_>);

/// What all frames of one unit share in one call from outside it.
pub struct Context<'a> {
    pub run: &'a Run<'a>,
    pub(super) link: Option<&'a Arc<Link>>,
    pub unit: &'a Unit,
    /// Only the call of a rule has this.
    pub build: Option<&'a Build<'a>>,
}

/// The state of one call of a procedure.
pub struct Frame<'a> {
    /// What it shares with the other frames.
    pub context: &'a Context<'a>,
    pub(super) this: Option<This<'a>>,
    /// Its parameters and variables.
    pub slots: &'a mut [Value],
    /// The latest loan, which leads to the earlier ones.
    pub loans: Option<&'a Loan<'a>>,
    /// Set by a self tail call, whose arguments are then in the slots.
    pub(super) restarts: bool,
    /// Whether no string of the program was bound when the latest fast path began.
    pub(super) is_untouched: bool,
}

impl Procedure {
    /// Runs it in a `frame` that holds its arguments.
    #[inline]
    pub fn run(&self, frame: &mut Frame<'_>) -> Result<Value> {
        // With nothing to do afterwards, the result need not be copied.
        if self.is_plain {
            frame.eval(&self.body)
        } else {
            self.run_in_loop(frame)
        }
    }

    fn run_in_loop(&self, frame: &mut Frame<'_>) -> Result<Value> {
        loop {
            for &slot in &self.cells {
                frame.slots[slot] =
                    Cell::new(frame.context.run, Some(take(&mut frame.slots[slot]))).to_value();
            }
            let result = frame.eval(&self.body);
            if !take(&mut frame.restarts) {
                return result;
            }
        }
    }
}

impl<'a> Frame<'a> {
    /// A frame without loans. A closure has `this`.
    #[inline]
    pub fn new(context: &'a Context<'a>, this: Option<This<'a>>, slots: &'a mut [Value]) -> Self {
        Self {
            context,
            this,
            slots,
            loans: None,
            restarts: false,
            is_untouched: false,
        }
    }

    /// Runs `work` in this frame, with one more loan.
    #[inline(always)]
    pub fn with_loan<T>(&mut self, loan: &Loan<'_>, work: impl FnOnce(&mut Frame<'_>) -> T) -> T {
        let mut inner = Frame::new(self.context, self.this, self.slots);
        inner.is_untouched = self.is_untouched;
        inner.loans = Some(loan);
        let outcome = work(&mut inner);
        self.restarts = inner.restarts;
        outcome
    }

    /// The value of `node`.
    pub fn eval(&mut self, mut node: &Node) -> Result<Value> {
        loop {
            node = match node {
                Node::Const(value) => return Ok(value.clone()),
                Node::Read(home) => return Ok(self.read(*home)),
                Node::Move(slot) => return Ok(take(&mut self.slots[*slot])),
                Node::Global(index) => return Ok(self.link().get(*index)),
                Node::Peek(both) => match both.0.get(View::of(self)) {
                    Some(value) => return Ok(value.clone()),
                    None => &both.1,
                },
                Node::Double(both) => match both.0.get(View::of(self)) {
                    Some(double) => return Ok(double.into()),
                    None => &both.1,
                },
                Node::Truth(both) => match both.0.get(View::of(self)) {
                    Some(truth) => return Ok(truth.into()),
                    None => &both.1,
                },
                Node::Block(block) => self.steps(&block.0).map(|()| &block.1)?,
                Node::Cond(cond) => self.choose(&cond.0)?.unwrap_or(&cond.1),
                Node::Ladder(cond) => self.climb(&cond.0)?.unwrap_or(&cond.1),
                Node::Assume(both) => {
                    let standing = self.link().standing();
                    self.is_untouched = standing == Standing::Untouched;
                    &both[usize::from(standing == Standing::Broken)]
                }
                Node::ReadCell(cell) => return self.read_cell(cell.0, &cell.1, &cell.2),
                Node::Apply(apply) => return self.apply(apply.0, &apply.1, &apply.2),
                Node::Call(call) => return self.call(call),
                Node::Direct(call) => return self.direct(call.0, &call.1, &call.2),
                Node::Recur(call) => return self.recur(&call.0, &call.1),
                Node::Object(object) => return self.object(&object.0, &object.1),
                Node::Path(path) => return self.path(&path.0, &path.1),
                Node::Each(each) => return self.each(&each.0, &each.1),
                Node::Pattern(pattern) => {
                    return self.pattern(&pattern.0, &pattern.1).map(Value::from);
                }
                Node::Rare(rare) => return self.rare(rare),
                Node::Lent(lent) | Node::LentDouble(lent) => return lent.eval(self),
            }
        }
    }

    /// Like [`Frame::eval`], but a number is had without a trip through memory.
    #[inline(always)]
    pub fn operand(&mut self, node: &Node) -> Result<Value> {
        let double = self.double(node);
        double.map_or_else(|| self.eval(node), |double| Ok(double.into()))
    }

    /// Like [`Frame::operand`], with the value going to `place`.
    #[inline(always)]
    pub fn put(&mut self, node: &Node, place: &mut Value) -> Result<()> {
        match self.double(node) {
            Some(double) => put_double(place, double),
            None => place.overwrite(self.eval(node)?),
        }
        Ok(())
    }

    /// The value of `node`, if that is a number which a shortcut or a slot has.
    #[inline(always)]
    fn double(&self, node: &Node) -> Option<f64> {
        match node {
            Node::Double(both) => both.0.get(View::of(self)),
            Node::Move(slot) | Node::Read(Home::Slot(slot)) => {
                Ref::Value(&self.slots[*slot]).as_plain_f64()
            }
            Node::LentDouble(lent) => lent.double(self),
            _ => None,
        }
    }

    /// Whether `node` holds as a condition.
    #[inline(always)]
    pub fn test(&mut self, node: &Node) -> Result<bool> {
        let general = match node {
            Node::Truth(both) => match both.0.get_in_line(View::of(self)) {
                Some(truth) => return Ok(truth),
                None => &both.1,
            },
            Node::Lent(lent) => return lent.test(self),
            _ => node,
        };
        Ok(self.eval(general)?.is_truthy())
    }

    #[inline(never)]
    fn choose<'n>(&mut self, branches: &'n [Branch]) -> Result<Option<&'n Node>> {
        for branch in branches {
            if !branch.setup.is_empty() {
                self.steps(&branch.setup)?;
            }
            if self.test(&branch.test)? {
                return Ok(Some(&branch.then));
            }
        }
        Ok(None)
    }

    /// Like [`Frame::choose`]. While only shortcuts run, nothing changes, so what they read is kept.
    #[inline(never)]
    fn climb<'n>(&mut self, mut branches: &'n [Branch]) -> Result<Option<&'n Node>> {
        let mut known = SharedReads::default();
        while let [branch, later @ ..] = branches
            && let Node::Truth(both) = &branch.test
            && let Truth::Fields(fields) = &both.0
            && branch.setup.is_empty()
        {
            match fields.get_knowing(View::of(self), &mut known) {
                Some(true) => return Ok(Some(&branch.then)),
                Some(false) => branches = later,
                None => break,
            }
        }
        self.choose(branches)
    }

    #[inline(never)]
    fn steps(&mut self, steps: &[BlockStep]) -> Result<()> {
        for step in steps {
            match step {
                BlockStep::Let(slot, value) => match self.double(value) {
                    Some(double) => put_double(&mut self.slots[*slot], double),
                    None => {
                        let value = self.eval(value)?;
                        self.slots[*slot].overwrite(value);
                    }
                },
                BlockStep::Do(effect) => drop(self.eval(effect)?),
                BlockStep::Cell(slot, value) => {
                    let value = value.as_ref().map(|value| self.eval(value)).transpose()?;
                    self.slots[*slot] = Cell::new(self.context.run, value).to_value();
                }
                BlockStep::Functions {
                    first,
                    slots,
                    captures,
                } => {
                    let captures = captures.iter().map(|home| self.read(*home)).collect();
                    let member = Bodies::Interpreted(self.context.unit.shared(), *first)
                        .close(captures, self.context.link);
                    slots
                        .iter()
                        .enumerate()
                        .for_each(|(index, slot)| self.slots[*slot] = member(index));
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn read(&self, home: Home) -> Value {
        match home {
            Home::Slot(slot) => self.slots[slot].clone(),
            Home::Captured(index) => self.this().captured(index).clone(),
            Home::Sibling(index) => self.this().sibling(index),
            Home::Lent(level) => self.loan(level).whole(),
        }
    }

    fn this(&self) -> This<'a> {
        self.this
            .expect("only closures have captures and tail calls of values")
    }

    pub(super) fn link(&self) -> &'a Link {
        self.context
            .link
            .expect("a program that uses globals is linked")
    }

    #[inline(never)]
    pub(super) fn is_unbound(&self, global: usize) -> bool {
        !self.link().is_bound(global)
    }

    /// Gives an error from the node at `site` its position and callers.
    #[inline(always)]
    pub fn at<T>(&self, site: &Site, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.locate(site, error))
    }

    #[cold]
    pub(super) fn locate(&self, site: &Site, error: Error) -> Error {
        self.context.unit.locate(site, error)
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, operands: &Operands, values: &mut [Value]) -> Result<()> {
        for (place, operand) in &operands.0 {
            self.put(operand, &mut values[*place])?;
        }
        Ok(())
    }

    #[inline(never)]
    fn read_cell(&self, home: Home, name: &str, site: &Site) -> Result<Value> {
        self.at(site, Cell::of(&self.read(home)).get(name))
    }

    #[inline(never)]
    fn apply(&mut self, builtin: &Builtin, operands: &Operands, site: &Site) -> Result<Value> {
        with_slots(operands.0.len(), |arguments| {
            self.fill(operands, arguments)?;
            self.at(site, builtin.call_directly(self.context.run, arguments))
        })
    }

    #[inline(never)]
    fn call(&mut self, call: &CallNode) -> Result<Value> {
        let callee = self.eval(&call.callee)?;
        with_slots(call.arguments.0.len(), |arguments| {
            self.fill(&call.arguments, arguments)?;
            if let Some(builtin) = call.surplus_for {
                self.at(
                    &call.site,
                    builtin.refuse_surplus(Ref::Value(&callee), arguments.len()),
                )?;
            }
            if call.is_tail
                && self
                    .this()
                    .restarts(Ref::Value(&callee), arguments, self.slots)
            {
                return self.restart(&call.site);
            }
            let run = self.context.run;
            let result = if call.is_tail {
                function::tail_call(run, Ref::Value(&callee), arguments)
            } else {
                function::call(run, Ref::Value(&callee), arguments)
            };
            self.at(&call.site, result)
        })
    }

    #[inline(never)]
    fn direct(&mut self, procedure: usize, operands: &Operands, site: &Site) -> Result<Value> {
        let procedure = &self.context.unit.procedures[procedure];
        with_slots(procedure.slots, |slots| {
            self.fill(operands, slots)?;
            self.at(
                site,
                meter::step().and_then(|()| {
                    let mut callee = Frame::new(self.context, None, slots);
                    stack::call(|| procedure.run(&mut callee))
                }),
            )
        })
    }

    #[inline(never)]
    fn recur(&mut self, operands: &Operands, site: &Site) -> Result<Value> {
        with_slots(operands.0.len(), |arguments| {
            self.fill(operands, arguments)?;
            self.slots[..arguments.len()].swap_with_slice(arguments);
            self.restart(site)
        })
    }

    #[inline]
    fn restart(&mut self, site: &Site) -> Result<Value> {
        self.at(site, meter::step())?;
        self.restarts = true;
        Ok(Value::NULL)
    }

    #[inline(never)]
    fn object(&mut self, model: &Object, operands: &Operands) -> Result<Value> {
        let object = Blanks::like(model).filled_by(|mut values| {
            for (place, operand) in &operands.0 {
                self.put(operand, values.at(*place))?;
            }
            Ok(())
        });
        object.map(Value::from)
    }
}

/// Writes a number straight to its place. A processor stalls at copying a value that it has just written.
#[inline(always)]
fn put_double(place: &mut Value, double: f64) {
    if !place.is_inline() {
        *place = Value::NULL;
    }
    std::mem::forget(std::mem::replace(place, double.into()));
}
