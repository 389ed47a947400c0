//! What emitted code needs to name the data at fault in an error.

use std::sync::{Arc, LazyLock};

use lion_core::env::Env;
use lion_core::error::{Error, Result};
use lion_core::value::Value;
use lion_core::view::Ref;
use lion_front::origins::{Outline, Script};
use lion_library::Builtin;

/// The script of a rule or a block, as a static.
pub type LazyScript = LazyLock<Arc<Script>>;

/// The [`Script`] for the text of an [`Outline`] and the paths of its builtins.
#[doc(hidden)]
#[macro_export]
macro_rules! script {
    ($text:literal $(, $module:ident::$name:ident)*) => {
        $crate::support::compiled_script($text, &[$(&$crate::support::$module::$name::ENTRY),*])
    };
}

pub use crate::script;

/// The script for an [`Outline`] that the compiler wrote.
pub fn compiled_script(text: &'static str, builtins: &[&'static Builtin]) -> Arc<Script> {
    Script::of(Outline {
        text: text.into(),
        builtins: builtins.to_vec(),
    })
}

/// [`Script::explain`], with all its work out of the caller's way.
#[cold]
#[inline(never)]
pub fn explain(script: &LazyScript, error: Error, env: Option<&Env>, inputs: &[Ref<'_>]) -> Error {
    script.explain(error, env, inputs)
}

/// The result of a block as the host gets it.
#[inline(always)]
pub fn end_block<'a, const N: usize>(
    result: Result<Value>,
    script: &LazyScript,
    env: &Env,
    splices: impl FnOnce() -> [Ref<'a>; N],
) -> Result<Value> {
    match result {
        Ok(value) => Ok(value.given_by(|| Arc::<Script>::clone(script))),
        Err(error) => Err(explain(script, error, Some(env), &splices())),
    }
}
