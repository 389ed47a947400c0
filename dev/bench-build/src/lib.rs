//! Measures how long crates that use Lion take to build, with cargo's default release profile.

pub mod checking;
pub mod consumers;
pub mod editing;
pub mod expansion;
pub mod large;
mod project;
pub mod tariff;
