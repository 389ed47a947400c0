//! A rule as something to apply to records, whichever back end runs it.

use std::sync::Arc;

use lion_runtime::error::{Error, Result};
use lion_runtime::origins::Script;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;

use crate::Reads;

type Apply = Box<dyn Fn(Ref<'_>, &[Value]) -> Result<Value> + Send + Sync>;
pub(crate) type Evaluate = Box<dyn Fn(&[Value]) -> Result<Value> + Send + Sync>;

/// A rule that is ready to run. Each call is a fresh run, and takes one value for each bound name.
pub struct Runnable {
    /// What it reads of a record.
    pub reads: Reads,
    /// Answers a record.
    pub apply: Apply,
    /// Gives the program's value. `None` if the program is known to take records.
    pub value: Option<Evaluate>,
    /// Retraces a failed call of `apply`.
    pub script: Arc<Script>,
}

impl Runnable {
    /// Names the data at fault in an `error` of `apply`. To suggest a key, it needs the fields of
    /// `record` that the rule does not read as well.
    #[cold]
    pub fn explain(&self, error: Error, record: Ref<'_>, bound: &[Value]) -> Error {
        let inputs: Vec<Ref<'_>> = bound.iter().map(Ref::Value).chain([record]).collect();
        self.script.explain(error, None, &inputs)
    }
}
