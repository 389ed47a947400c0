//! Objects and arrays that are written out, and so can be read before the program runs.
//!
//! ```text
//! ["let", [["range", {"low": a, "high": b}]], ["get", "range.high"]]   →   a, then b
//! [["object/get", {"flat": f, "weight": g}, "method"], "order"]
//!     →   ["case", "method", [["flat"], [f, "order"]], [["weight"], [g, "order"]], …]
//! ```
//!
//! Each part gets a name of its own. The whole is only made if something else still needs it.

use std::rc::Rc;

use lion_core::value::{Object, Text, Value};
use lion_library::{Builtin, Looking, Reach, Role, value};

use super::Simplifier;
use super::calls::Known;
use super::unroll::Row;
use crate::optimize::effects::is_inert;
use crate::tree::{Clause, Expr, Kind, Site, Statement, is_comparable_key};

/// The most parts of a literal that get names, and of an array whose parts must be computed.
const MAX_PARTS: usize = 64;
const MAX_TUPLE: usize = 4;

impl Simplifier<'_> {
    fn is_literal(&self, value: &Expr) -> bool {
        match &value.kind {
            Kind::Object(keys, _) => keys.len() <= MAX_PARTS,
            Kind::Apply(builtin, items) if matches!(builtin.role, Role::MakeArray) => {
                items.len() <= MAX_TUPLE || (items.len() <= MAX_PARTS && self.is_table(items))
            }
            _ => false,
        }
    }

    /// Whether `items` are written data and lambdas, as in a list of rules.
    fn is_table(&self, items: &[Expr]) -> bool {
        let is_written = |part: &Expr| self.is_atom(part) || is_inert(part, self.variables);
        items.iter().all(|item| match &item.kind {
            Kind::Object(_, values) => values.iter().all(is_written),
            _ => is_written(item),
        })
    }

    /// Makes atoms of the parts of `value`, and says what they are, if it is a literal.
    pub(super) fn name_parts(
        &mut self,
        value: &mut Expr,
        out: &mut Vec<Statement>,
    ) -> Option<Known> {
        if !self.is_literal(value) {
            return None;
        }
        let (Kind::Object(_, parts) | Kind::Apply(_, parts)) = &mut value.kind else {
            return None;
        };
        *parts = self.atoms(std::mem::take(parts), out);
        let parts = parts.clone();
        Some(match &value.kind {
            Kind::Object(keys, _) => Known::Object(keys.iter().cloned().zip(parts).collect()),
            _ => Known::List(parts.into_iter().map(Row::always).collect()),
        })
    }

    /// Whether the atom `expr` is a known function, or a literal with one directly in it.
    pub(super) fn holds_function(&self, expr: &Expr) -> bool {
        let is_function = |part: &Expr| self.open_parameters(part).is_some();
        match self.known(expr).as_deref() {
            Some(Known::Object(fields)) => fields.iter().any(|(_, field)| is_function(field)),
            Some(Known::List(rows)) => rows.iter().any(|row| is_function(&row.item)),
            _ => is_function(expr),
        }
    }

    /// What `builtin` gives, if its first argument is a literal and that tells.
    pub(super) fn look_inside(
        &mut self,
        builtin: &'static Builtin,
        arguments: &mut Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Option<Expr> {
        let looks = matches!(builtin.role, Role::Read(_) | Role::Method { .. })
            || matches!(builtin.looks_at, Looking::Surface | Looking::OneItem);
        let first = arguments.first_mut()?;
        let is_loop_over_table = matches!((builtin.role, &first.kind), (Role::Loop(_), Kind::Apply(_, items)) if self.is_table(items));
        if (looks || is_loop_over_table) && self.is_literal(first) {
            *first = self.atom(first.take(), out);
        }
        let known = self
            .known(first)
            .filter(|known| looks && matches!(**known, Known::Object(_) | Known::List(_)))?;
        *arguments = self.atoms(std::mem::take(arguments), out);
        match (&*known, builtin.role, builtin.looks_at) {
            (Known::Object(fields), Role::Read(reach), _) => match arguments[1].as_const() {
                Some(key) => self.field(fields, key.as_str()?, reach, arguments.get(2), site),
                None if reach == Reach::Key => self.choice(builtin, fields, arguments, site, out),
                None => None,
            },
            (Known::Object(fields), Role::Method { reach, calls }, _) => {
                let method = match arguments[1].as_const() {
                    Some(name) => self
                        .field(fields, name.as_str()?, reach, None, site)
                        .filter(|method| self.open_parameters(method).is_some())?,
                    None if reach == Reach::Target => {
                        self.method_choice(builtin, fields, &arguments[1], site, out)?
                    }
                    None => return None,
                };
                Some(if calls {
                    self.call_atom(method, arguments[2..].to_vec(), site, out)
                } else {
                    method
                })
            }
            (Known::Object(_), _, Looking::Surface) => self
                .fold_on(Value::object([("", 0)]), builtin, arguments)
                .map(|answer| site.constant(answer)),
            (Known::List(rows), _, looking) if rows.iter().all(|row| row.guard.is_none()) => {
                // The builtin itself says which item it means, when it is run on their indexes.
                let indexes = Value::array(0..rows.len());
                match looking {
                    Looking::Surface => self
                        .fold_on(indexes, builtin, arguments)
                        .map(|answer| site.constant(answer)),
                    Looking::OneItem if arguments.len() <= 2 => {
                        let index: usize = self.fold_on(indexes, builtin, arguments)?.to().ok()?;
                        Some(rows[index].item.clone())
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// What `builtin` gives with `stand_in` for its first argument.
    fn fold_on(&mut self, stand_in: Value, builtin: &Builtin, arguments: &[Expr]) -> Option<Value> {
        let mut arguments = arguments.to_vec();
        arguments[0].kind = Kind::Const(stand_in);
        self.fold(builtin, &arguments)
    }

    fn field(
        &self,
        fields: &[(Text, Expr)],
        key: &str,
        reach: Reach,
        default: Option<&Expr>,
        site: &Site,
    ) -> Option<Expr> {
        let find = |key: &str| {
            fields
                .iter()
                .find(|(other, _)| other.as_str() == key)
                .map(|(_, field)| field.clone())
        };
        match (reach, key.split_once('.')) {
            (Reach::Path, Some((first, rest))) => match self.known(&find(first)?).as_deref()? {
                Known::Object(inner) => self.field(inner, rest, reach, None, site),
                _ => None,
            },
            (Reach::Path | Reach::Target, _) => find(key),
            (Reach::Presence, _) => Some(site.constant(find(key).is_some())),
            (Reach::Key, _) => Some(match (find(key), default.cloned()) {
                (Some(field), Some(default)) if self.known(&field).is_none() => {
                    let is_undefined = site.apply(&value::is_undefined::ENTRY, [field.clone()]);
                    site.cond([Clause::new(is_undefined, default)], field)
                }
                (Some(field), Some(_))
                    if matches!(self.known(&field).as_deref(), Some(Known::Choice(..))) =>
                {
                    return None;
                }
                (field, default) => field
                    .or(default)
                    .unwrap_or_else(|| site.constant(Value::UNDEFINED)),
            }),
        }
    }

    /// Whether `fields` are all functions, under keys that no number stands for.
    fn is_dispatch_table(&self, fields: &[(Text, Expr)]) -> bool {
        fields
            .iter()
            .all(|(key, field)| is_comparable_key(key) && self.open_parameters(field).is_some())
    }

    /// A read of a table of functions by a computed key, as a choice among them.
    fn choice(
        &mut self,
        get: &'static Builtin,
        fields: &[(Text, Expr)],
        arguments: &[Expr],
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Option<Expr> {
        let key = self.is_dispatch_table(fields).then_some(&arguments[1])?;
        let default = arguments
            .get(2)
            .cloned()
            .unwrap_or_else(|| site.constant(Value::UNDEFINED));
        out.push(site.check_key(get, key));
        Some(self.chosen(fields, key, default, site, out))
    }

    /// An atom for the function under `key`, which a call can see through.
    fn chosen(
        &mut self,
        fields: &[(Text, Expr)],
        key: &Expr,
        default: Expr,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let clauses = site.clauses_by_key(key, fields.iter().cloned());
        let chosen = self.atom(site.cond(clauses.clone(), default.clone()), out);
        if let Kind::Local(var) = chosen.kind
            && !clauses.is_empty()
        {
            self.known
                .insert(var, Rc::new(Known::Choice(clauses, default)));
        }
        chosen
    }

    /// Like [`Simplifier::choice`], for a method. Any other key fails, and `builtin` knows how.
    fn method_choice(
        &mut self,
        builtin: &'static Builtin,
        fields: &[(Text, Expr)],
        key: &Expr,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Option<Expr> {
        let ((_, last), others) = fields
            .split_last()
            .filter(|_| self.is_dispatch_table(fields))?;
        let found = fields
            .iter()
            .map(|(name, _)| (name.clone(), site.constant(())));
        let failure = site.apply(builtin, [site.constant(Object::EMPTY), key.clone()]);
        out.push(Statement::Do(
            site.cond(site.clauses_by_key(key, found), failure),
        ));
        Some(match others {
            [] => last.clone(),
            _ => self.chosen(others, key, last.clone(), site, out),
        })
    }
}
