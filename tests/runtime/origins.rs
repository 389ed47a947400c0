//! Errors that name the data at fault.
