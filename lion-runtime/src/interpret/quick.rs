//! Shortcuts for the reads, arithmetic and tests that most rules consist of.
//!
//! A shortcut borrows instead of cloning and keeps numbers and booleans unboxed. It has no effects,
//! so at anything unusual it gives `None`, and the general node runs instead and reports any error.

use super::load::Places;
use super::node::{Node, Place};
use super::walk::Frame;
use crate::library::{Builtin, array, boolean, form, number, string, value};
use crate::tree::{Expr, Kind, Module, Reading, Var, global_index};
use crate::value::{Number, Text, Value};
use crate::view::Ref;

/// Bounds both the recursion of a shortcut and the time spent looking for one.
const MAX_DEPTH: usize = 8;

/// A value that is already somewhere.
pub(super) enum Peek {
    Const(Value),
    Slot(usize),
    Captured(usize),
    /// The field that the innermost pattern is testing.
    Field,
    /// A string that is itself for as long as the global at this index is unbound.
    Text(usize, Value),
    /// Keys of plain objects, and whether a missing one gives `undefined`.
    Path(Box<Peek>, Vec<Text>, bool),
}

pub(super) enum Double {
    Const(f64),
    Peek(Peek),
    Arithmetic(fn(f64, f64) -> f64, Box<[Double; 2]>),
}

pub(super) enum Truth {
    Peek(Peek),
    Compare(fn(f64, f64) -> bool, Box<[Double; 2]>),
    Logic(fn(bool, bool) -> bool, Box<[Truth; 2]>),
    Not(Box<Truth>),
    Is(fn(Ref<'_>) -> bool, Peek),
    Relate(fn(&Value, &Value) -> Option<bool>, Box<[Peek; 2]>),
    Pattern(Peek, Vec<(Text, Truth)>),
}

impl Peek {
    #[inline(always)]
    pub(super) fn get<'v>(&'v self, frame: &'v Frame<'_>, field: &'v Value) -> Option<&'v Value> {
        match self {
            Self::Const(value) => Some(value),
            Self::Slot(slot) => frame.slots.get(*slot),
            Self::Field => Some(field),
            Self::Text(global, text) => (!frame.context.link?.is_bound(*global)).then_some(text),
            _ => self.get_indirect(frame, field),
        }
    }

    fn get_indirect<'v>(&'v self, frame: &'v Frame<'_>, field: &'v Value) -> Option<&'v Value> {
        match self {
            Self::Path(target, keys, is_optional) => keys.iter().try_fold(target.get(frame, field)?, |value, key| {
                value.as_object()?.get(key).or(is_optional.then_some(const { &Value::UNDEFINED }))
            }),
            Self::Captured(index) => Some(frame.this?.captured(*index)),
            _ => None,
        }
    }
}

impl Double {
    /// Integers past 2⁵³ are left to the general node, which compares them exactly.
    #[inline(always)]
    pub(super) fn get(&self, frame: &Frame<'_>, field: &Value) -> Option<f64> {
        match self {
            Self::Const(double) => Some(*double),
            Self::Peek(peek) => Ref::Value(peek.get(frame, field)?).as_plain_f64(),
            Self::Arithmetic(operation, operands) => Self::binary(*operation, operands, frame, field),
        }
    }

    fn binary<T>(operation: fn(f64, f64) -> T, [a, b]: &[Self; 2], frame: &Frame<'_>, field: &Value) -> Option<T> {
        Some(operation(a.get(frame, field)?, b.get(frame, field)?))
    }
}

impl Truth {
    pub(super) fn get(&self, frame: &Frame<'_>, field: &Value) -> Option<bool> {
        match self {
            Self::Peek(peek) => peek.get(frame, field)?.as_bool(),
            Self::Compare(comparison, operands) => Double::binary(*comparison, operands, frame, field),
            Self::Logic(operation, both) => Some(operation(both[0].get(frame, field)?, both[1].get(frame, field)?)),
            Self::Not(truth) => Some(!truth.get(frame, field)?),
            Self::Is(test, peek) => Some(test(Ref::Value(peek.get(frame, field)?))),
            Self::Relate(relation, both) => relation(both[0].get(frame, field)?, both[1].get(frame, field)?),
            Self::Pattern(target, fields) => {
                let object = target.get(frame, field)?.as_object()?;
                for (key, test) in fields {
                    if !object.get(key).map_or(Some(false), |field| test.get(frame, field))? {
                        return Some(false);
                    }
                }
                Some(true)
            }
        }
    }
}

fn row<T: Copy>(rows: &[(&Builtin, T)], builtin: &Builtin) -> Option<T> {
    rows.iter().find(|(entry, _)| *entry == builtin).map(|(_, function)| *function)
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
}

/// How far in the search is, and the variable of the innermost pattern's field.
#[derive(Clone, Copy)]
struct Within(usize, Option<Var>);

impl Within {
    fn deeper(self) -> Option<Self> {
        (self.0 < MAX_DEPTH).then_some(Self(self.0 + 1, self.1))
    }
}

impl Shortcuts<'_> {
    pub(super) fn find(&self, expr: &Expr) -> Option<Shortcut> {
        let top = Within(0, None);
        match &expr.kind {
            Kind::Path(_) => self.peek(expr, top).map(Shortcut::Peek),
            Kind::Apply(..) | Kind::Pattern(_) | Kind::Attempt(_) => {
                self.double(expr, top).map(Shortcut::Double).or_else(|| self.truth(expr, top).map(Shortcut::Truth))
            }
            _ => None,
        }
    }

    fn peek(&self, expr: &Expr, within: Within) -> Option<Peek> {
        Some(match &expr.kind {
            Kind::Const(value) => Peek::Const(value.clone()),
            Kind::Local(var) if within.1 == Some(*var) => Peek::Field,
            Kind::Local(var) | Kind::Move(var) if !self.module.cells.contains(var) => match self.places.get(var)? {
                Place::Slot(slot) => Peek::Slot(*slot),
                Place::Captured(index) => Peek::Captured(*index),
                Place::Sibling(_) => return None,
            },
            Kind::Global(name) => {
                let index = global_index(&self.module.globals, name);
                self.module.globals[index]
                    .builtin
                    .is_none()
                    .then(|| Peek::Text(index, self.module.globals[index].text.clone().into()))?
            }
            Kind::Path(path) => Peek::Path(
                Box::new(self.peek(&path.target, within.deeper()?)?),
                path.keys.clone(),
                path.reading == Reading::Get,
            ),
            _ => return None,
        })
    }

    fn double(&self, expr: &Expr, within: Within) -> Option<Double> {
        match &expr.kind {
            Kind::Const(value) => Ref::Value(value).as_plain_f64().map(Double::Const),
            Kind::Apply(builtin, arguments) => {
                let operation =
                    among!(builtin, fn(f64, f64) -> f64, number: add subtract multiply divide remainder, |f| f)?;
                Some(Double::Arithmetic(operation, pair(arguments, |operand| self.double(operand, within.deeper()?))?))
            }
            // A string in the place of a number is surely bound.
            Kind::Global(_) => None,
            _ => self.peek(expr, within).map(Double::Peek),
        }
    }

    fn truth(&self, expr: &Expr, within: Within) -> Option<Truth> {
        let inner = within.deeper()?;
        match &expr.kind {
            Kind::Attempt(test) => self.truth(test, inner),
            Kind::Pattern(pattern) => {
                let field = |(key, var, test): &(Text, Var, Expr)| {
                    Some((key.clone(), self.truth(test, Within(inner.0, Some(*var)))?))
                };
                Some(Truth::Pattern(
                    self.peek(&pattern.target, inner)?,
                    pattern.fields.iter().map(field).collect::<Option<_>>()?,
                ))
            }
            Kind::Apply(builtin, arguments) => self.test(builtin, arguments, inner),
            _ => self.peek(expr, within).map(Truth::Peek),
        }
    }

    fn test(&self, builtin: &Builtin, arguments: &[Expr], within: Within) -> Option<Truth> {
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
            return Some(Truth::Compare(comparison, pair(arguments, |operand| self.double(operand, within))?));
        }
        if let Some(operation) = among!(builtin, fn(bool, bool) -> bool, boolean: and or xor nand nor equals, |f| f) {
            return Some(Truth::Logic(operation, pair(arguments, |operand| self.truth(operand, within))?));
        }
        type Relation = fn(&Value, &Value) -> Option<bool>;
        let relation = among!(builtin, Relation, string: starts_with ends_with includes, |f| |a, b| f(a.as_str()?, b.as_str()?).ok())
            .or(row::<Relation>(&[(&string::equals::ENTRY, equal_strings)], builtin))
            .or(among!(builtin, Relation, value: equals, |f| |a, b| f(Ref::Value(a), Ref::Value(b)).ok()))
            .or(among!(builtin, Relation, array: includes, |f| |a, b| f(Ref::Value(a).as_list()?, Ref::Value(b)).ok()))
            .or(among!(builtin, Relation, form: is_in, |f| |a, b| f(Ref::Value(a), Ref::Value(b).as_list()?).ok()))?;
        Some(Truth::Relate(relation, pair(arguments, |operand| self.peek(operand, within))?))
    }
}

fn pair<T>(arguments: &[Expr], find: impl Fn(&Expr) -> Option<T>) -> Option<Box<[T; 2]>> {
    let [a, b] = arguments else { return None };
    Some(Box::new([find(a)?, find(b)?]))
}

/// Structural equality compares short strings as two words.
fn equal_strings(a: &Value, b: &Value) -> Option<bool> {
    a.as_str().and(b.as_str()).and_then(|_| value::equals(Ref::Value(a), Ref::Value(b)).ok())
}
