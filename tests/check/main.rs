//! The checker, through the diagnostics API.

mod corpus;
