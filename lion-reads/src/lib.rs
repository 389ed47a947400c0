//! Which parts of some data a rule can tell from their absence.
//!
//! A stream builds only those parts of each record, and a replacement copies only those of a struct.
//! Depend on `lion-lang`. This crate may change in any release.

#[cfg(feature = "analysis")]
mod analysis;
#[cfg(feature = "analysis")]
mod copying;
#[cfg(feature = "analysis")]
mod listing;
mod parts;
mod reads;

#[cfg(feature = "analysis")]
pub use {analysis::of_record, copying::copiers};

pub use parts::Parts;
pub use reads::Reads;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
