//! What the constants of an output column may be, in a size that does not grow with its rows.

use std::collections::HashSet;

use super::grid::Column;
use crate::syntax::Span;
use crate::tree::Expr;
use lion_core::value::{Kinds, Text, Value};
use lion_core::view::Ref;

/// A column with more texts is taken to be no enum, since each costs rustc a demand.
pub const MAX_VARIANTS: usize = 300;

/// Of later arrays and objects in a column, only the type is kept.
const MAX_CONTAINERS: usize = 16;

/// An output column.
pub struct OutputColumn {
    /// The key that it gives.
    pub name: Text,
    /// Where its heading is.
    pub span: Span,
    /// Its constants, each with the first cell that it stands for.
    pub constants: Vec<(CellConstant, Span)>,
}

/// What stands for some cells of a column.
pub enum CellConstant {
    /// This very value.
    Exactly(Value),
    /// Any value of this type.
    Any(Kinds),
}

impl OutputColumn {
    pub(super) fn of(column: &Column<'_>, cells: &[Expr]) -> Self {
        let values = || {
            let cells = cells.iter();
            cells.filter_map(|cell| Some((cell.as_const()?, cell.site.span)))
        };
        let mut unseen: HashSet<&str> = values().filter_map(|(value, _)| value.as_str()).collect();
        let may_be_enum = unseen.len() <= MAX_VARIANTS;
        let mut containers = 0;
        let mut seen = Kinds::NONE;
        let mut constants = Vec::new();
        for (value, span) in values() {
            let kinds = Ref::Value(value).kinds();
            let exactly = || (CellConstant::Exactly(value.clone()), span);
            if let Some(text) = value.as_str().filter(|_| may_be_enum) {
                constants.extend(unseen.remove(text).then(exactly));
            } else if kinds.overlaps(Kinds::CONTAINER) && containers < MAX_CONTAINERS {
                containers += 1;
                constants.push(exactly());
            } else if !seen.overlaps(kinds) {
                seen = seen.or(kinds);
                constants.push(match kinds {
                    Kinds::NULL => exactly(),
                    _ => (CellConstant::Any(kinds), span),
                });
            }
        }
        Self {
            name: column.name.clone(),
            span: column.heading.span,
            constants,
        }
    }
}
