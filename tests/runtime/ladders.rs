//! Long ladders of tests.
