//! What can be seen of a program without following the order in which it runs.

use std::collections::{HashMap, HashSet};

use super::caught::{self, Caught};
use lion_front::lower::Lowered;
use lion_front::syntax::Span;
use lion_front::tree::{Ending, Expr, Kind, Lambda, ending};

#[derive(Default)]
pub(super) struct ProgramSurvey<'p> {
    /// How many `define`s and `set!`s each key has.
    pub(super) writes: HashMap<&'p str, usize>,
    /// The keys that have a `define`.
    pub(super) defined: HashSet<&'p str>,
    /// The keys that have a `define-native`.
    pub(super) declared: HashSet<&'p str>,
    /// The defined and declared names as they are written, in order.
    pub(super) names: Vec<&'p str>,
    /// Where the headings of tables are. They require names without declaring them.
    pub(super) headings: HashSet<Span>,
    pub(super) has_eval: bool,
    pub(super) caught: Caught,
    pub(super) entry: Option<EntryPoint<'p>>,
}

/// The lambda that the program ends in.
#[derive(Clone, Copy)]
pub(super) struct EntryPoint<'p> {
    pub(super) lambda: &'p Lambda,
    /// Whether the program may call it too, with other arguments than the host's.
    pub(super) is_shared: bool,
}

impl<'p> ProgramSurvey<'p> {
    pub(super) fn of(lowered: &'p Lowered) -> Self {
        let mut survey = Self {
            caught: caught::find(&lowered.main),
            headings: lowered.headings(),
            ..Self::default()
        };
        lowered.main.walk(&mut |expr| {
            let (keys, name) = match &expr.kind {
                Kind::Define(name, _) => (Some(&mut survey.defined), name),
                Kind::Require(_) if survey.headings.contains(&expr.site.span) => return,
                Kind::Require(name) => (Some(&mut survey.declared), name),
                Kind::SetGlobal(name, _) => (None, name),
                other => return survey.has_eval |= matches!(other, Kind::Eval(_)),
            };
            if keys.is_some_and(|keys| keys.insert(&name.key)) {
                survey.names.push(&name.text);
            }
            if !matches!(expr.kind, Kind::Require(_)) {
                *survey.writes.entry(&name.key).or_default() += 1;
            }
        });
        survey.entry = survey.find_entry(lowered);
        survey
    }

    fn find_entry(&self, lowered: &'p Lowered) -> Option<EntryPoint<'p>> {
        let Ending::Lambda(lambda) = ending(&lowered.main) else {
            return None;
        };
        let mut last = &lowered.main;
        while let (Kind::Block(_, result), None) = (&last.kind, last.as_lambda()) {
            last = result;
        }
        let name_in = |expr: &'p Expr| match &expr.kind {
            Kind::Global(name) | Kind::Define(name, _) => Some(name.text.as_str()),
            Kind::Local(var) => Some(lowered.variables[*var].name.as_str()),
            _ => None,
        };
        let Some(name) = name_in(last) else {
            return Some(EntryPoint {
                lambda,
                is_shared: false,
            });
        };
        let is_replaced = match &last.kind {
            Kind::Local(var) => lowered.variables[*var].is_assigned,
            _ => last
                .own_global()
                .is_some_and(|name| self.writes.get(name.key.as_str()) != Some(&1)),
        };
        let mut is_read_elsewhere = |expr: &Expr| {
            !std::ptr::eq(expr, last)
                && match &expr.kind {
                    Kind::Global(other) => other.text.as_str() == name,
                    Kind::Local(var) => lowered.variables[*var].name.as_str() == name,
                    _ => false,
                }
        };
        let is_shared =
            name != lambda.signature.name.as_str() || lowered.main.any(&mut is_read_elsewhere);
        (!is_replaced).then_some(EntryPoint { lambda, is_shared })
    }
}
