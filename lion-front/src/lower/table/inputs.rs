//! An input column: its type, and the values that each of its cells lets pass.

use std::collections::HashSet;

use super::condition::{CellTest, Condition};
use super::grid::{CellContent, Column, TableCell};
use super::literal::{CellResult, Literal, refuse};
use super::numeral::Notation;
use super::{doubts, slips, truth};
use crate::syntax::{Form, Report, Span};
use lion_core::value::{Kinds, Text, Value};
use lion_core::view::{Ref, Shape};
use lion_library::Relation;
use lion_library::index::Set;

pub(super) const MISSING: Kinds = Kinds::NULL.or(Kinds::UNDEFINED);

/// An input column.
pub struct InputColumn {
    /// Its heading.
    pub path: Text,
    /// Where that is.
    pub span: Span,
    /// The different texts that it names, each with the first cell that does.
    pub texts: Vec<(Text, Span)>,
    /// Each `null` and number that a cell asks for by itself or in a list, with that cell.
    pub sought: Vec<(Value, Span)>,
    /// The warnings about cells that are almost surely mistakes.
    pub slips: Vec<Report>,
    /// The warning that its heading seems to hold more than a path.
    pub odd_heading: Option<Report>,
    /// `None` if its cells only ask whether it is missing.
    pub(super) kind: Option<Type>,
    /// The values that its cells name. A date stands as its key, here and in the sets.
    pub(super) named: Vec<Value>,
    /// What passes each row. `None` for everything.
    pub(super) sets: Vec<Option<Set>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Boolean,
    Number,
    Date,
    Text,
}

impl Type {
    pub(super) fn of(literal: &Literal) -> Option<Self> {
        match literal {
            Literal::Null => None,
            Literal::Boolean(_) => Some(Self::Boolean),
            Literal::Number(_) => Some(Self::Number),
            Literal::Date(_) => Some(Self::Date),
            Literal::Text(_) => Some(Self::Text),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Boolean => "a boolean",
            Self::Number => "a number",
            Self::Date => "a date",
            Self::Text => "text",
        }
    }
}

/// The one type of a column's `literals`. Whole numbers among codes become text first, and
/// other languages' words for true and false become booleans.
pub(super) fn common_type(
    mut literals: Vec<(&TableCell<'_>, &mut Literal)>,
    mistakes: &mut Vec<Report>,
) -> Option<Type> {
    truth::translate(&mut literals);
    if literals.iter().any(|(_, literal)| literal.is_code()) {
        for (_, literal) in &mut literals {
            literal.make_code();
        }
    }
    let mut types = literals
        .iter()
        .filter_map(|(cell, literal)| Some((cell, literal, Type::of(literal)?)));
    let (first_cell, first, kind) = types.next()?;
    if let Some((cell, literal, other)) = types.find(|(.., other)| *other != kind) {
        let [kind, other] = [kind, other].map(Type::name);
        let cause = if cell.row == first_cell.row {
            let [first, second] = [first, literal].map(|own| Literal::clone(own).into_value());
            format!("this list has both {kind}, read as {first}, and {other}, {second}")
        } else {
            format!("this is {other}, but row {} has {kind}", first_cell.row)
        };
        let help = "a column has one type; put text in double quotes if it reads as another";
        mistakes.push(cell.mistake(cause).help(help));
    }
    Some(kind)
}

impl InputColumn {
    /// The types that its input may have, unless it is missing.
    pub fn kinds(&self) -> Kinds {
        match self.kind {
            None => Kinds::ANY,
            Some(Type::Boolean) => Kinds::BOOL,
            Some(Type::Number) => Kinds::NUMBER,
            Some(Type::Date | Type::Text) => Kinds::STRING,
        }
    }

    pub(super) fn read(
        column: &Column<'_>,
        notation: Notation,
        mistakes: &mut Vec<Report>,
    ) -> Self {
        let mut conditions = Vec::new();
        for cell in &column.cells {
            let read =
                condition(cell, notation).map_err(|cause| mistakes.push(cell.mistake(cause)));
            conditions.push(read.unwrap_or_default());
        }
        let mut literals = Vec::new();
        for (cell, condition) in column.cells.iter().zip(&mut conditions) {
            let Some(condition) = condition else { continue };
            for test in &mut condition.tests {
                for (_, literal) in test {
                    literals.push((cell, literal));
                }
            }
        }
        let kind = common_type(literals, mistakes);

        let mut sought = Vec::new();
        let mut named = Vec::new();
        let mut texts = Vec::new();
        let mut seen = HashSet::new();
        let mut sets = Vec::new();
        for (cell, condition) in column.cells.iter().zip(&conditions) {
            for test in condition.as_ref().map_or(&[][..], |own| &own.tests) {
                if let [(Relation::Equal, literal @ (Literal::Null | Literal::Number(_)))] =
                    &test[..]
                    && condition.as_ref().is_some_and(|own| !own.is_negated)
                {
                    sought.push((key(literal), cell.span));
                }
                for (_, literal) in test {
                    named.push(key(literal));
                    if let Literal::Text(text) = literal
                        && seen.insert(text)
                    {
                        texts.push((text.clone(), cell.span));
                    }
                }
            }
            let set = condition.as_ref().map(passing).transpose();
            sets.push(
                set.map_err(|cause| mistakes.push(cell.mistake(cause)))
                    .unwrap_or_default(),
            );
        }
        Self {
            path: column.name.clone(),
            span: column.heading.span,
            slips: slips::among(&column.cells, &conditions, &texts),
            odd_heading: slips::in_heading(&column.name, column.heading.span),
            texts,
            sought,
            kind,
            named,
            sets,
        }
    }
}

fn condition(cell: &TableCell<'_>, notation: Notation) -> CellResult<Option<Condition>> {
    if let Some(text) = cell.text() {
        if matches!(cell.content, CellContent::Field(_)) {
            refuse(text, doubts::of_field(text))?;
        }
        return Condition::read(text, notation);
    }
    let scalar = match &cell.content {
        CellContent::Inline(syntax) => match &syntax.form {
            Form::Scalar(value) => Some(Ref::Value(value).shape()),
            _ => None,
        },
        CellContent::Field(_) => None,
    };
    let literal = match scalar {
        Some(Shape::Null) => Literal::Null,
        Some(Shape::Bool(truth)) => Literal::Boolean(truth),
        Some(Shape::Number(number)) => Literal::Number(number),
        _ => return Err(r#"a test is a constant or a string, such as "[1..5)" or "a, b""#.into()),
    };
    Ok(Some(Condition::equal_to(literal)))
}

/// What stands for `literal` in the index.
fn key(literal: &Literal) -> Value {
    match literal {
        Literal::Date(date) => date.key().into(),
        _ => literal.clone().into_value(),
    }
}

fn passing(condition: &Condition) -> CellResult<Set> {
    let sets: Vec<Set> = condition.tests.iter().map(passing_test).collect();
    if sets.iter().any(Set::is_empty) {
        return Err("this range is empty".into());
    }
    let listed = Set::union_of(&sets);
    Ok(if condition.is_negated {
        listed.union(&Set::of_kinds(MISSING)).complement()
    } else {
        listed
    })
}

fn passing_test(test: &CellTest) -> Set {
    let sets = test.iter().map(|(relation, literal)| match literal {
        Literal::Null => Set::of_kinds(MISSING),
        _ => Set::related(*relation, &key(literal)).unwrap_or_default(),
    });
    sets.reduce(|all, set| all.intersection(&set))
        .unwrap_or_default()
}
