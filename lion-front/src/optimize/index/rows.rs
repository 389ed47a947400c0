//! From the clauses or operands that were read to the rows of an index, and the code that looks it up.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Indexer;
use super::formula::Formula;
use super::lines::{Line, lines};
use super::reader::RowReader;
use super::region::{Cell, Precision, Regions};
use super::subjects::{Subject, SubjectOrigin};
use crate::tree::{Clause, Expr, Kind, Site, Statement};
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_library::index::{self, Gather, MAX_SUBJECTS, Rank, Row, Set};
use lion_library::number;

/// An index pays if it saves at least this many tests for each subject that it reads.
const TESTS_PER_SUBJECT: usize = 2;
/// A computed subject costs more, and the written tests might never have come to it.
const TESTS_PER_COMPUTATION: usize = 8;
/// The most work on the cells of one entry, besides a few passes over its sets.
const EFFORT_PER_ENTRY: usize = 20_000;

/// A clause or an operand, as an index sees it.
pub(super) struct RowEntry {
    /// Where it must run as it was written.
    pub(super) doubts: Vec<Cell>,
    /// Elsewhere, the first of these that holds gives its outcome.
    pub(super) cases: Vec<(Cell, Value)>,
    tests: usize,
}

impl RowEntry {
    fn subjects(&self) -> impl Iterator<Item = Subject> {
        let cells = self.cases.iter().map(|(cell, _)| cell).chain(&self.doubts);
        cells.flat_map(|cell| &cell.0).map(|(subject, _)| *subject)
    }
}

/// Whether only the first entry that holds counts, or each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counting {
    First,
    Each,
}

/// Whether `value` is a double that comes out unchanged when it is added to zero, and equals itself.
pub(super) fn is_plain_number(value: &Value) -> bool {
    let is_plain = |double: f64| !double.is_nan() && (0.0 + double).to_bits() == double.to_bits();
    Ref::Value(value).as_plain_f64().is_some_and(is_plain)
}

impl Indexer<'_> {
    /// The entry with the cases that `read` finds.
    pub(super) fn entry(
        &mut self,
        read: impl FnOnce(&mut RowReader<'_>) -> Option<Vec<(Formula, Value)>>,
    ) -> Option<RowEntry> {
        let mut reader = RowReader::new(self.variables, &mut self.subjects, self.effort);
        let cases = read(&mut reader);
        let doubt = reader.doubt();
        let weight = reader.formulas.weight;
        self.effort = self.effort.saturating_sub(reader.steps + weight);

        let allowed = self.effort.min(EFFORT_PER_ENTRY + 4 * weight);
        let mut effort = allowed;
        let mut regions = Regions {
            formulas: &reader.formulas,
            precision: Precision::Exact,
            effort: &mut effort,
        };
        let entry = cases.and_then(|cases| {
            let mut cells = Vec::new();
            for (formula, outcome) in cases {
                let found = regions.cells(formula, true)?;
                cells.extend(found.into_iter().map(|cell| (cell, outcome.clone())));
            }
            regions.precision = Precision::Covering;
            Some(RowEntry {
                doubts: regions.cells(doubt, true)?,
                cases: cells,
                tests: reader.tests,
            })
        });
        self.effort -= allowed - effort;
        entry
    }

    /// The stretches of `entries` that are worth an index each.
    pub(super) fn runs(&self, entries: &[Option<RowEntry>]) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut start = 0;
        while start < entries.len() {
            let mut subjects = BTreeSet::new();
            let mut cost = 0;
            let mut tests = 0;
            let mut end = start;
            while let Some(Some(entry)) = entries.get(end) {
                let new = entry.subjects().filter(|subject| subjects.insert(*subject));
                let more: usize = new.map(|subject| self.cost(subject)).sum();
                if subjects.len() > MAX_SUBJECTS {
                    break;
                }
                cost += more;
                tests += entry.tests;
                end += 1;
            }
            if tests >= self.fewest_tests.max(cost) {
                runs.push(start..end);
            }
            start = end.max(start + 1);
        }
        runs
    }

    fn cost(&self, subject: Subject) -> usize {
        match self.subjects.source(subject) {
            SubjectOrigin::Computed(_) => TESTS_PER_COMPUTATION,
            _ => TESTS_PER_SUBJECT,
        }
    }

    /// The number that `entries` come to, or else that of the `tests` that they stand for.
    pub(super) fn number(
        &mut self,
        entries: Vec<RowEntry>,
        counting: Counting,
        tests: Expr,
    ) -> Expr {
        let site = Site::NONE;
        let found = self.variables.temporary();
        let lookup = self.lookup(entries, counting, Gather::Sum);
        let is_found = site.apply(
            &number::equals::ENTRY,
            [site.local(found), site.local(found)],
        );
        let tested = site.apply(&index::tested_number::ENTRY, [tests]);
        site.cond([Clause::new(is_found, site.local(found))], tested)
            .after(vec![Statement::Let(found, lookup)])
    }

    /// What `then` makes of the list that `entries` come to, or else `otherwise`.
    pub(super) fn list(
        &mut self,
        entries: Vec<RowEntry>,
        then: impl FnOnce(Expr) -> Expr,
        otherwise: Expr,
    ) -> Expr {
        let site = Site::NONE;
        let found = self.variables.temporary();
        let lookup = self.lookup(entries, Counting::Each, Gather::List);
        let clause = Clause::new(site.local(found), then(site.local(found)));
        site.cond([clause], otherwise)
            .after(vec![Statement::Let(found, lookup)])
    }

    fn lookup(&mut self, entries: Vec<RowEntry>, counting: Counting, gather: Gather) -> Expr {
        let site = Site::NONE;
        let mut rows = lines(entries, counting);
        let containers = self.take_containers(&mut rows);
        let cells = rows.iter().flat_map(|row| &row.cell.0);
        let subjects: BTreeSet<Subject> = cells.map(|(subject, _)| *subject).collect();
        let subjects = Vec::from_iter(subjects);
        let rows: Vec<Row> = rows.into_iter().map(|row| row.over(&subjects)).collect();
        let description = site.constant(index::describe(gather, subjects.len(), &rows));
        let loaded = site.apply(&index::load::ENTRY, [description]);

        let (builtin, no_answer) = match gather {
            Gather::Sum => (&index::sum::ENTRY, f64::NAN.into()),
            Gather::List => (&index::list::ENTRY, Value::NULL),
        };
        let (statements, mut arguments) = self.subjects.read(&subjects, self.variables);
        arguments.insert(0, site.expr(Kind::Once(Box::new(loaded))));
        let lookup = site.apply(builtin, arguments).after(statements);
        let (statements, containers) = self.subjects.read(&containers, self.variables);
        let guarded = |lookup, container| {
            let is_plain = site.apply(&index::is_plain::ENTRY, [container]);
            site.cond(
                [Clause::new(is_plain, lookup)],
                site.constant(no_answer.clone()),
            )
        };
        containers
            .into_iter()
            .fold(lookup, guarded)
            .after(statements)
    }

    /// The variables that `rows` only need to be plain objects or arrays, and then need not test.
    /// A test beside the index costs compiled code nothing where it knows the type.
    fn take_containers(&self, rows: &mut Vec<Line>) -> Vec<Subject> {
        let plain = Set::of_rank(Rank::Array).union(&Set::of_rank(Rank::Object));
        let mut verdicts: BTreeMap<Subject, bool> = BTreeMap::new();
        for row in &*rows {
            for (subject, set) in &row.cell.0 {
                let is_container = verdicts
                    .entry(*subject)
                    .or_insert_with(|| self.subjects.is_variable(*subject));
                *is_container = *is_container
                    && row.outcome.is_none()
                    && set.contains_rank(Rank::Host)
                    && set.intersection(&plain).is_empty();
            }
        }
        rows.retain(|row| !row.cell.0.iter().any(|(subject, _)| verdicts[subject]));
        verdicts.retain(|_, is_container| *is_container);
        verdicts.into_keys().collect()
    }
}
