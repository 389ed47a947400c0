//! The front end of Lion: from JSON to the core tree, and the passes that both back ends share.
//!
//! It serves the sibling crates, and may change in any release.

pub mod lower;
pub mod optimize;
pub mod origins;
pub mod syntax;
pub mod tree;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
