//! Sums and lists of many choices among constants. An index gathers those that are chosen.
//!
//! ```text
//! ["+", ["if", a, 5, 0], ["cond", [b, 10], [c, 20], ["else", 0]], …]
//! ["array/concat", ["if", a, ["quote", ["late"]], []], …]
//! ["array/filter", ["array/make", ["when", a, "late"], …], "value/string?"]
//! ```

use super::Indexer;
use super::formula::Formula;
use super::reader::{Meaning, RowReader, Term};
use super::rows::{Counting, RowEntry, is_plain_number};
use super::subjects::type_test;
use super::tidy::surely_has;
use crate::tree::{Clause, Expr, Kind, Purpose, Site, Statement};
use lion_core::limits::stack;
use lion_core::value::{Kinds, Value};
use lion_library::{Builtin, Fold, Operation, Role, index};

const FEWEST_OPERANDS: usize = 3;
/// The most values in an outcome, since each use of a named constant is written out on its own.
const MAX_PARTS: usize = 32;

/// A builtin of any number of operands, whose work an index can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Folding {
    Sum,
    Concat,
}

impl Folding {
    pub(super) fn of(builtin: &Builtin) -> Option<Self> {
        let joins_arrays =
            matches!(builtin.role, Role::Concat) && builtin.outcome.kinds == Kinds::ARRAY;
        let adds = builtin.operation == Some(Operation::Sum) && builtin.fold.is_some();
        let sum = adds.then_some(Self::Sum);
        sum.or(joins_arrays.then_some(Self::Concat))
    }

    fn outcome(self, value: &Value) -> Option<Value> {
        let fits = match self {
            Self::Sum => is_plain_number(value),
            Self::Concat => value.as_array().is_some() && is_small(value, &mut { MAX_PARTS }),
        };
        fits.then(|| value.clone())
    }
}

impl Indexer<'_> {
    pub(super) fn fold(&mut self, expr: &mut Expr) {
        let site = expr.site.clone();
        let Kind::Apply(builtin, operands) = &mut expr.kind else {
            return;
        };
        let builtin: &'static Builtin = builtin;
        if matches!(builtin.role, Role::MakeArray) {
            let read =
                |reader: &mut RowReader<'_>, item| cases(reader, item, Formula::ALWAYS, &alone);
            if let Some(entries) = self.all_entries(operands, &read) {
                let tested = site.apply(&index::tested_list::ENTRY, [expr.take()]);
                *expr = self.list(entries, |list| list, tested);
            }
            return;
        }
        let (Some(folding), Some(Fold::Neutral(neutral))) = (Folding::of(builtin), builtin.fold)
        else {
            return;
        };
        if operands.len() < FEWEST_OPERANDS {
            return;
        }
        let read = |operand| {
            self.entry(|reader| {
                let term = reader.expr(operand, Formula::ALWAYS)?;
                let mut cases = cases(reader, term, Formula::ALWAYS, &|value| {
                    folding.outcome(value)
                })?;
                while cases.pop_if(|(_, last)| *last == neutral()).is_some() {}
                Some(cases)
            })
        };
        let mut entries: Vec<Option<RowEntry>> = operands.iter().map(read).collect();
        let runs = self.runs(&entries);
        if runs.is_empty() {
            return;
        }
        let mut total = Total {
            builtin,
            neutral: neutral(),
            site,
            statements: Vec::new(),
            operands: Vec::new(),
            checks: Vec::new(),
        };
        let mut next = 0;
        for run in runs {
            (next..run.start).for_each(|place| self.add_operand(&mut total, operands, place));
            next = run.end;
            let entries = entries[run.clone()].iter_mut().filter_map(Option::take);
            let tests = operands[run].iter_mut().map(Expr::take);
            self.add_run(&mut total, folding, entries.collect(), tests.collect());
        }
        (next..operands.len()).for_each(|place| self.add_operand(&mut total, operands, place));
        let result = total.take();
        total.statements.append(&mut total.checks);
        *expr = result.after(total.statements);
    }

    pub(super) fn filtered_list(&mut self, expr: &mut Expr) {
        let Kind::Each(each) = &mut expr.kind else {
            return;
        };
        let Kind::Apply(builtin, items) = &each.list.kind else {
            return;
        };
        let is_written_list = matches!(builtin.role, Role::MakeArray);
        if each.purpose != Purpose::Filter || !is_written_list || each.seed.as_const().is_none() {
            return;
        }
        let uses = each.body.uses();
        if uses.contains(&each.index) || uses.contains(&each.total) {
            return;
        }
        let read = |reader: &mut RowReader<'_>, item| {
            reader.bound.insert(each.item, item);
            let is_kept = reader.test(&each.body, Formula::ALWAYS)?;
            cases(reader, item, is_kept, &alone)
        };
        if let Some(entries) = self.all_entries(items, &read) {
            each.list = Site::NONE.apply(&index::tested_list::ENTRY, [each.list.take()]);
            *expr = self.list(entries, |list| list, expr.take());
        }
    }

    /// An entry for each of `items`, if they are worth one index together.
    fn all_entries(&mut self, items: &[Expr], read: ReadItem<'_>) -> Option<Vec<RowEntry>> {
        if items.len() < FEWEST_OPERANDS || items.iter().all(|item| item.as_const().is_some()) {
            return None;
        }
        let mut entries = Vec::new();
        for item in items {
            entries.push(Some(self.entry(|reader| {
                let item = reader.expr(item, Formula::ALWAYS)?;
                read(reader, item)
            })?));
        }
        let is_whole = self.runs(&entries).first() == Some(&(0..items.len()));
        is_whole.then(|| entries.into_iter().flatten().collect())
    }

    /// Adds an operand that no index stands for. As in the call, its type is checked at the very end.
    fn add_operand(&mut self, total: &mut Total, operands: &mut [Expr], place: usize) {
        let site = &total.site;
        let kinds = total.builtin.outcome.kinds;
        let test = type_test(kinds).filter(|_| !surely_has(&operands[place], kinds));
        let var = self.variables.temporary();
        let operand = operands[place].take();
        total.statements.push(Statement::Let(var, operand));
        let Some(test) = test else {
            return total.operands.push(site.local(var));
        };
        let fits = |then| [Clause::new(site.apply(test, [site.local(var)]), then)];
        let neutral = site.constant(total.neutral.clone());
        let function = site.expr(Kind::Builtin(total.builtin));
        let arguments = [
            function,
            neutral.clone(),
            site.constant(place),
            site.local(var),
        ];
        let refusal = site.apply(&index::refuse_operand::ENTRY, arguments);
        let check = site.cond(fits(site.constant(())), refusal);
        total.checks.push(Statement::Do(check));
        total
            .operands
            .push(site.cond(fits(site.local(var)), neutral));
    }

    fn add_run(
        &mut self,
        total: &mut Total,
        folding: Folding,
        mut entries: Vec<RowEntry>,
        mut tests: Vec<Expr>,
    ) {
        let site = total.site.clone();
        let value = match folding {
            Folding::Concat => {
                let tests = site.apply(total.builtin, tests);
                let tested = site.apply(&index::tested_list::ENTRY, [tests]);
                self.list(entries, |list| list, tested)
            }
            Folding::Sum if total.operands.is_empty() => {
                self.number(entries, Counting::Each, site.apply(total.builtin, tests))
            }
            // Each number is added to the total so far, since another order could round differently.
            Folding::Sum => {
                let before = self.variables.temporary();
                let so_far = total.take();
                total.statements.push(Statement::Let(before, so_far));
                for (_, outcome) in entries.iter_mut().flat_map(|entry| &mut entry.cases) {
                    *outcome = Value::array([outcome.clone()]);
                }
                tests.insert(0, site.local(before));
                let tests = site.apply(total.builtin, tests);
                let tested = site.apply(&index::tested_number::ENTRY, [tests]);
                let add = |list| site.apply(&index::add_all::ENTRY, [site.local(before), list]);
                self.list(entries, add, tested)
            }
        };
        let var = self.variables.temporary();
        total.statements.push(Statement::Let(var, value));
        total.operands.push(site.local(var));
    }
}

/// A fold that is being taken apart.
struct Total {
    builtin: &'static Builtin,
    neutral: Value,
    site: Site,
    statements: Vec<Statement>,
    /// What is still to be folded. The `statements` have evaluated it.
    operands: Vec<Expr>,
    checks: Vec<Statement>,
}

impl Total {
    /// Takes the operands, as one.
    fn take(&mut self) -> Expr {
        match <[Expr; 1]>::try_from(std::mem::take(&mut self.operands)) {
            Ok([only]) => only,
            Err(several) => self.site.apply(self.builtin, several),
        }
    }
}

type Cases = Vec<(Formula, Value)>;
type ReadItem<'f> = &'f dyn Fn(&mut RowReader<'_>, Term) -> Option<Cases>;

/// `item` as a list, if it is small.
fn alone(item: &Value) -> Option<Value> {
    is_small(item, &mut { MAX_PARTS }).then(|| Value::array([item.clone()]))
}

fn is_small(value: &Value, room: &mut usize) -> bool {
    let weight = 1 + value.as_str().map_or(0, str::len) / 64;
    let Some(left) = room.checked_sub(weight) else {
        return false;
    };
    *room = left;
    let fields = value.entries().into_iter().flatten();
    let items = value.as_array().unwrap_or_default();
    (fields.map(|(_, field)| field).chain(items)).all(|part| is_small(part, room))
}

/// The outcomes of the constants that `term` can be `when` that holds. The first case that holds counts.
fn cases(
    reader: &mut RowReader<'_>,
    term: Term,
    when: Formula,
    outcome: &dyn Fn(&Value) -> Option<Value>,
) -> Option<Cases> {
    reader.step()?;
    let (test, then, otherwise) = match reader.meaning(term).clone() {
        Meaning::Subject(_) => return None,
        Meaning::Constant(value) => return Some(vec![(when, outcome(&value)?)]),
        Meaning::Choice(test, then, otherwise) => (test, then, otherwise),
        Meaning::Truth(test) => {
            let [then, otherwise] =
                [true, false].map(|truth| reader.term(Meaning::Constant(truth.into())));
            (test, then, otherwise)
        }
    };
    stack::guard(|| {
        let taken = reader.formulas.and(when, test);
        let mut all = cases(reader, then, taken, outcome)?;
        // Where nothing else is left, the other cases could only be hidden.
        if taken != when {
            all.extend(cases(reader, otherwise, when, outcome)?);
        }
        Some(all)
    })
}
