//! Replaces a compiled rule with a text that the interpreter runs.
//!
//! `#[replaceable]` writes down a [`Description`] of the rule, and starts the rule with one test:
//! whether its calls are diverted. Depend on `lion-lang`, which re-exports the stable part.

mod check;
mod description;
mod handle;
mod in_place;
mod lending;
mod loaded;
mod loans;
mod refusal;
mod state;

pub use description::{Deepest, Description, Native, Parameter, Source};
pub use handle::Replaceable;
pub use in_place::InPlace;
pub use lending::{Borrower, NamedNative};
pub use refusal::Refusal;
pub use state::State;
