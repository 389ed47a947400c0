//! Noting demands, and dropping those that the rest of the program excuses.

use super::guards::Guarded;
use super::value::Flow;
use super::{Failing, FlowWalk};
use crate::{Excuse, Need, OwnedWord, Plan, QuickMap, QuickSet, RouteId};
use lion_check::Lint;
use lion_core::shape::{MISSING, Test};
use lion_core::value::Kinds;
use lion_front::syntax::{Report, Span};

/// Each demand takes rustc some time, so no program makes more.
const MAX_NEEDS: usize = 20_000;
/// What wording a demand costs, in steps of the walk.
const STEPS_A_NEED: usize = 3;

/// What tells one demand from another. The first of its words stands for all.
type Identity = (Span, RouteId, Test, Option<OwnedWord>, Vec<Excuse>);

/// What is remembered about the demands so far.
#[derive(Default)]
pub(super) struct Ledger {
    noted: QuickSet<Identity>,
    /// The index of the demand that some data is not missing at a span.
    presences: QuickMap<(Span, RouteId), usize>,
    /// The data whose presence the program tests somewhere.
    pub(super) sought: QuickSet<RouteId>,
    /// By its key's span, what a read is of, and by its own span, what it gives. `None` if that is
    /// not always data.
    reads: QuickMap<Span, Option<Vec<RouteId>>>,
}

impl Ledger {
    pub(super) fn note_read(&mut self, span: Span, flow: &Flow<'_>) {
        let noted = self.reads.entry(span).or_insert(Some(Vec::new()));
        match (noted.as_mut(), &*flow.cases) {
            (Some(routes), [only]) if only.route().is_some() => routes.extend(only.route()),
            _ => *noted = None,
        }
    }
}

impl<'p> FlowWalk<'p> {
    /// Notes `need`, and tells whether it is new.
    pub(super) fn demand(&mut self, need: Need) -> bool {
        self.spend(STEPS_A_NEED + need.words.len());
        need.words
            .iter()
            .for_each(|word| self.spend_on(word.word().0));
        let identity = (
            need.report.span,
            need.route,
            need.test,
            need.words.first().cloned(),
            need.excuses.clone(),
        );
        let is_new = !self.is_spent()
            && self.plan.needs.len() < MAX_NEEDS
            && self.ledger.noted.insert(identity);
        if is_new {
            self.plan.needs.push(need);
        }
        is_new
    }

    /// `user` fails unless `value` has one of the `wanted` types.
    pub(super) fn use_as(&mut self, value: &Flow<'p>, wanted: Kinds, user: &str) {
        if wanted == Kinds::ANY {
            return;
        }
        self.spend(value.cases.len());
        for case in value.cases.iter() {
            let Some(route) = case.route() else { continue };
            let unwanted = self
                .possible(route, case.guards)
                .without(wanted)
                .without(MISSING);
            // A predicate may well be meant for other data than this.
            if unwanted != Kinds::NONE && self.failing != Failing::NoMatch {
                let message = format!(
                    "`{}` is not {wanted}, which {user} needs",
                    self.plan.label(route)
                );
                let fix = "read another field, or convert this one";
                self.demand(Need::new(
                    route,
                    Test::Serves(wanted, unwanted),
                    Lint::WrongType,
                    value.span,
                    message,
                    fix,
                ));
            }
        }
        self.refuse_missing(value, MISSING.without(wanted));
    }

    /// The code here fails if `value` has one of the `refused` types: `null`, `undefined` or both.
    pub(super) fn refuse_missing(&mut self, value: &Flow<'p>, refused: Kinds) {
        if self.failing != Failing::Fatal {
            // That is a way to test it, and the code that follows knows the answer.
            let passed = self.guard_all(value, Guarded::Kinds, Kinds::ANY.without(refused));
            self.guards = self.both(self.guards, passed);
            return;
        }
        for case in value.cases.iter() {
            let Some(route) = case.route() else { continue };
            let refused = refused.and(self.possible(route, case.guards));
            if refused == Kinds::NONE {
                continue;
            }
            // A path and the use of what it finds make one demand.
            if let Some(index) = self.ledger.presences.get(&(value.span, route)) {
                if let Test::IsNever(kinds) = &mut self.plan.needs[*index].test {
                    *kinds = kinds.or(refused);
                }
                continue;
            }
            let message = format!(
                "`{}` is optional, and this fails without it",
                self.plan.label(route)
            );
            let fix = "test it first, or give it a default with [\"get\", path, default]";
            if self.demand(Need::new(
                route,
                Test::IsNever(refused),
                Lint::UnguardedOptional,
                value.span,
                message,
                fix,
            )) {
                self.ledger
                    .presences
                    .insert((value.span, route), self.plan.needs.len() - 1);
            }
        }
    }

    pub(super) fn finish(mut self, reports: &mut Vec<Report>) -> Plan {
        let mut needs = std::mem::take(&mut self.plan.needs);
        let is_sought = |need: &Need| {
            need.report.lint == Some(Lint::UnknownKey)
                && self.ledger.sought.contains(&self.plan.plain(need.route))
        };
        needs.retain(|need| !is_sought(need));
        excuse_general_comparisons(&mut needs, &self.plan);
        excuse_general_reads(&mut needs, &self.plan);

        let errors: QuickSet<Span> = reports
            .iter()
            .filter(|report| report.is_error())
            .map(|report| report.span)
            .collect();
        needs.retain(|need| !errors.contains(&need.report.span));
        // A walk that has ended early has not seen all the lookups.
        if !self.is_spent() {
            self.lookups.revise(reports);
        }
        reports.retain(|report| {
            let test = match report.lint {
                Some(Lint::DottedKey) => Test::IsDescribed,
                Some(Lint::NullForAbsent) => Test::IsAlwaysThere,
                _ => return true,
            };
            let Some(Some(routes)) = self.ledger.reads.get(&report.span) else {
                return true;
            };
            let mut routes = routes.clone();
            routes.sort();
            routes.dedup();
            needs.extend(routes.into_iter().map(|route| Need {
                route,
                test,
                words: Vec::new(),
                excuses: Vec::new(),
                report: report.clone(),
            }));
            false
        });
        self.plan.needs = needs;
        self.plan
    }
}

/// A helper that reads a key under different tags may be trying it on each variant.
fn excuse_general_reads(needs: &mut Vec<Need>, plan: &Plan) {
    let is_read = |need: &Need| need.report.lint == Some(Lint::UnknownKey);
    let place = |need: &Need| (need.report.span, plan.plain(need.route));
    let mut counts = QuickMap::default();
    for need in needs.iter().filter(|need| is_read(need)) {
        *counts.entry(place(need)).or_insert(0) += 1;
    }
    needs.retain_mut(|need| {
        if !is_read(need) {
            return true;
        }
        let count = counts.remove(&place(need));
        if count > Some(1) {
            need.route = plan.plain(need.route);
        }
        count.is_some()
    });
}

/// A helper that compares different data with `""` or `0` is meant for several types.
fn excuse_general_comparisons(needs: &mut Vec<Need>, plan: &Plan) {
    let is_comparison = |need: &Need| need.report.lint == Some(Lint::NeverEqual);
    let mut first_routes = QuickMap::default();
    let mut general = QuickSet::default();
    for need in needs.iter().filter(|need| is_comparison(need)) {
        let route = plan.plain(need.route);
        if *first_routes.entry(need.report.span).or_insert(route) != route {
            general.insert(need.report.span);
        }
    }
    needs.retain_mut(|need| {
        if !is_comparison(need) || !general.contains(&need.report.span) {
            return true;
        }
        let is_name = need
            .words
            .first()
            .is_some_and(|word| !word.word().0.is_empty());
        need.test = Test::HasVariant;
        is_name
    });
}
