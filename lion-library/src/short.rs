//! What short names such as `-` and `get` are rewritten to, where no named builtin does the job.

use lion_core::error::{Error, ErrorKind, Result};
use lion_core::value::Value;
use lion_core::value::print::excerpt;

builtins! { short:
    /// `-` with one argument.
    "-".with_role(Role::Unary(super::negate)) => fn negate(number: f64) -> f64 { -number }

    /// `get` of a name that nothing binds.
    "get" => fn unbound(name: &str) -> Result<Value> {
        Err(Error::new(ErrorKind::Missing, format!("get: nothing binds {}", excerpt(name))))
    }

    /// Marks the head of a call as a short name, until it is known what may bind that.
    "short name" => fn mark(_parts: Vec<Value>) -> Result<Value> {
        Err(Error::new(ErrorKind::Syntax, "a short name was not given its meaning"))
    }
}
