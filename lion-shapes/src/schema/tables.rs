//! Holds decision tables against the values that a schema allows, which no outline can tell.

use std::sync::Arc;

use super::{Numbers, Summary};
use crate::flow::tables::{Given, Verdict, weigh};
use crate::{Need, Plan, RouteId, Turn};
use lion_check::Lint;
use lion_core::shape::MISSING;
use lion_core::value::{Kinds, Value};
use lion_core::view::Ref;
use lion_front::lower::table::{Domain, InputColumn, MAX_REPORTS, Table};
use lion_front::syntax::Report;

/// A table that is looked up more often than this is left as the walk found it.
const MAX_LOOKUPS: usize = 8;

/// A table, and what its columns are given wherever it is looked up.
pub(crate) struct Uses {
    pub(crate) table: Arc<Table>,
    pub(crate) lookups: Vec<Vec<Option<Given>>>,
}

/// What a schema says of the data at a route.
type Summaries<'a, 's> = &'a dyn Fn(RouteId) -> Option<&'a Summary<'s>>;

impl Plan {
    /// Replaces what the `needs` and `reports` say of gaps, where the schemas know better.
    pub(crate) fn review_tables(
        &self,
        summaries: Summaries<'_, '_>,
        needs: &mut Vec<Need>,
        reports: &mut Vec<Report>,
    ) {
        for uses in self.tables.values() {
            reports.extend(self.futile_cells(uses, summaries));
            let Some(verdicts) = uses.verdicts(summaries) else {
                continue;
            };
            let is_gap = |report: &Report| {
                report.span == uses.table.span && report.lint == Some(Lint::TableGap)
            };
            needs.retain(|need| !is_gap(&need.report));
            reports.retain(|report| !is_gap(report));
            let mut open = Vec::new();
            let sure = verdicts.into_iter().find_map(|verdict| match verdict {
                Verdict::Sure(report) => Some(report),
                Verdict::Open(more) => {
                    open.extend(more);
                    None
                }
            });
            match sure {
                Some(report) => reports.push(report),
                None => needs.append(&mut open),
            }
        }
    }

    /// The warnings about cells that ask for a number, or for `null`, that no lookup can give.
    fn futile_cells(&self, uses: &Uses, summaries: Summaries<'_, '_>) -> Vec<Report> {
        let mut reports = Vec::new();
        if uses.lookups.len() > MAX_LOOKUPS {
            return reports;
        }
        for (column, (input, _)) in uses.table.inputs().enumerate() {
            let rules_out = |value: &Value, given: &Given| match Ref::Value(value).as_number() {
                Some(number) => summaries(given.route).is_some_and(|own| {
                    own.kinds.overlaps(Kinds::NUMBER) && !own.numbers.has(number)
                }),
                None => self.is_never_missing(given.route, summaries),
            };
            let futile = input.sought.iter().filter(|(value, _)| {
                let mut givens = uses.lookups.iter().map(|columns| columns[column].as_ref());
                givens.all(|given| given.is_some_and(|given| rules_out(value, given)))
            });
            for (value, span) in futile.take(MAX_REPORTS) {
                let message = format!("`{}` can never equal {value}", input.path.as_str());
                let help = "name a value that it can have, or let the schema allow this one";
                reports.push(
                    Report::warning(*span, message)
                        .lint(Lint::NeverEqual)
                        .help(help),
                );
            }
        }
        reports
    }

    fn is_never_missing(&self, route: RouteId, summaries: Summaries<'_, '_>) -> bool {
        let is_there = match &self.routes[route.0].from {
            None => true,
            Some((holder, Turn::Key(key))) => {
                let has_key = |own: &Summary<'_>| {
                    own.kinds == Kinds::OBJECT && own.certain.contains(key.word().0)
                };
                summaries(*holder).is_some_and(has_key) && self.is_never_missing(*holder, summaries)
            }
            // A computed key may find nothing.
            Some(_) => false,
        };
        is_there && summaries(route).is_some_and(|own| !own.kinds.overlaps(MISSING))
    }
}

impl Uses {
    /// The gaps of each lookup, among the values that the schemas allow. `None` if nothing is gained.
    fn verdicts(&self, summaries: Summaries<'_, '_>) -> Option<Vec<Verdict>> {
        if self.lookups.len() > MAX_LOOKUPS || self.table.gaps()?.is_empty() {
            return None;
        }
        let mut verdicts = Vec::new();
        let mut is_narrowed = false;
        for columns in &self.lookups {
            let inputs = self.table.inputs().zip(columns);
            let domains =
                inputs.map(|((input, _), given)| domain(input, summaries(given.as_ref()?.route)?));
            let domains: Vec<_> = domains.collect();
            verdicts.push(if domains.iter().any(Option::is_some) {
                is_narrowed = true;
                weigh(&self.table, &self.table.gaps_within(&domains)?, columns)
            } else {
                weigh(&self.table, self.table.gaps()?, columns)
            });
        }
        is_narrowed.then_some(verdicts)
    }
}

/// The values of `input` that `summary` allows. `None` if those are all that its cells tell apart.
fn domain<'a>(input: &InputColumn, summary: &'a Summary<'_>) -> Option<Domain<'a>> {
    let shared = input.kinds().and(summary.kinds);
    if input.kinds() == Kinds::NUMBER && shared == Kinds::NUMBER && summary.numbers != Numbers::ANY
    {
        let (landmarks, are_all) = summary.numbers.landmarks();
        let admits = Box::new(|number| summary.numbers.has(number));
        return Some(Domain::Numbers {
            landmarks,
            are_all,
            admits,
        });
    }
    let variants = summary
        .variants
        .as_ref()
        .filter(|_| shared == Kinds::STRING)?;
    let texts = input.texts.iter().map(|(text, _)| text);
    let strangers: Vec<_> = texts
        .filter(|text| !variants.contains(text.as_str()))
        .cloned()
        .collect();
    (!strangers.is_empty()).then_some(Domain::TextsBut(strangers))
}
