//! A rule as something to apply to records, whichever back end runs it.

use lion_runtime::error::Result;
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
}
