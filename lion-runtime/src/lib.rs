//! The runtime of Lion: values, the library, the reader, the forms and the interpreter.
//!
//! Depend on `lion-lang`, which re-exports the stable part. Everything else here serves the
//! sibling crates and emitted code, and may change in any release.

pub mod check;
pub mod console;
pub mod env;
pub mod error;
pub mod function;
pub mod interpret;
pub mod library;
pub mod limits;
pub mod lower;
pub mod optimize;
pub mod program;
pub mod support;
pub mod syntax;
pub mod tree;
pub mod value;
pub mod view;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
