//! Finding the expressions that have a [shortcut](super::quick).

use super::load::Places;
use super::node::{Node, Place};
use super::quick::{Double, Key, Literal, Peek, Truth};
use lion_core::env::Assumption;
use lion_core::value::{Number, Text, Value};
use lion_core::view::Ref;
use lion_front::tree::{
    Clause, Expr, Kind, Module, Purpose, Reading, Statement, Var, global_index,
};
use lion_library::{Builtin, array, boolean, form, number, string, value};

/// Bounds both the recursion of a shortcut and the time spent looking for one.
const MAX_DEPTH: usize = 8;

fn row<T: Copy>(rows: &[(&Builtin, T)], builtin: &Builtin) -> Option<T> {
    rows.iter()
        .find(|(entry, _)| *entry == builtin)
        .map(|(_, function)| *function)
}

/// Finds the function of `$builtin` among those of `$module`, adapted to the type `$shape`.
macro_rules! among {
    ($builtin:expr, $shape:ty, $module:ident: $($name:ident)*, |$function:ident| $adapted:expr) => {
        row::<$shape>(&[$((&$module::$name::ENTRY, { use $module::$name as $function; $adapted })),*], $builtin)
    };
}

pub(super) enum Shortcut {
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
    pub(super) places: &'a Places,
    /// Whether the expression is inside a fast path.
    pub(super) is_guarded: bool,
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

    fn peek(&self, expr: &Expr, within: Within) -> Option<Peek> {
        Some(match &expr.kind {
            Kind::Const(value) => Peek::Const(value.clone()),
            Kind::Local(var) | Kind::Move(var) if within.focus == Some(*var) => Peek::Focus,
            Kind::Local(var) | Kind::Move(var) if !self.module.cells.contains(var) => {
                match self.places.get(var)? {
                    Place::Slot(slot) => Peek::Slot(*slot),
                    Place::Captured(index) => Peek::Captured(*index),
                    Place::Sibling(_) => return None,
                }
            }
            Kind::Global(_) => Peek::Text(self.literal(expr)?),
            Kind::Path(path) => {
                let keys = path.keys.iter().map(Key::new).collect();
                let is_optional = path.reading == Reading::Get;
                match self.peek(&path.target, within.deeper()?)? {
                    Peek::Focus => Peek::Path(None, keys, is_optional),
                    Peek::Slot(slot) => Peek::Path(Some(slot), keys, is_optional),
                    other => Peek::Below(Box::new(other), keys, is_optional),
                }
            }
            Kind::Apply(builtin, arguments) => {
                let (list, index) = match arguments.as_slice() {
                    [list] if **builtin == array::head::ENTRY => (list, 0),
                    [list, index] if **builtin == array::at::ENTRY => {
                        (list, index.as_const()?.to().ok()?)
                    }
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
                        self.truth(&clause.test, inner)?,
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
        if let [only] = arguments {
            if *builtin == array::length::ENTRY {
                return self.peek(only, within).map(Double::Length);
            }
            let operation = among!(builtin, fn(f64) -> f64, number: absolute floor ceiling, |f| f)?;
            return Some(Double::Unary(
                operation,
                Box::new(self.double(only, within)?),
            ));
        }
        type Operation = fn(f64, f64) -> f64;
        let operation = among!(builtin, Operation, number: add subtract multiply divide remainder, |f| f).or(
            among!(builtin, Operation, number: min max, |f| |a, b| f(Number::double(a), Number::double(b)).to_f64()),
        )?;
        let (first, rest) = arguments
            .split_first()
            .filter(|(_, rest)| rest.len() < MAX_DEPTH && builtin.accepts(arguments.len()))?;
        rest.iter()
            .try_fold(self.double(first, within)?, |total, next| {
                Some(Double::Arithmetic(
                    operation,
                    Box::new([total, self.double(next, within)?]),
                ))
            })
    }

    fn truth(&self, expr: &Expr, within: Within) -> Option<Truth> {
        let inner = within.deeper()?;
        match &expr.kind {
            Kind::Attempt(test) => self.truth(test, inner),
            Kind::Pattern(pattern) if !pattern.fields.is_empty() => {
                let member = |(key, var, test): &(Text, Var, Expr)| {
                    Some(Truth::Member(
                        self.peek(&pattern.target, inner)?,
                        Key::new(key),
                        Box::new(self.truth(test, inner.at(*var))?),
                    ))
                };
                let mut members: Vec<Truth> =
                    pattern.fields.iter().map(member).collect::<Option<_>>()?;
                if members.len() == 1 {
                    members.pop()
                } else {
                    Some(Truth::All(true, members))
                }
            }
            Kind::Cond(clauses, last) => {
                let wanted = clauses
                    .first()?
                    .test
                    .arguments_of(&form::not::ENTRY)
                    .is_some();
                let tests = clauses
                    .iter()
                    .map(|clause| decider(clause, wanted))
                    .chain([Some(&**last)]);
                Some(Truth::All(
                    wanted,
                    tests
                        .map(|test| self.truth(test?, inner))
                        .collect::<Option<_>>()?,
                ))
            }
            Kind::Each(each) if matches!(each.purpose, Purpose::Some | Purpose::Every) => {
                let test = Box::new(self.truth(&each.body, inner.at(each.item))?);
                Some(Truth::Items(
                    each.purpose == Purpose::Every,
                    self.peek(&each.list, inner)?,
                    test,
                ))
            }
            Kind::Apply(builtin, arguments) => self.test(builtin, arguments, inner),
            Kind::Const(value) if value.as_bool().is_none() => None,
            Kind::Global(_) => None,
            _ => self.peek(expr, within).map(Truth::Peek),
        }
    }

    fn test(&self, builtin: &'static Builtin, arguments: &[Expr], within: Within) -> Option<Truth> {
        if let [only] = arguments {
            if *builtin == boolean::not::ENTRY {
                return Some(Truth::Not(Box::new(self.truth(only, within)?)));
            }
            let test = among!(builtin, fn(Ref<'_>) -> bool, value: is_number is_string is_boolean is_object is_array is_null is_undefined is_any, |f| f);
            return Some(Truth::Is(
                test.or(among!(builtin, fn(Ref<'_>) -> bool, form: not, |f| f))?,
                self.peek(only, within)?,
            ));
        }
        let comparison = among!(builtin, fn(f64, f64) -> bool, number: equals less_than greater_than at_most at_least, |f| {
            |a, b| f(Number::double(a), Number::double(b))
        });
        if let Some(comparison) = comparison {
            return Some(Truth::Compare(
                comparison,
                pair(arguments, |operand| self.double(operand, within))?,
            ));
        }
        let is_number = |operand: &Expr| {
            operand
                .as_const()
                .is_some_and(|value| value.as_f64().is_some())
        };
        if *builtin == value::equals::ENTRY && arguments.iter().any(is_number) {
            return self.test(&number::equals::ENTRY, arguments, within);
        }
        if let Some(operation) =
            among!(builtin, fn(bool, bool) -> bool, boolean: and or xor nand nor equals, |f| f)
        {
            return Some(Truth::Logic(
                operation,
                pair(arguments, |operand| self.truth(operand, within))?,
            ));
        }
        if let ([a, b], true) = (
            arguments,
            [&string::equals::ENTRY, &value::equals::ENTRY].contains(&builtin),
        ) {
            let short = |expr: &Expr| {
                self.literal(expr)
                    .filter(|literal| literal.text.is_inline())
            };
            if let Some((other, literal)) = short(b)
                .map(|literal| (a, literal))
                .or_else(|| Some((b, short(a)?)))
            {
                return Some(Truth::IsText(self.peek(other, within)?, literal));
            }
        }
        if let ([item, list], true, _) | ([list, item], _, true) = (
            arguments,
            *builtin == form::is_in::ENTRY,
            *builtin == array::includes::ENTRY,
        ) && let Some(texts) = short_texts(list)
        {
            return Some(Truth::AnyText(self.peek(item, within)?, texts));
        }
        type Relation = fn(&Value, &Value) -> Option<bool>;
        let relation = among!(builtin, Relation, string: equals starts_with ends_with includes, |f| |a, b| f(a.as_str()?, b.as_str()?).ok())
            .or(among!(builtin, Relation, value: equals, |f| |a, b| f(Ref::Value(a), Ref::Value(b)).ok()))
            .or(among!(builtin, Relation, array: includes, |f| |a, b| f(Ref::Value(a).as_list()?, Ref::Value(b)).ok()))
            .or(among!(builtin, Relation, form: is_in, |f| |a, b| f(Ref::Value(a), Ref::Value(b).as_list()?).ok()))?;
        Some(Truth::Relate(
            relation,
            pair(arguments, |operand| self.peek(operand, within))?,
        ))
    }
}

/// Whether nothing suggests that the branches give numbers, so that a shortcut would only be a detour.
fn is_choice_of_values(clauses: &[Clause], otherwise: &Expr) -> bool {
    let mut values = clauses.iter().map(|clause| &clause.then).chain([otherwise]);
    values.all(|value| matches!(value.kind, Kind::Local(_) | Kind::Move(_) | Kind::Path(_)))
}

/// The operand, if `clause` is one of an `and` (which goes on while they are true) or of an `or`.
fn decider(clause: &Clause, goes_on_if: bool) -> Option<&Expr> {
    let [Statement::Let(var, operand)] = clause.setup.as_slice() else {
        return None;
    };
    let tested = if goes_on_if {
        clause.test.arguments_of(&form::not::ENTRY)?.first()?
    } else {
        &clause.test
    };
    let is_var =
        |expr: &Expr| matches!(expr.kind, Kind::Local(same) | Kind::Move(same) if same == *var);
    (is_var(tested) && is_var(&clause.then)).then_some(operand)
}

/// The items of `list`, if it is a few short strings.
fn short_texts(list: &Expr) -> Option<Vec<Text>> {
    let items = list
        .as_const()?
        .as_array()
        .filter(|items| items.len() <= 16)?;
    items
        .iter()
        .map(|item| item.as_str().map(Text::new).filter(Text::is_inline))
        .collect()
}

fn pair<T>(arguments: &[Expr], find: impl Fn(&Expr) -> Option<T>) -> Option<Box<[T; 2]>> {
    let [a, b] = arguments else { return None };
    Some(Box::new([find(a)?, find(b)?]))
}
