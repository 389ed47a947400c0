//! Reading a program, with the interpreter to run its macros.

pub use lion_front::lower::*;

use crate::interpret;

/// Reads and rewrites a program.
pub fn lower(root: Root, imports: &Imports) -> Lowered {
    lower_with(root, imports, interpret::run_once)
}
