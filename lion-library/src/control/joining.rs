//! Versions of the builtins that join, which can also add to the front of a later argument.
//!
//! They take all their arguments as owned values, so they are only used where that can pay.

use lion_core::error::Result;
use lion_core::function::Function;
use lion_core::value::{Array, Text, Value};

use crate::{Builtin, Fold, array, string};

builtins! { control:
    /// `array/concat`.
    "array/concat".folding(Fold::Neutral(|| Array::EMPTY.into())).looking(Looking::AllItems) => fn join_arrays(a: Array, b: Array) -> Result<Array> { a.join(b) }

    /// `string/concat`.
    "string/concat".folding(Fold::Neutral(|| "".into())) => fn join_strings(a: Text, b: Text) -> Result<Text> { a.join(b) }

    /// What to call instead of `callee`: its joining version, if it has one.
    "call" => fn joining_callee(callee: Value) -> Value {
        let version = callee.as_function().and_then(Function::as_builtin).and_then(joining_version);
        version.map_or(callee, |version| Function::builtin(version).into())
    }
}

/// The builtin that gives the same as `builtin`, but can add to the front of a later argument.
pub fn joining_version(builtin: &Builtin) -> Option<&'static Builtin> {
    if *builtin == array::concat::ENTRY {
        Some(&join_arrays::ENTRY)
    } else if *builtin == string::concat::ENTRY {
        Some(&join_strings::ENTRY)
    } else {
        None
    }
}
