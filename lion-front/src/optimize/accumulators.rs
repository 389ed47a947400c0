//! Lets accumulators grow in place.
