//! What `lion run` and built binaries share: arguments, the record stream, threads and output.
//!
//! It serves the `lion` command and the code that it emits, and may change in any release.
//!
//! One thread at a time cuts the input into chunks of whole records (`input`). A worker reads each
//! record of a chunk as far as the rule's [`Reads`] ask (`record`) and answers it (`work`), and the
//! answers are written in the order of the chunks (`run`, `order`, `output`). A run with one result
//! needs no threads (`single`).

mod built;
#[cfg(feature = "generate")]
pub mod generate;
mod input;
#[cfg(feature = "load")]
mod load;
pub mod messages;
mod options;
mod order;
mod output;
mod progress;
mod record;
mod run;
mod runnable;
mod single;
mod work;

pub use built::Built;
pub use input::{Layout, Location, MAX_RECORD_BYTES};
pub use lion_reads::Reads;
#[cfg(feature = "load")]
pub use load::{Names, Passes};
pub use options::{Bindings, Budget, HostBinding, Options, Printing};
pub use output::log;
pub use record::{Fault, MAX_RECORD_NESTING, Record, read_records};
pub use run::run;
pub use runnable::Runnable;

/// The source of this crate, which the `lion` command carries to build binaries with.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) = (
    include_str!("../Cargo.toml"),
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
);
