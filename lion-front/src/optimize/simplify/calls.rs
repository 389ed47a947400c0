//! Calls whose callee is known.

use std::rc::Rc;

use lion_core::value::Text;

use super::Simplifier;
use super::unroll::Row;
use crate::optimize::prune::prune;
use crate::tree::{Call, Clause, Expr, Kind, Lambda, Site, Statement, Var};
use lion_library::array;

/// The largest body, in expressions, that is copied to each call, and to the only call.
const SMALL: usize = 128;
const SINGLE: usize = 400;
/// A lambda that is given itself could be inlined without end.
const MAX_DEPTH: usize = 16;

/// What a variable is known to hold.
pub(super) enum Known {
    /// A lambda that stays a call, and how many parameters it needs.
    Opaque(usize),
    /// A lambda that may be inlined, and its size.
    Lambda(Lambda, usize),
    /// A known function, and atoms for its first arguments.
    Partial(Expr, Vec<Expr>),
    /// The known function of the first clause whose test holds, else the atom. The tests are inert.
    Choice(Vec<Clause>, Expr),
    /// An object of these atoms.
    Object(Vec<(Text, Expr)>),
    List(Vec<Row>),
}

impl Simplifier<'_> {
    pub(super) fn offer_for_inlining(&mut self, var: Var, lambda: &mut Lambda) {
        if lambda.body.size() <= 4 * SINGLE {
            prune(&mut lambda.body, self.variables);
            let size = lambda.body.size();
            self.known.extend(
                (size <= SINGLE).then(|| (var, Rc::new(Known::Lambda(lambda.clone(), size)))),
            );
        }
    }

    pub(super) fn known(&self, expr: &Expr) -> Option<Rc<Known>> {
        let Kind::Local(var) = expr.kind else {
            return None;
        };
        self.known.get(&var).cloned()
    }

    /// How many named parameters are open, if `expr` is known to be a function.
    pub(super) fn open_parameters(&self, expr: &Expr) -> Option<usize> {
        match (&expr.kind, self.known(expr).as_deref()) {
            (Kind::Builtin(_) | Kind::Native(_), _) => Some(0),
            (Kind::Block(_, result), _) => self.open_parameters(result),
            (_, Some(Known::Opaque(required))) => Some(*required),
            (_, Some(Known::Lambda(lambda, _))) => Some(lambda.signature.required),
            (_, Some(Known::Partial(callee, first))) => {
                Some(self.open_parameters(callee)?.saturating_sub(first.len()))
            }
            _ => None,
        }
    }

    /// About how many expressions a call of `function` becomes, if it can be inlined.
    pub(super) fn size_of_call(&self, function: &Expr) -> Option<usize> {
        match self.known(function).as_deref() {
            Some(Known::Lambda(_, size)) => Some(*size),
            Some(Known::Partial(callee, first)) => Some(self.size_of_call(callee)? + first.len()),
            Some(_) => None,
            None => Some(3),
        }
    }

    pub(super) fn call(&mut self, call: &Call, site: &Site, out: &mut Vec<Statement>) -> Expr {
        let callee = self.expr(&call.callee, out);
        if let Kind::Builtin(builtin) = callee.kind
            && (call.surplus_for == Some(builtin)
                || builtin
                    .most()
                    .is_none_or(|most| call.arguments.len() <= most))
        {
            let arguments = self.operands(&call.arguments, out);
            return self.builtin(builtin, arguments, site, out);
        }
        let arguments: Vec<Expr> = call
            .arguments
            .iter()
            .map(|argument| self.closed(argument))
            .collect();
        let is_choice = matches!(self.known(&callee).as_deref(), Some(Known::Choice(..)));
        if is_choice || self.open_parameters(&callee).is_some() {
            return self.call_atom(callee, arguments, site, out);
        }
        site.expr(Kind::Call(Box::new(Call {
            callee,
            arguments,
            ..*call
        })))
    }

    /// Like [`Simplifier::invoke`], but `callee` may also be a choice among functions.
    pub(super) fn call_atom(
        &mut self,
        callee: Expr,
        arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let known = self.known(&callee);
        let Some(Known::Choice(clauses, otherwise)) = known.as_deref() else {
            return self.invoke(callee, arguments, site, out);
        };
        let arguments = self.atoms(arguments, out);
        let mut call = |function: &Expr| self.invoke_closed(function, arguments.clone(), site);
        let clauses: Vec<Clause> = clauses
            .iter()
            .map(|clause| Clause::new(clause.test.clone(), call(&clause.then)))
            .collect();
        site.cond(clauses, call(otherwise))
    }

    /// Calls the atom `callee`, which is a known function, with simplified arguments.
    pub(super) fn invoke(
        &mut self,
        callee: Expr,
        mut arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        match (&callee.kind, self.known(&callee).as_deref()) {
            (Kind::Builtin(builtin), _) => {
                if let Some(most) = builtin.most().filter(|most| arguments.len() > *most) {
                    arguments = self.atoms(arguments, out);
                    arguments.truncate(most);
                }
                self.builtin(builtin, arguments, site, out)
            }
            (_, Some(Known::Partial(callee, first))) => self.invoke(
                callee.clone(),
                [first.clone(), arguments].concat(),
                site,
                out,
            ),
            (Kind::Local(var), Some(Known::Lambda(lambda, size)))
                if arguments.len() >= lambda.signature.required && self.inlines(*var, *size) =>
            {
                let arguments = self.atoms(arguments, out);
                self.inline(lambda, arguments, site, out)
            }
            _ => site.call(callee, arguments),
        }
    }

    /// Like [`Simplifier::invoke`], with its statements kept inside it.
    pub(super) fn invoke_closed(
        &mut self,
        callee: &Expr,
        arguments: Vec<Expr>,
        site: &Site,
    ) -> Expr {
        let mut inside = Vec::new();
        self.invoke(callee.clone(), arguments, site, &mut inside)
            .after(inside)
    }

    /// `func/partial` of a known function, which is only made if something else than a call needs it.
    pub(super) fn partial(
        &mut self,
        partial: Expr,
        callee: &Expr,
        first: &[Expr],
        out: &mut Vec<Statement>,
    ) -> Expr {
        let known = match self.known(callee).as_deref() {
            Some(Known::Partial(inner, earlier)) => {
                Known::Partial(inner.clone(), [earlier, first].concat())
            }
            _ => Known::Partial(callee.clone(), first.to_vec()),
        };
        let atom = self.atom(partial, out);
        if let (Kind::Local(var), Known::Partial(_, first)) = (&atom.kind, &known)
            && first.len() <= SMALL
        {
            self.known.insert(*var, Rc::new(known));
        }
        atom
    }

    pub(super) fn atoms(&mut self, values: Vec<Expr>, out: &mut Vec<Statement>) -> Vec<Expr> {
        values
            .into_iter()
            .map(|value| self.atom(value, out))
            .collect()
    }

    fn inlines(&mut self, var: Var, size: usize) -> bool {
        let is_wanted = size <= SMALL || self.uses.get(&var) == Some(&1);
        let inlines = is_wanted && size <= self.inline_room && self.inline_depth < MAX_DEPTH;
        self.inline_room -= if inlines { size } else { 0 };
        inlines
    }

    fn inline(
        &mut self,
        lambda: &Lambda,
        mut arguments: Vec<Expr>,
        site: &Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        if let Some(rest) = lambda.signature.rest {
            let spare = arguments
                .drain(rest..rest + arguments.len() - lambda.signature.required)
                .collect();
            arguments.insert(rest, self.builtin(&array::make::ENTRY, spare, site, out));
        }
        // The body is simplified already, so all that it has from outside stands for itself.
        let outer = (
            std::mem::take(&mut self.atoms),
            std::mem::replace(&mut self.inlined_into, site.callers.clone()),
        );
        self.inline_depth += 1;
        lambda
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|(parameter, argument)| self.bind(*parameter, argument, out));
        let result = self.expr(&lambda.body, out);
        self.inline_depth -= 1;
        (self.atoms, self.inlined_into) = outer;
        result
    }
}
