//! Calls of builtins that take functions, where those functions are known.
//!
//! ```text
//! ["func/catch", ["lambda", [], body], ["lambda", ["e"], 0]]   →   try body, else 0
//! ["array/map", list, ["lambda", ["x"], body]]                 →   for x in list: body
//! ```
//!
//! No closure is left, so nothing that the function mentions has to be copied into one.

use lion_core::builtin::parameter::Passing;
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_library::{Builtin, Effect, Relation, Role, value};

use super::Simplifier;
use crate::optimize::effects::{is_inert_statement, is_partial_of_globals};
use crate::syntax::Span;
use crate::tree::{Catch, Each, Expr, Kind, Purpose, Site, Sort, Statement, Var};

impl Simplifier<'_> {
    /// A direct call of `builtin` with simplified arguments.
    pub(super) fn builtin(
        &mut self,
        builtin: &'static Builtin,
        mut arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        if !builtin.accepts(arguments.len()) {
            return site.apply(builtin, arguments);
        }
        if let Some(folded) = self.fold(builtin, &arguments) {
            return site.constant(folded);
        }
        if let Some(part) = self.look_inside(builtin, &mut arguments, site, out) {
            return part;
        }
        let is_known = |index: usize| {
            arguments
                .get(index)
                .is_some_and(|function| self.open_parameters(function).is_some())
        };
        match builtin.role {
            Role::Loop(purpose) if is_known(purpose.callback()) => {
                self.each(builtin, purpose, arguments, site, out)
            }
            Role::Sort if is_known(1) => self.sort(builtin, arguments, site, out),
            Role::Keyed(step) if is_known(1) => {
                let atoms = self.atoms(arguments, out);
                let list = atoms[0].clone();
                let mut before = Vec::new();
                let keys = self.each(builtin, Purpose::Map, atoms, site, &mut before);
                site.apply(step, [list, keys.after(before)])
            }
            Role::Catch if is_known(0) && is_known(1) => {
                let atoms = self.atoms(arguments, out);
                let failure = self.named("failure");
                let body = self.call_with(&atoms[0], &[], site);
                let handler = self.call_with(&atoms[1], &[failure], site);
                site.expr(Kind::Catch(Box::new(Catch {
                    body,
                    failure,
                    handler,
                })))
            }
            Role::Partial { first } if is_known(0) => {
                let atoms = self.atoms(arguments, out);
                self.partial(
                    site.apply(builtin, atoms.clone()),
                    &atoms[0],
                    &atoms[first..],
                    out,
                )
            }
            Role::Call { first } if is_known(0) => {
                let atoms = self.atoms(arguments, out);
                self.invoke(atoms[0].clone(), atoms[first..].to_vec(), site, out)
            }
            Role::Match if is_known(0) => {
                let mut atoms = self.atoms(arguments, out);
                let mut inside = Vec::new();
                let test = self.invoke(atoms.remove(0), atoms, site, &mut inside);
                attempt(test.after(inside), self)
            }
            Role::TypeTest(kinds) | Role::Check(kinds, _)
                if is_known(0) && kinds.overlaps(lion_core::value::Kinds::FUNCTION) =>
            {
                self.atoms(arguments, out);
                site.constant(true)
            }
            _ => site.apply(builtin, arguments),
        }
    }

    fn named(&mut self, name: &str) -> Var {
        self.variables.add(&name.into(), Span::NONE)
    }

    /// A call of the known `function` with variables, as an expression of its own.
    fn call_with(&mut self, function: &Expr, arguments: &[Var], site: &Site) -> Expr {
        let arguments = arguments.iter().map(|var| site.local(*var)).collect();
        self.invoke_closed(function, arguments, site)
    }

    /// The list of a loop, and its other arguments as atoms.
    fn list_and_atoms(
        &mut self,
        mut arguments: Vec<Expr>,
        out: &mut Vec<Statement>,
    ) -> (Expr, Vec<Expr>) {
        let mut list = arguments.remove(0);
        let mut before = Vec::new();
        let rest = self.atoms(arguments, &mut before);
        // The list stays an operand if it can, so that the emitter can fuse its loop with this one.
        let may_move = |statement: &Statement| {
            is_inert_statement(statement, self.variables)
                || (self.are_globals_stable && is_partial_of_globals(statement, self.variables))
        };
        if !before.iter().all(may_move) {
            list = self.atom(list, out);
        }
        out.append(&mut before);
        (list, rest)
    }

    fn each(
        &mut self,
        builtin: &'static Builtin,
        purpose: Purpose,
        arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let (list, mut rest) = self.list_and_atoms(arguments, out);
        let function = rest.remove(purpose.callback() - 1);
        let seed = rest
            .pop()
            .unwrap_or_else(|| site.constant(Value::UNDEFINED));
        let leading = 1 + usize::from(purpose.has_total());
        let takes_index = self
            .open_parameters(&function)
            .is_some_and(|open| open > leading);
        if let Some(rows) = self.rows_to_unroll(&list, &function, purpose, takes_index) {
            return self.unroll(purpose, rows, &function, seed, site, out);
        }
        let [total, item, index] = ["total", "item", "index"].map(|name| self.named(name));
        let mut given = if purpose.has_total() {
            vec![total, item]
        } else {
            vec![item]
        };
        given.extend(takes_index.then_some(index));
        let body = self.call_with(&function, &given, site);
        site.expr(Kind::Each(Box::new(Each {
            builtin,
            purpose,
            list,
            seed,
            total,
            item,
            index,
            body,
        })))
    }

    fn sort(
        &mut self,
        builtin: &'static Builtin,
        arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let (list, function) = self.list_and_atoms(arguments, out);
        let items = ["a", "b"].map(|name| self.named(name));
        let before = self.call_with(&function[0], &items, site);
        site.expr(Kind::Sort(Box::new(Sort {
            builtin,
            list,
            items,
            before,
        })))
    }
}

/// Whether `test` gives `true`, without the cost of catching an error where that can be avoided.
pub(super) fn attempt(mut test: Expr, simplifier: &Simplifier<'_>) -> Expr {
    let site = test.site.clone();
    match &mut test.kind {
        Kind::Const(value) => return site.constant(value.as_bool() == Some(true)),
        Kind::Apply(builtin, arguments)
            if builtin.accepts(arguments.len())
                && arguments
                    .iter()
                    .all(|argument| simplifier.is_atom(argument)) =>
        {
            let is_equality = matches!(builtin.role, Role::Comparison(Relation::Equal));
            let fits = |value: &Value| Ref::Value(value).kinds() == builtin.parameters[0].kinds;
            // A value of another type fails the strict test, and is unequal in the structural one.
            if is_equality && arguments.iter().filter_map(Expr::as_const).any(fits) {
                *builtin = &value::equals::ENTRY;
            }
            let cannot_fail = is_equality
                || (!builtin.outcome.fallible && builtin.effect(arguments.len()) == Effect::Pure);
            if builtin.outcome.passing == Passing::Bool && builtin.takes_anything() && cannot_fail {
                return test;
            }
        }
        _ => {}
    }
    site.expr(Kind::Attempt(Box::new(test)))
}
