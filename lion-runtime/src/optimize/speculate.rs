//! Fast paths for a program whose environment could bind any string.
//!
//! Each largest part that cannot change a global gets a second version, simplified as if the
//! builtins were not rebound, keys were text, and the program's own definitions still stood. One
//! cheap test of all these assumptions chooses between the two versions.

use std::collections::{HashMap, HashSet};

use super::effects::Effects;
use super::globals::{unbound, writes};
use super::prune::prune;
use super::simplify::Simplifier;
use crate::env::Assumption;
use crate::library::parameter::Passing;
use crate::library::{self, Effect, object};
use crate::tree::{Expr, Item, Kind, Name, Site, Statement, Var, Variables, arrange, schedule};
use crate::value::Text;

/// In a ladder this long, a string that is used only once is surely a constant.
const LONG_LADDER: usize = 16;

pub(super) fn speculate(main: Expr, variables: &mut Variables) -> (Expr, HashMap<Name, Assumption>) {
    let size = main.size();
    let mut top = main.into_sequence();
    let mut guesses = Guesses::new(&top, variables);
    let preamble = guesses.preamble(&top);

    let mut simplifier = Simplifier::new(variables, size).with_stable_globals();
    let mut statements = simplifier.preamble(&preamble);
    let mut effects = Effects::default();
    for statement in &mut statements {
        statement.children_mut(&mut |body| prune(body, simplifier.variables));
    }
    effects.of_statements(&statements, simplifier.variables);

    let mut regions = Regions { guesses, simplifier, effects, effort: 16 * size + 1000 };
    top.iter_mut().for_each(|expr| regions.visit(expr));
    let mut main = Expr::from_top_level(top).after(statements);
    let assumptions = regions.guesses.made;
    prune(&mut main, variables);
    (main, assumptions)
}

/// What the globals are taken to be.
struct Guesses {
    /// Functions and constants that the top level defines, and nothing else writes.
    own: HashMap<Text, Var>,
    written: HashMap<Text, usize>,
    /// Strings that are taken to be text.
    text: HashSet<Text>,
    made: HashMap<Name, Assumption>,
}

impl Guesses {
    fn new(top: &[Expr], variables: &mut Variables) -> Self {
        let mut written = writes(top);
        let mut own = HashMap::new();
        for expr in top {
            if let Kind::Define(name, value) = &expr.kind
                && written[&name.key] == 1
                && (is_literal(value) || (value.as_lambda().is_some() && is_self_contained(value)))
            {
                own.insert(name.key.clone(), variables.add(&name.text, expr.site.span));
            }
        }
        let (mut text, mut counts, mut in_ladders) = (HashSet::new(), HashMap::<&Text, usize>::new(), Vec::new());
        for expr in top {
            expr.walk(&mut |part| match &part.kind {
                Kind::Global(name) => *counts.entry(&name.key).or_default() += 1,
                Kind::Require(name) => *written.entry(name.key.clone()).or_default() += 1,
                Kind::Call(call) => text.extend(keys(&call.callee, &call.arguments)),
                Kind::Cond(clauses, _) if clauses.len() >= LONG_LADDER => in_ladders.push(part),
                _ => {}
            });
        }
        let mut note_once = |part: &Expr| {
            text.extend(part.own_global().map(|name| &name.key).filter(|key| counts.get(key) == Some(&1)).cloned());
        };
        in_ladders.into_iter().for_each(|ladder| walk_data(ladder, &mut note_once));
        Self { own, written, text, made: HashMap::new() }
    }

    /// The own definitions, as they are under the assumptions.
    fn preamble(&mut self, top: &[Expr]) -> Vec<Statement> {
        let mut parts: Vec<(Option<Var>, Expr)> = Vec::new();
        for expr in top {
            if let Kind::Define(name, value) = &expr.kind
                && let Some(&var) = self.own.get(&name.key)
            {
                parts.push((Some(var), self.assume(value)));
            }
        }
        parts.push((None, Site::NONE.constant(())));
        let item = |(defines, value): &(Option<Var>, Expr)| Item {
            defines: *defines,
            is_function: value.as_lambda().is_some(),
            uses: value.uses(),
        };
        let (steps, _) = schedule(&parts.iter().map(item).collect::<Vec<_>>());
        arrange(steps, parts)
    }

    fn guess(&self, name: &Name) -> Option<(Kind, Assumption)> {
        if let Some(var) = self.own.get(&name.key) {
            return Some((Kind::Local(*var), Assumption::Own));
        }
        let is_expected = library::find(&name.text).is_some() || self.text.contains(&name.key);
        (is_expected && !self.written.contains_key(&name.key)).then(|| (unbound(name), Assumption::Unbound))
    }

    fn assume(&mut self, expr: &Expr) -> Expr {
        let mut assumed = expr.clone();
        assumed.rewrite(&mut |part| {
            if let Kind::Global(name) = &part.kind
                && let Some((kind, assumption)) = self.guess(name)
            {
                self.made.insert(name.clone(), assumption);
                part.kind = kind;
            }
        });
        assumed
    }
}

fn is_literal(value: &Expr) -> bool {
    !value.any(&mut |part| !matches!(part.kind, Kind::Const(_) | Kind::Object(..)))
}

/// Whether a top-level lambda captures no spliced value, and so is the same on every run.
fn is_self_contained(lambda: &Expr) -> bool {
    let first = lambda.own_bindings().into_iter().min();
    lambda.uses().into_iter().min() >= first
}

/// The strings that a call of a builtin gives as keys, paths, patterns and flags.
fn keys(callee: &Expr, arguments: &[Expr]) -> impl Iterator<Item = Text> {
    let builtin = callee.own_global().and_then(|name| library::find(&name.text));
    arguments.iter().enumerate().filter_map(move |(index, argument)| {
        let (builtin, Kind::Global(name)) = (builtin?, &argument.kind) else { return None };
        let takes_text = *builtin == object::get_path::ENTRY || library::regex::takes_pattern(builtin);
        (builtin.parameter(index)?.passing == Passing::Key || (takes_text && index > 0)).then(|| name.key.clone())
    })
}

/// Visits a ladder, but not the heads of its calls, nor a long ladder inside it, which has its own visit.
fn walk_data(expr: &Expr, visit: &mut dyn FnMut(&Expr)) {
    visit(expr);
    let head = if let Kind::Call(call) = &expr.kind { Some(&call.callee) } else { None };
    expr.children(&mut |child| {
        let is_ladder = matches!(&child.kind, Kind::Cond(clauses, _) if clauses.len() >= LONG_LADDER);
        if !is_ladder && !head.is_some_and(|head| std::ptr::eq(head, child)) {
            walk_data(child, visit);
        }
    });
}

struct Regions<'a> {
    guesses: Guesses,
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
        let Kind::Define(name, value) = &mut expr.kind else { return false };
        let (Some(&var), Some(lambda)) = (self.guesses.own.get(&name.key), value.as_lambda()) else { return false };
        let arguments: Vec<Expr> = lambda.parameters.iter().map(|parameter| Site::NONE.local(*parameter)).collect();
        let call = Site::NONE.call(self.simplifier.closed(&Site::NONE.local(var)), arguments);
        if lambda.signature.rest.is_some() || self.effects.of(&call, self.simplifier.variables) == Effect::Unknown {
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
                        Kind::Call(call) => {
                            call.callee.own_global().is_some_and(|name| self.guesses.guess(name).is_none())
                        }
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
    *general = general.site.clone().expr(Kind::Assume(Box::new([fast, general.take()])));
}
