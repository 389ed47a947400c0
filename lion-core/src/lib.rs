//! The lowest layer of Lion: values and views of them, functions, environments, limits and the
//! JSON reader.
//!
//! Depend on `lion-lang`, which re-exports the stable part. Everything else here serves the
//! sibling crates and emitted code, and may change in any release.

pub mod builtin;
pub mod console;
pub mod env;
pub mod error;
pub mod function;
pub mod json;
pub mod limits;
pub mod ordering;
pub mod shape;
pub mod source;
pub mod unboxed;
pub mod value;
pub mod view;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
