//! What emitted code links: its support, and the interpreter behind `eval` and `Program`.
//!
//! It also re-exports the layers below it, so that the crates above need only this one. Depend on
//! `lion-lang`, which re-exports the stable part. Everything else may change in any release.

pub mod interpret;
pub mod lower;
#[cfg(feature = "program")]
pub mod program;
pub mod support;

#[cfg(feature = "check")]
pub use lion_check as check;
pub use lion_core::{builtin, console, env, error, function, limits, value, view};
#[cfg(feature = "explain")]
pub use lion_explain as explain;
pub use lion_front::{optimize, origins, syntax, tree};
pub use lion_library as library;

/// The name, manifest and source of this crate and of those below it. The `lion` command carries
/// them to build binaries with.
#[cfg(feature = "sources")]
pub static CRATES: [(&str, &(&str, include_dir::Dir<'_>)); 6] = [
    ("lion-core", &lion_core::SOURCES),
    ("lion-library", &lion_library::SOURCES),
    ("lion-front", &lion_front::SOURCES),
    ("lion-check", &lion_check::SOURCES),
    ("lion-explain", &lion_explain::SOURCES),
    ("lion-runtime", &SOURCES),
];

#[cfg(feature = "sources")]
static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
