//! What the fast paths take each global to be.

use std::collections::{HashMap, HashSet};

use super::computed;
use crate::lower::short;
use crate::optimize::globals::{unbound, writes};
use crate::tree::{Expr, Item, Kind, Name, Site, Statement, Var, Variables, arrange, schedule};
use lion_core::builtin::parameter::Passing;
use lion_core::env::Assumption;
use lion_core::value::Text;
use lion_library::{self as library, object};

/// In a ladder this long, a string that is used only once is surely a constant.
const LONG_LADDER: usize = 16;

/// What the globals are taken to be.
pub(super) struct Guesses {
    /// Functions and constants that the top level defines, and nothing else writes.
    pub(super) own: HashMap<Text, Var>,
    written: HashMap<Text, usize>,
    /// Strings that are taken to be text.
    text: HashSet<Text>,
    pub(super) made: HashMap<Name, Assumption>,
}

impl Guesses {
    pub(super) fn new(top: &[Expr], variables: &mut Variables) -> Self {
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
        let mut text = HashSet::new();
        let mut counts: HashMap<&Text, usize> = HashMap::new();
        let mut in_ladders = Vec::new();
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
            text.extend(
                part.own_global()
                    .map(|name| &name.key)
                    .filter(|key| counts.get(key) == Some(&1))
                    .cloned(),
            );
        };
        in_ladders
            .into_iter()
            .for_each(|ladder| walk_data(ladder, &mut note_once));
        Self {
            own,
            written,
            text,
            made: HashMap::new(),
        }
    }

    /// The own definitions, as they are under the assumptions.
    pub(super) fn preamble(&mut self, top: &[Expr], variables: &mut Variables) -> Vec<Statement> {
        let mut computed = computed::settle(top, self, variables);
        let mut parts: Vec<(Option<Var>, Expr)> = Vec::new();
        for expr in top {
            if let Kind::Define(name, value) = &expr.kind
                && let Some(&var) = self.own.get(&name.key)
            {
                parts.push((
                    Some(var),
                    computed
                        .remove(&name.key)
                        .unwrap_or_else(|| self.assume(value)),
                ));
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

    pub(super) fn is_written_once(&self, name: &Name) -> bool {
        self.written.get(&name.key) == Some(&1)
    }

    pub(super) fn guess(&self, name: &Name) -> Option<(Kind, Assumption)> {
        if let Some(var) = self.own.get(&name.key) {
            return Some((Kind::Local(*var), Assumption::Own));
        }
        let is_expected = library::find(&name.text).is_some()
            || short::NAMES.contains(&name.text.as_str())
            || self.text.contains(&name.key);
        (is_expected && !self.written.contains_key(&name.key))
            .then(|| (unbound(name), Assumption::Unbound))
    }

    pub(super) fn assume(&mut self, expr: &Expr) -> Expr {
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

pub(super) fn is_literal(value: &Expr) -> bool {
    !value.any(&mut |part| !matches!(part.kind, Kind::Const(_) | Kind::Object(..)))
}

/// Whether a top-level lambda captures no spliced value, and so is the same on every run.
fn is_self_contained(lambda: &Expr) -> bool {
    let first = lambda.own_bindings().into_iter().min();
    lambda.uses().into_iter().min() >= first
}

/// The strings that a call of a builtin gives as keys, paths, patterns and flags.
fn keys(callee: &Expr, arguments: &[Expr]) -> impl Iterator<Item = Text> {
    let builtin = callee
        .own_global()
        .and_then(|name| library::find(&name.text));
    arguments
        .iter()
        .enumerate()
        .filter_map(move |(index, argument)| {
            let (builtin, Kind::Global(name)) = (builtin?, &argument.kind) else {
                return None;
            };
            let takes_text =
                *builtin == object::get_path::ENTRY || library::regex::takes_pattern(builtin);
            (builtin.parameter(index)?.passing == Passing::Key || (takes_text && index > 0))
                .then(|| name.key.clone())
        })
}

/// Visits a ladder, but not the heads of its calls, nor a long ladder inside it, which has its own visit.
fn walk_data(expr: &Expr, visit: &mut dyn FnMut(&Expr)) {
    visit(expr);
    let head = if let Kind::Call(call) = &expr.kind {
        Some(&call.callee)
    } else {
        None
    };
    expr.children(&mut |child| {
        let is_ladder =
            matches!(&child.kind, Kind::Cond(clauses, _) if clauses.len() >= LONG_LADDER);
        if !is_ladder && !head.is_some_and(|head| std::ptr::eq(head, child)) {
            walk_data(child, visit);
        }
    });
}
