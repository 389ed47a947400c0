//! A table as an expression.
//!
//! ```text
//! let each input = what is at its path, with its type checked
//! let matched = what the index lists for the inputs
//! ```
//!
//! The index lists a row's outputs themselves if they are constant. Else it lists a number, which
//! chooses the row's expression. So only such rows become code.

use std::collections::HashMap;
use std::sync::Arc;

use super::inputs::{InputColumn, Type};
use super::{Policy, Table};
use crate::lower::{Lowered, Lowerer};
use crate::tree::{Clause, Expr, Kind, Lambda, Site, Statement};
use lion_core::function::Signature;
use lion_core::value::{Text, Value};
use lion_library::index::{self, Gather, Row};
use lion_library::{callback, number, object, table, value};

impl Lowerer<'_> {
    pub(super) fn lookup(
        &mut self,
        table: &mut Table,
        outputs: Vec<Expr>,
        otherwise: Expr,
        site: &Site,
    ) -> Expr {
        let mut computed = Vec::new();
        let outcomes = outputs.into_iter().map(|output| {
            output.as_const().cloned().unwrap_or_else(|| {
                computed.push(output);
                Value::from(computed.len() - 1)
            })
        });
        table.description = describe(table, outcomes);

        let mut statements = Vec::new();
        let mut arguments = vec![loaded(table.description.clone(), site)];
        for input in &table.inputs {
            let found = self.read_path(&input.path, &self.site(input.span), &mut statements);
            table.found.extend(found.own_uses());
            arguments.push(self.subject(input, found, &mut statements));
        }
        let matched = site.apply(&index::list::ENTRY, arguments);
        let result = if table.policy == Policy::All {
            self.all_outputs(matched, table, computed, site)
        } else {
            let only = site.apply(&table::only::ENTRY, [matched]);
            statements.push(Statement::Let(table.outcome, only));
            let outcome = site.local(table.outcome);
            let is_unmatched = site.apply(&value::is_missing::ENTRY, [outcome.clone()]);
            site.cond(
                [Clause::new(is_unmatched, otherwise)],
                output(outcome, computed),
            )
        };
        result.after(statements)
    }

    fn all_outputs(
        &mut self,
        matched: Expr,
        table: &Table,
        computed: Vec<Expr>,
        site: &Site,
    ) -> Expr {
        if computed.is_empty() {
            return matched;
        }
        let lambda = Lambda {
            signature: Signature {
                name: Text::EMPTY,
                required: 1,
                rest: None,
            },
            parameters: vec![table.outcome],
            body: output(site.local(table.outcome), computed),
        };
        let function = site.lambda(self.variables.temporary(), lambda);
        // The checker does not judge what is made at the place of a test, and `site` has some.
        self.site(table.span)
            .apply(&callback::map::ENTRY, [matched, function])
    }

    /// What the index is given for `input`, once `statements` have run.
    fn subject(
        &mut self,
        input: &InputColumn,
        found: Expr,
        statements: &mut Vec<Statement>,
    ) -> Expr {
        let site = self.site(input.span);
        let arguments = [found.clone(), site.constant(input.path.clone())];
        let check = match input.kind {
            None => return found,
            Some(Type::Date) => {
                return self.held_in(site.apply(&table::date_key::ENTRY, arguments), statements);
            }
            Some(Type::Boolean) => &table::check_boolean::ENTRY,
            Some(Type::Number) => &table::check_number::ENTRY,
            Some(Type::Text) => &table::check_text::ENTRY,
        };
        statements.push(Statement::Do(site.apply(check, arguments)));
        found
    }

    /// What is at `path`, or `undefined`. Its first part must be bound, or a misspelt heading would
    /// only ever miss.
    fn read_path(&mut self, path: &Text, site: &Site, statements: &mut Vec<Statement>) -> Expr {
        let mut keys = path.split('.');
        let root = self.resolve_part(&Text::new(keys.next().unwrap_or_default()), path);
        if let Kind::Global(name) = &root
            && name.key == name.text
            && !self.file.binds(&name.text)
        {
            statements.push(Statement::Do(site.expr(Kind::Require(name.clone()))));
        }
        let mut found = self.held_in(site.expr(root), statements);
        for key in keys {
            let has_keys = site.apply(&value::is_object::ENTRY, [found.clone()]);
            let read = site.apply(&object::get::ENTRY, [found, site.constant(key)]);
            let member = site.cond(
                [Clause::new(has_keys, read)],
                site.constant(Value::UNDEFINED),
            );
            found = self.held_in(member, statements);
        }
        found
    }

    /// A read of a new variable, which `statements` now bind to `value`.
    fn held_in(&mut self, value: Expr, statements: &mut Vec<Statement>) -> Expr {
        let var = self.variables.temporary();
        let read = value.site.local(var);
        statements.push(Statement::Let(var, value));
        read
    }
}

/// The tables of a program, by their lookups.
pub struct Tables(HashMap<usize, Arc<Table>>);

impl Tables {
    /// Those of `program`.
    pub fn of(program: &Lowered) -> Self {
        let entry = |table: &Arc<Table>| Some((table.description.identity()?, Arc::clone(table)));
        Self(program.tables.iter().filter_map(entry).collect())
    }

    /// The table whose matching rows `expr` lists, in a tree that no pass has changed.
    pub fn looked_up_by(&self, expr: &Expr) -> Option<&Arc<Table>> {
        let Kind::Once(loaded) = &expr.arguments_of(&index::list::ENTRY)?.first()?.kind else {
            return None;
        };
        let description = loaded.arguments_of(&index::load::ENTRY)?.first()?;
        self.0.get(&description.as_const()?.identity()?)
    }
}

impl Table {
    /// Like `lookup`, which is this table's, but it lists each row's place in [`Table::rows`].
    pub fn places_matched(&self, lookup: &Expr) -> Expr {
        let places = (0..self.rows.len()).map(Value::from);
        let mut twin = lookup.clone();
        if let Kind::Apply(_, arguments) = &mut twin.kind
            && let Some(index) = arguments.first_mut()
        {
            *index = loaded(describe(self, places), &lookup.site);
        }
        twin
    }
}

fn loaded(description: Value, site: &Site) -> Expr {
    let index = site.apply(&index::load::ENTRY, [site.constant(description)]);
    site.expr(Kind::Once(Box::new(index)))
}

fn describe(table: &Table, outcomes: impl Iterator<Item = Value>) -> Value {
    let row = |(place, outcome): (usize, Value)| {
        let test =
            |(column, input): (usize, &InputColumn)| Some((column, input.sets[place].clone()?));
        Row {
            group: if table.policy == Policy::First {
                0
            } else {
                place as u32
            },
            outcome: Some(Value::array([outcome])),
            tests: table.inputs.iter().enumerate().filter_map(test).collect(),
        }
    };
    let rows: Vec<Row> = outcomes.enumerate().map(row).collect();
    index::describe(Gather::List, table.inputs.len(), &rows)
}

/// The outputs that `outcome`, a variable, is or stands for.
fn output(outcome: Expr, computed: Vec<Expr>) -> Expr {
    if computed.is_empty() {
        return outcome;
    }
    let site = outcome.site.clone();
    let is_computed = site.apply(&value::is_number::ENTRY, [outcome.clone()]);
    let chosen = choose(&outcome, 0, computed);
    site.cond([Clause::new(is_computed, chosen)], outcome)
}

/// The one of `choices`, which count from `first`, that has this `number`. It halves them in turn.
fn choose(number: &Expr, first: usize, mut choices: Vec<Expr>) -> Expr {
    if choices.len() == 1 {
        return choices.remove(0);
    }
    let site = &number.site;
    let upper = choices.split_off(choices.len() / 2);
    let middle = first + choices.len();
    let is_lower = site.apply(
        &number::less_than::ENTRY,
        [number.clone(), site.constant(middle)],
    );
    let lower = Clause::new(is_lower, choose(number, first, choices));
    site.cond([lower], choose(number, middle, upper))
}
