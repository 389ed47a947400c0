//! What emitted code needs to hold a rule against Rust types.
