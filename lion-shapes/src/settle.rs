//! Judging demands against schemas.

use std::collections::{HashMap, HashSet};
use std::mem::replace;
use std::rc::Rc;

use crate::schema::{Keys, SchemaReader, Summary, TermId};
use crate::{Excuse, Need, OwnedWord, Plan, RouteId, Schema, Turn};
use lion_core::shape::{
    Absence, Demand, Field, Found, MISSING, Message, Outline, Standing, Test, Word, nearest_key,
};
use lion_core::value::Kinds;
use lion_front::syntax::Report;

/// How many keys and variants may be looked at in all, so that no input makes the work quadratic.
const FUEL: usize = 3_000_000;
/// What comparing the spelling of one name costs, against passing over it.
const FUEL_A_SPELLING: usize = 10;

/// The lists that the outline of a summary borrows.
struct Lists<'s> {
    summary: Rc<Summary<'s>>,
    variants: Vec<Word<'s>>,
    fields: Vec<Field<'s>>,
}

impl Plan {
    /// Judges the demands on the roots that have a schema, and adds the unmet ones to `reports`.
    /// The others stay in the plan, and none of them is about such a root any more.
    pub fn settle(&mut self, schemas: &[Option<&Schema>], reports: &mut Vec<Report>) {
        let mut needs = std::mem::take(&mut self.needs);
        let (lists, indexes) = self.summarise(schemas);
        let summary = |route: RouteId| Some(&*lists[indexes[route.0]?].summary);
        self.review_tables(&summary, &mut needs, reports);
        let outlines: Vec<Outline<'_>> = lists.iter().map(Lists::outline).collect();
        let mut fuel = FUEL;
        let found = self.follow(&lists, &outlines, &indexes, &mut fuel);

        let mut left = Vec::new();
        let mut settled = Vec::new();
        // A helper may make the same mistake with each of its inputs.
        let mut shown = HashSet::new();
        for mut need in needs {
            let is_known = |route: RouteId| indexes[route.0].is_some();
            if settle_excuses(&mut need, &found, &is_known) {
                continue;
            }
            match (is_known(need.route), need.other().map(is_known)) {
                (false, None | Some(false)) => left.push(need),
                (true, None | Some(true)) => {
                    let mistake = (
                        need.report.span,
                        need.report.lint,
                        need.words.first().cloned(),
                    );
                    settled
                        .extend(judge(&need, &found, &mut fuel).filter(|_| shown.insert(mistake)));
                }
                (is_own_known, Some(_)) => {
                    if fill_in(&mut need, &found, is_own_known) {
                        left.push(need);
                    }
                }
            }
        }
        self.needs = left;

        reports.append(&mut settled);
        reports.sort_by_key(|report| report.span);
    }

    /// Judges the demands that are left, given the outline of each root, and gives the unmet ones.
    pub fn unmet(&self, outlines: &[&Outline<'_>]) -> Vec<Report> {
        let mut found: Vec<Found<'_>> = Vec::new();
        for route in &self.routes {
            found.push(match &route.from {
                None => Found::whole(outlines[route.root]),
                Some((from, turn)) => turn.after(&found[from.0]),
            });
        }
        let mut fuel = FUEL;
        let mut shown = HashSet::new();
        let reports = self.needs.iter().filter_map(|need| {
            let mistake = (need.report.span, need.report.lint, need.words.first());
            judge(need, &found, &mut fuel).filter(|_| shown.insert(mistake))
        });
        reports.collect()
    }

    /// The different summaries on the routes, and for each route with a schema the index of its own.
    fn summarise<'s>(
        &self,
        schemas: &[Option<&'s Schema>],
    ) -> (Vec<Lists<'s>>, Vec<Option<usize>>) {
        let mut readers: Vec<_> = schemas
            .iter()
            .map(|schema| schema.map(SchemaReader::new))
            .collect();
        let mut lists: Vec<Lists<'s>> = Vec::new();
        let mut known = HashMap::new();
        let mut indexes: Vec<Option<usize>> = Vec::new();
        for route in &self.routes {
            // A schema's objects are not told apart by their tags.
            if let Some((from, Turn::Narrowed(..))) = &route.from {
                indexes.push(indexes[from.0]);
                continue;
            }
            let index = readers[route.root].as_mut().and_then(|(reader, whole)| {
                let term = match &route.from {
                    None => *whole,
                    Some((from, turn)) => term_after(&lists[indexes[from.0]?].summary, turn),
                };
                let summary = reader.summary(term);
                Some(*known.entry(Rc::as_ptr(&summary)).or_insert_with(|| {
                    lists.push(Lists::of(summary));
                    lists.len() - 1
                }))
            });
            indexes.push(index);
        }
        (lists, indexes)
    }

    fn follow<'a>(
        &'a self,
        lists: &[Lists<'_>],
        outlines: &'a [Outline<'a>],
        indexes: &[Option<usize>],
        fuel: &mut usize,
    ) -> Vec<Found<'a>> {
        let mut all: Vec<Found<'a>> = Vec::new();
        for (route, index) in self.routes.iter().zip(indexes) {
            let mut found = match &route.from {
                Some((from, Turn::Narrowed(..))) => all[from.0],
                _ => index.map_or(Found::ANY, |index| Found::whole(&outlines[index])),
            };
            if let Some((from, Turn::Key(key))) = &route.from
                && let Some(parent) = indexes[from.0].map(|index| &lists[index].summary)
            {
                let key = key.word();
                let plain = all[from.0].under(&key);
                found.standing = plain.standing;
                if parent.fields.contains_key(key.0) && !parent.required.contains(key.0) {
                    found.kinds = found.kinds.or(Kinds::UNDEFINED);
                } else if plain.kinds == Kinds::NUMBER {
                    // The length of an array.
                    found = plain;
                }
                // Other keys are allowed, so only one that looks like a slip is held against the rule.
                if let Standing::Unknown(object, key) = plain.standing
                    && parent.keys == Keys::Listed
                    && !(spend(fuel, object.fields.len() * FUEL_A_SPELLING)
                        && nearest_key(object, key).is_some())
                {
                    found.standing = Standing::Plain;
                }
            }
            all.push(found);
        }
        all
    }
}

impl<'s> Lists<'s> {
    fn of(summary: Rc<Summary<'s>>) -> Self {
        // What is under a key has an outline of its own, on the route that leads to it.
        let field = |key: &&'s str| Field {
            key: Word::new(key),
            outline: &Outline::ANY,
            absence: Absence::Never,
            has_default: true,
        };
        let mut fields: Vec<Field<'s>> = summary.fields.keys().map(field).collect();
        fields.sort_by_key(|field| field.key.1);
        Self {
            variants: summary
                .variants
                .iter()
                .flatten()
                .map(|variant| Word::new(variant))
                .collect(),
            fields,
            summary,
        }
    }

    fn outline(&self) -> Outline<'_> {
        Outline {
            name: self.summary.name,
            kinds: self.summary.kinds,
            variants: &self.variants,
            fields: &self.fields,
            is_closed: matches!(self.summary.keys, Keys::Listed | Keys::Closed),
            items: (self.summary.others != TermId::ANY).then_some(&Outline::ANY),
            ..Outline::ANY
        }
    }
}

fn term_after(summary: &Summary<'_>, turn: &Turn) -> TermId {
    let key = match turn {
        Turn::Key(key) => Some(key.word().0),
        Turn::Item | Turn::Narrowed(..) => None,
    };
    if let Some(field) = key.and_then(|key| summary.fields.get(key)) {
        return *field;
    }
    match summary.kinds.and(Kinds::CONTAINER) {
        Kinds::ARRAY if key.is_none_or(|key| key.parse::<usize>().is_ok()) => summary.items,
        Kinds::OBJECT if key.is_some() || summary.fields.is_empty() => summary.others,
        _ => TermId::ANY,
    }
}

fn spend(fuel: &mut usize, amount: usize) -> bool {
    *fuel = fuel.saturating_sub(amount);
    *fuel > 0
}

fn holds(excuse: &Excuse, found: &[Found<'_>]) -> bool {
    let words: Vec<Word<'_>> = excuse.words.iter().map(OwnedWord::word).collect();
    Demand(excuse.route.0, excuse.test, &words).is_met(found)
}

/// Tells whether the schemas excuse `need`. If not, it is left with its tests of other data alone, or
/// else with its own.
fn settle_excuses(
    need: &mut Need,
    found: &[Found<'_>],
    is_known: &dyn Fn(RouteId) -> bool,
) -> bool {
    let excuses = std::mem::take(&mut need.excuses).into_iter();
    let (mut known, open): (Vec<_>, _) = excuses.partition(|excuse| is_known(excuse.route));
    need.excuses = open;
    if is_known(need.route)
        && let Some(Excuse { route, test, words }) = need.excuses.pop()
    {
        known.push(Excuse {
            route: replace(&mut need.route, route),
            test: replace(&mut need.test, test),
            words: replace(&mut need.words, words),
        });
    }
    known.iter().any(|excuse| holds(excuse, found))
}

/// The warning, if `need` is not met.
fn judge(need: &Need, found: &[Found<'_>], fuel: &mut usize) -> Option<Report> {
    let words: Vec<Word<'_>> = need.words.iter().map(OwnedWord::word).collect();
    let demand = Demand(need.route.0, need.test, &words);
    let own = found[need.route.0];
    let others = words.len()
        + need
            .other()
            .map_or(0, |other| 1 + found[other.0].outline.variants.len());
    if !spend(fuel, own.outline.variants.len() * others) || demand.is_met(found) {
        return None;
    }
    if need.excuses.iter().any(|excuse| holds(excuse, found)) {
        return None;
    }
    let names = match own.standing {
        Standing::Unknown(object, _) => object.fields.len(),
        _ => own.outline.variants.len(),
    };
    if !spend(fuel, names * FUEL_A_SPELLING) {
        return Some(need.report.clone());
    }
    let mut help = Message::EMPTY;
    help.explain(
        &demand,
        found,
        need.report.help.as_deref().unwrap_or_default(),
    );
    Some(need.report.clone().help(help.as_str()))
}

/// Makes a demand on two routes, of which just one has a schema, a demand on the other alone. Tells
/// whether anything is left to demand.
fn fill_in(need: &mut Need, found: &[Found<'_>], is_own_known: bool) -> bool {
    let Some(other) = need.other() else {
        return true;
    };
    let (known, unknown) = if is_own_known {
        (need.route, other)
    } else {
        (other, need.route)
    };
    let kinds = found[known.0].kinds;
    need.route = unknown;
    need.test = match need.test {
        Test::TakesMissing(_, missing) if is_own_known && !kinds.overlaps(Kinds::NULL) => {
            Test::IsNever(missing)
        }
        Test::TakesMissing(_, missing) if !is_own_known && kinds.overlaps(missing) => {
            Test::Admits(Kinds::NULL)
        }
        Test::TakesMissing(..) | Test::Keeps(_) => return false,
        _ => Test::Admits(kinds.without(MISSING)),
    };
    kinds != Kinds::ANY && kinds.without(MISSING) != Kinds::NONE
}
