//! Fast paths for a program whose environment could bind any string.
//!
//! Each largest part that cannot change a global gets a second version, simplified as if the
//! builtins were not rebound, keys were text, and the program's own definitions still stood. One
//! cheap test of all these assumptions chooses between the two versions.
//!
//! ```text
//! ["number/add", 1, ["object/get", order, "qty"]]      ["if", the assumptions hold,
//!                                                        [number/add, 1, order.qty],
//!                                                        ["number/add", 1, ["object/get", order, "qty"]]]
//! ```

mod computed;
mod guesses;
mod texts;

use std::collections::HashMap;

use guesses::GlobalGuesses;

use super::effects::Effects;
use super::prune::prune;
use super::simplify::Simplifier;
use crate::tree::{Expr, Kind, Name, Site, Statement, Variables};
use lion_core::env::Assumption;
use lion_library::Effect;

pub(super) fn speculate(
    main: Expr,
    variables: &mut Variables,
) -> (Expr, HashMap<Name, Assumption>) {
    let size = main.size();
    let mut top = main.into_sequence();
    let mut guesses = GlobalGuesses::new(&top, variables);
    let preamble = guesses.preamble(&top, variables);

    let mut simplifier = Simplifier::new(variables, size).with_stable_globals();
    let mut statements = simplifier.preamble(&preamble);
    let mut effects = Effects::default();
    for statement in &mut statements {
        if let Statement::Let(var, _) = statement {
            // It may hold a copy of a global function, which must not get out and be compared with that.
            effects.distrust(*var);
        }
        statement.children_mut(&mut |body| prune(body, simplifier.variables));
    }
    effects.of_statements(&statements, simplifier.variables);

    let mut regions = Regions {
        guesses,
        simplifier,
        effects,
        effort: 16 * size + 1000,
    };
    top.iter_mut().for_each(|expr| regions.visit(expr));
    let mut guesses = regions.guesses;

    let mut fast_paths = Vec::new();
    for statement in &mut statements {
        statement.children_mut(&mut |body| fast_paths.push(body));
    }
    for expr in &mut top {
        find_fast_paths(expr, &mut fast_paths);
    }
    texts::assume(&mut fast_paths, &mut guesses);

    let mut main = Expr::from_top_level(top).after(statements);
    prune(&mut main, variables);
    (main, guesses.made)
}

fn find_fast_paths<'e>(expr: &'e mut Expr, found: &mut Vec<&'e mut Expr>) {
    if !matches!(expr.kind, Kind::Assume(_)) {
        expr.children_mut(&mut |child| find_fast_paths(child, found));
    } else if let Kind::Assume(both) = &mut expr.kind {
        found.push(&mut both[0]);
    }
}

struct Regions<'a> {
    guesses: GlobalGuesses,
    simplifier: Simplifier<'a>,
    effects: Effects,
    /// Trying nested parts again and again could take quadratic time.
    effort: usize,
}

impl Regions<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        if self.reuse_definition(expr) {
            return;
        }
        match self.fast_version(expr) {
            Some(fast) => offer(fast, expr),
            None => expr.children_mut(&mut |child| self.visit(child)),
        }
    }

    /// The fast version of an own function's body is a call of the one in the preamble.
    fn reuse_definition(&mut self, expr: &mut Expr) -> bool {
        let Kind::Define(name, value) = &mut expr.kind else {
            return false;
        };
        let (Some(&var), Some(lambda)) = (self.guesses.own.get(&name.key), value.as_lambda())
        else {
            return false;
        };
        let arguments: Vec<Expr> = lambda
            .parameters
            .iter()
            .map(|parameter| Site::NONE.local(*parameter))
            .collect();
        let call = Site::NONE.call(self.simplifier.closed(&Site::NONE.local(var)), arguments);
        if lambda.signature.rest.is_some()
            || self.effects.of(&call, self.simplifier.variables) == Effect::Unknown
        {
            return false;
        }
        for statement in value.own_blocks_mut().into_iter().flatten() {
            statement.children_mut(&mut |body| offer(call.clone(), body));
        }
        true
    }

    fn fast_version(&mut self, expr: &Expr) -> Option<Expr> {
        let mut has_call = false;
        let is_hopeless = expr.as_lambda().is_some()
            || expr.any(&mut |part| {
                self.effort = self.effort.saturating_sub(1);
                has_call |= matches!(part.kind, Kind::Call(_) | Kind::Apply(..));
                self.effort == 0
                    || match &part.kind {
                        Kind::Define(..) | Kind::SetGlobal(..) | Kind::Eval(_) => true,
                        Kind::Call(call) => call
                            .callee
                            .own_global()
                            .is_some_and(|name| self.guesses.guess(name).is_none()),
                        _ => false,
                    }
            });
        if is_hopeless || !has_call {
            return None;
        }
        let assumed = self.guesses.assume(expr);
        let mut fast = self.simplifier.region(&assumed);
        prune(&mut fast, self.simplifier.variables);
        (self.effects.of(&fast, self.simplifier.variables) < Effect::Unknown).then_some(fast)
    }
}

fn offer(fast: Expr, general: &mut Expr) {
    *general = general
        .site
        .clone()
        .expr(Kind::Assume(Box::new([fast, general.take()])));
}
