//! Every conformance case, as a block, as a rule and on the interpreter.

use lion::{Error, Value};
use lion_generated_tests::Case;

include!(concat!(env!("OUT_DIR"), "/conformance.rs"));
