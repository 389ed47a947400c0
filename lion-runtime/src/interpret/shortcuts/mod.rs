//! Finding the expressions that have a [shortcut](super::quick).

mod truths;

use std::cell::Cell;

use super::load::{Homes, Onces};
use super::node::{Home, Node};
use super::quick::{Double, Literal, MAX_LOOKUP_SUBJECTS, Peek, TaggedKey, Truth};
use lion_core::env::Assumption;
use lion_core::view::Ref;
use lion_front::tree::{Clause, Expr, Kind, Module, Purpose, Reading, Var, global_index};
use lion_library::{Builtin, Role, index};

/// Bounds both the recursion of a shortcut and the time spent looking for one.
const MAX_DEPTH: usize = 8;

/// A quick way to the value of an expression.
#[allow(missing_docs)]
pub enum Shortcut {
    Peek(Peek),
    Double(Double),
    Truth(Truth),
}

impl Shortcut {
    pub(super) fn or(self, fallback: Node) -> Node {
        match self {
            Self::Peek(peek) => Node::Peek(Box::new((peek, fallback))),
            Self::Double(double) => Node::Double(Box::new((double, fallback))),
            Self::Truth(truth) => Node::Truth(Box::new((truth, fallback))),
        }
    }
}

pub(super) struct Shortcuts<'a> {
    pub(super) module: &'a Module,
    pub(super) homes: &'a Homes,
    pub(super) onces: &'a Onces,
    /// Whether the expression is inside a fast path.
    pub(super) is_guarded: bool,
    /// Set once the search has met a loan.
    pub(super) reads_loans: Cell<bool>,
}

/// How far in the search is, and which variables the view holds there.
#[derive(Clone, Copy, Default)]
struct Within {
    depth: usize,
    focus: Option<Var>,
    total: Option<Var>,
}

impl Within {
    fn deeper(self) -> Option<Self> {
        (self.depth < MAX_DEPTH).then_some(Self {
            depth: self.depth + 1,
            ..self
        })
    }

    fn at(self, focus: Var) -> Self {
        Self {
            focus: Some(focus),
            ..self
        }
    }
}

impl Shortcuts<'_> {
    pub(super) fn find(&self, expr: &Expr) -> Option<Shortcut> {
        let top = Within::default();
        match &expr.kind {
            Kind::Global(_) if self.is_guarded => self.peek(expr, top).map(Shortcut::Peek),
            Kind::Path(_) => self.peek(expr, top).map(Shortcut::Peek),
            Kind::Apply(..)
            | Kind::Pattern(_)
            | Kind::Attempt(_)
            | Kind::Cond(..)
            | Kind::Each(_) => (self.peek(expr, top).map(Shortcut::Peek))
                .or_else(|| self.double(expr, top).map(Shortcut::Double))
                .or_else(|| self.truth(expr, top).map(Shortcut::Truth)),
            _ => None,
        }
    }

    /// Like [`Shortcuts::find`], for an expression that only counts as a condition.
    pub(super) fn find_condition(&self, expr: &Expr) -> Option<Shortcut> {
        let truth = self.condition(expr, Within::default());
        truth.map(Shortcut::Truth).or_else(|| self.find(expr))
    }

    fn peek(&self, expr: &Expr, within: Within) -> Option<Peek> {
        Some(match &expr.kind {
            Kind::Const(value) => Peek::Const(value.clone()),
            Kind::Local(var) | Kind::Move(var) if within.focus == Some(*var) => Peek::Focus,
            Kind::Local(var) | Kind::Move(var) if !self.module.cells.contains(var) => {
                match self.homes.get(var)? {
                    Home::Slot(slot) => Peek::Slot(*slot),
                    Home::Captured(index) => Peek::Captured(*index),
                    Home::Sibling(_) => return None,
                    Home::Lent(level) => {
                        self.reads_loans.set(true);
                        Peek::Lent(*level)
                    }
                }
            }
            Kind::Once(_) => Peek::Kept(self.onces.kept_by(expr)),
            Kind::Global(_) => Peek::Text(self.literal(expr)?),
            Kind::Path(path) => {
                let keys = path.keys.iter().map(TaggedKey::new).collect();
                let is_optional = matches!(path.reading, Reading::Get | Reading::Peek);
                match self.peek(&path.target, within.deeper()?)? {
                    Peek::Focus => Peek::Path(None, keys, is_optional),
                    Peek::Slot(slot) => Peek::Path(Some(slot), keys, is_optional),
                    Peek::Lent(level) => Peek::LentPath(level, keys, is_optional),
                    other => Peek::Below(Box::new(other), keys, is_optional),
                }
            }
            Kind::Apply(builtin, arguments)
                if matches!(builtin.role, Role::Item) && builtin.accepts(arguments.len()) =>
            {
                let (list, index) = match arguments.as_slice() {
                    [list] => (list, 0),
                    [list, index] => (list, index.as_const()?.to().ok()?),
                    _ => return None,
                };
                Peek::Item(Box::new(self.peek(list, within.deeper()?)?), index)
            }
            _ => return None,
        })
    }

    fn literal(&self, expr: &Expr) -> Option<Literal> {
        let (text, global) = match &expr.kind {
            Kind::Const(text) if text.as_str().is_some() => (text.clone(), None),
            Kind::Global(name) => {
                let index = global_index(&self.module.globals, name);
                let global = &self.module.globals[index];
                // What the program defines itself is bound even while nothing else is.
                let may_be_text = global.builtin.is_none() && global.assumption != Assumption::Own;
                may_be_text.then(|| (global.text.clone().into(), Some(index)))?
            }
            _ => return None,
        };
        Some(Literal {
            text,
            global,
            is_guarded: self.is_guarded,
        })
    }

    fn double(&self, expr: &Expr, within: Within) -> Option<Double> {
        match &expr.kind {
            Kind::Const(value) => Ref::Value(value).as_plain_f64().map(Double::Const),
            Kind::Apply(builtin, arguments) => {
                (self.calculation(builtin, arguments, within.deeper()?))
                    .or_else(|| self.peek(expr, within).map(Double::Peek))
            }
            Kind::Local(var) | Kind::Move(var) if within.total == Some(*var) => Some(Double::Total),
            Kind::Cond(clauses, otherwise) if !is_choice_of_values(clauses, otherwise) => {
                let inner = within.deeper()?;
                let branch = |clause: &Clause| {
                    clause.setup.is_empty().then_some(())?;
                    Some((
                        self.condition(&clause.test, inner)?,
                        self.double(&clause.then, inner)?,
                    ))
                };
                Some(Double::Cond(
                    clauses.iter().map(branch).collect::<Option<_>>()?,
                    Box::new(self.double(otherwise, inner)?),
                ))
            }
            Kind::Each(each) if each.purpose == Purpose::Reduce => {
                let inner = within.deeper()?;
                let body = self.double(
                    &each.body,
                    Within {
                        total: Some(each.total),
                        ..inner.at(each.item)
                    },
                )?;
                Some(Double::Reduce(
                    self.peek(&each.list, inner)?,
                    Box::new([self.double(&each.seed, inner)?, body]),
                ))
            }
            // A string in the place of a number is surely bound.
            Kind::Global(_) => None,
            _ => self.peek(expr, within).map(Double::Peek),
        }
    }

    fn calculation(&self, builtin: &Builtin, arguments: &[Expr], within: Within) -> Option<Double> {
        let double = |operand| self.double(operand, within);
        Some(match (builtin.role, arguments) {
            (_, [index, subjects @ ..])
                if *builtin == index::sum::ENTRY && subjects.len() <= MAX_LOOKUP_SUBJECTS =>
            {
                let subjects = subjects.iter().map(|subject| self.peek(subject, within));
                Double::Lookup(self.peek(index, within)?, subjects.collect::<Option<_>>()?)
            }
            (Role::Length, [list]) => Double::Length(self.peek(list, within)?),
            (Role::Unary(operation), [only]) => Double::Unary(operation, Box::new(double(only)?)),
            (Role::Binary(operation), [a, b]) => {
                Double::Arithmetic(operation, Box::new([double(a)?, double(b)?]))
            }
            (Role::Binary(operation), [first, rest @ ..])
                if builtin.fold.is_some() && !rest.is_empty() =>
            {
                let first = Box::new(double(first)?);
                Double::Fold(
                    operation,
                    first,
                    rest.iter().map(double).collect::<Option<_>>()?,
                )
            }
            _ => return None,
        })
    }
}

/// Whether nothing suggests that the branches give numbers, so that a shortcut would only be a detour.
fn is_choice_of_values(clauses: &[Clause], otherwise: &Expr) -> bool {
    let mut values = clauses.iter().map(|clause| &clause.then).chain([otherwise]);
    values.all(|value| matches!(value.kind, Kind::Local(_) | Kind::Move(_) | Kind::Path(_)))
}
