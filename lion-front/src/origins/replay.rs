//! Evaluates a program again, as far as that can be done without the host.

use super::code::{Clause, GlobalIndex, ReplayCode, ReplayNode, Statement, Var};
use super::fault::Fault;
use super::store::{COMPARISONS_PER_STEP, Store};
use super::traced::{Traced, TracedBinding, TracedKey, TracedScope};
use lion_core::error::Error;
use lion_core::limits::{meter, stack};
use lion_core::value::{Kinds, Text};
use lion_core::view::Ref;

/// A recursion on an unknown value never ends, so branches that may be taken nest only so deep.
const MAX_GUESSES: usize = 256;

/// Why evaluation gave no value.
pub(super) enum Stop {
    /// The run failed here, if it came this way.
    Failed,
    /// Nothing certain can be said.
    Lost,
}

/// The errors that are passed on with `?` are those of limits.
impl From<Error> for Stop {
    fn from(_: Error) -> Self {
        Self::Lost
    }
}

pub(super) type Replayed<T> = Result<T, Stop>;

pub(super) struct Replay<'a> {
    pub(super) code: &'a ReplayCode,
    pub(super) store: Store<'a>,
    /// The value of each global that is bound.
    pub(super) globals: Vec<Option<Traced<'a>>>,
    /// What to look out for. `None` in code whose errors cannot be the one that the host got.
    pub(super) fault: Option<&'a Fault<'a>>,
    /// The note for every way found so far in which the fault can have come about.
    pub(super) note: Option<String>,
    /// The variables that a function may assign.
    pub(super) changing: Vec<&'a TracedBinding<'a>>,
    /// Whether a function may write a variable or a global.
    pub(super) functions_write: bool,
    /// How many unknown values were met. Each may hide a failure.
    doubts: usize,
    /// How many of the branches around the present code may not have been taken.
    guesses: usize,
    /// The count of doubts at the start of the outermost code whose errors are caught.
    caught_since: Option<usize>,
}

/// How code whose errors are caught ended.
pub(super) enum Tried<'a> {
    Gave(Traced<'a>),
    Failed,
    Either,
}

impl<'a> Replay<'a> {
    pub(super) fn new(code: &'a ReplayCode, store: Store<'a>) -> Self {
        Self {
            code,
            store,
            globals: vec![None; code.globals.len()],
            fault: None,
            note: None,
            changing: Vec::new(),
            functions_write: code.functions_write(),
            doubts: 0,
            guesses: 0,
            caught_since: None,
        }
    }

    pub(super) fn eval(
        &mut self,
        node: &'a ReplayNode,
        scope: TracedScope<'a>,
    ) -> Replayed<Traced<'a>> {
        self.step(|this| this.node(node, scope))
    }

    /// Does one part of the work, within the limits.
    pub(super) fn step(
        &mut self,
        work: impl FnOnce(&mut Self) -> Replayed<Traced<'a>>,
    ) -> Replayed<Traced<'a>> {
        meter::step()?;
        let value = stack::guard(|| work(self))?;
        self.doubts += usize::from(matches!(value, Traced::Unknown));
        Ok(value)
    }

    /// Follows a way that the run may or may not have taken.
    pub(super) fn perhaps(
        &mut self,
        work: impl FnOnce(&mut Self) -> Replayed<Traced<'a>>,
    ) -> Replayed<Traced<'a>> {
        if self.guesses == MAX_GUESSES {
            return Err(Stop::Lost);
        }
        self.guesses += 1;
        let outcome = self.step(work);
        self.guesses -= 1;
        match outcome {
            Err(Stop::Lost) => Err(Stop::Lost),
            Ok(_) | Err(Stop::Failed) => Ok(Traced::Unknown),
        }
    }

    /// Follows code whose errors are caught.
    pub(super) fn catching(
        &mut self,
        work: impl FnOnce(&mut Self) -> Replayed<Traced<'a>>,
    ) -> Replayed<Tried<'a>> {
        let doubts = self.doubts;
        let fault = self.fault.take();
        let outer = self.caught_since;
        self.caught_since = outer.or(Some(doubts));
        let outcome = work(self);
        self.caught_since = outer;
        self.fault = fault;
        match outcome {
            Ok(value) if self.doubts == doubts => Ok(Tried::Gave(value)),
            Ok(_) => Ok(Tried::Either),
            Err(Stop::Failed) => Ok(Tried::Failed),
            Err(Stop::Lost) => Err(Stop::Lost),
        }
    }

    /// Whether `test` gives `true`, where a failure counts as false.
    pub(super) fn attempt(
        &mut self,
        test: impl FnOnce(&mut Self) -> Replayed<Traced<'a>>,
    ) -> Replayed<Traced<'a>> {
        Ok(match self.catching(test)? {
            Tried::Gave(value) => truth(value.data().and_then(Ref::as_bool) == Some(true)),
            Tried::Failed => truth(false),
            Tried::Either => Traced::Unknown,
        })
    }

    fn node(&mut self, node: &'a ReplayNode, scope: TracedScope<'a>) -> Replayed<Traced<'a>> {
        Ok(match node {
            ReplayNode::Constant(value) => Traced::plain(Ref::Value(value)),
            ReplayNode::Builtin(builtin) => Traced::Builtin(builtin),
            ReplayNode::Native => Traced::Native,
            ReplayNode::Unknown => Traced::Unknown,
            ReplayNode::Opaque => return Err(Stop::Lost),
            ReplayNode::Local(var) => find(*var, scope)?.value.get(),
            ReplayNode::Global(slot) => match self.globals[*slot] {
                Some(value) => value,
                None => self.node(&self.code.globals[*slot].unbound, None)?,
            },
            ReplayNode::Require(slot) => self.require(*slot)?,
            ReplayNode::Object(keys, values) => {
                let values = self.each(values, scope)?;
                Traced::Object(keys, self.store.parts(values))
            }
            ReplayNode::Block(statements, result) => {
                let scope = self.run(statements, scope)?;
                self.eval(result, scope)?
            }
            ReplayNode::Cond(clauses, otherwise) => self.cond(clauses, otherwise, scope)?,
            ReplayNode::Call(place, callee, arguments) => {
                let callee = self.eval(callee, scope)?;
                let arguments = self.each(arguments, scope)?;
                self.call(*place, callee, &arguments)?
            }
            ReplayNode::Set(var, value) => {
                let value = self.eval(value, scope)?;
                self.may_write()?;
                find(*var, scope)?.value.set(value);
                value
            }
            ReplayNode::Define {
                slot,
                must_be_bound,
                value,
            } => {
                let value = self.eval(value, scope)?;
                if *must_be_bound {
                    self.step(|this| this.require(*slot))?;
                }
                self.may_write()?;
                self.globals[*slot] = Some(value);
                value
            }
            ReplayNode::Pattern(target, fields) => {
                let target = self.eval(target, scope)?;
                self.pattern(target, fields, scope)?
            }
            ReplayNode::Attempt(test) => self.attempt(|this| this.eval(test, scope))?,
        })
    }

    fn each(
        &mut self,
        nodes: &'a [ReplayNode],
        scope: TracedScope<'a>,
    ) -> Replayed<Vec<Traced<'a>>> {
        nodes.iter().map(|node| self.eval(node, scope)).collect()
    }

    fn require(&self, slot: GlobalIndex) -> Replayed<Traced<'a>> {
        match self.globals[slot] {
            None => Err(Stop::Failed),
            Some(Traced::Unknown) => Ok(Traced::Unknown),
            Some(_) => Ok(Traced::plain(Ref::Null)),
        }
    }

    /// After a write that the run may not have made, no variable could be trusted.
    fn may_write(&self) -> Replayed<()> {
        let is_certain =
            self.guesses == 0 && self.caught_since.is_none_or(|doubts| doubts == self.doubts);
        if is_certain { Ok(()) } else { Err(Stop::Lost) }
    }

    pub(super) fn bind(
        &mut self,
        var: Var,
        value: Traced<'a>,
        outer: TracedScope<'a>,
    ) -> TracedScope<'a> {
        let scope = self.store.bind(var, value, outer);
        if self.code.assigned_in_functions.contains(&var) {
            self.changing.extend(scope);
        }
        scope
    }

    fn run(
        &mut self,
        statements: &'a [Statement],
        mut scope: TracedScope<'a>,
    ) -> Replayed<TracedScope<'a>> {
        for statement in statements {
            match statement {
                Statement::Do(node) => _ = self.eval(node, scope)?,
                Statement::Let(var, value) => {
                    let value = self.eval(value, scope)?;
                    scope = self.bind(*var, value, scope);
                }
                Statement::Functions(members) => {
                    for (var, _) in members {
                        scope = self.bind(*var, Traced::Unknown, scope);
                    }
                    for (var, lambda) in members {
                        find(*var, scope)?.value.set(Traced::Lambda(lambda, scope));
                    }
                }
            }
        }
        Ok(scope)
    }

    fn cond(
        &mut self,
        clauses: &'a [Clause],
        otherwise: &'a ReplayNode,
        scope: TracedScope<'a>,
    ) -> Replayed<Traced<'a>> {
        for (index, clause) in clauses.iter().enumerate() {
            let inside = self.run(&clause.setup, scope)?;
            match self.eval(&clause.test, inside)?.truth() {
                Some(true) => return self.eval(&clause.then, inside),
                Some(false) => {}
                None => {
                    self.perhaps(|this| this.eval(&clause.then, inside))?;
                    return self.perhaps(|this| this.cond(&clauses[index + 1..], otherwise, scope));
                }
            }
        }
        self.eval(otherwise, scope)
    }

    fn pattern(
        &mut self,
        target: Traced<'a>,
        fields: &'a [(Text, Var, ReplayNode)],
        scope: TracedScope<'a>,
    ) -> Replayed<Traced<'a>> {
        let is_object = target.kinds().is_none_or(|kinds| kinds == Kinds::OBJECT);
        let part = |(key, ..): &'a (Text, _, _)| self.store.part(target, TracedKey::Name(key));
        let parts: Option<Vec<_>> = fields.iter().map(part).collect();
        let Some(parts) = parts.filter(|_| is_object) else {
            return Ok(truth(false));
        };
        let test_all = |this: &mut Self| {
            let mut verdicts = Vec::new();
            for ((_, var, test), part) in fields.iter().zip(parts) {
                let inside = this.bind(*var, part, scope);
                verdicts.push(this.eval(test, inside)?.truth());
            }
            let is_sure = verdicts.contains(&Some(false)) || !verdicts.contains(&None);
            let all_hold = truth(!verdicts.contains(&Some(false)));
            Ok(if is_sure { all_hold } else { Traced::Unknown })
        };
        if target.kinds().is_none() || target.is_host_object() {
            self.perhaps(test_all)
        } else {
            test_all(self)
        }
    }
}

pub(super) fn truth<'a>(holds: bool) -> Traced<'a> {
    Traced::plain(Ref::Bool(holds))
}

fn find<'a>(var: Var, scope: TracedScope<'a>) -> Replayed<&'a TracedBinding<'a>> {
    let (passed, binding) = std::iter::successors(scope, |binding| binding.outer)
        .enumerate()
        .find(|(_, binding)| binding.var == var)
        .ok_or(Stop::Lost)?;
    meter::work(passed / COMPARISONS_PER_STEP)?;
    Ok(binding)
}
