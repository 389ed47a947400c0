//! Each rule as a Rust programmer would write it: plain, idiomatic and not tuned.
//!
//! A function has the name of its rule's file.

pub mod accounts;
pub mod loans;
pub mod orders;
pub mod pricing;
pub mod tickets;
