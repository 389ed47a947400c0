//! Why a run decided as it did.
//!
//! [`instrument()`] makes a second version of a program, whose tests report to the recorder of their
//! thread, and [`record`] collects what they report. The first version knows nothing of this, so
//! only the runs that ask pay.
//!
//! Depend on `lion-lang`, which re-exports the stable part.

mod explanation;
mod instrument;
mod point;
mod probes;
mod recorder;
mod snapshot;

pub use explanation::{Explanation, Step};
pub use instrument::instrument;
pub use point::Branches;
pub use recorder::record;
pub use snapshot::shortened;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
