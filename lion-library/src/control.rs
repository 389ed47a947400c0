//! The builtins that tail calls and accumulators are rewritten to. Programs cannot name them.

mod joining;
mod tail_calls;

pub use joining::*;
pub use tail_calls::*;
