//! Generated programs, the plain interpreter that judges them, and the bodies of the fuzz targets.
//!
//! `dev/fuzz/README.md` says how to run them for longer than the tests do.

pub mod compare;
mod generate;
pub mod input;
mod mirror;
mod reference;
mod shrink;
pub mod targets;

pub use generate::{Choices, Sample};
pub use input::Input;
pub use reference::{Outcome, limits, lowered, run_unoptimized};
pub use shrink::shrink;

/// `LION_COUNT` seeds, or else `usual` many, from `LION_SEED` on.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name| {
        std::env::var(name).ok().map(|text| {
            text.parse()
                .unwrap_or_else(|_| panic!("{name} must be a number"))
        })
    };
    let first = number("LION_SEED").unwrap_or(0);
    first..first + number("LION_COUNT").unwrap_or(usual)
}

/// The inputs that the program with this seed runs on.
pub fn inputs(seed: u64, count: usize) -> Vec<Input> {
    let mut choices = Choices::seeded(!seed);
    (0..count).map(|_| Input::new(&mut choices)).collect()
}
