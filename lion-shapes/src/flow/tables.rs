//! Decision tables: the types of their columns, cells that are no variants, and the gaps that the
//! data can reach.

use std::collections::{HashMap, HashSet};

use super::Walk;
use super::guards::Subject;
use super::value::{Case, Flow};
use crate::{Excuse, Need, OwnedWord, RouteId};
use lion_check::Lint;
use lion_core::shape::{MISSING, Test, Word};
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_front::lower::Lowered;
use lion_front::lower::table::{Doubt, Gap, Input, MAX_VARIANTS, Table, Tables};
use lion_front::syntax::{Report, Span};

/// The tables of a program, and what the walk has found of them.
pub(super) struct Lookups {
    pub(super) tables: Tables,
    /// Where the headings of their inputs are.
    pub(super) headings: HashSet<Span>,
    /// For each table whose gaps were weighed, one that is real whatever the data's shape.
    sure_gaps: HashMap<Span, Option<Report>>,
}

impl Lookups {
    pub(super) fn of(program: &Lowered) -> Self {
        Self {
            tables: Tables::of(program),
            headings: program.headings(),
            sure_gaps: HashMap::new(),
        }
    }

    /// Replaces the gaps that were found from the cells alone, whose examples the data may not allow.
    pub(super) fn revise(&self, reports: &mut Vec<Report>) {
        reports.retain_mut(|report| match self.sure_gaps.get(&report.span) {
            Some(sure) if report.lint == Some(Lint::TableGap) => {
                sure.clone().map(|sure| *report = sure).is_some()
            }
            _ => true,
        });
    }
}

/// What a column is given.
struct Given {
    route: RouteId,
    /// Which of `null` and `undefined` no guard has ruled out.
    missing: Kinds,
    /// The texts that the column names or that tests have ruled out, if they are few enough.
    texts: Option<Vec<OwnedWord>>,
    /// Whether tests may have kept from it every text that it does not name.
    is_sifted: bool,
}

impl<'p> Walk<'p> {
    pub(super) fn look_up(&mut self, table: &Table) {
        let mut columns = Vec::new();
        for (input, var) in table.inputs() {
            let value = self.local(var);
            let value = Flow {
                span: input.span,
                ..value
            };
            // A missing input is no error.
            let is_there = self.guard_all(&value, Subject::Kinds, Kinds::ANY.without(MISSING));
            self.given(is_there, &mut |this| {
                this.use_as(&value, input.kinds(), "this column");
                Flow::any_of([], value.span)
            });
            columns.push(self.column(input, &value));
        }
        let Some(gaps) = table.gaps() else { return };
        let doubted = |gap: &Gap| excuses(gap, &columns);
        let gaps: Vec<_> = gaps
            .iter()
            .filter_map(|gap| Some((gap, doubted(gap)?)))
            .collect();
        let sure = self.lookups.sure_gaps.entry(table.span).or_default();
        if let Some((gap, _)) = gaps.iter().find(|(_, excuses)| excuses.is_empty()) {
            *sure = Some(lion_check::gap(table, &gap.input));
            return;
        }
        for (gap, mut excuses) in gaps {
            let Excuse { route, test, words } = excuses.remove(0);
            self.demand(Need {
                route,
                test,
                words,
                excuses,
                report: lion_check::gap(table, &gap.input),
            });
        }
    }

    /// Demands that each text of `input` is a variant. `None` unless `value` is the data at one route.
    fn column(&mut self, input: &Input, value: &Flow<'p>) -> Option<Given> {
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
        Some(Given {
            route,
            missing: possible.fold(Kinds::NONE, Kinds::or).and(MISSING),
            texts,
            is_sifted,
        })
    }
}

/// What would each rule `gap` out. `None` if it is ruled out already.
///
/// Data of no known shape is taken to be any text, and never to be missing.
fn excuses(gap: &Gap, columns: &[Option<Given>]) -> Option<Vec<Excuse>> {
    let mut excuses = Vec::new();
    for (column, doubt) in &gap.doubts {
        let given = columns[*column].as_ref();
        match doubt {
            Doubt::Missing => {
                let given = given.filter(|given| given.missing != Kinds::NONE)?;
                excuses.push(Excuse {
                    route: given.route,
                    test: Test::IsNever(given.missing),
                    words: Vec::new(),
                });
            }
            Doubt::OtherText if given.is_some_and(|given| given.is_sifted) => return None,
            Doubt::OtherText => excuses.extend(given.and_then(|given| {
                Some(Excuse {
                    route: given.route,
                    test: Test::IsAmong,
                    words: given.texts.clone()?,
                })
            })),
        }
    }
    Some(excuses)
}
