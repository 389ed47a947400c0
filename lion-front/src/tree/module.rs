//! A program in the form that a back end takes.

use std::collections::HashSet;

use super::{Expr, Lambda, Name, Var};
use lion_core::env::Global;

/// A program whose captures, cells, tail calls and last reads are all worked out.
pub struct Module {
    /// The program.
    pub main: Expr,
    /// The variables that are bound before it starts.
    pub inputs: Vec<Var>,
    /// The functions that are only ever called by name, and so need no closure.
    pub functions: Vec<Lifted>,
    /// The variables that live in cells.
    pub cells: HashSet<Var>,
    /// The strings that are looked up in the environment, sorted by key. Empty if it needs none.
    pub globals: Vec<Global>,
}

/// A function at the top level.
pub struct Lifted {
    /// The variable that it was bound to.
    pub var: Var,
    /// The function, which has no rest parameter.
    pub lambda: Lambda,
    /// The outer variables that it uses, which each call passes along.
    pub captures: Vec<Var>,
    /// Whether it may call itself, directly or not.
    pub is_recursive: bool,
}

/// The index of `name` among sorted `globals`, which must have it.
pub fn global_index(globals: &[Global], name: &Name) -> usize {
    globals.partition_point(|global| *global.key < *name.key)
}
