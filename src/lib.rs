//! Lion is a Lisp written in JSON. This crate compiles it to Rust while your crate builds, so rules
//! stay data, run like hand-written code, and have their mistakes caught by `cargo check`.
//!
//! ```
//! use lion::{Env, Error, Program, lion};
//!
//! // A rule is an ordinary typed function. Write `= "rules/grade.json";` to keep it in a file.
//! lion::rules! {
//!     fn grade(score: f64) -> Result<String, Error> {
//!         ["cond", [[">", "score", 90], "great"], ["else", "retry"]]
//!     }
//! }
//! assert_eq!(grade(95.0)?, "great");
//!
//! // A block runs where it stands, and can splice Rust values in as data.
//! let price = 20.0;
//! assert_eq!(lion! { ["*", #price, 3] }?, 60.into());
//!
//! // A program that arrives at run time runs on the interpreter.
//! let env = Env::new();
//! env.set("name", "Ada");
//! assert_eq!(Program::parse(r#"["string/length", "name"]"#)?.run(&env)?, 3.into());
//! # Ok::<(), Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | run rules as fast as possible | [`rules!`], with [`derive@Data`] for your structs |
//! | mix Lion into Rust code | [`lion!`] and [`include_lion!`], with an [`Env`] |
//! | load rules at run time | [`Program`] and [`Loader`] |
//! | run strangers' rules or data | [`Limits`] |
//! | test rules during the build | [`assert_lion!`] |
//!
//! The features `decimal`, `regex` and `time` are on by default. `zones`, `normalize` and `version`
//! add time zones, Unicode's normal forms and semantic versions, `replace` lets a compiled rule be
//! replaced while the program runs, and `full` has them all.

mod macros;

pub use lion_macro::Data;
#[cfg(feature = "replace")]
pub use lion_replace::{Refusal, Replaceable};
pub use lion_runtime::env::Env;
pub use lion_runtime::error::{Error, ErrorKind, Position};
pub use lion_runtime::explain::{Explanation, Step};
pub use lion_runtime::function::HostFunction;
pub use lion_runtime::limits::{CancelToken, Limit, Limits};
pub use lion_runtime::program::{Loader, Program};
pub use lion_runtime::syntax::{Diagnostic, Severity};
pub use lion_runtime::value::{HostObject, Value};
pub use lion_runtime::view::{Data, Output};

/// Where `console/log` and `console/log-json` write: standard output, unless replaced.
pub mod console {
    pub use lion_runtime::console::{capture, set_sink};
}

/// What emitted code refers to. It is no part of the API.
#[doc(hidden)]
pub mod __private {
    pub use lion_macro::{assertion, block, include, rules};
    #[cfg(feature = "replace")]
    pub use lion_replace as replace;
    pub use lion_runtime::support::*;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/limits.md")]
mod limits {}

#[cfg(doctest)]
#[doc = include_str!("../docs/checking.md")]
mod checking {}

#[cfg(doctest)]
#[doc = include_str!("../docs/explaining.md")]
mod explaining {}

#[cfg(doctest)]
#[doc = include_str!("../docs/guide.md")]
mod guide {}

#[cfg(all(doctest, feature = "replace"))]
#[doc = include_str!("../docs/replacing.md")]
mod replacing {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
