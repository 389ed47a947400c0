//! Checks that the sides of a benchmark agree, and times them in turn.
//!
//! This crate does not depend on Lion, so a change to the compiler does not rebuild it.

pub mod answers;
mod case;
pub mod command;
mod random;
pub mod sampling;
pub mod selection;

pub use case::{Case, Side, TIMED_INPUTS};
pub use random::Random;
pub use sampling::{Row, geometric_mean};

/// The names of the sides.
pub mod sides {
    /// Hand-written Rust on structs.
    pub const BY_HAND: &str = "hand";
    /// A compiled rule on derived structs.
    pub const STRUCTS: &str = "structs";
    /// A compiled rule on `&lion::Value`.
    pub const VALUE: &str = "value";
    /// A compiled rule on `&serde_json::Value`.
    pub const JSON: &str = "json";
    /// The interpreter on `lion::Value`.
    pub const INTERPRETER: &str = "interpreter";
    /// The replacement of a rule, on derived structs.
    pub const REPLACED: &str = "replaced";
    /// A compiled rule on derived structs that could be replaced, and is not.
    pub const REPLACEABLE: &str = "replaceable";
}
