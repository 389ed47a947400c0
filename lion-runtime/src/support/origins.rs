//! What emitted code needs to name the data at fault in an error.
