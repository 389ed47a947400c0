//! Calls of builtins that take functions, where those functions are known.

use super::Simplifier;
use crate::optimize::effects::{is_inert_statement, is_partial_of_globals};
use crate::tree::{Each, Expr, Kind, Purpose, Site, Statement};
use lion_core::builtin::parameter::Passing;
use lion_core::value::Value;
use lion_library::{Builtin, Effect, callback, form, func, number, string, value};

fn purpose(builtin: &Builtin) -> Option<Purpose> {
    let loops = [
        (&callback::map::ENTRY, Purpose::Map),
        (&callback::flat_map::ENTRY, Purpose::FlatMap),
        (&callback::filter::ENTRY, Purpose::Filter),
        (&callback::reduce::ENTRY, Purpose::Reduce),
        (&callback::some::ENTRY, Purpose::Some),
        (&callback::every::ENTRY, Purpose::Every),
        (&callback::find::ENTRY, Purpose::Find),
    ];
    loops
        .into_iter()
        .find(|(entry, _)| *entry == builtin)
        .map(|(_, purpose)| purpose)
}

impl Simplifier<'_> {
    /// A direct call of `builtin` with simplified arguments.
    pub(super) fn builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        if !builtin.accepts(arguments.len()) {
            return site.apply(builtin, arguments);
        }
        if let Some(folded) = self.fold(builtin, &arguments) {
            return site.constant(folded);
        }
        let purpose = purpose(builtin);
        let function = purpose.map_or(0, |purpose| if purpose == Purpose::Reduce { 2 } else { 1 });
        let Some(open) = arguments
            .get(function)
            .and_then(|function| self.open_parameters(function))
        else {
            return site.apply(builtin, arguments);
        };
        if let Some(purpose) = purpose {
            self.each(builtin, purpose, arguments, open, site, out)
        } else if *builtin == func::partial::ENTRY {
            let atoms = self.atoms(arguments, out);
            self.partial(
                site.apply(builtin, atoms.clone()),
                &atoms[0],
                &atoms[1..],
                out,
            )
        } else if [
            &form::check_handler::ENTRY,
            &form::check_pattern::ENTRY,
            &value::is_function::ENTRY,
        ]
        .contains(&builtin)
        {
            self.atoms(arguments, out);
            site.constant(true)
        } else if *builtin == form::matches::ENTRY {
            let mut atoms = self.atoms(arguments, out);
            let mut inside = Vec::new();
            let test = self.invoke(atoms.remove(0), atoms, site, &mut inside);
            attempt(test.after(inside), self)
        } else {
            site.apply(builtin, arguments)
        }
    }

    fn each(
        &mut self,
        builtin: &'static Builtin,
        purpose: Purpose,
        mut arguments: Vec<Expr>,
        open: usize,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let mut list = arguments.remove(0);
        let mut before = Vec::new();
        let mut rest = self.atoms(arguments, &mut before);
        // The list stays an operand if it can, so that the emitter can fuse its loop with this one.
        let may_move = |statement: &Statement| {
            is_inert_statement(statement, self.variables)
                || (self.are_globals_stable && is_partial_of_globals(statement, self.variables))
        };
        if !before.iter().all(may_move) {
            list = self.atom(list, out);
        }
        out.append(&mut before);
        let is_reduce = purpose == Purpose::Reduce;
        let function = rest.remove(usize::from(is_reduce));
        let seed = rest
            .pop()
            .unwrap_or_else(|| site.constant(Value::UNDEFINED));
        let [total, item, index] = ["total", "item", "index"]
            .map(|name| self.variables.add(&name.into(), crate::syntax::Span::NONE));
        let mut given = if is_reduce {
            vec![total, item]
        } else {
            vec![item]
        };
        given.extend((open > given.len()).then_some(index));
        let mut inside = Vec::new();
        let body = self
            .invoke(
                function,
                given.into_iter().map(|var| site.local(var)).collect(),
                site,
                &mut inside,
            )
            .after(inside);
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
            let has =
                |test: fn(&Value) -> bool| arguments.iter().filter_map(Expr::as_const).any(test);
            // A value of another type fails the strict test, and is unequal in the structural one.
            if (**builtin == string::equals::ENTRY && has(|value| value.as_str().is_some()))
                || (**builtin == number::equals::ENTRY && has(|value| value.as_f64().is_some()))
            {
                *builtin = &value::equals::ENTRY;
            }
            let takes_anything = builtin
                .parameters
                .iter()
                .all(|parameter| parameter.passing == Passing::Ref);
            let is_total = takes_anything
                && !builtin.outcome.fallible
                && builtin.effect(arguments.len()) == Effect::Pure;
            if builtin.outcome.passing == Passing::Bool
                && (is_total || **builtin == value::equals::ENTRY)
            {
                return test;
            }
        }
        _ => {}
    }
    site.expr(Kind::Attempt(Box::new(test)))
}
