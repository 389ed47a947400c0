//! Decision tables: the types of their columns, cells that are no variants, and the gaps that the
//! data can reach.

use std::collections::{HashMap, HashSet};
use std::iter::successors;
use std::sync::Arc;

use super::FlowWalk;
use super::guards::{Guarded, Guards};
use super::value::{Case, Flow};
use crate::schema::Uses;
use crate::{Excuse, Need, OwnedWord, RouteId};
use lion_check::Lint;
use lion_core::shape::{MISSING, Test, Word};
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_front::lower::Lowered;
use lion_front::lower::table::{Doubt, Gap, InputColumn, MAX_VARIANTS, Table, Tables};
use lion_front::syntax::{Report, Span};

/// Of more ways in which the data can reach one gap, the rest are not tried.
const MAX_WAYS: usize = 8;

/// The tables of a program, and what the walk has found of them.
pub(super) struct Lookups {
    pub(super) tables: Tables,
    /// Where the headings of their inputs are.
    pub(super) headings: HashSet<Span>,
    /// For each table whose gaps were weighed, one that is real whatever the data's shape.
    sure_gaps: HashMap<Span, Option<Report>>,
    /// The warnings about headings that the shape of the data will decide.
    odd_headings: Vec<Report>,
}

impl Lookups {
    pub(super) fn of(program: &Lowered) -> Self {
        Self {
            tables: Tables::of(program),
            headings: program.headings(),
            sure_gaps: HashMap::new(),
            odd_headings: Vec::new(),
        }
    }

    /// Replaces the gaps that were found from the cells alone, whose examples the data may not allow.
    pub(super) fn revise(&self, reports: &mut Vec<Report>) {
        let is_same = |a: &Report, b: &Report| a.span == b.span && a.message == b.message;
        reports.retain(|report| !self.odd_headings.iter().any(|odd| is_same(odd, report)));
        reports.retain_mut(|report| match self.sure_gaps.get(&report.span) {
            Some(sure) if report.lint == Some(Lint::TableGap) => {
                sure.clone().map(|sure| *report = sure).is_some()
            }
            _ => true,
        });
    }
}

/// What a column is given.
#[derive(PartialEq)]
pub(crate) struct Given {
    pub(crate) route: RouteId,
    /// Which of `null` and `undefined` no guard has ruled out.
    missing: Kinds,
    /// The same for each object on the way to it.
    holders: Vec<(RouteId, Kinds)>,
    /// The texts that the column names or that tests have ruled out, if they are few enough.
    texts: Option<Vec<OwnedWord>>,
    /// Whether tests may have kept from it every text that it does not name.
    is_sifted: bool,
}

impl<'p> FlowWalk<'p> {
    pub(super) fn look_up(&mut self, table: &Arc<Table>) {
        let mut columns = Vec::new();
        for (input, var) in table.inputs() {
            let value = self.local(var);
            let value = Flow {
                span: input.span,
                ..value
            };
            // A missing input is no error.
            let is_there = self.guard_all(&value, Guarded::Kinds, Kinds::ANY.without(MISSING));
            self.given(is_there, &mut |this| {
                this.use_as(&value, input.kinds(), "this column");
                Flow::any_of([], value.span)
            });
            let given = self.column(input, &value);
            if let Some((report, given)) = input.odd_heading.as_ref().zip(given.as_ref()) {
                self.demand_key(given.route, report);
            }
            columns.push(given);
        }
        if let Some(gaps) = table.gaps() {
            let sure = self.lookups.sure_gaps.entry(table.span).or_default();
            match weigh(table, gaps, &columns) {
                Verdict::Sure(report) => *sure = Some(report),
                Verdict::Open(needs) => needs.into_iter().for_each(|need| _ = self.demand(need)),
            }
        }
        let uses = self.plan.tables.entry(table.span).or_insert_with(|| Uses {
            table: Arc::clone(table),
            lookups: Vec::new(),
        });
        if uses.lookups.last() != Some(&columns) {
            uses.lookups.push(columns);
        }
    }

    /// An odd heading is right if the data is known to have its key.
    fn demand_key(&mut self, route: RouteId, report: &Report) {
        let need = Need {
            route,
            test: Test::IsDescribed,
            words: Vec::new(),
            excuses: Vec::new(),
            report: report.clone(),
        };
        if self.demand(need) {
            self.lookups.odd_headings.push(report.clone());
        }
    }

    /// Demands that each text of `input` is a variant. `None` unless `value` is the data at one route.
    fn column(&mut self, input: &InputColumn, value: &Flow<'p>) -> Option<Given> {
        let route = value.only_route()?;
        let is_made =
            |case: &Case<'p>| case.route().is_none() && self.kinds(case.atom) != Kinds::UNDEFINED;
        if value.cases.iter().any(is_made) {
            return None;
        }
        self.spend(input.texts.len().min(MAX_VARIANTS));
        let texts = Some(&input.texts).filter(|texts| texts.len() <= MAX_VARIANTS);
        for (text, span) in texts.into_iter().flatten() {
            let label = self.plan.label(route);
            let message = format!("`{label}` can never equal {}", excerpt(text));
            let fix = "name a value that it can have";
            let need = Need::new(
                route,
                Test::HasVariant,
                Lint::NeverEqual,
                *span,
                message,
                fix,
            );
            self.demand(need.with_words(vec![OwnedWord::new(text)]));
        }
        let data = value.cases.iter().filter(|case| case.route().is_some());
        let possible = data.map(|case| self.possible(route, case.guards));
        let mut texts: Option<Vec<_>> =
            texts.map(|texts| texts.iter().map(|(text, _)| OwnedWord::new(text)).collect());
        let is_sifted = match (self.texts_of(value), &mut texts) {
            (Some(left), Some(named)) if left.is_among => {
                let is_named = |hash: &u64| named.iter().any(|text| text.word().1 == *hash);
                left.hashes.iter().all(is_named)
            }
            (Some(ruled_out), Some(named)) => {
                // Words are compared by their hashes alone.
                named.extend(
                    ruled_out
                        .hashes
                        .iter()
                        .map(|hash| OwnedWord::from(Word("", *hash))),
                );
                false
            }
            _ => value
                .cases
                .iter()
                .any(|case| self.was_compared(route, case.guards)),
        };
        let holders = successors(self.plan.parent(route), |own| self.plan.parent(*own));
        let holders = holders.map(|own| (own, self.possible(own, Guards::NONE).and(MISSING)));
        Some(Given {
            route,
            holders: holders.collect(),
            missing: possible.fold(Kinds::NONE, Kinds::or).and(MISSING),
            texts,
            is_sifted,
        })
    }
}

/// What the gaps of one lookup come to.
pub(crate) enum Verdict {
    /// This one is real whatever the outlines are.
    Sure(Report),
    /// Each is real unless its demand is met.
    Open(Vec<Need>),
}

pub(crate) fn weigh(table: &Table, gaps: &[Gap], columns: &[Option<Given>]) -> Verdict {
    let mut needs = Vec::new();
    for gap in gaps {
        for mut excuses in ways(gap, columns) {
            let report = lion_check::gap(table, &gap.input);
            if excuses.is_empty() {
                return Verdict::Sure(report);
            }
            let Excuse { route, test, words } = excuses.remove(0);
            needs.push(Need {
                route,
                test,
                words,
                excuses,
                report,
            });
        }
    }
    Verdict::Open(needs)
}

/// The ways in which the data may reach `gap`, each with the tests of which any rules it out.
fn ways(gap: &Gap, columns: &[Option<Given>]) -> Vec<Vec<Excuse>> {
    let mut ways = vec![Vec::new()];
    for (column, doubt) in &gap.doubts {
        let Some(excuses) = excuses(*doubt, columns[*column].as_ref()) else {
            continue;
        };
        let mut longer = Vec::new();
        for way in ways.iter().take(MAX_WAYS) {
            for excuse in &excuses {
                longer.push([way, std::slice::from_ref(excuse)].concat());
            }
        }
        ways = longer;
    }
    ways
}

/// The tests that together rule out a doubtful value. `None` if nothing can.
///
/// Data of no known shape is taken to be any text, and to be missing only if its column says so.
fn excuses(doubt: Doubt, given: Option<&Given>) -> Option<Vec<Excuse>> {
    let never = |route, missing, test| {
        (missing != Kinds::NONE).then(|| Excuse {
            route,
            test,
            words: Vec::new(),
        })
    };
    let is_there =
        |&(route, missing): &(RouteId, Kinds)| never(route, missing, Test::IsNever(missing));
    match doubt {
        Doubt::Missing => Some(Vec::from_iter(
            given.and_then(|given| is_there(&(given.route, given.missing))),
        )),
        Doubt::NamedNull => {
            let Given {
                route,
                missing,
                holders,
                ..
            } = given?;
            // Unlike `IsNever`, this fails on data of no known shape.
            let own = never(*route, *missing, Test::Serves(Kinds::NONE, *missing));
            Some(
                own.into_iter()
                    .chain(holders.iter().filter_map(is_there))
                    .collect(),
            )
        }
        Doubt::OtherText if given?.is_sifted => Some(Vec::new()),
        Doubt::OtherText => Some(vec![Excuse {
            route: given?.route,
            test: Test::IsAmong,
            words: given?.texts.clone()?,
        }]),
        Doubt::Fraction => Some(vec![Excuse {
            route: given?.route,
            test: Test::IsWhole,
            words: Vec::new(),
        }]),
    }
}
