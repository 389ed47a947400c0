//! Every conformance case, as a block, as a rule and on the interpreter.

#![allow(
    deprecated_in_future,
    reason = "Lion warns through this lint, and the programs are odd on purpose"
)]

use lion::{Error, Value};
use lion_generated_tests::Case;

include!(concat!(env!("OUT_DIR"), "/conformance.rs"));
