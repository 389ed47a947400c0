//! What the fast paths take each global to be.

use std::collections::{HashMap, HashSet};

use super::computed;
use crate::lower::short;
use crate::optimize::globals::{unbound, writes};
use crate::tree::{Expr, Item, Kind, Name, Site, Statement, Var, Variables, arrange, schedule};
use lion_core::builtin::parameter::Passing;
use lion_core::env::Assumption;
use lion_core::value::Text;
use lion_library::{self as library, Reach, Role};

/// What the globals are taken to be.
pub(super) struct GlobalGuesses {
    /// Functions and constants that the top level defines, and nothing else writes.
    pub(super) own: HashMap<Text, Var>,
    written: HashMap<Text, usize>,
    /// Strings that are taken to be text.
    text: HashSet<Text>,
    pub(super) made: HashMap<Name, Assumption>,
}

impl GlobalGuesses {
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
        for expr in top {
            expr.walk(&mut |part| match &part.kind {
                Kind::Require(name) => *written.entry(name.key.clone()).or_default() += 1,
                Kind::Call(call) => text.extend(keys(&call.callee, &call.arguments)),
                _ => {}
            });
        }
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

    pub(super) fn may_be_text(&self, name: &Name) -> bool {
        !self.written.contains_key(&name.key) && library::find(&name.text).is_none()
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
            let takes_text = matches!(builtin.role, Role::Read(Reach::Path)) && index == 1
                || library::regex::takes_pattern(builtin) && index > 0;
            (builtin.parameter(index)?.passing == Passing::Key || takes_text)
                .then(|| name.key.clone())
        })
}
