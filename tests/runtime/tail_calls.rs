//! Calls in tail position, and accumulators.
