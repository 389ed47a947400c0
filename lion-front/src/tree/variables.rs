//! Variables.

use std::ops::{Index, IndexMut};

use crate::syntax::Span;
use lion_core::value::Text;

/// A variable: an index into [`Variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

/// What is known about a variable.
#[derive(Clone)]
pub struct Variable {
    /// Its name, or empty if a rewrite made it.
    pub name: Text,
    /// Where it is bound.
    pub span: Span,
    /// Whether it can change after it is bound.
    pub is_assigned: bool,
    /// Whether it is bound by `Let` but was written as the parameter of a lambda.
    pub is_parameter: bool,
}

/// All variables of a program.
#[derive(Clone, Default)]
pub struct Variables(Vec<Variable>);

impl Variables {
    /// Adds a variable.
    pub fn add(&mut self, name: &Text, span: Span) -> Var {
        self.0.push(Variable {
            name: name.clone(),
            span,
            is_assigned: false,
            is_parameter: false,
        });
        Var(self.0.len() as u32 - 1)
    }

    /// Adds a variable without a name.
    pub fn temporary(&mut self) -> Var {
        self.add(&Text::EMPTY, Span::NONE)
    }

    /// Adds a variable like `var`.
    pub(crate) fn copy(&mut self, var: Var) -> Var {
        self.0.push(self[var].clone());
        Var(self.0.len() as u32 - 1)
    }
}

impl Index<Var> for Variables {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.0[var.0 as usize]
    }
}

impl IndexMut<Var> for Variables {
    fn index_mut(&mut self, var: Var) -> &mut Variable {
        &mut self.0[var.0 as usize]
    }
}
