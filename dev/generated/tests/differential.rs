//! Generated programs as emitted code, against the plain interpreter.

#![allow(
    deprecated_in_future,
    reason = "Lion warns through this lint, and the programs are odd on purpose"
)]

#[allow(unused_imports, reason = "a short run may not need them all")]
use {
    lion::{Data, Error, Value},
    lion_differential::input as host,
    lion_generated_tests::emitted::{Generated, Item},
    serde_json::Value as Json,
};

include!(concat!(env!("OUT_DIR"), "/differential.rs"));
