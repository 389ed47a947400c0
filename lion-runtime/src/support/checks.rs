//! What emitted code needs to check a rule during the build.

pub mod checking;
