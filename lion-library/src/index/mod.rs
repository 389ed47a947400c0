//! Indexes that answer many tests of a few values at once.
