//! What short names such as `-` and `get` are rewritten to, where no named builtin does the job.

use std::ops::Neg;

use super::number::keeping_integers;
use lion_core::error::{Error, ErrorKind, Result};
use lion_core::value::print::excerpt;
use lion_core::value::{Number, Value};

builtins! { short:
    /// `-` with one argument.
    "-".with_role(Role::Unary(f64::neg)) => fn negate(number: Number) -> Number { keeping_integers(number, f64::neg, i128::neg) }

    /// `get` of a name that nothing binds.
    "get" => fn unbound(name: &str) -> Result<Value> {
        Err(Error::new(ErrorKind::Missing, format!("get: nothing binds {}", excerpt(name))))
    }

    /// Marks the head of a call as a short name, until it is known what may bind that.
    "short name" => fn mark(_parts: Vec<Value>) -> Result<Value> {
        Err(Error::new(ErrorKind::Syntax, "a short name was not given its meaning"))
    }
}
